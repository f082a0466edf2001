"""A graph a line, in graph6, in sparse6 or by name. A file may mix them."""

import re
from collections.abc import Iterable, Iterator
from functools import cache

from graphdb.errors import InputError, suggestion
from graphdb.formats.decoding import HEAD, Block
from graphdb.formats.document import Document, Format
from graphdb.formats.generators import graph6
from graphdb.formats.named import names
from graphdb.formats.network import Network
from graphdb.formats.text import Line, LineError, UnrecognisedError, is_filler, note, shown, without_comment
from graphdb.maths.graph import Graph


@cache
def _names_spelt_as_graph6() -> frozenset[str]:
    fitting = (name for name in names.NAMED if len(name) == 1 + graph6.body_size(ord(name[0].upper()) - 63)[0])
    return frozenset(text for name in fitting for text in (name.title(), name.upper()) if graph6.is_valid(text))


class LineReader:
    """Keeps what one line leaves for the next, so that the bulk reader can take turns with it."""

    def __init__(self, document: Document) -> None:
        self.forced, self.start = document.forced, document.first.number
        self.previous: Graph | Network | None = None
        self.ambiguous = frozenset() if self.forced else _names_spelt_as_graph6()
        self._is_incremental = False

    def graphs(self, blocks: Iterable[Block]) -> Iterator[Graph | Network]:
        for first, block in blocks:
            for number, line in enumerate(block.split("\n"), first):
                if line and line[0] != "#" and (graph := self._graph_on(number, line)):
                    self.previous = graph
                    yield graph

    def finish(self) -> None:
        if self.previous is None:
            raise LineError(self.start, "the input is empty but for a header or comments")

    def _graph_on(self, number: int, line: str) -> Graph | Network | None:
        if self.forced != "name" and line[0] > ";" and line not in self.ambiguous:
            try:
                return graph6.as_written(line)
            except InputError:
                pass  # it may need trimming, or be a name
        text = graph6.without_header(without_comment(Line(number, line.strip())).text)
        # A lone semicolon repeats a graph in incremental sparse6, and is a spreadsheet's empty row elsewhere.
        if is_filler(text) and not (text == ";" and self._is_incremental):
            return None
        self._is_incremental = text[0] in ":;"
        try:
            return self._graph_of(number, text)
        except InputError as error:
            raise LineError(number, str(error)) from None

    def _graph_of(self, number: int, text: str) -> Graph | Network:
        if text in self.ambiguous:
            raise InputError("this is both a name and valid graph6; say which with --input-format name or graph6")
        may_be_name = self.forced == "name" or not (self.forced or text[0] in ":;&" or graph6.is_valid(text))
        if may_be_name and (make := names.maker(text)):
            if text.upper() in ("C60", "C₆₀"):
                note("%s is the cycle on 60 vertices; the molecule is named `fullerene`", text)
            return make()
        if self.forced == "name" or (may_be_name and re.fullmatch(r"[^\W\d_]+([ -][^\W\d_]+)+", text[:200])):
            raise InputError(f"no graph is named {shown(text)}{suggestion(text[:50], names.NAMED)}")
        try:
            return graph6.as_written(text, number, self.previous)
        except InputError as error:
            if may_be_name and text.isalpha() and (hint := _near_name(text)):
                raise InputError(f"{shown(text)} is neither a known name nor valid graph6{hint}") from None
            if may_be_name and re.fullmatch("[A-Z]?[a-z]{4,}", text):
                raise InputError(f"no graph is named {shown(text)}; if it is graph6, {error}") from None
            raise


def _near_name(text: str) -> str:
    """Among so many names, a few letters of graph6 are often near one by chance."""
    is_word = text[1:].islower() or (text.isupper() and len(text) > 5)
    return suggestion(text[:50], names.NAMED) if is_word and len(text) > 3 else ""


def read(document: Document) -> Iterator[Graph | Network]:
    reader = LineReader(document)
    yield from reader.graphs(document.blocks())
    reader.finish()


