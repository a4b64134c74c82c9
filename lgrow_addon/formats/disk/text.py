"""Read a text file as people really save one."""

import codecs
import locale
import re
from pathlib import Path

from ...engine.base.errors import LGrowError
from .inputs import read_bytes

# UTF-32's mark begins with UTF-16's, so it is tried first.
_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# Letters that tell a code page from the Western one: Cyrillic words, and Polish or Czech letters.
_CYRILLIC = re.compile(rb"[\xc0-\xff]{4}")
_CENTRAL = re.compile(rb"[\x8d\x8f\x9d]|[a-z][\xb9\x9f\xbf]|[A-Za-z][\xb3\xbe][a-z]|\xa3[a-z\xf3]")


def _encoding(data: bytes) -> str:
    for mark, encoding in _BYTE_ORDER_MARKS:
        if data.startswith(mark):
            return encoding
    if data[1:2] == b"\0":
        return "utf-16-le"
    return "utf-16-be" if data[:1] == b"\0" else "utf-8"


def read_text(path: Path, max_bytes: int) -> str:
    """Return the file's text with Unix line ends. It may be UTF-8, UTF-16 or UTF-32.

    Pass what matters of it, which is all but the comments, to `refuse_code_page`.
    """
    data = read_bytes(path, max_bytes)
    encoding = _encoding(data)
    try:
        text = data.decode(encoding, "surrogateescape" if encoding == "utf-8" else "strict")
    except UnicodeDecodeError:
        raise LGrowError(f"{path}: is damaged, or is not text. Save it as UTF-8.") from None
    # DOS tools end a file with Ctrl-Z.
    return re.sub(r"\r+\n|\r", "\n", text.lstrip("\ufeff")).rstrip("\x1a")


def refuse_code_page(path: Path, text: str) -> None:
    """Refuse the bytes that `read_text` could not decode, since their meaning would be a guess."""
    if stray := re.search("[\udc80-\udcff]", text):
        line = text.count("\n", 0, stray.start()) + 1
        raise LGrowError(
            f"{path}, line {line}: byte 0x{ord(stray[0]) & 0xFF:02x} is not Unicode, and its code "
            "page cannot be told. Save the file as UTF-8."
        )


def _code_page(data: bytes) -> str:
    """No file says which it is in. A wrong guess spoils a title's accents, and never a number."""
    if (local := locale.getencoding()).startswith("cp") and local not in ("cp1252", "cp65001"):
        return local
    return "cp1251" if _CYRILLIC.search(data) else "cp1250" if _CENTRAL.search(data) else "cp1252"


def _from_code_page(text: str) -> str:
    if text.isascii() or not re.search("[\udc80-\udcff]", text):
        return text
    data = text.encode("utf-8", "surrogateescape")
    return data.decode(_code_page(data), "replace")


def name_of(path: Path) -> str:
    """A file's stem as text. One that is not UTF-8, as from an old archive, is in a code page."""
    return _from_code_page(re.sub("[\ud800-\udc7f\udd00-\udfff]", "\ufffd", path.stem))


def read_any_text(path: Path, max_bytes: int) -> str:
    """As `read_text`, but a Windows code page will do too, as spreadsheets save in one unasked."""
    text = _from_code_page(read_text(path, max_bytes).rstrip("\0"))
    if "\0" in text:
        raise LGrowError(f"{path}: is damaged, or is not text. Save it as UTF-8.")
    return text
