"""A build that stops between any two of its transactions."""

import pytest

from graphdb.parallel import Progress
from ingest import mckay
from tests.helpers import differences

pytestmark = pytest.mark.slow


class StopsIn(Progress):
    def __init__(self, stage):
        self._last, self._stage = stage, None

    def start(self, stage, *_, **__):
        self._stage = stage

    def advance(self, amount):
        if self._stage == self._last:
            raise KeyboardInterrupt


@pytest.mark.parametrize("order", [6, 7])
def test_a_build_that_stopped_among_the_families_resumes(tmp_path, up_to_6, order):
    """Some keys of that order are then written, and none of its rows."""
    path = tmp_path / "catalog.sqlite"
    with pytest.raises(KeyboardInterrupt):
        mckay.build(path, order, 1, StopsIn(f"Order {order}: finding cospectral families"))
    assert mckay.build(path, 6, 1, Progress()).resumed
    assert differences(path, up_to_6) == []
