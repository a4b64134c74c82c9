"""Tell a file's format by what it holds, since editors and browsers change a name's ending."""

import re
from pathlib import Path

from ..engine.base.errors import LGrowError
from .disk.inputs import open_input

MTG, RSML, XML, TOML, TABLE = "MTG", "RSML", "XML", "TOML", "table"
_HEAD_BYTES, _ANY_SIZE = 100_000, 2**62
_BYTE_ORDER_MARKS = b"\xef\xbb\xbf\xff\xfe"
_SIGNS = (
    (TABLE, rb"\APK\x03\x04"),  # a workbook
    (RSML, rb"(?is)\A\s{0,999}(?=<).*?<(?:\w{1,20}:)?rsml[\s/>]"),
    (XML, rb"\A\s{0,999}<[?!\w]"),
    (TOML, rb"(?im)^[ \t]{0,99}format[ \t]{0,99}="),
    (MTG, rb'(?im)^[ "]{0,9}(?:CODE[\s":,;|]{1,20}FORM.?[AB]\b|SYMBOL[\s",;|]{1,20}SCALE)'),
)
# Notepad and browsers add their own ending to a name.
_ENDINGS = ((MTG, r"\.mtg(?:\.txt)?$"), (RSML, r"\.rsml(?:\.xml|\.txt)?$"))


def _head(path: Path) -> bytes:
    """The ASCII of a file's beginning, in any encoding. Its reader will report any failure."""
    try:
        with open_input(path, _ANY_SIZE) as file:
            head = file.read(_HEAD_BYTES)
    except (LGrowError, ValueError):
        return b""
    return head.replace(b"\0", b"").replace(b"\r", b"\n").lstrip(_BYTE_ORDER_MARKS)


def is_empty(path: Path) -> bool:
    """Whether a file holds nothing but white space."""
    return path.stat().st_size <= _HEAD_BYTES and not _head(path).strip()


def format_of(path: Path) -> str:
    """One of the formats above, or nothing if neither the file nor its name tells."""
    head = _head(path)
    held = next((name for name, sign in _SIGNS if re.search(sign, head)), "")
    named = next((name for name, end in _ENDINGS if re.search(end, path.name.lower())), "")
    return held if held in (MTG, RSML) else named or held
