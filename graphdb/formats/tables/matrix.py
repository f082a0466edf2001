"""Square matrices in rows of cells, with or without labels, read exactly."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from itertools import chain, islice

from graphdb.formats.document import SAMPLE, Document, Format
from graphdb.formats.network import (
    Edge,
    Network,
    check_declared,
    check_order_at,
    loosely,
    vertex_name,
)
from graphdb.formats.tables import edge_columns
from graphdb.formats.tables.cells import Row, are_keyed, counts_up, is_numeric, number
from graphdb.formats.tables.vertex_names import is_label
from graphdb.formats.text import LineError, shown
from graphdb.formats.titles import has_word, is_caption
from graphdb.wording import counted


def _count_up(cells: Sequence[str]) -> bool:
    return len(cells) > 1 and counts_up(cells)


def _could_number(cells: Sequence[str]) -> bool:
    return len(cells) < 2 or _count_up(cells)


def _are_bits(rows: Sequence[Row]) -> bool:
    """But for a first row and column. Only beside bits can numbers be told for labels."""
    return all(number(cell) in (0, 1) for row in rows[1:5] for cell in row.cells[1:])


def _starts_with_labels(rows: Sequence[Row]) -> bool:
    first = rows[0].cells
    # A row of a matrix with a damaged first entry is no row of labels.
    if len(rows) < 2 or (set(first[1:]) <= {"0", "1"} and number(first[0]) is None and not _could_number(first[1:])):
        return False
    if not first[0] or sum(number(cell) is None for cell in first[1:]) * 2 >= max(1, len(first) - 1):
        return bool(not first[0] or number(first[0]) is None)
    lacks_corner = len(rows) == len(first) + 1 and all(len(row.cells) == len(rows) for row in rows[1:])
    repeats_as_column = number(first[0]) is None and sorted(first[1:]) == sorted(row.cells[0] for row in rows[1:])
    return lacks_corner or repeats_as_column or (len(rows) == len(first) + 1 and _count_up(first) and _are_bits(rows))


def entries(row: Row, order: int) -> list[Fraction]:
    if len(row.cells) != order:
        raise LineError(row.number, f"the row has {counted(len(row.cells), 'entry')}, where the matrix needs {order}")
    values = []
    for cell in row.cells:
        if (value := number(cell)) is None:
            raise LineError(row.number, f"{shown(cell)} is not a number")
        values.append(value)
    return values


def _square(rows: Sequence[Row], names: list[str] | None) -> Network:
    order = len(rows[0].cells)
    check_order_at(rows[0].number, order)
    values = [entries(row, order) for row in rows]
    if len(rows) != order:
        size = f"{counted(len(rows), 'row')} of {counted(order, 'entry')}"
        raise LineError(rows[-1].number, f"the matrix is not square: it has {size}")
    labels = [vertex_name(name) for name in names or ()]
    if labels and len(set(labels) - {""}) != order:
        raise LineError(rows[0].number, f"the matrix needs {order} different labels")
    ids = labels or range(order)
    # An arc that lacks its reverse is told at the later of their two rows.
    arcs = (
        Edge(rows[i if values[j][i] else max(i, j)].number, ids[i], ids[j], weight)
        for i, row in enumerate(values)
        for j, weight in enumerate(row)
        if weight
    )
    return Network(rows[0].number, arcs, ids, is_directed=True, is_named=bool(labels), may_be_matrix=True)


def _in_order_of(columns: Sequence[str], rows: Sequence[Row]) -> list[Row]:
    """Labelled rows in the order of their columns, without their labels."""
    labels = [row.cells[0] for row in rows]
    bare = [Row(row.number, row.cells[1:]) for row in rows]
    # R writes the column `1` as X1, and `a b` as a.b.
    for key in (vertex_name, lambda cell: loosely(vertex_name(re.sub(r"^X(?=\d)", "", cell)))):
        position = {key(label): at for at, label in enumerate(labels)}
        if len(position) == len(labels) and position.keys() == set(map(key, columns)):
            return [bare[position[key(column)]] for column in columns]
    are_unrelated = len(rows) == 1 or (is_numeric(labels) and not _could_number(labels))
    if labels != columns and (set(columns) & set(labels) or are_unrelated):
        raise LineError(rows[0].number, "the row labels are not the column labels")
    return bare


def _bare_matrices(rows: Iterator[Row]) -> Iterator[Network]:
    ahead = list(islice(rows, 1))
    while ahead:
        check_order_at(ahead[0].number, order := len(ahead[0].cells))
        ahead += islice(rows, max(0, 2 * order - len(ahead)))
        # Stray last rows belong to this matrix, and make it wrong.
        is_stray = 0 < len(ahead) - order < min(order, len(ahead[-1].cells))
        end = len(ahead) if is_stray else order
        yield _square(ahead[:end], None)
        ahead = ahead[end:]


def _matrices(all_rows: Iterable[Row], header: bool | None) -> Iterator[Network]:
    """One labelled matrix, or any number of bare ones in a row."""
    rest = iter(all_rows)
    if not (rows := list(islice(rest, SAMPLE))):
        raise LineError(1, "the input is empty but for separators")
    if empty := next((row for row in rows if not row.cells), None):
        raise LineError(empty.number, "a row of the matrix is empty")
    if rows[1:]:  # a lone 10 is one entry
        rows, rest = list(map(_unpacked, rows)), map(_unpacked, rest)
    if len(rows) > 2 and len(rows[1].cells) > 1 and re.fullmatch(r"[1-9]\d{0,17}", " ".join(rows[0].cells)):
        check_order_at(rows[0].number, order := int(rows[0].cells[0]))  # the order, on a line of its own
        check_declared(rows[0].number, len(rows) - 1, order, "row", "this line")
        rows = rows[1:]
    columns = None
    if len(rows) > 1 and (_starts_with_labels(rows) if header is None else header):
        columns, rows = rows[0].cells, rows[1:]
    labels = [row.cells[0] for row in rows]
    has_spare_column = len(rows[0].cells) == len(rows) + 1
    if has_spare_column and (columns or number(labels[0]) is None or (_count_up(labels) and _are_bits(rows))):
        columns = columns[-len(rows) :] if columns else labels
        yield _square(_in_order_of(columns, rows), columns)
    elif columns:
        yield _square(rows, columns)
    else:
        yield from _bare_matrices(chain(rows, rest))


def _total(row: Row) -> int | None:
    """The number in a closing line such as `NUMBER OF GRAPHS FOUND = 1`."""
    if not 1 < len(row.cells) < 10 or number(row.cells[0]) is not None:
        return None
    text = " ".join(row.cells)
    found = re.search(r"(?i)\b(total|number of|found)\b", text) and re.fullmatch(r"\D*(\d{1,9})\D*", text)
    return int(found[1]) if found else None


def _unpacked(row: Row) -> Row:
    """A row such as 0110, an entry a digit."""
    return Row(row.number, list(row.cells[0])) if len(row.cells) == 1 and not row.cells[0].strip("01") else row


def graphs(rows: Iterable[Row], header: bool | None) -> Iterator[Network]:
    closing: list[Row] = []

    def above_the_total() -> Iterator[Row]:
        for row in rows:
            if closing:
                raise LineError(row.number, f"the matrices go on below their total, in line {closing[0].number}")
            if _total(row) is None:
                yield row
            else:
                closing.append(row)

    count = 0
    for matrix in _matrices(above_the_total(), header):
        count += 1
        yield matrix
    for row in closing:
        check_declared(row.number, count, _total(row) or 0, "matrix", "this line")


def _is_two_by_two(rows: Sequence[Row]) -> bool:
    values = [number(cell) for row in rows for cell in row.cells]
    if len(rows) != 2 or len(values) != 4 or values[0] != 0 or values[3] != 0 or values[1] != values[2]:
        return False
    if values[1] not in (0, 1):
        readings = f"a weighted matrix or the edge {shown('-'.join(rows[0].cells))} from both ends"
        raise LineError(rows[0].number, f"this can be {readings}; say which with --input-format matrix or edges")
    return True


def is_matrix(rows: Sequence[Row]) -> bool:
    """Whether the first rows of a table are those of a square of numbers, as against a list of edges."""
    are_packed = all(len(row.cells) == 1 for row in rows)
    rows = list(map(_unpacked, rows)) if are_packed else rows
    widths = Counter(len(row.cells) for row in rows)
    width = max(sorted(widths), key=widths.__getitem__)
    are_bits = _are_bits(rows)
    labels = sorted(row.cells[0] for row in rows[1:])
    if (
        are_bits
        and len(rows[-1].cells) == len(rows) > 1
        and labels == sorted(rows[0].cells[-len(labels) :])
        and _has_corner(rows)
    ):
        return True
    if (layout := edge_columns.named_layout(rows)) and not (are_bits and len(layout.headings) == len(rows)):
        return False
    if width < 3:
        return [list(map(number, row.cells)) for row in rows] == [[0]] or _is_two_by_two(rows)
    if not is_numeric(rows[-1].cells[1:3] or [""]) and not is_numeric(rows[0].cells[1:3] or [""]):
        return False
    # Three columns are a weighted edge list, unless they hold bits or have a matrix's zero diagonal.
    is_hollow = len(rows) == 3 and all(row.cells[at : at + 1] == ["0"] for at, row in enumerate(rows))
    starts_with_bits = all(number(row.cells[0]) in (0, 1) for row in rows[1:5])
    # So are many rows of four, with a weight and a time.
    is_timed = (
        width == 4
        and len(rows) > 6
        and not are_bits
        and any(row.cells[at : at + 1] != ["0"] for at, row in enumerate(rows[:4]))
    )
    return (
        (width > 3 and not is_timed)
        or is_hollow
        or (are_bits and len(rows) > 1 and (starts_with_bits or _ends_in_matrix(rows)))
    )


def _has_corner(rows: Sequence[Row]) -> bool:
    """Whether a first row that repeats the first column is more than an edge that happens to."""
    return len(rows[0].cells) < len(rows) or not rows[0].cells[0] or (len(rows) > 2 and has_word(rows[0].cells[0]))


def _ends_in_matrix(rows: Sequence[Row]) -> bool:
    """Whether three columns are the labels and the entries of a matrix on two vertices."""
    return len(rows) < 4 and _is_two_by_two([Row(row.number, row.cells[1:]) for row in rows[-2:]])


def _belongs(text: str, row: Row, below: Sequence[Row], header: bool | None) -> bool:
    """Whether a line is a row or the labels of the rows below, and so no title."""
    cells, width = row.cells, len(_unpacked(below[0]).cells)
    if cells[1:] == ["="]:
        return False
    if cells[0] in {each.cells[0] for each in below} or not cells[0] or (len(cells) > 2 and is_numeric(cells[1:])):
        return True
    is_alike = row.delimiter == below[0].delimiter and (len(cells) == width or len(cells) == len(below) == width - 1)
    is_alike &= len(text.split()) <= len(cells) + 1 or not is_label(below[0].cells[0]) or is_numeric(below[0].cells)
    if is_caption(text.rstrip(",;")):
        return is_alike and bool(header)
    return not has_word(text) or (is_alike and len(cells) > 1) or is_numeric(cells)


def _is_table(document: Document) -> bool:
    rows = document.sample()
    rows = rows[:-1] if rows[1:] and _total(rows[-1]) is not None else rows
    if not rows or are_keyed(rows):
        return False
    if len(rows) > 1 and not _belongs(document.first.text, rows[0], rows[1:], document.header):
        return False
    if document.is_expected:
        return len(rows) == 1 or any(is_numeric(row.cells[-1:]) for row in rows[:2])
    return any(is_numeric(row.cells[-1:]) for row in rows[:2]) and is_matrix(rows)


FORMAT = Format(
    "matrix",
    "An adjacency matrix in plain rows or CSV, with or without labels; or several bare ones in a row.",
    lambda document: graphs(document.rows(), document.header),
    shape=_is_table,
)
