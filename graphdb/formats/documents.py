"""Telling apart the formats that are read whole: matrices, edge lists, adjacency lists and GraphML."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from statistics import mode

from graphdb.formats import adjacency, brackets, edges, graphml, matrices, names
from graphdb.formats.text import (
    Line,
    LineError,
    Row,
    cells_of,
    delimiter_of,
    is_filler,
    shown,
    skip_title,
    without_comment,
)
from graphdb.maths.graph import Graph

SHOWG_HEADING = re.compile(r"Graph \d+, order (\d{1,9})\.")
_TITLE_WORD = re.compile(r"\b(matrix|graphs?|adjacency|edges?|list)\b", re.I)
_XML = re.compile(r"<(\?xml|!|(\w+:)?graph)")
_CODE_FENCE = re.compile(r"```\w*")
_MOST_TITLES = 5


def graphs(lines: Sequence[Line], format: str | None, header: bool | None) -> Iterator[Graph]:
    start = next((at for at, line in enumerate(lines[:_MOST_TITLES]) if _XML.match(line.text)), None)
    if format == "graphml" or (format is None and start is not None):
        for title in lines[: start or 0]:
            skip_title(*title)
        yield from graphml.graphs(lines[start or 0 :])
        return
    lines = _data_lines(lines, header)
    if SHOWG_HEADING.fullmatch(lines[0].text):
        yield from _showg_graphs(lines)
        return
    if brackets.OPENING.match(lines[0].text):
        inner = brackets.from_mapping(lines) if brackets.is_mapping(lines) else brackets.rows_as_lines(lines)
        if isinstance(inner, Graph):
            yield inner
            return
        lines = inner
        if header is None and not edges.names_columns(cells_of(lines[0]).cells) and len(cells_of(lines[0]).cells) == 2:
            header = False
    elif format == "adjacency" or (
        format is None and adjacency.ENTRY.fullmatch(lines[0].text) and not _is_dashed(lines)
    ):
        yield from adjacency.graphs(lines)
        return
    if format != "matrix" and _is_dashed(lines):
        yield edges.from_dashes(lines[1:] if header and len(lines) > 1 else lines)
        return
    rows = _rows(lines)
    if format == "matrix" or (format is None and _is_matrix(rows := _unpacked(rows))):
        found = matrices.symmetric_matrices(_unpacked(rows), header, numbers_may_label=True)
        yield from map(matrices.adjacency_graph, found)
    else:
        yield edges.from_columns(rows, header, is_forced=format == "edges")


def rational_matrix(lines: Sequence[Line], header: bool | None) -> matrices.LabelledMatrix:
    if _XML.match(lines[0].text):
        raise LineError(lines[0].number, "this is XML, and only a matrix is taken here")
    lines = _data_lines(lines, header)
    if brackets.OPENING.match(lines[0].text):
        inner = brackets.from_mapping(lines) if brackets.is_mapping(lines) else brackets.rows_as_lines(lines)
        if isinstance(inner, Graph):
            raise LineError(lines[0].number, "this is a graph, not a matrix; `graphdb lookup` takes it")
        lines = inner
    first, *others = matrices.symmetric_matrices(_rows(lines), header, numbers_may_label=False)
    if others:
        raise LineError(others[0].numbers[0], "a second matrix starts here, and only one is taken")
    return first


def _data_lines(lines: Sequence[Line], header: bool | None) -> Sequence[Line]:
    data = [without_comment(line) for line in lines if not (is_filler(line.text) or _CODE_FENCE.fullmatch(line.text))]
    if not data:
        raise LineError(lines[-1].number, "the input is empty but for comments")
    for _ in range(_MOST_TITLES):
        if len(data) < 2 or not _is_title(data[0], data[1:], header):
            break
        skip_title(*data.pop(0))
    return data


def _is_title(line: Line, below: Sequence[Line], header: bool | None) -> bool:
    """Words that cannot be data or a header, given what stands below them."""
    text, last = line.text, below[-1].text
    if re.fullmatch(r"\w+\s*=", text) or ("," not in text and names.maker(text)):  # MATLAB's `A =`, or a name
        return True
    is_data = SHOWG_HEADING.fullmatch(text) or brackets.OPENING.match(text) or edges.dashed_pairs(text)
    if is_data or not re.search(r"[^\W\d_]{2}", text):
        return False
    if any(brackets.OPENING.match(other.text) for other in below[:_MOST_TITLES]):
        return True
    cells = cells_of(line).cells
    later = {word for other in below for word in re.findall(r"[^\s,;:\"-]+", other.text)}
    later.update(cell for other in below for cell in cells_of(other).cells[:2])
    if not cells or cells[0] in later or not cells[0] or (matrices.is_numeric(cells[1:] or [""]) and len(cells) > 2):
        return False
    if len(cells) > 2 and _has_edge_attributes(cells, later):
        return False
    entry = adjacency.ENTRY.fullmatch(text)
    if adjacency.ENTRY.fullmatch(last) or edges.dashed_pairs(last):
        is_isolated_vertex = entry and not entry[2].strip(" ;") and not _TITLE_WORD.search(text)
        return not header and not (is_isolated_vertex and adjacency.ENTRY.fullmatch(last) and not last[0].isdigit())
    width = len(cells_of(below[-1]).cells)
    if _TITLE_WORD.search(text) and not edges.names_columns(cells) and not re.search(r"[,;\t]\s*\S", text):
        return not header or len(cells) != width
    is_sentence = len(cells) == 2 and len(text.split()) > 3 and " " not in last
    is_split_alike = delimiter_of(text) == delimiter_of(last) and not is_sentence
    could_be_header = is_split_alike and (len(cells) == width or len(cells) == len(below) == width - 1 > 1)
    could_be_bad_edge = (
        width == 2 and len(cells) in (2, 3) and (cells[1] in later or matrices.is_numeric(cells[2:] or [""]))
    )
    return not (could_be_header or could_be_bad_edge)


def _has_edge_attributes(cells: Sequence[str], later: set[str]) -> bool:
    is_weighted = cells[1] in later and matrices.is_numeric(cells[2:3])
    return is_weighted or matrices.is_numeric(cells[:2]) or cells[2].startswith("{")


def _is_dashed(lines: Sequence[Line]) -> bool:
    """Edges such as 0-1, unless the dashes are part of names in two columns."""
    first = edges.dashed_pairs(lines[0].text) or edges.dashed_pairs(lines[-1].text)
    if not first:
        return bool(re.match(r"\d+\s*(-+|->)\s*\d+(\s|,|$)", lines[0].text)) and " -" not in lines[0].text
    rows = [cells_of(line).cells for line in lines]
    cells = [cell for row in rows for cell in row]
    if any(map(matrices.is_numeric, rows)):
        return False
    return not (len(rows) > 1 and all(len(row) == 2 for row in rows) and len(set(cells)) < len(cells))


def _rows(lines: Sequence[Line]) -> list[Row]:
    # On one line, semicolons between groups of cells end rows, as in MATLAB.
    if len(lines) == 1 and re.search(r"\S[\s,]+[^\s;].*;", lines[0].text):
        lines = [Line(lines[0].number, part.strip()) for part in lines[0].text.split(";") if part.strip()]
    usual = mode(delimiter_of(line.text) for line in lines) if lines else ""
    rows = [row for line in lines if (row := cells_of(line, usual)).cells]
    if not rows:
        raise LineError(lines[0].number, "the input is empty but for separators")
    return rows


def _unpacked(rows: list[Row]) -> list[Row]:
    """Rows such as 0110, an entry a digit."""
    if all(len(row.cells) == 1 and re.fullmatch("[01]+", row.cells[0]) for row in rows):
        return [Row(row.number, list(row.cells[0])) for row in rows]
    return rows


def _is_matrix(rows: Sequence[Row]) -> bool:
    widths = Counter(len(row.cells) for row in rows)
    width = max(sorted(widths), key=widths.__getitem__)
    cells = [cell for row in rows for cell in row.cells]
    if edges.names_columns(rows[0].cells) or edges.names_columns(rows[0].cells[1:]):
        return False
    if width == 1:
        return cells == ["0"]
    if width == 2:
        values = list(map(matrices.number, cells))
        if len(rows) == 2 and len(cells) == 4 and values[0] == values[3] == 0 and values[1] == values[2]:
            if values[1] not in (0, 1):
                readings = f"a weighted matrix or the edge {shown('-'.join(cells[:2]))} from both ends"
                raise LineError(
                    rows[0].number, f"this can be {readings}; say which with --input-format matrix or edges"
                )
            return True
        return False
    if not matrices.is_numeric(rows[-1].cells[1:3]) and not matrices.is_numeric(rows[0].cells[1:3]):
        return False
    # Three columns are a weighted edge list, unless they hold bits or have a matrix's zero diagonal.
    bits = all(matrices.number(cell) in (0, 1) for row in rows[1:] for cell in row.cells[1:])
    hollow = len(rows) == 3 and all(row.cells[at : at + 1] == ["0"] for at, row in enumerate(rows))
    return width > 3 or (bits and len(rows) > 1) or hollow


def _showg_graphs(lines: Sequence[Line]) -> Iterator[Graph]:
    starts = [at for at, line in enumerate(lines) if SHOWG_HEADING.fullmatch(line.text)]
    for start, end in zip(starts, [*starts[1:], len(lines)]):
        heading, *body = lines[start:end]
        order = int(heading.text.split()[-1].rstrip("."))
        edges.check_order_at(heading.number, order)
        if body and re.fullmatch(rf"{order} \d+", body[0].text):
            found = [_showg_edges(order, body)]
        else:
            found = list(graphs(body, "adjacency" if ":" in body[0].text else "matrix", False)) if body else []
        if [graph.vertices for graph in found] != [order]:
            raise LineError(heading.number, f"what follows is truncated, or is not one graph of order {order}")
        yield found[0]


def _showg_edges(order: int, body: Sequence[Line]) -> Graph:
    """showg -e: the order and size, then pairs."""
    ends = [(line.number, edges.vertex_name(word)) for line in body[1:] for word in line.text.split()]
    if body[0].text != f"{order} {len(ends) // 2}" or len(ends) % 2:
        raise LineError(body[-1].number, "the edge list is truncated, or longer than it says")
    pairs = [edges.Edge(number, tail, head) for (number, tail), (_, head) in zip(ends[::2], ends[1::2])]
    first = int(any(name == order for _, name in ends))
    return edges.simple_graph(pairs, range(first, first + order))
