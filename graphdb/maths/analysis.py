"""Everything that graphdb says about one graph, in exact arithmetic and at any order."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any, NamedTuple

from flint import fmpq_mat

from graphdb.maths.degrees import degree_sequence
from graphdb.maths.exact import Matrix, over_common_denominator, symmetric_pinv
from graphdb.maths.graph import Graph, Name, from_edges, rows_of
from graphdb.maths.signs import Signability, Signing
from graphdb.maths.spectrum import Spectrum, characteristic_polynomial


class Algebra(NamedTuple):
    """The part of an analysis that a closed form can supply."""

    spectrum: Spectrum
    numerators: list[list[int]]
    denominator: int
    positive: Signing
    negative: Signing


class Component(NamedTuple):
    """A catalog graph, as one component of a disconnected graph."""

    id: int
    graph6: str


@dataclass(frozen=True)
class Analysis:
    """The exact answer for one graph, in the vertex order in which it was given.

    `analysis[name]` is any column of `graphs` or `invariants`, or an invariant that is not stored. `omitted`
    names those left as None because they would take too long on a large graph.

    `Catalog.lookup` adds the mates. Each of `disconnected_mates` is a tuple of components, with their `id` and
    `graph6`; `all_mates_known` says that these and `cospectral_mate_ids` are all there are. The mates by the
    Laplacian and the signless Laplacian are those within the catalog, and None where it cannot tell. In a
    collection, `given_rows` has the rows that the graph came in, each with its cells by name.

    >>> from graphdb import analyse
    >>> fulvene = analyse("fulvene")
    >>> fulvene.signability, fulvene.determinant, fulvene["girth"]
    ('negative', -1, 5)
    """

    graph: Graph
    charpoly: tuple[int, ...] = field(repr=False)
    spectrum: Spectrum = field(repr=False)
    pinv_numerators: list[list[int]] = field(repr=False)
    pinv_denominator: int = field(repr=False)
    positive: Signing
    negative: Signing
    columns: Mapping[str, Any] = field(repr=False)
    omitted: tuple[str, ...] = ()
    catalog_graph6: str | None = None
    cospectral_mate_ids: tuple[int, ...] = ()
    disconnected_mates: tuple[tuple[Component, ...], ...] = field(default=(), repr=False)
    all_mates_known: bool = field(default=False, repr=False)
    laplacian_spectrum: tuple[float, ...] = field(default=(), repr=False)
    signless_spectrum: tuple[float, ...] = field(default=(), repr=False)
    laplacian_mate_ids: tuple[int, ...] | None = field(default=None, repr=False)
    signless_mate_ids: tuple[int, ...] | None = field(default=None, repr=False)
    given_rows: tuple[dict[str, Any], ...] = field(default=(), repr=False)

    def __getitem__(self, column: str) -> Any:
        return self.columns[column]

    @property
    def id(self) -> int | None:
        return self["id"]

    @property
    def determinant(self) -> int:
        return self["determinant"]

    @property
    def signability(self) -> Signability:
        return self["signability"]

    @property
    def degree_sequence(self) -> list[int]:
        """Descending."""
        return degree_sequence(rows_of(self.graph))

    @property
    def pinv(self) -> Matrix:
        return [[Fraction(value, self.pinv_denominator) for value in row] for row in self.pinv_numerators]

    @property
    def inverse_edges(self) -> list[tuple[Name, Name, Fraction]] | None:
        """The weighted edges and loops of the pseudo-inverse graph, by vertex name; None if unsignable."""
        if self.signability == "none":
            return None
        names = self.graph.names
        return [
            (names[i], names[j], Fraction(abs(row[j]), self.pinv_denominator))
            for i, row in enumerate(self.pinv_numerators)
            for j in range(i, len(row))
            if row[j]
        ]

    def as_dict(self) -> dict[str, Any]:
        """The object that `graphdb lookup --format json` prints, without its `names`."""
        return {
            **self.columns,
            "spectrum": list(self.spectrum.eigenvalues),
            "charpoly": list(self.charpoly),
            "pinv_denominator": self.pinv_denominator,
            "pinv": {"numerators": self.pinv_numerators, "denominator": self.pinv_denominator},
            **signing_fields(self.positive, self.negative, self.graph.names),
            "catalog_graph6": self.catalog_graph6,
            "cospectral_mate_ids": list(self.cospectral_mate_ids),
            "disconnected_mates": [[part._asdict() for part in mate] for mate in self.disconnected_mates],
            "all_mates_known": self.all_mates_known,
            "degree_sequence": self.degree_sequence,
            "laplacian_spectrum": list(self.laplacian_spectrum),
            "signless_spectrum": list(self.signless_spectrum),
            "laplacian_mate_ids": None if self.laplacian_mate_ids is None else list(self.laplacian_mate_ids),
            "signless_mate_ids": None if self.signless_mate_ids is None else list(self.signless_mate_ids),
            "omitted": list(self.omitted),
            **({"given_rows": list(self.given_rows)} if self.given_rows else {}),
        }


def signing_fields(positive: Signing, negative: Signing, names: Sequence[Name]) -> dict[str, Any]:
    fields: dict[str, Any] = {"vertex_names": list(names)}
    for word, proof in (("positive", positive), ("negative", negative)):
        fields[f"signature_{word}"] = proof.signature and list(proof.signature)
        fields[f"obstruction_{word}"] = proof.obstruction and list(proof.obstruction)
        fields[f"obstruction_{word}_names"] = proof.obstruction and [names[at] for at in proof.obstruction]
    return fields


def charpoly_of(graph: Graph) -> tuple[int, ...]:
    return characteristic_polynomial(graph.adjacency)


def pinv_of(graph: Graph) -> tuple[list[list[int]], int]:
    return over_common_denominator(symmetric_pinv(fmpq_mat(graph.adjacency)))


def simple_support(numerators: Sequence[Sequence[int]], denominator: int) -> Graph | None:
    """The graph with matrix abs(A†), if that has only 0 and 1 and no loops."""
    entries = [(i, j, abs(value)) for i, row in enumerate(numerators) for j, value in enumerate(row) if value]
    if denominator != 1 or any(i == j or weight != 1 for i, j, weight in entries):
        return None
    return from_edges(len(numerators), ((i, j) for i, j, _ in entries))
