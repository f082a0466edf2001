"""What is pasted from Python, Sage, NumPy, MATLAB, R, Maple and Mathematica: matrices, edges and neighbours."""

import ast
import re
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from graphdb.errors import InputError
from graphdb.formats.document import Document, Format
from graphdb.formats.generators import graph6
from graphdb.formats.lists import dashes
from graphdb.formats.network import (
    Edge,
    Found,
    Network,
    check_declared,
    check_order_at,
    vertex_name,
)
from graphdb.formats.pasted import mappings, nested_rows, nesting, wrappers
from graphdb.formats.pasted.nesting import Group
from graphdb.formats.tables.cells import Row, cells_of
from graphdb.formats.tables.edge_columns import without_numpy_types
from graphdb.formats.tables.vertex_names import are_vertices
from graphdb.formats.text import Line, LineError, shown
from graphdb.maths.graph import Graph, Name

_ASSIGNMENT = r"[\w.]+\s*(?::?=|<-)\s*"
_RESPELLINGS = (
    (r"^(?:sage:|>>>|>|\.\.\.\.?:?)(?:\s+|$)", ""),
    (r"^\w+\[\d+\](?://\w+)?\s*(?::?=|:)", "x ="),
    (r"\\\[UndirectedEdge\]|\uf3d4", "<->"),
    (r"\\\[DirectedEdge\]|\uf3d5", "->"),
    (r"\b(?:UndirectedEdge|TwoWayRule)\[([^][,]+),([^][,]+)\]", r"\1<->\2"),
    (r"\b(?:DirectedEdge|Rule)\[([^][,]+),([^][,]+)\]", r"\1->\2"),
    (r"\b(?:Fraction|Rational)\((-?\d+), *(\d+)\)", r"\1/\2"),
)
_MAPPING = r"""\s*("[^"]*"|'[^']*'|-?\w+)\s*:"""


class _Table(NamedTuple):
    rows: Iterable[Row]
    may_list: bool = False


def _respelt(line: Line) -> Line:
    text = without_numpy_types(line.text)
    if re.search(r"^[^\[{(\d]|[A-Z\uf3d4\uf3d5]", text):
        for pattern, spelling in _RESPELLINGS:
            text = re.sub(pattern, spelling, text)
    return Line(line.number, text)


def _is_expression(document: Document) -> bool:
    if not re.search(r"[\[{(]", document.first.text[:200]):
        return False
    text = _respelt(Line(0, document.first.text[:1000])).text
    found = re.match(rf"(?:{_ASSIGNMENT})?(?:(?:\w+\.)*([A-Za-z_]\w*) ?)?[\[{{(](.*)", text)
    if not found or (found[1] and found[1] not in (*wrappers.PLAIN, *wrappers.DIRECTED)):
        return False
    if found[1] or not re.match(r"\s*[^\W\d]", found[2]):
        return True
    # Words in brackets are a remark, unless they are names in a list.
    is_closed = len(document.peek(2)) > 1 or text.rstrip(";,").endswith(("]", "}", ")"))
    return is_closed and bool(re.match(r"\s*\w[^][(){}]*(,|:|<->|-|\s\w\b)", found[2]))


def _contents(document: Document) -> Iterator[Found | _Table]:
    """A graph or a table for each statement. Rows that stand side by side make one table."""
    document.hold_all()
    root = nesting.parse([_respelt(line) for line in document.data()])
    run: list[Group] = []
    for group in root.children:
        lead = group.lead.strip(",; \t\n")
        if lead and not re.fullmatch(_ASSIGNMENT, lead):
            raise LineError(group.number, f"{shown(lead)} stands outside the rows")
        is_row = not group.call and _is_row(group) and len(group.lines()) == 1
        if run and (lead or not is_row):
            yield from _side_by_side(run)
            run = []
        if is_row:
            run.append(group)
        else:
            _check_rest(root, group)
            yield from _value(group)
    if run:
        _check_rest(root, run[-1])
        yield from _side_by_side(run)


def _check_rest(root: Group, group: Group) -> None:
    if group is root.children[-1] and (rest := root.after.strip(",; \t\n")):
        raise LineError(group.number + group.text.count("\n"), f"{shown(rest)} stands outside the rows")


