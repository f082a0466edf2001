"""Counting graphs without storing them."""

import zlib
from collections import Counter
from collections.abc import Iterable
from contextlib import ExitStack
from pathlib import Path
from typing import IO, Any

import numpy as np

from graphdb import kernels
from graphdb.catalog import census
from graphdb.catalog.files import sync
from graphdb.errors import InputError
from graphdb.invariants import INVARIANTS, Batch
from graphdb.invariants.classes import GraphClass, graph_class
from graphdb.invariants.spectrum import batch_algebra
from graphdb.maths.signs import SIGNABILITIES
from graphdb.parallel import Progress
from graphdb.questions.passes import Passes, Question, Settings
from graphdb.sources import nauty
from graphdb.sources.beyond import Beyond, Where
from graphdb.sources.choice import Choice
from graphdb.sources.generated import Family

# How many graphs are of each kind, and the compressed lines of those to keep.
Census = tuple[np.ndarray, list[bytes]]


def shape_of_kinds(order: int) -> tuple[int, int, int, int]:
    """All that the census asks of a graph, its kind: nullity, signability, is_bipartite, and whether det = ±1."""
    return order + 1, len(SIGNABILITIES), 2, 2


def kind_of_each(batch: Batch) -> np.ndarray:
    """Positions in a flat array of that shape."""
    try:
        # The pass that finds the signatures gives the rest too, where the columns would each run their own kernel.
        exact = batch.of(batch_algebra)
        nullity, is_bipartite = exact.nullity, kernels.algebra.is_bipartite(exact.charpoly)
        determinant = exact.charpoly[:, -1]
    except kernels.BeyondKernel:
        nullity, is_bipartite, determinant = batch["nullity"], batch["is_bipartite"], batch["determinant"]
    return ((nullity * len(SIGNABILITIES) + batch["signability"]) * 2 + is_bipartite) * 2 + (abs(determinant) == 1)


class Surveying(Question[Census]):
    def __init__(self, search: Passes, family: Family, keep: GraphClass | None, file: IO[bytes] | None) -> None:
        super().__init__(search)
        self.description |= {**_restrictions(family), "class": keep and keep.word}
        self.counts, self._lines = np.zeros(np.prod(shape_of_kinds(family.vertices)), np.int64), list[bytes]()
        self._keep, self._file = keep, file

    def __getstate__(self) -> dict[str, Any]:
        """A worker holds its lines, and the command writes them."""
        return {**vars(self), "_file": None}

    @property
    def cost(self) -> float:
        return super().cost + (sum(INVARIANTS[name].cost for name in self._keep.columns) if self._keep else 0)

    def part(self, batch: Batch) -> Census:
        kept = [np.strings.add(batch["graph6"][self._keep.holds(batch)], b"\n")] if self._keep else []
        return np.bincount(kind_of_each(batch), minlength=len(self.counts)), [
            zlib.compress(k.tobytes(), 1) for k in kept
        ]

    def merge(self, part: Census) -> None:
        self.counts += part[0]
        if self._file:
            self._file.writelines(map(zlib.decompress, part[1]))
        else:
            self._lines += part[1]

    def merged(self) -> Iterable[Census]:
        return [(self.counts, self._lines)]


def _restrictions(family: Family) -> dict[str, Any]:
    return {name: getattr(family, name) for name in ("bipartite", "trees", "max_degree", "shard")}


def survey(
    family: Family,
    *,
    formula: str | None = None,
    keep: str | None = None,
    output: Path | None = None,
    where: Where,
    progress: Progress,
    settings: Settings | None = None,
) -> dict[str, Any]:
    """Count a family's graphs for which the formula holds, and write those of the class `keep` to `output`."""
    order, named = family.vertices, graph_class(keep) if keep else None
    if family.is_impossible:
        raise InputError(f"no connected graph on {order} vertices has degree at most {family.max_degree}")
    if named and any(INVARIANTS[name].needs_catalog for name in named.columns):
        raise InputError(f"a survey sees one graph at a time, so it cannot tell which are in the class {named.word}")
    if output and (output.is_dir() or not output.parent.is_dir()):
        raise InputError(f"cannot write {output}: it is a folder, or its folder does not exist")
    if output and where.checkpoint and output.resolve() == where.checkpoint.resolve():
        raise InputError(f"{output} cannot be both the output and the checkpoint")
    source = Beyond([family], where)
    search = Passes(source, Choice(formula=formula), progress, settings=settings)
    with ExitStack() as stack:
        unfinished = output and output.with_name(output.name + ".partial")
        if unfinished:
            stack.callback(unfinished.unlink, missing_ok=True)

        def ask() -> Surveying:
            return Surveying(
                search, family, named, stack.enter_context(unfinished.open("wb", 0)) if unfinished else None
            )

        def finish(done: Surveying) -> np.ndarray:
            if output and unfinished:
                _put_in_place(unfinished, output, nauty.graph6_width(order) + 1)
            return done.counts

        counts = search.answer(ask, finish)
    search.give_notes()
    return {
        "vertices": order,
        "restricted_to": {name: value for name, value in {**_restrictions(family), "if": formula}.items() if value},
        **_report(order, counts),
        **({} if formula is None else search.omitted._asdict()),
        "known_total": family.known_total if formula is None else None,
        "generator": nauty.version(source.families[0].generator),
    }


def _put_in_place(unfinished: Path, output: Path, width: int) -> None:
    """Whole or not at all; and sorted, since the number of shards may differ from run to run."""
    if unfinished.stat().st_size:
        lines = np.memmap(unfinished, f"S{width}", "r+")
        lines.sort()
        lines.flush()
        del lines
    sync(unfinished)
    unfinished.replace(output)


def _report(order: int, counts: np.ndarray) -> dict[str, Any]:
    nullity, signability, is_bipartite, is_unimodular = np.unravel_index(np.arange(len(counts)), shape_of_kinds(order))
    columns = {"nullity": nullity, "signability": signability, "is_bipartite": is_bipartite}
    kinds = Batch(order, len(counts), {**columns, "determinant": np.where(is_unimodular, 1, 2 * (nullity == 0))}.get)
    class_counts = [
        (view, order, SIGNABILITIES[kind], count)
        for view in {row.view for row in census.ROWS}
        for kind, count in zip(signability.tolist(), (counts * graph_class(view).holds(kinds)).tolist())
    ]
    by_nullity: Counter[str] = Counter()
    for value, count in zip(nullity.tolist(), counts.tolist()):
        by_nullity[str(value)] += count
    return {**census.census_from(class_counts)[order], "by_nullity": dict(+by_nullity)}
