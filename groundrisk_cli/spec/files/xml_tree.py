"""XML as a tree with line numbers and without namespaces, whose versions and prefixes vary from writer to writer."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from xml.parsers import expat

from groundrisk_cli.diagnostics.errors import Where, input_error
from groundrisk_cli.spec import sizes
from groundrisk_cli.spec.files.text import check_size

ENTITIES = "declares an XML entity, which is never read. Export it again without a DOCTYPE."
_TAGS_A_POINT = 6


@dataclass(slots=True)
class Element:
    tag: str
    attributes: dict[str, str]
    file: str
    line: int
    text: str = ""
    children: list["Element"] = field(default_factory=list)

    @property
    def where(self) -> Where:
        return Where(self.file, self.line, self.tag)

    def named(self, *tags: str) -> list["Element"]:
        return [child for child in self.children if child.tag in tags]

    def below(self, *tags: str) -> Iterator["Element"]:
        """Descendants with one of the tags, but not those inside another such."""
        for child in self.children:
            if child.tag in tags:
                yield child
            elif child.children:
                yield from child.below(*tags)

    def all_below(self) -> Iterator["Element"]:
        for child in self.children:
            yield child
            yield from child.all_below()

    def text_of(self, tag: str) -> str:
        """Of the first child with that tag; empty if there is none."""
        return next((child.text.strip() for child in self.children if child.tag == tag), "")


def parse_xml(text: str, file: str) -> Element:
    check_size(len(text), sizes.MAX_MARKUP_BYTES, Where(file))
    if text.count("<") > _TAGS_A_POINT * sizes.MAX_TABLE_ROWS:
        raise input_error(
            Where(file), f"has more than the limit of {_TAGS_A_POINT * sizes.MAX_TABLE_ROWS:,} tags. Thin it."
        )
    body = text.lstrip()
    blank_lines = text.count("\n", 0, len(text) - len(body))
    parser = expat.ParserCreate()
    parser.buffer_text, parser.buffer_size = True, 1 << 20
    open_elements = [Element("", {}, file, 1)]
    pieces: list[str] = []

    def here() -> Where:
        return Where(file, parser.CurrentLineNumber + blank_lines)

    def start(name: str, attributes: dict[str, str]) -> None:
        if len(open_elements) > sizes.MAX_XML_DEPTH:
            raise input_error(here(), f"is nested deeper than the limit of {sizes.MAX_XML_DEPTH} levels. Flatten it.")
        element = Element(name.rpartition(":")[2], attributes, file, parser.CurrentLineNumber + blank_lines)
        open_elements[-1].children.append(element)
        open_elements.append(element)
        pieces.clear()

    def end(_: str) -> None:
        open_elements.pop().text = "".join(pieces)
        pieces.clear()

    def refuse_entity(*_: object) -> None:
        raise input_error(here(), ENTITIES)

    parser.StartElementHandler, parser.EndElementHandler, parser.CharacterDataHandler = start, end, pieces.append
    parser.EntityDeclHandler = parser.SkippedEntityHandler = refuse_entity
    try:
        parser.Parse(body, True)
    except expat.ExpatError as error:
        raise input_error(
            Where(file, error.lineno + blank_lines),
            f"is not whole XML: {expat.ErrorString(error.code)}. It may be cut short: export it again.",
        ) from None
    return open_elements[0].children[0]