def _side_by_side(rows: list[Group]) -> Iterator[Found | _Table]:
    yield from _bare(rows[0]) if len(rows) == 1 else [_rows(rows)._replace(may_list=False)]


def _is_row(group: Group) -> bool:
    """Innermost brackets, or an edge that ends with its attributes."""
    if group.opener == "{" and re.match(_MAPPING, group.text[:1000]):
        return False
    return not group.children or (group.children[0].opener == "{" and bool(group.children[0].before.strip()))


def _row(group: Group) -> Row:
    if not _is_row(group):
        raise LineError(group.number, "the brackets are unevenly nested; a vertex's name must be a number or a word")
    text = " ".join(group.text.split())
    return cells_of(Line(group.number, re.sub(r"(?<=\d)L\b", "", text) if group.call == "c" else text))


def _rows(groups: Sequence[Group]) -> _Table:
    return _Table(map(_row, groups), may_list=groups[0].opener != "(")


def _value(group: Group) -> Iterator[Found | _Table]:
    if not group.call:
        yield from _bare(group)
        return
    given = wrappers.arguments_of(group)
    for found in _called(group, given):
        if not given.is_directed and not given.weights:
            yield found
            continue
        for each in (
            nested_rows.graphs(found.rows, None, None, may_list=False) if isinstance(found, _Table) else [found]
        ):
            yield _as_said(each, given) if isinstance(each, Network) else each


def _as_said(network: Network, given: wrappers.Arguments) -> Network:
    edges = list(network.edges)
    if given.weights:
        check_declared(network.start, len(edges), len(given.weights), "edge", "the list of weights")
        edges = [edge._replace(weight=weight) for edge, weight in zip(edges, given.weights)]
    return network._replace(edges=edges, is_directed=given.is_directed or network.is_directed, may_be_matrix=False)


def _called(group: Group, given: wrappers.Arguments) -> Iterator[Found | _Table]:
    data, is_graph = given.data, group.call == "Graph" or given.is_directed
    if not data:
        yield from _bare(group)
    elif is_graph and len(data) == 2 and _are_vertices_and_edges(*data):
        yield _with_vertices(*data)
    elif len(data) > 1:
        yield _rows(data)._replace(may_list=False)
    elif given.rows or given.columns:
        yield _Table(_sized(data[0], given.rows, given.columns, is_by_rows=given.is_by_rows))
    elif data[0].call:
        yield from _value(data[0])
    else:
        for found in _bare(data[0], given.is_directed if is_graph else None):
            yield found._replace(may_list=False) if isinstance(found, _Table) else found


def _bare(group: Group, is_directed: bool | None = None) -> Iterator[Found | _Table]:
    children = group.children
    if group.opener == "{" and re.match(_MAPPING, group.text[:1000]):
        if len(children) > 20:  # one for each vertex, unless the keys name parts of a graph
            check_order_at(group.number, len(children))
        data = _literal(group.number, f"{{{group.text}}}")
        for found in mappings.contents(group.number, data, is_directed=is_directed):
            yield _Table(found) if isinstance(found, list) else found
    elif _is_row(group):
        yield from _innermost(group)
    elif stray := next(
        filter(None, (text.strip(",; \t\n") for text in [*(c.lead for c in children), group.after])), ""
    ):
        raise LineError(group.number, f"{shown(stray)} stands outside the rows")
    elif len(children) == 2 and _are_vertices_and_edges(*children):
        yield _with_vertices(*children)
    elif any(_is_row(child) for child in children[:1]) or (len(children) > 1 and _are_pairs(children)):
        yield _rows(children)
    else:
        for child in children:
            yield from _value(child)


def _are_pairs(groups: Sequence[Group]) -> bool:
    """Edges between vertices that are named by tuples, which must not pass for a list of graphs."""
    return all(len(group.children) == 2 and not group.call and group.children[0].opener == "(" for group in groups)


