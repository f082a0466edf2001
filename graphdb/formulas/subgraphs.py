"""The functions of a formula that look for a subgraph."""

from contextlib import suppress

import numpy as np

from graphdb import kernels
from graphdb.formulas.arithmetic import unless
from graphdb.invariants import Batch, steps
from graphdb.maths import containment
from graphdb.maths.budget import OverBudget
from graphdb.maths.graph import Graph, rows_of


def contains(batch: Batch, pattern: Graph, induced: bool) -> np.ndarray:
    """Undefined where the search in a large graph gives up."""
    try:
        pack = batch.of(steps.pack)
        found = kernels.subgraphs.contains(pack, rows_of(pattern), induced)
    except kernels.BeyondKernel:
        found = np.full(len(batch), kernels.UNSETTLED)
    for at in np.flatnonzero(found == kernels.UNSETTLED).tolist():
        with suppress(OverBudget):
            found[at] = containment.contains(batch.one(at).rows, rows_of(pattern), induced=induced)
    return unless(found == 1, found == kernels.UNSETTLED)
