"""Whether a formula holds of all chosen graphs."""

from __future__ import annotations

import logging
import math
from collections.abc import Callable
from dataclasses import asdict, dataclass
from functools import reduce
from typing import Any

import numpy as np

from graphdb.catalog.contents import LARGEST_STORED_ORDER
from graphdb.catalog.selection import order_range
from graphdb.errors import GraphdbError, InputError
from graphdb.formulas import Formula, parse
from graphdb.invariants import Batch
from graphdb.parallel import Progress
from graphdb.questions.search import Search
from graphdb.questions.tally import Case, Judgement, Tally, links_of, total
from graphdb.sources.catalog import CatalogSource
from graphdb.sources.choice import Choice
from graphdb.sources.source import Source
from graphdb.wording import counted

# Tallies a formula over the chosen connected graphs of some orders, without a catalog.
Beyond = Callable[[str, Choice, list[int]], Tally]


@dataclass(frozen=True)
class Witness:
    """A graph, with the two sides of the formula if that compares numbers. Outside a catalog it has no id."""

    id: int | None
    graph6: str
    vertices: int
    left: float | None
    right: float | None


@dataclass(frozen=True)
class OrderCheck:
    """The counts of a `Verdict` for one order."""

    vertices: int
    checked: int
    counterexamples: int
    equalities: int
    undefined: int


@dataclass(frozen=True)
class Verdict:
    """What a check found. The graphs `checked` pass or fail; the `undefined` ones do neither.

    The `smallest` counterexample has the least order and then the least id, and the `worst` fails by most. The
    `tightest` graph passes by least. The two lists hold the first ten graphs of their kind.
    """

    formula: str
    holds: bool
    checked: int
    counterexamples: int
    equalities: int
    undefined: int
    orders: list[OrderCheck]
    smallest: Witness | None
    worst: Witness | None
    tightest: Witness | None
    equality_graphs: list[Witness]
    undefined_graphs: list[Witness]
    coverage: str

    def __bool__(self) -> bool:
        return self.holds

    def as_dict(self) -> dict[str, Any]:
        """The fields as plain values, with infinity as the text "inf", since JSON has none."""

        def portable(fields: list[tuple[str, Any]]) -> dict[str, Any]:
            return {name: str(v) if isinstance(v, float) and math.isinf(v) else v for name, v in fields}

        return asdict(self, dict_factory=portable)


def check(search: Search, text: str) -> Verdict:
    """Over the graphs of one source."""
    claim = search.formula(text).as_condition()
    return _verdict(claim, search.source, _tally(search, claim), _coverage(search.source, search.choice, []))


def check_past(
    source: CatalogSource, choice: Choice, text: str, beyond: Beyond, progress: Progress, threads: int | None
) -> Verdict:
    """Over a catalog, and over the orders that were asked for and that it lacks."""
    least, greatest = order_range(choice.vertices) or (1, None)
    last = source.complete_up_to
    lacking = list(range(max(least, last + 1), min(greatest or least, least + 400) + 1)) if last else []
    if not lacking:
        return check(Search(source, choice, progress, threads), text)
    if greatest is None:
        raise InputError(
            f"the catalog stops at {last} vertices; to go past it, give a range such as {least}..{least + 1}"
        )
    if choice.where:
        raise InputError(f"--where is SQL on the catalog, which stops at {last} vertices; choose with --if instead")
    # Whatever nauty's graphs cannot answer is refused before any work.
    claim, _ = parse(text).as_condition(), choice.condition()
    tally = Tally()
    if least <= last:
        search = Search(source, choice._replace(vertices=f"{least}..{last}"), progress, threads)
        if any(formula and formula.uses_added for formula in (search.formula(text), search.condition)):
            raise InputError(f"your own columns end with the catalog, at {last} vertices")
        tally = _tally(search, search.formula(text).as_condition())
    return _verdict(claim, source, tally.merge(beyond(text, choice, lacking)), _coverage(source, choice, lacking))


def _tally(search: Search, claim: Formula) -> Tally:
    tally = Tally()
    before = [tally]  # the latest, for the threads to read
    for found in search.each_run(
        lambda run: [Tally.judging(claim, search.condition, each, before[0]) for each in run], claim
    ):
        before[0] = tally = reduce(Tally.merge, found, tally)
    return tally


