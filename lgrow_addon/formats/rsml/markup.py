"""XML as a light tree that knows its lines. It expands no entity, and opens no other file."""

from collections.abc import Iterator
from functools import lru_cache
from pathlib import Path
from xml.parsers import expat

from ...engine.base.errors import LGrowError
from ...engine.digitised.model import MAX_ORDER, MAX_POINTS
from ..disk.text import read_any_text
from ..text.messages import line_error
from ..text.structure_text import MAX_BYTES, line_past

MAX_DEPTH, MAX_ROOTS, MAX_TAGS = MAX_ORDER + 6, 50_000, 4_000_000
_LIMITS = (
    (r"<[rR]oot[\s/>]", MAX_ROOTS, "roots"),
    ("<[pP]oint", MAX_POINTS, "points"),
    ("<", MAX_TAGS, "tags"),
)
_CUT_SHORT = (
    expat.errors.XML_ERROR_NO_ELEMENTS,
    expat.errors.XML_ERROR_UNCLOSED_TOKEN,
    expat.errors.XML_ERROR_UNCLOSED_CDATA_SECTION,
)


@lru_cache(maxsize=256)
def _local_name(name: str) -> str:
    return name.rpartition(":")[2].lower()


class Element:
    """An element. Its name and its attributes' are in lower case, without a prefix."""

    __slots__ = ("attributes", "children", "line", "name", "parts")

    def __init__(self, name: str, attributes: dict[str, str], line: int) -> None:
        self.name, self.attributes, self.line = name, attributes, line
        self.children: list[Element] = []
        self.parts: list[str] = []

    @property
    def value(self) -> str:
        """Programs write a value either as an attribute or as text."""
        return self.attributes.get("value", "".join(self.parts)).strip()

    def all(self, *path: str) -> Iterator["Element"]:
        """The elements at the end of a path of names."""
        for child in self.children:
            if child.name == path[0]:
                yield from child.all(*path[1:]) if path[1:] else (child,)

    def one(self, *path: str) -> "Element | None":
        """The first of those."""
        return next(self.all(*path), None)

    def text(self, *path: str) -> str:
        """Its value, or nothing."""
        return found.value if (found := self.one(*path)) else ""


def _refuse_size(path: Path, text: str) -> None:
    tags = text.count("<")
    for pattern, limit, what in _LIMITS:
        if tags > limit and (line := line_past(limit, pattern, text)):
            cause = f"over {limit:,} {what} are too many. Split the file by plant."
            raise line_error(path, line, cause)


def _parse(path: Path, text: str, skipped: int, top: Element | None) -> None:
    """Fill a node with the document, or without one only check it, which is much quicker."""
    parser, open_nodes = expat.ParserCreate(), [top] if top else []

    def refuse(text: str) -> LGrowError:
        return line_error(path, parser.CurrentLineNumber + skipped, text)

    def doctype(_name: str, system: str | None, _public: str | None, inside: int) -> None:
        if system or inside:
            raise refuse("its DOCTYPE could define entities, which RSML has none of. Remove it.")

    def start(name: str, attributes: dict[str, str]) -> None:
        if len(open_nodes) > MAX_DEPTH:
            cause = f"elements are nested over {MAX_ORDER} deep. Close each root before the next."
            raise refuse(cause)
        plain = {_local_name(key): value for key, value in attributes.items()}
        node = Element(_local_name(name), plain, parser.CurrentLineNumber + skipped)
        open_nodes[-1].children.append(node)
        open_nodes.append(node)

    def characters(data: str) -> None:
        if not data.isspace():
            open_nodes[-1].parts.append(data)

    parser.StartDoctypeDeclHandler, parser.buffer_text = doctype, True
    if top:
        parser.StartElementHandler, parser.CharacterDataHandler = start, characters
        parser.EndElementHandler = lambda _: open_nodes.pop()
    try:
        parser.Parse(text, True)
    except expat.ExpatError as error:
        message = expat.ErrorString(error.code)
        cause = f"the XML is broken: {message}. Correct it, or save it again."
        if message in _CUT_SHORT:
            cause = "the file ends before its </rsml>. It is cut short: copy it again."
        raise line_error(path, error.lineno + skipped, cause) from None


def read_markup(path: Path) -> Element:
    """A file's `rsml` element."""
    whole, top = read_any_text(path, MAX_BYTES), Element("", {}, 1)
    text = whole.lstrip()
    skipped = whole.count("\n", 0, len(whole) - len(text))
    _refuse_size(path, whole)
    if not text.startswith("<"):
        raise line_error(path, skipped + 1, "this is not an RSML file, which begins with <rsml>.")
    _parse(path, text, skipped, None)
    _parse(path, text, skipped, top)
    if (document := top.children[0]).name != "rsml":
        raise line_error(path, document.line, "this is not an RSML file, which begins with <rsml>.")
    return document