def _innermost(group: Group) -> Iterator[Found | _Table]:
    if not (lines := group.lines()):
        raise LineError(group.number, "the brackets are empty")
    if re.fullmatch(r"""(\s*r?("[:?-~]+"|'[:?-~]+')\s*,?)+""", group.text):
        texts = [_unescaped(text) for text in re.findall(r"""r?["'][^"']+["']""", group.text)]
        if len(texts) != 2 or all(graph6.is_valid(text) and len(text) > 1 for text in texts):
            yield from (_from_graph6(group.number, text) for text in texts)
            return
    if dashes.is_dashed(lines[:50]):
        yield Network(group.number, dashes.edges_in(lines))
    elif group.opener != "[" and len(lines) > 1:  # folded, since only MATLAB's brackets hold several rows
        yield _Table([_row(group)])
    else:
        rows = [cells_of(line) for line in lines]
        if len(rows) == 1 and len(rows[0].cells) == 2 and not are_vertices([rows[0].cells]):
            raise LineError(group.number, f"{shown(group.text)} is two words, and an edge only in a list of edges")
        yield _Table(rows)


def _unescaped(quoted: str) -> str:
    """graph6 may hold backslashes, which only one reading leaves at the right length."""
    text = quoted.removeprefix("r")[1:-1]
    return text if quoted[0] == "r" or (graph6.is_valid(text) and text[0] != ":") else text.replace("\\\\", "\\")


def _from_graph6(number: int, text: str) -> Graph | Network:
    try:
        return graph6.as_written(text, number)
    except InputError as error:
        raise LineError(number, str(error)) from None


def _literal(number: int, text: str) -> object:
    mappings.check_size(number, text)
    try:
        return ast.literal_eval(text)
    except (ValueError, SyntaxError, TypeError, RecursionError, MemoryError):
        raise LineError(number, "the dictionary holds something other than numbers, quoted names and lists") from None


def _are_vertices_and_edges(first: Group, second: Group) -> bool:
    are_edges = second.children or re.search("<->|->", second.text) or not second.text.strip()
    return first.call == "Range" or (_is_row(first) and first.opener != "(" and bool(are_edges and first.text.strip()))


def _with_vertices(first: Group, second: Group) -> Network:
    """Mathematica's Graph[{1, 2, 3}, {1 <-> 2}], and Sage's Graph([[1, 2, 3], [(1, 2)]])."""
    names: Sequence[Name] = [vertex_name(cell) for cell in _row(first).cells]
    if first.call:
        ends = [end for end in [1, *names][-2:] if isinstance(end, int)]
        if first.call != "Range" or len(names) > 2 or len(ends) < 2:
            raise LineError(first.number, f"{shown(first.call)} is a function, and no code is run; list the vertices")
        names = range(ends[0], ends[1] + 1)
    edges: Iterable[Edge] = dashes.edges_in(second.lines())
    if second.children:
        edges = mappings.edges_of(map(_row, second.children))
    return Network(first.number, edges, names, is_directed=False)


def _sized(group: Group, rows: int | None, columns: int | None, *, is_by_rows: bool) -> list[Row]:
    """The rows of a matrix whose size is given beside its entries, which may be one flat list."""
    if not _is_row(group):
        found = [_row(child) for child in group.children]
        check_declared(group.number, len(found), rows or len(found), "row", "the call")
        check_declared(group.number, len(found[0].cells), columns or len(found[0].cells), "column", "the call")
        return found
    cells = _row(group).cells
    rows = rows or -(-len(cells) // (columns or 1)) or 1
    columns = columns or -(-len(cells) // rows) or 1
    check_declared(group.number, len(cells), rows * columns, "entry", "the call")
    parts = (cells[at * columns : (at + 1) * columns] if is_by_rows else cells[at::rows] for at in range(rows))
    return [Row(group.number, part) for part in parts]


def _read(document: Document) -> Iterator[Found]:
    for found in _contents(document):
        if isinstance(found, _Table):
            yield from nested_rows.graphs(found.rows, document.forced, document.header, may_list=found.may_list)
        else:
            yield found


FORMAT = Format(
    "brackets",
    "A matrix, edges or neighbours as Python, Sage, NumPy, SymPy, MATLAB, R, Maple and Mathematica write them.",
    _read,
    shape=_is_expression,
    holds=("matrix", "edges", "adjacency", "graph6", "json"),
)