def _coverage(source: Source, choice: Choice, generated: list[int]) -> str:
    if not isinstance(source, CatalogSource):
        return "Only the graphs of the input were tried."
    if not source.complete_up_to:
        return "Only the graphs of this collection were tried."
    least, greatest = choice.selection().bounds
    greatest = generated[-1] if generated else min(greatest, source.complete_up_to)
    text = f"Only connected graphs on {_span(least, greatest)} were tried"
    return f"{text}; those on {_span(generated[0], greatest)} came from nauty." if generated else f"{text}."


def _span(least: int, greatest: int) -> str:
    return f"{least} to " * (least < greatest) + counted(greatest, "vertex")


def _verdict(claim: Formula, source: Source, tally: Tally, coverage: str) -> Verdict:
    counts = total(tally.orders.values())
    if not counts.checked:
        why = f"it is undefined for {counted(counts.undefined, 'graph')}, and no other is chosen"
        raise InputError(f"nothing was checked: {why if counts.undefined else 'no graph is chosen'}")
    for case in {*tally.cases["smallest"], *tally.cases["worst"]}:
        _confirm(claim, source, case)
    found = {name: [_witness(source, case) for case in cases] for name, cases in tally.cases.items()}
    return Verdict(
        claim.text,
        not counts.counterexamples,
        *counts,
        orders=[OrderCheck(order, *each) for order, each in tally.orders.items() if any(each)],
        smallest=next(iter(found["smallest"]), None),
        worst=next(iter(found["worst"]), None),
        tightest=next(iter(found["tightest"]), None),
        equality_graphs=found["equal"],
        undefined_graphs=found["undefined"],
        coverage=coverage,
    )


def _witness(source: Source, case: Case) -> Witness:
    if case.graph6:
        return Witness(None, case.graph6, case.vertices, case.left, case.right)
    return Witness(case.place, source.graph6_of([case.place])[0], case.vertices, case.left, case.right)


def _confirm(claim: Formula, source: Source, case: Case) -> None:
    """A counterexample will be cited, so it must also fail without any kernel or stored value."""
    [batch] = [Batch.of_graph6([case.graph6])] if case.graph6 else source.fetch(np.array([case.place]), ["graph6"])
    again = Judgement(claim, batch.one_by_one())
    recomputed = again.case(0)
    graph6 = batch["graph6"][0].decode()
    if not (again.passes[0] or again.fails[0]) and batch.order > LARGEST_STORED_ORDER:
        logging.getLogger("graphdb").warning("%s is too large to be computed afresh, so it is unconfirmed", graph6)
    elif not (again.fails[0] and _agree(case.left, recomputed.left) and _agree(case.right, recomputed.right)):
        cause = "a fault in graphdb; please report it" if case.graph6 else "a damaged catalog; run `graphdb verify`"
        raise GraphdbError(
            f"{graph6} seemed a counterexample, but computing it afresh gives other values, which points to {cause}"
        )


def _agree(a: Any, b: Any) -> bool:
    return a == b or (isinstance(a, float) and isinstance(b, float) and math.isclose(a, b, rel_tol=1e-7, abs_tol=1e-7))


def sentence(verdict: Verdict) -> str:
    """The verdict in one line."""
    graphs = counted(verdict.checked, "graph")
    if verdict.holds:
        text = f"Holds for {'all ' * (verdict.checked > 1)}{graphs}"
        text += f", with equality for {verdict.equalities:,}" * bool(verdict.equalities)
    else:
        text = f"Fails for {verdict.counterexamples:,} of {graphs}"
    return text + f"; undefined for {verdict.undefined:,} more" * bool(verdict.undefined) + "."


def failing(text: str) -> str:
    """The formula that chooses a claim's counterexamples."""
    return f"not ({text})"


def tight(claim: Formula) -> str | None:
    """The formula that chooses a claim's graphs with equality, if it compares numbers."""
    sides = ([claim.text[side.start : side.end] for side in link.operands] for link in links_of(claim))
    return " or ".join(f"{left} = {right}" for left, right in sides) or None
