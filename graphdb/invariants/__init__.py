"""Every invariant, declared once beside its subject, and the two ways to ask for one: `One` and `Batch`."""

from graphdb.invariants import (  # noqa: F401  (importing a subject declares its invariants)
    colouring,
    connectivity,
    cycles,
    degrees,
    distance,
    domination,
    families,
    laplacian,
    matching,
    on_request,
    signability,
    spectrum,
    subgraphs,
    symmetry,
)
from graphdb.invariants.batch import Batch
from graphdb.invariants.declaration import INVARIANTS, Invariant, Known, stored_in
from graphdb.invariants.one import One

__all__ = ["INVARIANTS", "Batch", "Invariant", "Known", "One", "stored_in"]
