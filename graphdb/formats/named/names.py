"""Graphs by name."""

import re
import unicodedata
from collections.abc import Callable
from functools import partial
from itertools import accumulate, pairwise

from graphdb.formats.named import classical
from graphdb.formats.named.classical import (
    cycle,
    generalised_petersen,
    lcf,
    multipartite,
    path,
    prism,
    ring_with_chords,
)
from graphdb.maths.graph import Graph, check_order, cycle_edges, from_edges

# A star or a wheel is numbered by all its vertices, as in the paper: S6 is K1,5.
_FAMILIES: dict[str, Callable[[int], Graph]] = {
    "p|path": path,
    "c|cycle": cycle,
    "k|complete": classical.complete,
    "s|star": lambda order: multipartite(1, order - 1),
    "w|wheel": classical.wheel,
    "q|hypercube": classical.hypercube,
    "prism": prism,
    "antiprism": classical.antiprism,
    "ladder": lambda rungs: classical.grid(2, rungs),
    "friendship": classical.friendship,
    "paley": classical.paley,
}
_WITH_TWO_SIZES: dict[str, Callable[[int, int], Graph]] = {"gp": generalised_petersen, "grid": classical.grid}

_NETWORKX = "heawood desargues pappus frucht chvatal tutte truncated_tetrahedron truncated_cube"
# In NetworkX's vertex order. Importing it to name so small a graph would double the time of a lookup.
_IN_GRAPH6 = {"petersen": "IheA@GUAo", "bull": "DyG", "diamond": "Cz", "house": "DrK", "krackhardt kite": "IvUqwK@?G"}
_POLYGONS = {"triangular": 3, "pentagonal": 5, "hexagonal": 6, "heptagonal": 7, "octagonal": 8}


def _ring_with_leaves(size: int, *stems: int) -> Graph:
    leaves = [(stem, size + at) for at, stem in enumerate(stems)]
    return from_edges(size + len(stems), [*cycle_edges(range(size)), *leaves])


NAMED: dict[str, Callable[[], Graph]] = {
    "ethylene": partial(path, 2),
    "butadiene": partial(path, 4),
    "cyclobutadiene": partial(cycle, 4),
    "benzene": partial(cycle, 6),
    "fulvene": partial(_ring_with_leaves, 5, 0),
    "pentalene": partial(ring_with_chords, 8, (0, 4)),
    "naphthalene": partial(ring_with_chords, 10, (0, 5)),
    "azulene": partial(ring_with_chords, 10, (0, 4)),
    "anthracene": partial(ring_with_chords, 14, (0, 5), (7, 12)),
    "phenanthrene": partial(ring_with_chords, 14, (0, 5), (6, 11)),
    "fullerene": classical.fullerene,
    "buckminsterfullerene": classical.fullerene,
    "triangle": partial(cycle, 3),
    "claw": partial(multipartite, 1, 3),
    "paw": partial(_ring_with_leaves, 3, 0),
    "tetrahedron": partial(classical.complete, 4),
    "cube": partial(classical.hypercube, 3),
    "octahedron": partial(multipartite, 2, 2, 2),
    "dodecahedron": partial(classical.from_networkx, "dodecahedral"),
    "icosahedron": partial(classical.from_networkx, "icosahedral"),
    **{name: partial(Graph, text) for name, text in _IN_GRAPH6.items()},
    **{name.replace("_", " "): partial(classical.from_networkx, name) for name in _NETWORKX.split()},
    "banner": partial(_ring_with_leaves, 4, 0),
    "bowtie": partial(classical.friendship, 2),
    "butterfly": partial(classical.friendship, 2),
    "cricket": partial(_ring_with_leaves, 3, 0, 0),
    "dart": lambda: from_edges(5, [*ring_with_chords(4, (0, 2)).edges, (0, 4)]),
    "domino": partial(classical.grid, 2, 3),
    "fork": lambda: from_edges(5, [*pairwise(range(4)), (1, 4)]),
    "gem": partial(ring_with_chords, 5, (0, 2), (0, 3)),
    "net": partial(_ring_with_leaves, 3, 0, 1, 2),
    "prism": partial(prism, 3),
    **{f"{polygon} prism": partial(prism, sides) for polygon, sides in _POLYGONS.items()},
    "utility": partial(multipartite, 3, 3),
    "tesseract": partial(classical.hypercube, 4),
    "clebsch": classical.clebsch,
    "coxeter": classical.coxeter,
    "durer": partial(generalised_petersen, 6, 2),
    "dyck": partial(lcf, 32, 5, -5, 13, -13),
    "folkman": classical.folkman,
    "foster": partial(lcf, 90, 17, -9, 37, -37, 9, -17),
    "franklin": partial(lcf, 12, 5, -5),
    "golomb": classical.golomb,
    "gray": partial(lcf, 54, -25, 7, -7, 13, -13, 25),
    "grotzsch": lambda: classical.mycielskian(cycle(5)),
    "herschel": classical.herschel,
    "hoffman-singleton": classical.hoffman_singleton,
    "mcgee": partial(lcf, 24, 12, 7, -7),
    "mobius-kantor": partial(generalised_petersen, 8, 3),
    "moser spindle": classical.moser_spindle,
    "nauru": partial(generalised_petersen, 12, 5),
    "robertson": partial(lcf, 19, 8, 4, 7, 4, 8, 5, 7, 4, 7, 8, 4, 5, 7, 8, 4, 8, 4, 8, 4),
    "schlafli": classical.schlaefli,
    "shrikhande": classical.shrikhande,
    "tutte-coxeter": partial(lcf, 30, -13, -9, 7, -7, 9, 13),
    "wagner": partial(classical.circulant, 8, 1, 4),
}
_BY_LETTERS = {name.replace("-", "").replace(" ", ""): build for name, build in NAMED.items()}
_OTHER_SPELLINGS = {
    "tetrahedral": "tetrahedron",
    "cubical": "cube",
    "octahedral": "octahedron",
    "dodecahedral": "dodecahedron",
    "icosahedral": "icosahedron",
    "duerer": "durer",
    "groetzsch": "grotzsch",
    "moebiuskantor": "mobiuskantor",
    "schlaefli": "schlafli",
}

