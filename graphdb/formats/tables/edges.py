"""Edge tables: an edge a row, with or without headings, an index, weights of 1 and named further columns."""

import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, islice

from graphdb.formats.document import SAMPLE, Document, Format
from graphdb.formats.network import (
    Edge,
    Network,
    check_order_at,
    numbered,
    vertex_name,
)
from graphdb.formats.tables import edge_columns
from graphdb.formats.tables.cells import Row, are_keyed, cells_of, counts_up, is_numeric, number
from graphdb.formats.tables.columns import are_edges
from graphdb.formats.tables.declarations import as_declared, declared_in
from graphdb.formats.tables.edge_columns import Layout
from graphdb.formats.tables.vertex_names import are_vertices, is_label, is_missing, refuse_non_vertices
from graphdb.formats.text import LineError, UnrecognisedError, note, note_ignored, shown
from graphdb.formats.titles import has_word, is_caption
from graphdb.maths.graph import MAX_VERTICES, Name


def _ends_in(rows: Iterable[Row]) -> set[str]:
    return {cell for row in rows for cell in row.cells[:2]}


def _belongs(text: str, row: Row, below: Sequence[Row], header: bool | None) -> bool:
    """Whether a line is an edge or the headings of the rows below, and so no title."""
    later, cells = _ends_in(below), row.cells
    if cells[0] in later and cells[1:] != ["="]:
        return True
    is_alike = len(cells) == len(below[-1].cells) and row.delimiter == below[-1].delimiter
    if is_caption(text.rstrip(",;")):
        return is_alike and bool(header)
    if not has_word(text) or (len(cells) > 2 and edge_columns.is_value(cells[2]) and is_label(cells[1])):
        return True
    is_sentence = len(text.split()) > 3 and not any(" " in name for name in later) and not header
    return (is_alike and not is_sentence) or (len(cells) in (2, 3) and cells[1] in later)


def _has_unheaded_index(rows: Sequence[Row]) -> bool:
    is_three_wide = all(len(row.cells) == 3 and not is_numeric(row.cells[2:]) for row in rows)
    is_named = is_three_wide and not any(edge_columns.is_value(row.cells[2]) for row in rows)
    return len(rows) > 1 and is_named and counts_up([row.cells[0] for row in rows])


def _is_table(document: Document) -> bool:
    if not (rows := document.sample()) or are_keyed(rows):
        return False
    if edge_columns.named_layout(rows):
        return True
    if "" in rows[0].cells and rows[2:] and edge_columns.named_layout(rows[1:]):  # headings over groups of columns
        return False
    if len(rows) > 1 and not _belongs(document.first.text, rows[0], rows[1:], document.header):
        return False
    for title in document.titles[-1:]:
        if (above := cells_of(title)).cells and _belongs(title.text, above, rows, document.header):
            return False
    if document.is_expected:
        return len(rows[-1].cells) > 1
    if edge_columns.is_measured(rows[0].cells[:2]) and _ends_in(rows[1:]).isdisjoint(rows[0].cells[:2]):
        return False
    if _has_unheaded_index(rows):
        return are_vertices([row.cells[1:] for row in rows])
    has_headings = bool(document.header) and len(rows) > 1 and not is_numeric(rows[0].cells)
    pairs = [
        row.cells[:2]
        for row in rows[has_headings:]
        if len(row.cells) == 2 or (len(row.cells) > 2 and (has_headings or edge_columns.is_value(row.cells[2])))
    ]
    is_mixed = len({row.delimiter for row in rows[1:]}) > 1 and not all(is_label(row.cells[0]) for row in rows[1:])
    if is_mixed or (len(rows) == 1 and not document.first.text.replace("\t", " ").isprintable()):
        return False
    if 2 * len(pairs) < len(rows) - has_headings or not pairs:
        return False
    return are_vertices(pairs) or (
        len(pairs) > 1 and (len(pairs) > 2 or is_numeric(pairs[1])) and are_vertices(pairs[1:])
    )


def _diagnose(document: Document) -> None:
    rows = document.sample()
    is_headed = len(rows) > 2 and len(rows[0].cells) > 2 and rows[0].delimiter != " " and has_word(document.first.text)
    if is_headed and are_edges([row.cells for row in rows[1:]]):
        raise UnrecognisedError(rows[0].number, "no headings name the ends of edges; --header takes the first two")
    if len(rows) > 1 and all(len(row.cells) == 2 for row in rows):
        cause = "its pairs do not look like edges, which --input-format edges would take them for"
        raise UnrecognisedError(rows[0].number, cause)


def _declared_order(first: Row, edges: Sequence[Edge]) -> int | None:
    """The order in a first row of `n m`, if the edges below bear that out."""
    sizes = [vertex_name(cell) for cell in first.cells]
    later = {name for edge in edges for name in edge.ends}
    if sizes[1:] != [len(edges)] or not isinstance(sizes[0], int):
        return None
    declared = range(0 not in later, (0 not in later) + sizes[0])
    return sizes[0] if all(isinstance(name, int) and name in declared for name in later) else None


