"""What is said once about an invariant. The schema, help, site, manual, formulas and `verify` read it."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any, Literal, NamedTuple

# A "wide" value is an integer that may pass 64 bits on a large graph.
Kind = Literal["integer", "wide", "real", "text"]

TABLE_1 = "Pavlíková and Ševčovič, Table 1"
COMPUTED = "computed, with no outside source"


class Known(NamedTuple):
    """How many connected graphs meet a SQL condition, by order from 1. It checks answers and never supplies them."""

    label: str
    condition: str
    source: str
    counts: tuple[int | None, ...]

    def at(self, vertices: int) -> int | None:
        return self.counts[vertices - 1] if 1 <= vertices <= len(self.counts) else None


@dataclass(frozen=True)
class Invariant:
    name: str
    kind: Kind
    definition: str
    # From a `One` to the value, or None where there is none. Without it, only a catalog knows the value.
    one: Callable[[Any], Any] | None = None
    # From a `Batch` to an array; or to a kernel's columns by name, in which counts may be NULL or UNSETTLED.
    many: Callable[[Any], Any] | None = None
    # The table, and the column's place in it from 0.
    stored: tuple[Literal["graphs", "invariants"], int] | None = None
    known: tuple[Known, ...] = ()
    # A batch holds such text as positions in this tuple.
    labels: tuple[str, ...] = ()
    null_is_infinite: bool = False
    # `many` is a little arithmetic on other columns, so the values need no block of their own.
    derived: bool = False
    # Only a formula that names it computes it, and no lookup does.
    on_request: bool = False
    # Roughly the microseconds that computing it takes for a graph on 10 vertices. Cheap tests go first.
    cost: float = 1
    # The name of the module that declares it.
    subject: str = ""

    @property
    def table(self) -> str | None:
        return self.stored[0] if self.stored else None

    @property
    def needs_catalog(self) -> bool:
        return self.one is None


INVARIANTS: dict[str, Invariant] = {}


def declare(module: str, *invariants: Invariant) -> None:
    for invariant in invariants:
        assert invariant.name not in INVARIANTS, invariant.name
        INVARIANTS[invariant.name] = replace(invariant, subject=module.rpartition(".")[2])


def stored_in(table: str) -> list[Invariant]:
    """A table's columns in their order. Both tables begin with the id."""
    own = (each for each in INVARIANTS.values() if each.table == table and each.name != "id")
    return [INVARIANTS["id"], *sorted(own, key=lambda each: each.stored or ())]
