"""What the name of a layer or an object says about its content, in several languages."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Sequence
from fnmatch import fnmatchcase
from functools import lru_cache

from ..errors import InputError

# The first role with a matching word wins. A * allows anything on that side of the word.
_WORDS = {
    "note": """dim dims dimension* *bemass* masslinie* cot cota cotas cote cotes cotation* quote
        maatvoering text* texte* txt anno* note notes label* iden tag tags *stempel* *beschrift*
        title* titre cartouche plankopf planrand rahmen border* sheet viewport* defpoints grid*
        raster achse* axis axes ejes legend* scale* massstab north *nordpfeil* 标注 轴线 寸法
        размер* оси""",
    "other": """found* fundament* fondation* ciment* footer* footing* stem demo* abbruch* roof* dach
        toit* ceil* clng decke* plafond* beam* header* head ovhd above furn* *mobel* *moebel*
        mobili* mueble* meuble* arred* sanit* plumb* fixt* elec* light lights lighting lamp*
        wallpaper 家具 мебель""",
    "wall": """wall* *wall *walls *wand *wande *waende wanden wandschnitt *mauer* mur murs muro
        muros muri mure muur muren murature muratura cloison* pared* parete pareti tabique*
        tramezz* alvenaria* partition* vagg* vegg* vaeg* væg* seina* scian* sten* zdi zed fal falak
        duvar* стен* перегород* стін* τοιχ* *墙* *牆* *壁* *벽*""",
    "door": """door doors *tur *ture *turen *tuer *tuere *tueren porte portes puerta* porta portas
        deur* dorr* ovi ovet drzwi dvere двер* *门* *門* *扉* ドア opening* *offnung* ouverture*""",
    "window": """window* glaz* *fenster* fenetre* ventana* finestr* janela* raam ramen fonster
        vindu* ikkuna* okn* окн* *窗* *窓*""",
    "column": """column* col cols pillar* *stutze* *stuetze* saule* poteau* pilar* pilastr* kolom*
        колонн* *柱*""",
    "glass": "glass glas crystal cristal vidrio vetro verre",
    "stair": "stair* *trepp* escal* rail* gelander gelaender лестниц* 楼梯",
    "outdoor": """balcon* balkon* terrace* terrass* terraz* deck decks patio* veranda* garden garten
        fence* zaun""",
    "room": """room rooms space spaces raum raume raeume raumpolygon* ngf piece pieces locaux local
        locali habitacion* ambiente* stanz* ruimte* rum помещени* комнат* 房间 部屋""",
}
_NOT_WALLS = {"kultur", "struktur", "architektur", "kontur", "armatur", "armaturen", "textur"}
_NOT_WALLS |= {"furniture", "structure", "texture", "architecture", "picture", "aperture"}
_NOT_WALLS |= {"fixture", "toiture", "couverture", "cloture", "feature", "sculpture", "future"}
STRUCTURE = ("wall", "column", "glass")  # the roles that bound a floor


def _plain(text: str) -> str:
    """Lower case without accents."""
    letters = unicodedata.normalize("NFD", text.casefold())
    return unicodedata.normalize("NFC", re.sub("[\u0300-\u036f]", "", letters))


@lru_cache(maxsize=4096)
def role_of(name: str) -> str:
    """A key of _WORDS, or "" for a name that says nothing."""
    name = re.split(r"\$\d+\$|\|", name)[-1]  # an attached drawing's name comes first
    words = re.findall(r"[^\W\d_]+", _plain(re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name)))
    found = [
        role
        for role, patterns in _WORDS.items()
        if any(_matches(word, pattern) for word in words for pattern in patterns.split())
    ]
    return found[0] if found else ""


def _matches(word: str, pattern: str) -> bool:
    is_lookalike = word in _NOT_WALLS and pattern.startswith(("*tur", "text"))
    return not is_lookalike and fnmatchcase(word, pattern)


def pick(wanted: Sequence[str], names: Sequence[str], what: str) -> set[int]:
    """The indices of the names that were asked for: by name, pattern or number from 1.

    A number after # is never taken for a name.
    """
    chosen: set[int] = set()
    for text in wanted:
        exact = {i for i, name in enumerate(names) if name == text}
        pattern = _plain(text.strip()).replace("[", "[[]")
        found = exact or {
            i
            for i, name in enumerate(names)
            if any(fnmatchcase(_plain(form), pattern) for form in (name, name.split("$")[-1]))
        }
        number = text.removeprefix("#")
        counts = what in ("room", "storey") and number.isdecimal() and len(number) < 9
        if counts and (not found or number != text) and 0 < int(number) <= len(names):
            found = {int(number) - 1}
        if not found:
            some = ", ".join(list(dict.fromkeys(names))[:20]) + (", ..." if len(names) > 20 else "")
            raise InputError(f"There is no {what} {text!r}. There are: {some}. See --list.")
        chosen |= found
    return chosen
