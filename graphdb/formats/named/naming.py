"""From a graph to its names. Each is text that `lookup` reads back as an isomorphic graph."""

import re
from collections import Counter
from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

from graphdb.formats.named.classical import is_paley_prime
from graphdb.formats.named.names import COMPLEMENT, JOIN, UNION, maker
from graphdb.maths import parts
from graphdb.maths.graph import Graph, Rows, layers, rows_of
from graphdb.maths.symmetry import are_isomorphic

# By order, so that only the few that might fit are built.
_PROPER_NAMES = {
    2: "ethylene",
    3: "triangle",
    4: "claw, paw, diamond, tetrahedron, butadiene, cyclobutadiene",
    5: "bull, house, banner, butterfly, bowtie, cricket, dart, fork, gem",
    6: "octahedron, triangular prism, net, domino, utility graph, benzene, fulvene",
    7: "Moser spindle",
    8: "cube, Wagner graph, pentalene",
    10: "Petersen graph, Golomb graph, Krackhardt kite, pentagonal prism, naphthalene, azulene",
    11: "Grötzsch graph, Herschel graph",
    12: "icosahedron, truncated tetrahedron, hexagonal prism, Chvátal graph, Dürer graph, Franklin graph, Frucht graph",
    14: "Heawood graph, heptagonal prism, anthracene, phenanthrene",
    16: "tesseract, Clebsch graph, Möbius–Kantor graph, Shrikhande graph, octagonal prism",
    18: "Pappus graph",
    19: "Robertson graph",
    20: "dodecahedron, Desargues graph, Folkman graph",
    24: "truncated cube, McGee graph, Nauru graph",
    27: "Schläfli graph",
    28: "Coxeter graph",
    30: "Tutte–Coxeter graph",
    32: "Dyck graph",
    46: "Tutte graph",
    50: "Hoffman–Singleton graph",
    54: "Gray graph",
    60: "buckminsterfullerene",
    90: "Foster graph",
}
# A compound of more named graphs than this tells less than a drawing does.
_MOST_TERMS = 3
_SUBSCRIPTS = str.maketrans("0123456789", "₀₁₂₃₄₅₆₇₈₉")


class _Name(NamedTuple):
    text: str
    terms: int = 1

    @property
    def bracketed(self) -> str:
        return f"({self.text})" if re.search(f"{UNION}|{JOIN}|{COMPLEMENT}|-e$", self.text) else self.text


def names_of(graph: Graph) -> list[str]:
    """The graph's names, the most usual first. It is a union, join or complement only if it has no name of its own.

    >>> names_of(Graph("IheA@GUAo")), names_of(Graph("Cl")), names_of(Graph("Dl?"))
    (['Petersen graph', 'GP(5,2)'], ['C4', 'K2,2', 'cyclobutadiene'], ['C4 ∪ K1'])
    """
    return [name.text for name in _names(rows_of(graph), _MOST_TERMS)]


def typeset(name: str) -> str:
    """With subscripts, which `lookup` reads too.

    >>> typeset("2K3,3 ∪ (K4-e) ∪ GP(7,2)")
    '2K₃,₃ ∪ (K₄ − e) ∪ GP(7,2)'
    """
    lowered = re.sub(r"(?<=[KPCSWQ])[0-9]+(,[0-9]+)*", lambda sizes: sizes[0].translate(_SUBSCRIPTS), name)
    return re.sub(r"-e\b", " − e", lowered)


def _names(rows: Rows, most: int) -> list[_Name]:
    other = parts.complement(rows)
    pieces, sides = list(parts.components(rows)), list(parts.components(other))
    if len(pieces) == 1 and (own := _own_names(rows, sides)):
        return own
    if len(pieces) > 1 and (union := _union(rows, pieces, most)):
        return [union]
    if len(sides) == 1:
        return [_Name(COMPLEMENT + name.bracketed) for name in _own_names(other, pieces)[:1]]
    found = list(filter(None, [_join(rows, sides, most)]))
    if (union := _union(other, sides, most)) and not re.search(f"{JOIN}|{COMPLEMENT}", union.text):
        found.append(_Name(COMPLEMENT + union.bracketed, union.terms))
    return sorted(found, key=lambda name: name.terms)


def _union(rows: Rows, pieces: list[int], most: int) -> _Name | None:
    copies = Counter[_Name]()
    for piece in sorted(pieces, key=int.bit_count, reverse=True):
        if not (names := _names(parts.induced(rows, piece), most)):
            return None
        copies[names[0]] += 1
    texts = []
    for name, count in sorted(copies.items(), key=lambda item: (-_order(item[0].text), item[0])):
        times = "" if count == 1 else count if re.match("[KPC][0-9]", name.bracketed) else f"{count} × "
        texts.append(f"{times}{name.bracketed}")
    terms = sum(name.terms for name in copies)
    return _Name(f" {UNION} ".join(texts), terms) if terms <= most else None


