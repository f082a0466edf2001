"""The pages that take a formula beyond a search: refute and group, and how a formula is shown."""

import networkx as nx
import pytest

from tests.helpers import to_nx
from tests.web.test_site import SCRIPT, client

pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def web(site):
    with client(site) as opened:
        yield opened


def test_a_counterexample_beyond_the_catalog_is_one(web):
    found = web.get("/refute.json", params={"formula": "diameter < 11", "class": "trees", "seconds": 20}, timeout=90)
    graph = to_nx(found.json()["counterexample"]["graph6"])
    assert (nx.is_tree(graph), nx.diameter(graph)) == (True, 11)


def test_progress_comes_before_the_answer(web):
    with web.stream("GET", "/refute", params={"formula": "radius <= diameter", "seconds": 3}, timeout=90) as response:
        parts = list(response.iter_text())
    [last] = (at for at, part in enumerate(parts) if "No counterexample was found" in part)
    assert "tried in" in "".join(parts[:last])
    assert ("proves nothing" in "".join(parts), "".join(parts).count("<main>")) == (True, 1)


@pytest.mark.parametrize(
    ("path", "cause"),
    [
        ("/refute?formula=radus<3", "radius"),
        ("/refute?formula=n<3&seconds=600", "from 1 to 20"),
        ("/refute.json", "formula="),
        (f"/refute?formula={SCRIPT}", "&lt;"),
    ],
)
def test_a_mistake_is_named(web, path, cause):
    response = web.get(path)
    assert (response.status_code, cause in response.text, SCRIPT in response.text) == (400, True, False)
