"""Graphs in dictionaries, whether JSON or Python wrote them."""

from collections.abc import Iterable, Iterator
from typing import Any

from graphdb.errors import InputError
from graphdb.formats.generators import graph6
from graphdb.formats.network import (
    MOST_EDGES,
    Edge,
    Found,
    Network,
    Record,
    check_order_at,
    edge_with,
    numbered,
    vertex_name,
)
from graphdb.formats.tables import edge_columns
from graphdb.formats.tables.cells import Row
from graphdb.formats.text import LineError, note, shown
from graphdb.maths.graph import MAX_VERTICES, Name

GRAPH6_KEYS = ("graph6", "sparse6", "g6")


def check_size(number: int, text: str) -> None:
    """Parsers build every object before anything can be counted."""
    if text.count("[") + text.count("{") > 2 * MOST_EDGES or text.count(",") > 12 * MOST_EDGES:
        raise LineError(number, f"the data is too large for a graph within the limit of {MAX_VERTICES} vertices")


def contents(
    number: int, data: Any, *, column: str | None = None, is_directed: bool | None = None
) -> Iterator[Found | list[Row]]:
    """Graphs, or the rows of a table. `is_directed` is what a call around the data says, if there is one."""
    try:
        if isinstance(data, list):
            yield from _from_records(number, data, column)
        else:
            yield from _from_object(number, data, column, is_directed)
    except InputError as error:
        raise LineError(getattr(error, "number", number), str(error)) from None
    except (TypeError, LookupError, AttributeError, ValueError):
        cause = "this object is not recognised as node-link data, a record with graph6, or each vertex's neighbours"
        raise LineError(number, cause) from None


def edges_of(rows: Iterable[Row]) -> Iterator[Edge]:
    for number, cells, _ in rows:
        if len(cells) < 2:
            raise LineError(number, "an edge needs two vertices")
        yield edge_columns.edge_of(number, cells[0], cells[1], cells[2:])


def graph6_key(record: Any, column: str | None = None) -> str | None:
    keys = [column] if column else GRAPH6_KEYS
    return next((key for key in keys if isinstance(record, dict) and isinstance(record.get(key), str)), None)


def _from_records(number: int, records: list[Any], column: str | None) -> Iterator[Found | list[Row]]:
    if column or graph6_key(records[0]) or "nodes" in records[0]:
        for record in records:
            yield from _from_object(number, record, column)
    else:
        headings = list(records[0])
        if not edge_columns.named_layout([Row(number, headings)]):
            raise TypeError
        records = [record | record.get("attributes", {}) for record in records]
        headings = list({key: None for record in records for key in record if key != "attributes"})
        yield _rows(number, [headings, *([record.get(key) for key in headings] for record in records)])


def _from_object(
    number: int, data: dict[Any, Any], column: str | None, is_directed: bool | None = None
) -> Iterator[Found | list[Row]]:
    options = data["options"] if isinstance(data.get("options"), dict) else {}  # graphology's
    has_arcs = data.get("directed") is True or options.get("type") in ("directed", "mixed") or None
    parts = data.get("elements", data)  # Cytoscape's
    links = parts.get("edges", parts.get("links"))
    nodes = next((parts[key] for key in ("nodes", "vertices", "n", "order") if key in parts), None)
    inner, *others = data.values()
    if key := graph6_key(data, column):
        yield Record(graph6.as_written(data[key], number), {name: data[name] for name in data if name != key})
    elif isinstance(data.get("rows"), list) and (
        (data["rows"][:1] and graph6_key(data["rows"][0], column)) or "columns" in data
    ):
        if data.get("truncated") or data.get("next"):
            note("the JSON says that it holds only the first rows of its table")
        records = [row if isinstance(row, dict) else dict(zip(data["columns"], row)) for row in data["rows"]]
        yield from _from_records(number, records, column)
    elif column and (others or not isinstance(inner, list)):
        raise LineError(number, f"the object has no key {shown(column)} that holds graph6")
    elif isinstance(nodes, int) and links is not None:
        yield numbered(number, [_link(number, link) for link in links], nodes)._replace(is_directed=has_arcs)
    elif nodes is not None and links is not None:
        yield _from_links(number, nodes, [_link(number, link) for link in links])._replace(is_directed=has_arcs)
    elif nodes is not None and "adjacency" in data:
        lists = zip(names := [_name(node["id"]) for node in nodes], data["adjacency"], strict=True)
        arcs = [_link(number, (name, other["id"], other)) for name, near in lists for other in near]
        yield Network(number, arcs, names, is_directed=True)
    elif not others and inner and isinstance(inner, list) and isinstance(inner[0], list | tuple):
        yield _rows(number, inner)
    elif not others and inner and isinstance(inner, list) and isinstance(inner[0], dict):
        yield from _from_records(number, inner, column)
    elif edge_columns.named_layout([Row(number, list(map(str, data)))]) and not _lists_itself(data):
        columns = [list(column.values()) if isinstance(column, dict) else column for column in data.values()]
        yield _rows(number, [list(data), *zip(*columns, strict=True)])
    else:
        yield _from_neighbours(number, data, is_directed)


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
    tail, head, value = (*link, None)[:3]
    if isinstance(value, dict):
        return edge_with(number, _name(tail), _name(head), value, False if value.get("undirected") is True else None)
    return Edge(number, _name(tail), _name(head), value)


def _from_links(number: int, nodes: Any, edges: list[Edge]) -> Network:
    """The links name the nodes by one of their values, or else by position, as d3's do."""
    nodes = [node.get("data", node) if isinstance(node, dict) else {"id": node} for node in nodes]
    ends = {end for edge in edges for end in edge.ends}
    keys = [key for key in ("id", "key", "name", "label") if all(key in node for node in nodes)]
    named = [[_name(node[key]) for node in nodes] for key in keys[:1]]
    if named and (ends <= set(named[0]) or not ends <= set(range(len(nodes))) or not ends.isdisjoint(named[0])):
        return Network(number, edges, named[0])
    return Network(number, edges, range(len(nodes)), labels=named[0] if named else ())


def _from_neighbours(number: int, data: dict[Any, Any], is_directed: bool | None) -> Network:
    check_order_at(number, len(data))
    edges: list[Edge] = []
    for name, near in data.items():
        if not isinstance(near, dict | list | tuple | set):
            raise TypeError
        values = near.items() if isinstance(near, dict) else ((other, None) for other in near)
        # A zero is a gap in a matrix, as pandas writes one.
        edges += [_link(number, (name, other, value)) for other, value in values if value != 0]
    names = [_name(name) for name in data]
    if is_directed is None:
        return Network(number, edges, names, is_directed=True)
    # Sage lets a vertex go without a list of its own, and an undirected edge stand at one end or at both.
    listed = {edge.ends for edge in edges}
    names = list(dict.fromkeys([*names, *(edge.head for edge in edges)]))
    edges = [edge._replace(is_directed=is_directed or edge.ends[::-1] in listed) for edge in edges]
    return Network(number, edges, sorted(names) if all(isinstance(name, int) for name in names) else names)
