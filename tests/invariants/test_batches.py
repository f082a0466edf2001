"""What a batch computes, and how long it keeps it."""

import gc
import weakref

import numpy as np

from graphdb.invariants import Batch


def test_a_stored_column_is_read_and_others_rest_on_it():
    batch = Batch.of_graph6(["DQo", "D~{"], {"independence_number": np.array([4, 2])})
    assert batch.values("vertex_cover_number") == [1, 3]
    assert batch.one_by_one().values("vertex_cover_number") == [2, 4]


def test_a_batch_and_its_complement_go_without_a_garbage_collection():
    gc.disable()
    try:
        batch = Batch.of_graph6(["DQo", "D~{"]).one_by_one()
        assert batch.of(Batch.complement).values("edges") == [6, 0]
        held = weakref.ref(batch)
        del batch
        assert held() is None
    finally:
        gc.enable()
