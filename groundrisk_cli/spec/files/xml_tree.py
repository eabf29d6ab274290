"""XML as a tree with line numbers and without namespaces, whose versions and prefixes vary from writer to writer."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from xml.parsers import expat

from groundrisk_cli.diagnostics.errors import Where, input_error
from groundrisk_cli.spec import sizes
from groundrisk_cli.spec.files.text import check_size

ENTITY_MESSAGE = "declares an XML entity, which is never read. Export it again without a DOCTYPE."
_TAGS_PER_POINT = 6  # of a track: its own, its height's and its time's, each opened and closed
_MOST_TAGS = _TAGS_PER_POINT * sizes.MAX_TABLE_ROWS
_BUFFER_SIZE = 1 << 20  # bytes of text that the parser hands over at once


@dataclass(slots=True)
class Element:
    """An XML element, with the place where it starts."""

    tag: str  # without its prefix
    attributes: dict[str, str]
    file: str
    line: int  # from 1
    text: str = ""  # after its last child
    children: list["Element"] = field(default_factory=list)

    @property
    def where(self) -> Where:
        return Where(self.file, self.line, self.tag)

    def named(self, *tags: str) -> list["Element"]:
        """Its children with one of the tags."""
        return [child for child in self.children if child.tag in tags]

    def below(self, *tags: str) -> Iterator["Element"]:
        """Descendants with one of the tags, but not those inside another such."""
        for child in self.children:
            if child.tag in tags:
                yield child
            elif child.children:
                yield from child.below(*tags)

    def all_below(self) -> Iterator["Element"]:
        """All its descendants, in the order of the file."""
        for child in self.children:
            yield child
            yield from child.all_below()

    def child_text(self, tag: str) -> str:
        """The text of the first child with that tag; empty if there is none."""
        return next((child.text.strip() for child in self.children if child.tag == tag), "")


def parse_xml(text: str, file: str) -> Element:
    """The root element of an XML text. `file` names it in errors."""
    check_size(len(text), sizes.MAX_MARKUP_BYTES, Where(file))
    if text.count("<") > _MOST_TAGS:
        raise input_error(Where(file), f"has more than the limit of {_MOST_TAGS:,} tags. Thin it.")
    body = text.lstrip()  # expat refuses anything before the XML declaration
    skipped_lines = text.count("\n", 0, len(text) - len(body))
    parser = expat.ParserCreate()
    document = Element(tag="", attributes={}, file=file, line=1)
    open_elements = [document]
    text_pieces: list[str] = []

    def here() -> Where:
        return Where(file, parser.CurrentLineNumber + skipped_lines)

    def open_element(name: str, attributes: dict[str, str]) -> None:
        if len(open_elements) > sizes.MAX_XML_DEPTH:
            raise input_error(here(), f"is nested deeper than the limit of {sizes.MAX_XML_DEPTH} levels. Flatten it.")
        _, _, tag = name.rpartition(":")
        element = Element(tag, attributes, file, parser.CurrentLineNumber + skipped_lines)
        open_elements[-1].children.append(element)
        open_elements.append(element)
        text_pieces.clear()

    def close_element(_: str) -> None:
        open_elements.pop().text = "".join(text_pieces)
        text_pieces.clear()

    def refuse_entity(*_: object) -> None:
        raise input_error(here(), ENTITY_MESSAGE)

    parser.buffer_text = True
    parser.buffer_size = _BUFFER_SIZE
    parser.StartElementHandler = open_element
    parser.EndElementHandler = close_element
    parser.CharacterDataHandler = text_pieces.append
    parser.EntityDeclHandler = refuse_entity
    parser.SkippedEntityHandler = refuse_entity
    try:
        parser.Parse(body, True)
    except expat.ExpatError as error:
        raise input_error(
            Where(file, error.lineno + skipped_lines),
            f"is not whole XML: {expat.ErrorString(error.code)}. It may be cut short: export it again.",
        ) from None
    (root,) = document.children
    return root
