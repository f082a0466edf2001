"""What the comments above an edge list declare, as KONECT and SNAP write them: direction, two sides, and sizes."""

import re
from itertools import count, islice
from typing import NamedTuple

from graphdb.formats.document import Document
from graphdb.formats.network import Edge, Network, check_declared, check_order_at
from graphdb.formats.text import LineError, note, shown
from graphdb.maths.graph import Name
from graphdb.wording import counted


class Declared(NamedTuple):
    is_konect: bool
    kind: str
    # The line that gives the number of edges and the order of each side, if any does.
    number: int = 0
    sizes: tuple[int, ...] = ()


def declared_in(document: Document) -> Declared | None:
    kind, is_konect, number, sizes = "", False, 0, []
    for line, text, _ in document.comments():
        text = re.sub(r'[\s,;"]+', " ", text).strip().lower()  # as a spreadsheet may have saved it
        if found := re.match(r"% ?(sym|asym|bip) (\w*(weighted|signed)|positive|\w*dynamic)\b", text):
            if "dynamic" in found[2]:
                raise LineError(line, "only a graph that does not change over time is taken")
            kind, is_konect = found[1], True
        elif found := re.match(r"# ?(directed|undirected) (multi)?graph ?(:|\(each)", text):
            kind = "asym" if found[1] == "directed" else "sym"
        elif found := (is_konect and re.fullmatch(r"% ?(\d{1,18}) (\d{1,18}) (\d{1,18})", text)) or None:
            number, sizes = line, [found[1], found[2], found[3]]
        elif found := re.fullmatch(r"# ?nodes: (\d{1,18}) edges: (\d{1,18})", text):
            number, sizes = line, [found[2], found[1]]
    return Declared(is_konect, kind, number, tuple(map(int, sizes))) if kind or sizes else None


def as_declared(network: Network, declared: Declared) -> Network:
    """The two sides of a two-mode network are each numbered from 1, and become L1, L2, … and R1, R2, …"""
    edges, (_, kind, number, sizes) = list(network.edges), declared
    if declared.is_konect and (odd := next((e for e in edges if str in map(type, e.ends)), None)):
        raise LineError(odd.number, f"KONECT numbers its vertices, and {shown(odd)} is no pair of numbers")
    sides = [{edge.tail for edge in edges}, {edge.head for edge in edges}]
    sides, orders = (sides, sizes[1:]) if kind == "bip" else ([sides[0] | sides[1]], (max(sizes[1:], default=0),))
    check_order_at(number or network.start, sum(orders) or sum(map(len, sides)))
    # Some files list each edge from both ends, and count either the lines or the edges.
    if sizes and (kind == "bip" or len({frozenset(edge.ends) for edge in edges}) != sizes[0]):
        check_declared(number, len(edges), sizes[0], "edge", "this line")
    for side, order in zip(sides, orders if sizes else ()):
        check_declared(number, max(len(side), order), order, "vertex", "this line")
        if isolated := list(islice((at for at in count(int(0 not in side)) if at not in side), order - len(side))):
            note("line %d declares %s in no edge, numbered here", number, counted(len(isolated), "vertex"))
            side.update(isolated)
    names: list[list[Name]] = [sorted(side, key=lambda name: (isinstance(name, str), name)) for side in sides]
    if kind != "bip":
        return Network(network.start, edges, names[0], kind == "asym" or None)
    edges = [Edge(edge.number, f"L{edge.tail}", f"R{edge.head}", edge.weight) for edge in edges]
    return Network(network.start, edges, [f"{letter}{name}" for letter, side in zip("LR", names) for name in side])
