"""The named classes under headings, since thirty in one list are hard to scan."""

from collections.abc import Iterable

from graphdb.invariants.classes import GraphClass

_SIGNABILITY = "signable unsignable positive_only negative_only both_signable bipartite_unsignable self_inverse"
_HEADINGS = {
    "Structure": "trees bipartite planar regular chemical eulerian vertex_transitive unique_perfect_matching",
    "Forbidden subgraphs": "chordal perfect claw_free line cographs",
    "Spectrum": "integral laplacian_integral cospectral determined_by_spectrum controllable",
    "Inverse and null space": "invertible integrally_invertible singular nut core",
    "Signability": _SIGNABILITY,
}


def grouped(classes: Iterable[GraphClass]) -> dict[str, list[GraphClass]]:
    left = {named.name: named for named in classes}
    groups = {title: [left.pop(name) for name in names.split() if name in left] for title, names in _HEADINGS.items()}
    return {title: some for title, some in (groups | {"Others": list(left.values())}).items() if some}
