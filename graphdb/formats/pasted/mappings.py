"""Graphs in dictionaries, whether JSON or Python wrote them."""

from collections.abc import Iterable, Iterator
from typing import Any

from graphdb.errors import InputError
from graphdb.formats import simple
from graphdb.formats.generators import graph6
from graphdb.formats.simple import MOST_EDGES, Edge, check_weight, simple_graph, vertex_name, weight_in
from graphdb.formats.tables import edge_columns
from graphdb.formats.tables.cells import Row
from graphdb.formats.text import LineError, note, note_ignored
from graphdb.maths.graph import MAX_VERTICES, Graph, Name

GRAPH6_KEYS = ("graph6", "sparse6", "g6")


def check_size(number: int, text: str) -> None:
    """Parsers build every object before anything can be counted."""
    if text.count("[") + text.count("{") > 2 * MOST_EDGES or text.count(",") > 12 * MOST_EDGES:
        raise LineError(number, f"the data is too large for a graph within the limit of {MAX_VERTICES} vertices")


def contents(number: int, data: Any, *, is_undirected: bool = False) -> Iterator[Graph | list[Row]]:
    """Graphs, or the rows of a table. `is_undirected` lets a dictionary list an edge at one end only."""
    try:
        if isinstance(data, list):
            yield from _from_records(number, data)
        else:
            yield from _from_object(number, data, is_undirected)
    except InputError as error:
        raise LineError(getattr(error, "number", number), str(error)) from None
    except (TypeError, LookupError, AttributeError, ValueError):
        cause = "this object is not recognised as node-link data, a record with graph6, or each vertex's neighbours"
        raise LineError(number, cause) from None


def rows_in(number: int, found: Iterable[Graph | Iterable[Row]]) -> Iterator[Row]:
    for each in found:
        if isinstance(each, Graph):
            raise LineError(number, "this is a graph, not a matrix; `graphdb lookup` takes it")
        yield from each


def edges_of(rows: Iterable[Row]) -> Iterator[Edge]:
    for number, cells, _ in rows:
        if len(cells) < 2:
            raise LineError(number, "an edge needs two vertices")
        edge_columns.check_unnamed(number, cells[2:], {})
        yield Edge(number, vertex_name(cells[0]), vertex_name(cells[1]))


def graph6_key(record: Any) -> str | None:
    is_record = isinstance(record, dict)
    return next((key for key in GRAPH6_KEYS if is_record and isinstance(record.get(key), str)), None)


def _from_records(number: int, records: list[Any]) -> Iterator[Graph | list[Row]]:
    if graph6_key(records[0]) or "nodes" in records[0]:
        for record in records:
            yield from _from_object(number, record, False)
    else:
        headings = list(records[0])
        if not edge_columns.named_layout([Row(number, headings)]):
            raise TypeError
        yield _rows(number, [headings, *([record.get(key) for key in headings] for record in records)])


def _from_object(number: int, data: dict[Any, Any], is_undirected: bool) -> Iterator[Graph | list[Row]]:
    if data.get("directed") is True:
        raise simple.directed(number)
    parts = data.get("elements", data)  # Cytoscape's
    links = parts.get("edges", parts.get("links"))
    nodes = next((parts[key] for key in ("nodes", "vertices", "n", "order") if key in parts), None)
    inner, *others = data.values()
    if key := graph6_key(data):
        yield graph6.parse(data[key])
    elif isinstance(data.get("rows"), list) and (
        (data["rows"][:1] and graph6_key(data["rows"][0])) or "columns" in data
    ):
        if data.get("truncated") or data.get("next"):
            note("the JSON says that it holds only the first rows of its table")
        records = [row if isinstance(row, dict) else dict(zip(data["columns"], row)) for row in data["rows"]]
        yield from _from_records(number, records)
    elif isinstance(nodes, int) and links is not None:
        yield simple.numbered_graph(number, [_link(number, link) for link in links], nodes)
    elif nodes is not None and (links is not None or "adjacency" in data):
        names = [_name(node.get("data", node)["id"] if isinstance(node, dict) else node) for node in nodes]
        if links is None:
            lists = zip(names, data["adjacency"], strict=True)
            links = ({**other, "source": name, "target": other["id"]} for name, near in lists for other in near)
        yield simple_graph(number, (_link(number, link) for link in links), names, mirrored="adjacency" in data)
    elif not others and inner and isinstance(inner, list) and isinstance(inner[0], list | tuple):
        yield _rows(number, inner)
    elif not others and inner and isinstance(inner, list) and isinstance(inner[0], dict):
        yield from _from_records(number, inner)
    elif edge_columns.named_layout([Row(number, list(map(str, data)))]) and not _lists_itself(data):
        columns = [list(column.values()) if isinstance(column, dict) else column for column in data.values()]
        yield _rows(number, [list(data), *zip(*columns, strict=True)])
    else:
        yield _from_neighbours(number, data, is_undirected)


def _lists_itself(data: dict[Any, Any]) -> bool:
    return any(isinstance(other, str) and other in data for near in data.values() for other in near)


def _rows(number: int, table: Iterable[Iterable[Any]]) -> list[Row]:
    return [Row(number, ["" if cell is None else str(cell) for cell in row]) for row in table]


def _name(value: Any) -> Name:
    if not (isinstance(value, int | str) or (isinstance(value, float) and value.is_integer())):
        raise TypeError
    return vertex_name(str(value))


def _link(number: int, link: Any) -> Edge:
    if isinstance(link, dict):
        link = link["data"] if "source" not in link and "data" in link else link
        link = (link["source"], link["target"], link) if "source" in link else (link["from"], link["to"], link)
    if not isinstance(link, list | tuple) or len(link) > 3:
        raise TypeError
    tail, head, *values = link
    for value in values:
        check_weight(number, weight_in(value) if isinstance(value, dict) else value)
    return Edge(number, _name(tail), _name(head))


def _from_neighbours(number: int, data: dict[Any, Any], is_undirected: bool) -> Graph:
    simple.check_order_at(number, len(data))
    edges: list[Edge] = []
    attributes: dict[object, None] = {}
    for name, near in data.items():
        if not isinstance(near, dict | list | tuple | set):
            raise TypeError
        for other, value in near.items() if isinstance(near, dict) else ((other, None) for other in near):
            if value != 0:  # a gap in a matrix, as pandas writes one
                edges.append(_link(number, (name, other, value)))
                attributes.update(dict.fromkeys(value) if isinstance(value, dict) else {})
    note_ignored("attribute", [str(key) for key in attributes if str(key).lower() != "weight"])
    names = [_name(name) for name in data]
    if not is_undirected:
        return simple_graph(number, edges, names, mirrored=True)
    # Sage lets a vertex go without a list of its own. An edge repeated within one list is still refused.
    listed = {edge[1:] for edge in edges}
    names = list(dict.fromkeys([*names, *(edge.head for edge in edges)]))
    edges += [Edge(number, head, tail) for tail, head in listed if (head, tail) not in listed]
    return simple_graph(number, edges, sorted(names) if all(isinstance(name, int) for name in names) else names)
