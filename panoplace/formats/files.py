"""Reading and writing whole files: any Unicode encoding in, never half a file out."""

from __future__ import annotations

import codecs
import os
import re
import shutil
import time
import unicodedata
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from uuid import uuid4

from ..core.errors import InputError

PathLike = str | os.PathLike[str]

# UTF-32 comes first: its little-endian mark begins with that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x19]")
_WINDOWS_DEVICE = re.compile(r"(con|prn|aux|nul|com\d|lpt\d)(\..*)?", re.IGNORECASE)
_NAME_BYTES = 100
_LOCK_PAUSES = (0.05, 0.15, 0.4, 0.0)  # seconds after each try


def check_readable(path: PathLike, limit_bytes: float) -> Path:
    """The path, once it is known to be a file that is neither empty nor too large."""
    path = Path(path)
    try:
        if path.is_dir():
            raise InputError(f"{path} is a folder. Name a file in it.")
        size = path.stat().st_size
        if not path.is_file():
            raise InputError(f"{path} is a device or pipe. Save its content as a file first.")
        path.open("rb").close()
    except FileNotFoundError:
        raise InputError(f"{path} does not exist. Check the name and the folder.") from None
    except OSError as error:
        raise InputError(f"{path} cannot be read: {error.strerror}.") from None
    if size == 0:
        raise InputError(f"{path} is empty. Save or export it again.")
    if size > limit_bytes:
        raise InputError(
            f"{path} is too large: {size / 1e6:.1f} MB, and the limit is "
            f"{limit_bytes / 1e6:.1f} MB. Export only the part that you need."
        )
    return path


def read_text(path: PathLike, limit_bytes: float, legacy: str | None = None) -> str:
    """The file's text with plain line ends. `legacy` is the code page to try after Unicode."""
    data = check_readable(path, limit_bytes).read_bytes()
    encoding = _encoding(data)
    if encoding == "utf-8" and b"\0" in data:
        raise _binary(path)
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError as error:
        if encoding != "utf-8":
            raise InputError(f"{path} is damaged or cut short. Save it again.") from None
        if legacy is None:
            line = data.count(b"\n", 0, error.start) + 1
            raise InputError(
                f"{path} is not Unicode text (line {line}). Save it with UTF-8 encoding."
            ) from None
        text = data.decode(legacy, errors="replace")
    if _CONTROL.search(text, 0, 4096):
        raise _binary(path)
    text = text.lstrip("\ufeff").rstrip("\x1a").replace("\r\n", "\n").replace("\r", "\n")
    if not text.strip():
        raise InputError(f"{path} is empty. Save or export it again.")
    return text


def _binary(path: PathLike) -> InputError:
    return InputError(f"{path} holds binary data, not text. Check its format and its extension.")


def _encoding(data: bytes) -> str:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    # UTF-16 without a mark shows in the zero bytes beside Latin letters.
    even, odd = data[0:400:2], data[1:400:2]
    if odd.count(0) > len(odd) / 2 and even.count(0) < len(even) / 10:
        return "utf-16-le"
    if even.count(0) > len(even) / 2 and odd.count(0) < len(odd) / 10:
        return "utf-16-be"
    return "utf-8"


def check_writable(path: PathLike) -> None:
    """Refuse a path where `atomic_path` would fail, leaving nothing behind."""
    with _writing(path):
        target = _target(path)
        folder = next(parent for parent in target.parents if parent.exists())
        probe = _sibling(folder / target.name)
        probe.touch()
        probe.unlink()
        if target.exists():
            _replace(target, target)  # changes nothing, but fails if the file is locked


@contextmanager
def atomic_path(path: PathLike) -> Iterator[Path]:
    """A path to write to, with the same suffix. It replaces `path` if the block succeeds."""
    with _writing(path):
        target = _target(path)
        target.parent.mkdir(parents=True, exist_ok=True)
        draft = _sibling(target)
        try:
            yield draft
            if target.exists():
                shutil.copymode(target, draft)
            _replace(draft, target)
        finally:
            with suppress(OSError):
                draft.unlink()


def write_atomic(path: PathLike, data: str | bytes) -> None:
    """Write the whole file or leave the old one. Text is UTF-8 with its line ends as given."""
    with atomic_path(path) as draft:
        draft.write_bytes(data.encode(errors="replace") if isinstance(data, str) else data)


def _replace(draft: Path, target: Path) -> None:
    """Windows refuses while another program has the target open. A virus scanner soon lets go."""
    for pause in _LOCK_PAUSES:
        try:
            draft.replace(target)
            return
        except PermissionError:
            if not target.exists():
                raise
            time.sleep(pause)
    raise InputError(
        f"{target} cannot be replaced: it is open in another program, or protected. "
        "Close it there, or choose another name."
    )


@contextmanager
def _writing(path: PathLike) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise InputError(
            f"{path} cannot be written: {error.strerror or error}. Choose another place."
        ) from None


def _target(path: PathLike) -> Path:
    given = Path(path)
    if given.is_dir():
        raise InputError(f"{path} is a folder. Name a file to write.")
    if given.exists() and not given.is_file():
        raise InputError(f"{path} is a device or pipe. Name a file to write.")
    if given.exists() and not os.access(given, os.W_OK):
        raise InputError(f"{path} is read-only. Choose another name.")
    return Path(os.path.realpath(given))


def _sibling(target: Path) -> Path:
    return target.with_name(f".panoplace-{uuid4().hex[:12]}{target.suffix}")


def safe_name(text: str) -> str:
    """The text as one file name that is harmless on every system and in a shell."""
    name = re.sub(r"[^\w.-]+", "_", unicodedata.normalize("NFC", text))
    name = name.encode()[:_NAME_BYTES].decode(errors="ignore")
    name = re.sub(r"\.{2,}", ".", name).strip("._-") or "unnamed"
    return f"_{name}" if _WINDOWS_DEVICE.fullmatch(name) else name