def _is_graph(text: str) -> bool:
    return graph6.is_valid(graph6.without_header(text), must_be_simple=False) or names.maker(text) is not None


def _has_header(document: Document) -> bool:
    return document.first.text.startswith(graph6.HEADERS)


def _is_damaged(text: str, below: str) -> bool:
    """One word above graph6 is a truncated graph or a misspelt name, unless it reads as a heading."""
    if text.lower() in ("graph6", "sparse6", "g6", "name", "names") or re.search(r"[\s,;]", text[1:]):
        return False
    is_word = re.fullmatch(r"[A-Z]?[a-z]{3,}:?", text) and text[0] != below[0]
    return not is_word or not graph6.is_valid(below)


def _is_listing(document: Document) -> bool:
    first, *others = (line.text for line in document.peek())
    if not _is_graph(first):
        return any(_is_graph(text) and len(text) > 1 for text in others[:1]) and _is_damaged(first, others[0])
    if graph6.is_valid(first) and not (re.fullmatch("[A-Z][a-z]+|[A-Z]{6,}", first)):
        return True
    # A word or a name may as well be the title of what follows, or the last line of a paragraph.
    if not others:
        return document.skipped < 2 or not re.fullmatch("[a-z]+|[A-Z][a-z]*[aeiou][a-z]*", first)
    if re.fullmatch(r"[a-zA-Z] \d+", first):  # `P 4` is a name, and an edge in a list of others
        return all(map(_is_graph, others))
    is_damaged = others[0][0] == first[0] and bool(re.fullmatch("[?-~]+", others[0]))
    is_damaged = is_damaged or (len(others) > 1 and graph6.is_valid(others[1]) and _is_damaged(others[0], others[1]))
    return _is_graph(others[0]) or bool(is_damaged or re.fullmatch("[:;][?-~]+", others[0]))


def is_plain(document: Document) -> bool:
    """Whether the input opens with nothing but graph6 and names, so that no other format need be asked."""
    if document.forced or document.reading.column or document.ending not in ("", ".txt", *GRAPH6.endings):
        return False
    if not re.fullmatch(rb"[0-;?-~, \r\n-]+", document.bytes.peek(HEAD)) or document.comments():
        return False
    return bool(lines := document.peek()) and all(_is_graph(line.text) for line in lines) and _is_listing(document)


def _diagnose(document: Document) -> None:
    """A lone word is a damaged line or a misspelt name, and a few words are an unknown name."""
    lines = document.peek()
    odd = next((line for line in lines if not _is_graph(line.text)), lines[0])
    if odd is not lines[0] or re.fullmatch("[:;&]?[?-~]*", odd.text):
        list(LineReader(document).graphs(Block(line.number, line.text) for line in lines))
    if len(lines) == 1 and odd.text[:200].isprintable() and len(odd.text[:200].split()) < 5:
        hint = _near_name(odd.text).rstrip("?").replace("; did you mean", ", though one is named")
        if re.fullmatch(r"\w+\s*[\s,;–—-]\s*\w+", odd.text[:200]):
            hint += ", and two words are an edge only with --input-format edges"
        elif found := re.fullmatch(r"[?-~]+([^?-~])[?-~]*", odd.text[:200]):
            hint += f", and {shown(found[1])} at column {found.start(1) + 1} cannot be graph6"
        raise UnrecognisedError(odd.number, f"no graph is named {shown(odd.text)}{hint}")


GRAPH6 = Format(
    "graph6",
    "`DQo`, one a line, with or without a `>>graph6<<` header.",
    read,
    signature=_has_header,
    endings=(".g6", ".graph6", ".s6"),
    shape=_is_listing,
    holds=("sparse6", "name"),
    diagnose=_diagnose,
)
SPARSE6 = Format("sparse6", "`:DaYn`, and the incremental form of `copyg -i`.", read)
NAME = Format("name", "`P5`, `K3,3`, `K4-e`, `prism5`, `Moser spindle`, in any letter case.", read)
