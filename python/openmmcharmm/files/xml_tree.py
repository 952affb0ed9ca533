"""XML as a tree whose elements know their line. Entities are never expanded."""

from dataclasses import dataclass, field
from xml.parsers import expat

from openmmcharmm.errors import Place
from openmmcharmm.files.text import MAX_NESTING, Source


@dataclass
class Element:
    tag: str
    attributes: dict[str, str]
    place: Place
    children: list["Element"] = field(default_factory=list)
    pieces: list[str] = field(default_factory=list)

    @property
    def text(self) -> str:
        return "".join(self.pieces).strip()

    def child(self, tag: str) -> "Element":
        found = [child for child in self.children if child.tag == tag]
        if len(found) != 1:
            raise self.place.error(f"{self.tag} needs one {tag}, but has {len(found)}")
        return found[0]

    def text_at(self, *path: str) -> str:
        """The text of a descendant, which is empty if there is none."""
        if not path:
            return self.text
        return next((child.text_at(*path[1:]) for child in self.children if child.tag == path[0]), "")


def read_xml(source: Source) -> Element:
    # A blank line before the declaration is not XML, but is easily saved.
    text = source.text.lstrip()
    skipped_lines = source.text.count("\n", 0, len(source.text) - len(text))
    parser = expat.ParserCreate(namespace_separator=" ")
    open_elements = [Element("", {}, source.at())]

    def here() -> Place:
        return source.at(skipped_lines + parser.CurrentLineNumber)

    def start(tag: str, attributes: dict[str, str]) -> None:
        if len(open_elements) > MAX_NESTING:
            raise here().error(f"elements are nested more than {MAX_NESTING} deep")
        element = Element(tag.rpartition(" ")[2], attributes, here())
        open_elements[-1].children.append(element)
        open_elements.append(element)

    def check_doctype(_name: str, system_id: str | None, _public_id: str | None, has_declarations: bool) -> None:
        if system_id or has_declarations:
            raise here().error("this DOCTYPE could declare entities, which are not expanded; remove it")

    parser.StartElementHandler = start
    parser.EndElementHandler = lambda _: open_elements.pop()
    parser.CharacterDataHandler = lambda piece: open_elements[-1].pieces.append(piece)
    parser.StartDoctypeDeclHandler = check_doctype
    try:
        parser.Parse(text, True)
    except expat.ExpatError as error:
        raise here().error(f"the XML is damaged or truncated: {expat.ErrorString(error.code)}") from None
    return open_elements[0].children[0]
