"""The functions that Sage, NumPy, SymPy, R, Maple and Mathematica put around a graph's data, and their arguments."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from graphdb.formats.pasted.nesting import Group
from graphdb.formats.text import LineError, shown

# Each of these only holds what it is given.
_HOLDERS = (
    "array asarray tensor matrix Matrix ImmutableMatrix MutableDenseMatrix MatrixForm rbind c structure "
    "Graph AdjacencyGraph from_numpy_array from_edgelist EdgeView EdgeDataView list set"
)
PLAIN = _HOLDERS.split()
DIRECTED = ("DiGraph", "MultiDiGraph", "Digraph", "OutEdgeView", "OutEdgeDataView")

_RING = r"ZZ|QQ|RR|RDF|bool|int|float|np\.\w+"
_HARMLESS = (
    r"dtype|sparse|immutable|loops|multiedges|weighted|name|pos|\.?[dD]imnames|byrow|ImageSize|PlotTheme|PlotLabel"
    r"|(Vertex|Graph)[A-Z]\w*|Edge(Style|Labels|ShapeFunction)"
)
_SAFE_FORMATS = r"""["'](adjacency_matrix|list_of_edges|dict_of_\w+|vertices_and_edges|graph6|sparse6)["']"""


class Arguments(NamedTuple):
    data: list[Group]
    rows: int | None = None
    columns: int | None = None
    is_by_rows: bool = True
    is_directed: bool = False
    weights: Sequence[str] = ()


def arguments_of(group: Group) -> Arguments:
    """An argument that could change the graph, and is not understood, is refused."""
    number, call = group.number, group.call
    is_directed, weights = call in DIRECTED, list[str]()
    if call not in PLAIN and not is_directed:
        raise LineError(number, f"{shown(call)} is a function, and no code is run; paste what it prints")
    data, loose = [], ""
    for child in group.children:
        if child.lead.rstrip().endswith(("=", "->")):
            loose += child.lead + (child.text.replace(",", " ") if not child.children else "…")
        else:
            data.append(child)
            loose += child.lead + ","
    sizes: list[int] = []
    named: dict[str, int] = {}
    is_by_rows = not (data and data[0].call == "c")  # R fills columns first
    for argument in filter(None, map(str.strip, (loose + group.after).split(","))) if data else ():
        key, *given = (part.strip() for part in re.split("=|->", argument, maxsplit=1))
        value = given[0] if given else key
        if re.fullmatch(r"(\d{1,9}L?\s*){1,2}", value) and (
            not given or key in ("nrow", "ncol", "dim", ".Dim", "shape")
        ):
            found = [int(size) for size in re.findall(r"\d+", value)]
            named.update({key: found[0]} if key in ("nrow", "ncol") else {})
            sizes += found * (key not in named)
        elif key == "EdgeWeight":
            weights = value.split()
        elif key in ("directed", "DirectedEdges"):
            is_directed = value.lower() != "false"
        elif not re.fullmatch(_HARMLESS if given else _RING, key) and not re.fullmatch(_SAFE_FORMATS, value):
            raise LineError(number, f"the argument {shown(argument)} is not understood")
        is_by_rows |= key == "byrow" and value in ("T", "TRUE")
    rows = named.get("nrow") or (sizes.pop(0) if sizes else None)
    return Arguments(data, rows, named.get("ncol") or (sizes[0] if sizes else None), is_by_rows, is_directed, weights)