_NUMBERED = r"([a-z]+)[ _]?[{(]?([0-9]{1,12}(?:(?:, ?|x)[0-9]{1,12})*)[})]?( ?- ?e)?"
_LONGEST_COMPOUND = 200
# Not "+", which is the union for some authors and the join for others.
UNION, JOIN, COMPLEMENT = "∪", "∨", "complement of "


def _plain(text: str) -> str:
    """In lower case, without accents or subscripts, and without "the" and "graph" around it."""
    if not text.isascii():
        letters = unicodedata.normalize("NFKD", re.sub("[‐‑–—−]", "-", text).replace("×", "x"))
        text = "".join(letter for letter in letters if not unicodedata.combining(letter))
    return text.lower().removeprefix("the ").removesuffix(" graph")


def maker(text: str) -> Callable[[], Graph] | None:
    """What builds the graph of this name, or None if it is no name."""
    if len(text) > 1000:
        return None
    word = _plain(text)
    if len(word) <= _LONGEST_COMPOUND and (compound := _compound(word)):
        return compound
    if match := re.fullmatch(_NUMBERED, re.sub(r"^(\d+)-((anti)?prism)$", r"\2\1", word)):
        return _numbered(match[1], [int(size) for size in re.split("[,x]", match[2])], "x" in match[2], bool(match[3]))
    # Words may be joined in any way, but a short name is not found in two shorter ones.
    letters = re.sub(r"(?<=[a-z]{3})[-_ ](?=[a-z]{3})", "", word)
    return _BY_LETTERS.get(_OTHER_SPELLINGS.get(letters, letters))


def _compound(word: str) -> Callable[[], Graph] | None:
    """A union, a join, a complement or several copies. Only brackets say which comes first."""
    if UNION in word or JOIN in word:
        depths = accumulate((letter == "(") - (letter == ")") for letter in word)
        cuts = [at for at, depth in enumerate(depths) if not depth and word[at] in (UNION, JOIN)]
        if cuts:
            parts = [maker(word[start + 1 : end].strip()) for start, end in pairwise([-1, *cuts, len(word)])]
            if not all(parts) or len({word[at] for at in cuts}) > 1 or word.startswith(COMPLEMENT):
                return None
            return lambda: classical.side_by_side((make() for make in parts if make), word[cuts[0]] == JOIN)
    if word.startswith(COMPLEMENT) and (other := maker(word.removeprefix(COMPLEMENT))):
        return lambda: classical.complement(other())
    if (copies := re.fullmatch(r"([1-9][0-9]{0,2})(?: x |(?=[kpc][0-9]))(.+)", word)) and (make := maker(copies[2])):
        return lambda: classical.side_by_side([make()] * int(copies[1]))
    return maker(word[1:-1]) if word[:1] + word[-1:] == "()" else None


def _numbered(family: str, sizes: list[int], is_product: bool, lacks_edge: bool) -> Callable[[], Graph] | None:
    build: Callable[..., Graph] | None
    if len(sizes) == 1:
        build = next((each for prefixes, each in _FAMILIES.items() if family in prefixes.split("|")), None)
    else:
        build = multipartite if family == "k" else _WITH_TWO_SIZES.get(family) if len(sizes) == 2 else None
    # Removing an edge gives one graph only where all edges are alike.
    if not build or (is_product and family != "grid") or (lacks_edge and (family != "k" or len(sizes) > 2)):
        return None

    def built() -> Graph:
        check_order(max(sizes))
        graph = build(*sizes)
        return classical.without_an_edge(graph) if lacks_edge else graph

    return built
