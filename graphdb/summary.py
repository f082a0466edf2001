"""An analysis as a person reads it, for the command line and the site alike."""

from collections import Counter, defaultdict
from collections.abc import Iterable
from itertools import groupby
from typing import NamedTuple

from graphdb.formats.named.names import JOIN
from graphdb.formats.named.naming import names_of
from graphdb.invariants import INVARIANTS
from graphdb.maths.analysis import Analysis, Component
from graphdb.maths.graph import Graph
from graphdb.maths.spectrum import without_noise
from graphdb.wording import number

# In this order. A subject that is not listed follows, under its own name.
_TITLES = {
    "degrees": "degrees",
    "distance": "distances",
    "connectivity": "connectivity",
    "cycles": "cycles, paths",
    "colouring": "colouring",
    "matching": "matchings",
    "domination": "covering",
    "symmetry": "symmetry",
    "subgraphs": "classes",
    "spectrum": "eigenvalues",
    "laplacian": "Laplacian",
}
# What a report says in words.
_SAID_ELSEWHERE = ("graph6", "vertices", "edges", "signability", "is_self_inverse")


class Entry(NamedTuple):
    name: str
    # None where the value was left out.
    text: str | None
    definition: str

    @property
    def reading(self) -> str | None:
        """The value in words."""
        return {"1": "yes", "0": "no"}.get(self.text or "", self.text) if self.name.startswith("is_") else self.text


def groups(analysis: Analysis) -> dict[str, list[Entry]]:
    """The invariants of the graph itself, under the titles of their subjects."""
    found: dict[str, list[Entry]] = defaultdict(list, {title: [] for title in _TITLES.values()})
    for name, each in INVARIANTS.items():
        if not (each.needs_catalog or each.on_request) and name not in _SAID_ELSEWHERE:
            text = None if name in analysis.omitted else number(analysis[name]) or "none"
            found[_TITLES.get(each.subject, each.subject)].append(Entry(name, text, each.definition))
    return dict(found)


def listed(values: Iterable[float]) -> str:
    """Sorted values, with a run of more than three counted.

    >>> listed([4, 2, 2, 1, 1, 1, 1])
    '4, 2, 2, 1 (4 times)'
    """
    runs = ((number(value), len(list(run))) for value, run in groupby(values))
    return ", ".join(f"{text} ({count} times)" if count > 3 else ", ".join([text] * count) for text, count in runs)


def huckel_gap(analysis: Analysis) -> float | None:
    """The gap between the median eigenvalues, if it is not the paper's λ₊ − λ₋."""
    medians = analysis["huckel_homo"], analysis["huckel_lumo"]
    if medians == (analysis["lambda_plus"], analysis["lambda_minus"]):
        return None
    return without_noise(medians[0] - medians[1])


def component_name(component: Component) -> str:
    """A name that `lookup` takes, or else graph6."""
    names = names_of(Graph(component.graph6))
    return f"({names[0]})" if names and JOIN in names[0] else names[0] if names else component.graph6


def union_text(union: Iterable[Component]) -> str:
    """
    >>> union_text([Component(8, "C]"), Component(1, "@"), Component(1, "@")])
    'C4 (id 8) + 2 × K1 (id 1)'
    """
    return " + ".join(
        f"{f'{count} × ' if count > 1 else ''}{component_name(component)} (id {component.id})"
        for component, count in Counter(union).items()
    )


def mates_verdict(analysis: Analysis) -> str:
    """What follows the list of cospectral mates, or stands in its place."""
    has_mates = analysis.cospectral_mate_ids or analysis.disconnected_mates
    if analysis.all_mates_known:
        return "there is no other" if has_mates else "no mate, connected or not: it is determined by its spectrum"
    if has_mates:
        return "this catalog cannot tell whether there are others"
    return "no mate in this catalog, which cannot tell whether there is one elsewhere"


def why_no_laplacian_mates(analysis: Analysis) -> str:
    """The reason for `laplacian_mate_ids` and `signless_mate_ids` being None."""
    return "not known for a graph outside the catalog" if analysis.id is None else "not known until `graphdb upgrade`"
