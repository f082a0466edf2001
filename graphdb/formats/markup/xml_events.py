"""XML through expat, with line numbers and without entities, which could name a file or expand without end."""

import re
from collections.abc import Callable
from itertools import islice

from graphdb.formats.document import Document
from graphdb.formats.text import LineError, joined


def root_of(document: Document) -> str:
    """The name of the root element, or nothing if this is no XML."""
    if not document.first.text.startswith("<"):
        return ""
    start = re.sub(r"(?s)<!--.*?(-->|$)", "", joined(islice(document.ahead(), 200))[:100_000])
    return found[1].lower() if (found := re.search(r"<(?:[\w.-]+:)?(\w+)[\s/>]", start + " ")) else ""


class Parser:
    """Calls `start` with each element's local name and attributes, and `end` with its name and text."""

    def __init__(self, start: Callable[[str, dict[str, str]], None], end: Callable[[str, str], None]) -> None:
        from xml.parsers import expat

        self.number = 0
        text: list[str] = []

        def started(name: str, attributes: dict[str, str]) -> None:
            text.clear()
            start(name.rpartition(":")[2], attributes)

        def ended(name: str) -> None:
            end(name.rpartition(":")[2], "".join(text).strip())
            text.clear()

        # Namespaces are left alone, since some programs write them wrongly.
        self._parser = expat.ParserCreate("utf-8")
        self._parser.StartElementHandler = started
        self._parser.EndElementHandler = ended
        self._parser.CharacterDataHandler = text.append
        self._parser.EntityDeclHandler = self._refuse_entity

    def _refuse_entity(self, *_: object) -> None:
        raise LineError(self.number, "XML with entity declarations is not read")

    def parse(self, document: Document) -> None:
        """Comments above the XML, and a code fence around it, are passed over."""
        from xml.parsers import expat

        document.hold_all()
        try:
            for number, text, _ in document.lines():
                if (self.number or text.startswith("<")) and text != "```":
                    self.number = number
                    self._parser.Parse(text.encode(errors="replace") + b"\n", False)
            self._parser.Parse(b"", True)
        except expat.ExpatError as error:
            raise LineError(self.number or 1, f"invalid XML: {expat.ErrorString(error.code)}") from None
