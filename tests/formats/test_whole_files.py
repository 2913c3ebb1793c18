import os

import pytest

from panoplace.core.errors import InputError
from panoplace.formats.files import atomic_path, check_writable, read_text, safe_name, write_atomic

TEXT = "name,x\nKüche,1\n"


@pytest.mark.parametrize("end", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"]
)
def test_every_unicode_form_reads_the_same(tmp_path, encoding, end):
    (tmp_path / "a").write_bytes(TEXT.replace("\n", end).encode(encoding))
    assert read_text(tmp_path / "a", 1000) == TEXT


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (b"", "empty"),
        (b"\xef\xbb\xbf \r\n", "empty"),
        (b"PK\x03\x04\x14\x00\xff\xfe", "binary"),
        (b"\x00" * 40, "binary"),
        (b"x" * 101, "too large"),
        (TEXT.encode("cp1252"), r"line 2.*UTF-8"),
        (TEXT.encode("utf-16")[:-1], "cut short"),
    ],
)
def test_unreadable_text_names_the_cause(tmp_path, data, cause):
    (tmp_path / "a").write_bytes(data)
    with pytest.raises(InputError, match=f"a .*{cause}"):
        read_text(tmp_path / "a", 100)


def test_only_files_are_read_and_written(tmp_path):
    os.mkfifo(tmp_path / "pipe")
    for path, cause in [(tmp_path, "is a folder"), (tmp_path / "pipe", "device or pipe")]:
        with pytest.raises(InputError, match=cause):
            read_text(path, 100)
        with pytest.raises(InputError, match=cause):
            write_atomic(path, "x")
    with pytest.raises(InputError, match="does not exist"):
        read_text(tmp_path / "absent", 100)


def test_a_failed_write_leaves_the_old_file_and_nothing_else(tmp_path):
    write_atomic(tmp_path / "a.txt", "old")
    with pytest.raises(KeyboardInterrupt), atomic_path(tmp_path / "a.txt") as draft:
        draft.write_text("half")
        raise KeyboardInterrupt
    check_writable(tmp_path / "new/folder/b.txt")
    assert [(path.name, path.read_text()) for path in tmp_path.iterdir()] == [("a.txt", "old")]


def test_rewriting_keeps_links_and_permissions(tmp_path):
    real, link = tmp_path / "real", tmp_path / "link"
    real.touch(mode=0o600)
    link.symlink_to(real)
    write_atomic(link, "new")
    assert (link.is_symlink(), real.read_text()) == (True, "new")
    assert real.stat().st_mode & 0o777 == 0o600


@pytest.mark.parametrize(
    ("text", "name"),
    [
        ("Pano 01", "Pano_01"),
        ("../x", "x"),
        ("=1+1", "1_1"),
        ("<img src=x>", "img_src_x"),
        ("Küche", "Küche"),
        ("-rf", "rf"),
        ("NUL", "_NUL"),
        ("..", "unnamed"),
        ("é" * 200, "é" * 50),
    ],
)
def test_safe_names(text, name):
    assert safe_name(text) == name
