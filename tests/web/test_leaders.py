import numpy as np
import pytest

from graphdb.web.tables.leaders import Leaders


@pytest.mark.parametrize("wanted", [None, 1, 50, 9000])
def test_leaders_are_the_start_of_a_whole_sort(wanted):
    values = np.random.default_rng(1).choice([*range(300), np.nan, np.inf], 30_000)
    for sign in (1, -1):
        leaders = Leaders(wanted, sign < 0)
        for part in np.array_split(np.arange(len(values)), 9):
            leaders.add(values[part], part)
        assert leaders.handles().tolist() == np.argsort(sign * values, kind="stable")[:wanted].tolist()