def _join(rows: Rows, sides: list[int], most: int) -> _Name | None:
    """The vertices that are joined to all others make one complete graph."""
    hub = sum(side for side in sides if side.bit_count() == 1)
    sides = [side for side in sides if not side & hub] + [hub] * bool(hub)
    names = []
    for side in sides:
        if len(sides) > most or not (found := _names(parts.induced(rows, side), most - len(sides) + 1)):
            return None
        names.append(found[0])
    terms = sum(name.terms for name in names)
    names.sort(key=lambda name: (_order(name.text), name))
    return _Name(f" {JOIN} ".join(name.bracketed for name in names), terms) if terms <= most else None


def _own_names(rows: Rows, sides: list[int]) -> list[_Name]:
    """`sides` are the components of the complement."""
    order, degrees = len(rows), sorted(map(int.bit_count, rows))
    size = sum(degrees) // 2
    texts = [text for text, theirs in _candidates(order, size) if theirs == degrees and _is_isomorphic(rows, text)]
    sizes = sorted(map(int.bit_count, sides))
    if 1 < len(sizes) < min(order, 5) and 2 * size == order**2 - sum(each**2 for each in sizes):
        # K2,3 is better known than any other name of it, and K1,1,2 is not.
        place = sum(bool(re.fullmatch("[PC][0-9]+", text)) for text in texts) if len(sizes) == 2 else len(texts)
        texts.insert(place, "K" + ",".join(map(str, sizes)))
    return [_Name(text) for text in texts]


@lru_cache(maxsize=4096)
def _candidates(order: int, size: int) -> list[tuple[str, list[int]]]:
    """The names of graphs with so many vertices and edges, each with its degrees."""
    proper = _PROPER_NAMES[order].split(", ") if order in _PROPER_NAMES else []
    texts = [
        *(text for text, edges in _plain_families(order) if edges == size),
        *proper,
        *(text for text, edges in _other_families(order) if edges == size),
    ]
    built = ((text, sorted(map(int.bit_count, _rows(text)))) for text in texts)
    return [(text, degrees) for text, degrees in built if sum(degrees) == 2 * size]


def _plain_families(n: int) -> Iterator[tuple[str, int]]:
    yield f"K{n}", n * (n - 1) // 2
    if n >= 2:
        yield f"P{n}", n - 1
    if n >= 3:
        yield f"C{n}", n


def _other_families(n: int) -> Iterator[tuple[str, int]]:
    """Each member on n vertices, with its number of edges. The smallest members are better known by other names."""
    half = n // 2
    if n >= 4:
        yield f"S{n}", n - 1
        yield f"W{n}", 2 * n - 2
        yield f"K{n}-e", n * (n - 1) // 2 - 1
    if n >= 5:
        yield from ((f"K{a},{n - a}-e", a * (n - a) - 1) for a in range(2, half + 1))
    if n >= 8 and n.bit_count() == 1:
        yield f"Q{n.bit_length() - 1}", half * (n.bit_length() - 1)
    if n >= 6 and n % 2 == 0:
        yield f"{half}-prism", 3 * half
        yield f"{half}-antiprism", 2 * n
        yield f"ladder {half}", 3 * half - 2
        yield from ((f"GP({half},{step})", 3 * half) for step in range(2, (half + 1) // 2))
    if n >= 5 and n % 2:
        yield f"friendship {half}", 3 * half
    if is_paley_prime(n):
        yield f"Paley {n}", n * (n - 1) // 4
    yield from ((f"grid {a}×{n // a}", 2 * n - a - n // a) for a in range(3, half) if n % a == 0 and a * a <= n)


@lru_cache(maxsize=1024)
def _rows(name: str) -> Rows:
    make = maker(name)
    assert make, name
    return rows_of(make())


def _order(name: str) -> int:
    return len(_rows(name))


def _is_isomorphic(rows: Rows, name: str) -> bool:
    # Regular graphs are slow to tell apart by refinement, and quick by their distances.
    return _spread(_rows(name), 0) in _spreads(tuple(rows)) and are_isomorphic(rows, _rows(name))


def _spread(rows: Rows, vertex: int) -> tuple[int, ...]:
    return tuple(map(int.bit_count, layers(rows, vertex)))


@lru_cache(maxsize=1)
def _spreads(rows: Rows) -> set[tuple[int, ...]]:
    return {_spread(rows, vertex) for vertex in range(len(rows))}