def _is_header(first: Row, edges: Sequence[Edge]) -> bool:
    """Whether a first row that names no columns is a header. Where it can be either, the user must say."""
    ends = [vertex_name(cell) for cell in first.cells[:2]]
    later = {name for edge in edges for name in edge.ends}
    words = [name for name in ends if isinstance(name, str)]
    quoted = shown(" ".join(first.cells))
    if not later or later.intersection(words) or is_numeric(words or [""]):
        return False
    are_numbered = all(isinstance(name, int) for name in later)
    is_from_pandas = first.cells == ["0", "1"] and first.delimiter != " "
    cannot_be_edge = edges[0][1:] == (0, 1) or not any(isinstance(name, int) for name in later)
    if (are_numbered and len(words) > 1) or (is_from_pandas and cannot_be_edge):
        note("line %d, %s, is skipped as a header", first.number, quoted)
        return True
    if is_from_pandas:
        note("line %d, %s, is read as an edge; if pandas wrote it as headings, give --header", first.number, quoted)
    are_sizes = _declared_order(first, edges) is not None
    stand_apart = len(words) == 2 and len({len(str(name)) for name in later | {*ends}}) > 1
    stand_apart |= are_numbered and any(len(word) > 2 and not is_missing(word) for word in words)
    if are_sizes or stand_apart or set(words) in ({"u", "v"}, {"i", "j"}, {"x", "y"}):
        other = "the numbers of vertices and edges" if are_sizes else "a header"
        raise LineError(first.number, f"{quoted} can be an edge or {other}; say which with --no-header or --header")
    return False


def _edges(rows: Iterable[Row], layout: Layout, stops_at_repeat: bool = False) -> list[Edge]:
    """The edges, up to the first that is sure to be refused: a long file is not read to its end for that."""
    tail, head, headings = layout
    others = [at for at in range(len(headings)) if at not in (tail, head)]
    weighted = edge_columns.weight_columns(headings, others)
    edges: list[Edge] = []
    pairs: set[tuple[Name, Name]] = set()
    names: set[Name] = set()
    for line, cells, _ in rows:
        if len(cells) <= head or not (cells[tail] and cells[head]):
            raise LineError(line, f"an edge needs two vertices, and {shown(' '.join(cells))} does not have them")
        if tail and cells[0].lower() in ("total", "totals", "sum"):
            raise LineError(line, f"the row {shown(cells[0])} sums the columns, and is no edge; remove it")
        edge = edge_columns.edge_of(line, cells[tail], cells[head], cells[max(head + 1, len(headings)) :])
        weights = [cells[at] for at in weighted if at < len(cells) and cells[at]]
        if any(number(weight) != 1 for weight in weights):
            edge = edge._replace(weight=" ".join(weights))
        if any(edge_columns.says_directed(headings[at], cells[at]) for at in others if at < len(cells)):
            edge = edge._replace(is_directed=True)
        edges.append(edge)
        names.update(pair := edge.ends)
        if (stops_at_repeat and pair in pairs) or len(names) > MAX_VERTICES:
            break
        pairs.add(pair)
    note_ignored("column", [headings[at] or at + 1 for at in others if at not in weighted])
    return edges


def _with_order_above(first: Row, edges: list[Edge]) -> Network:
    check_order_at(first.number, order := int(first.cells[0]))
    if order == len(edges) != len({name for edge in edges for name in edge.ends}):
        cause = f"{order} can be the number of vertices or of edges"
        raise LineError(first.number, f"{cause}; remove the line, or write both numbers on it and give --header")
    return numbered(first.number, edges, order)


def graph_of(rows: Iterable[Row], header: bool | None, *, may_be_names: bool = False, stops: bool = False) -> Network:
    rows = iter(rows)
    if not (sample := list(islice(rows, SAMPLE))):
        raise LineError(1, "the input is empty but for separators")
    first, body = sample[0], chain(sample[1:], rows)
    layout = edge_columns.named_layout(sample) if header is not False else None
    if (layout or header) and len(sample) == 1:
        raise LineError(first.number, "there is a header, but no edge")
    if len(sample) > 1 and re.fullmatch(r"\d{1,18}", " ".join(first.cells)):
        return _with_order_above(first, _edges(body, Layout(), stops))
    if layout or (header and has_word(" ".join(first.cells))):
        edges = _edges(body, layout or Layout(headings=first.cells), stops)
    elif not header and _has_unheaded_index(sample):
        edges = _edges(chain([first], body), Layout(1, 2, ["", "", ""]), stops)
    else:
        is_headed = header is None and first.cells[2:] and first.cells[2].lower() == "weight"
        opening = [] if header or is_headed else _edges([first], Layout())
        edges = _edges(body, Layout(headings=first.cells if is_headed else ()), stops)
        if header and (order := _declared_order(first, edges)):
            return numbered(first.number, edges, order)
        if opening and (header is False or not _is_header(first, edges)):
            edges = opening + edges
    refuse_non_vertices(edges, may_be_names=may_be_names)
    is_small = len(sample) < 4 and not layout and any(is_numeric(row.cells[1:2]) for row in sample)
    return Network(first.number, edges, may_be_matrix=is_small)


def _read(document: Document) -> Iterator[Network]:
    may_be_names = document.forced == "edges" or document.header is False
    if not (declared := declared_in(document)):
        yield graph_of(document.rows(), document.header, may_be_names=may_be_names, stops=not document.reading.simplify)
    elif declared.is_konect:
        layout = Layout(headings=["", "", "weight", "time"][: len(document.sample()[0].cells)])
        edges = _edges(document.rows(), layout)
        yield as_declared(Network(edges[0].number, edges), declared)
    else:
        yield as_declared(graph_of(document.rows(), document.header, may_be_names=may_be_names), declared)


FORMAT = Format(
    "edges",
    "An edge a line, split by spaces, tabs, commas or semicolons, with or without headings. KONECT and SNAP too.",
    _read,
    signature=lambda document: declared_in(document) and all(1 < len(row.cells) < 5 for row in document.sample()),
    endings=(".edgelist", ".edges", ".ncol"),
    shape=_is_table,
    diagnose=_diagnose,
)
