"""Counting graphs without storing them."""

import zlib
from collections import Counter
from collections.abc import Iterable
from pathlib import Path
from typing import Any, NamedTuple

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
from graphdb.sources import nauty, runner
from graphdb.sources.choice import Choice
from graphdb.sources.generated import Family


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


class _Census(NamedTuple):
    choice: Choice
    keep: GraphClass | None

    @property
    def cost(self) -> float:
        kept = sum(INVARIANTS[name].cost for name in self.keep.columns) if self.keep else 0
        return runner.cost_of(self.choice.condition()) + kept

    def of(self, order: int, batches: Iterable[Batch]) -> tuple[Any, bytes]:
        condition = self.choice.condition()
        counts, undefined = np.zeros(np.prod(shape_of_kinds(order)), np.int64), 0
        compressor, kept = zlib.compressobj(1), []
        for generated in batches:
            batch, unsure = condition.select(generated) if condition else (generated, 0)
            undefined += unsure
            if len(batch):
                counts += np.bincount(kind_of_each(batch), minlength=len(counts))
                if self.keep:
                    lines = np.strings.add(batch["graph6"][self.keep.holds(batch)], b"\n")
                    kept.append(compressor.compress(lines.tobytes()))
        return [counts.tolist(), undefined], b"".join([*kept, compressor.flush()])


def survey(
    family: Family,
    *,
    formula: str | None = None,
    keep: str | None = None,
    output: Path | None = None,
    where: runner.Where,
    progress: Progress,
) -> dict[str, Any]:
    """Count a family's graphs for which the formula holds, and write those of the class `keep` to `output`."""
    order, choice, named = family.vertices, Choice(formula=formula), graph_class(keep) if keep else None
    if family.is_impossible:
        raise InputError(f"no connected graph on {order} vertices has degree at most {family.max_degree}")
    if named and any(INVARIANTS[name].needs_catalog for name in named.columns):
        raise InputError(f"a survey sees one graph at a time, so it cannot tell which are in the class {named.word}")
    if output and (output.is_dir() or not output.parent.is_dir()):
        raise InputError(f"cannot write {output}: it is a folder, or its folder does not exist")
    if output and where.checkpoint and output.resolve() == where.checkpoint.resolve():
        raise InputError(f"{output} cannot be both the output and the checkpoint")
    restrictions = {name: getattr(family, name) for name in ("bipartite", "trees", "max_degree", "shard")}
    restrictions["if"] = formula
    question = {"vertices": order, **restrictions, "class": named and named.word}
    generated = family if formula is None else family.within(choice.bounds(order))
    counts, undefined = np.zeros(np.prod(shape_of_kinds(order)), np.int64), 0
    with runner.finished(_Census(choice, named), [generated], question, where, progress) as saved:
        for some, unsure in saved.results():
            counts, undefined = counts + some, undefined + unsure
        if output:
            _write(output, map(zlib.decompress, saved.kept()))
    return {
        "vertices": order,
        "restricted_to": {name: value for name, value in restrictions.items() if value},
        **_report(order, counts),
        **({} if formula is None else {"undefined": undefined}),
        "known_total": family.known_total if formula is None else None,
        "generator": nauty.version(generated.generator),
    }


def _write(output: Path, chunks: Iterable[bytes]) -> None:
    """Whole or not at all, and safely on disk before the checkpoint goes."""
    unfinished = output.with_name(output.name + ".partial")
    with unfinished.open("wb") as file:
        file.writelines(chunks)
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
