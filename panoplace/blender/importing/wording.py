"""Messages that name flags, reworded to name the panel's buttons."""

import re

# Phrases and what stands in their place, the longer ones first.
_PHRASES = {
    "--boundary hull": "Around Walls",
    "--boundary, where hull goes round all the walls": "a Boundary",
    "--boundary": "a Boundary",
    "--units": "Unit",
    "--scale": "a Scale",
    "--gap": "Gap",
    " with --layer; --list shows them": " in the panel",
    " See --overlay and --list.": "",
    " See --list.": "",
    ", which is in the file's units": "",
    "--layer": "Wall Layers",
    "--up": "Up",
}
# For each flag that has a tool: the tool's name, and what to do with it about a doubt.
_TOOLS = {
    "crop": ("Crop", "Drag a box round the plan with Crop."),
    "wall-like": ("Walls Like", "Click each kind of wall with Walls Like."),
    "inside": ("Floor or Not", "If it is floor, click it with Floor or Not."),
    "outside": ("Floor or Not", "Drop a part with Floor or Not."),
    "door": ("Door", "Stroke the doorway with Door."),
    "wall": ("Wall", "Stroke a missing wall with Wall."),
    "edge": ("Length", "Confirm or correct it with Length."),
}
_NUMBER = r"(?:-?[\d.]*\d|[XYM]\d?\b)"
_TOOL_FLAG = re.compile(rf"--({'|'.join(_TOOLS)})\b(?:[ =]{_NUMBER}(?:[,=]{_NUMBER})*)?")


def in_panel_words(message: str, is_drawing: bool) -> str:
    if is_drawing:
        message = _TOOL_FLAG.sub(lambda flag: _TOOLS[flag[1]][0], message)
    else:
        message = message.replace(", or --edge with one known length", "")
    for phrase, words in _PHRASES.items():
        message = message.replace(phrase, words)
    return message


def doubt_in_panel_words(warning: str) -> str:
    """A drawing's warning: its finding, with advice for the mouse in place of that for flags."""
    finding, *advice = re.split(r"(?<=\.) (?=[A-Z])", warning)
    sentences = [finding]
    for sentence in advice:
        flags = dict.fromkeys(_TOOL_FLAG.findall(sentence))
        sentences += [_TOOLS[flag][1] for flag in flags] or [sentence]
    return in_panel_words(" ".join(sentences), is_drawing=True)
