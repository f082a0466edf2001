"""The pages that take a formula beyond a search: refute and group, and how a formula is shown."""

import html
import re
from xml.etree import ElementTree

import networkx as nx
import pytest

from graphdb.formulas import FUNCTIONS, parse
from graphdb.invariants import INVARIANTS
from graphdb.web.parts.mathml import mathml
from tests.helpers import STARTER, to_nx
from tests.web.test_permissions import visit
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
        ("/group.json", "keys="),
        (f"/group?keys=n&having={SCRIPT}", "&lt;"),
        ("/group?keys=n&members=1", "up to 2,000 members"),
        ("/group.json?keys=id", "there are 12,113 groups"),
        (f"/refute?formula={SCRIPT}", "&lt;"),
    ],
)
def test_a_mistake_is_named(web, path, cause):
    response = web.get(path)
    assert (response.status_code, cause in response.text, SCRIPT in response.text) == (400, True, False)


def test_groups_equal_the_commands_and_the_published_counts(web, cli):
    found = web.get("/group.json?keys=n&distinct=spectrum(distance)&vertices=7..8").json()
    assert found == cli.json("group", "n", "--distinct", "spectrum(distance)", "-n", "7..8", "--db", STARTER)
    assert [(row["distinct"], row["shared"]) for row in found] == [(842, 22), (10784, 658)]
    page = web.get("/group?keys=spectrum(adjacency)&class=trees&having=graphs>1&members=1").text
    assert page.count('class="graph6"') == 2  # the one pair of cospectral trees on up to 8 vertices


def linear(element):
    """MathML as plain text, with a fraction's and a power's parts in braces."""
    parts = [linear(each) for each in element]
    joint = {"mfrac": "/", "msup": "^", "msub": "_", "munder": "_", "munderover": "_"}.get(element.tag)
    return joint.join(f"{{{part}}}" for part in parts) if joint else (element.text or "") + "".join(parts)


@pytest.mark.parametrize(
    ("text", "shown"),
    [
        ("λ₁ ≥ 2m/n", "{λ}_{max}≥{2⋅m}/{n}"),
        ("n - (m - 1) < (n - m) - 1", "n−(m−1)<n−m−1"),
        ("(n/2)^2 != (-1)^n - -n^2", "{({n}/{2})}^{2}≠{(−1)}^{n}−−{n}^{2}"),
        ("n*(m % 2) = floor(n/2)", "n⋅(mmod2)=⌊{n}/{2}⌋"),
        ("not (trees or planar) and n > 1", "not(treesorplanar)andn>1"),
        ("sum(degree(v) - 1 for v in vertices)*2", "({∑}_{v∈vertices}(degree(v)−1))⋅2"),
        ("sum(k for k in 1..n) + 1", "({∑}_{k=1}_{n}k)+1"),
        ('graph6 = "<b>"', 'graph6="<b>"'),
    ],
)
def test_typesetting_keeps_the_grouping(text, shown):
    assert linear(ElementTree.fromstring(mathml(parse(text)))) == shown


def test_the_glossary_knows_synonyms(web):
    for sought, name in [
        ("fiedler value", "algebraic_connectivity"),
        ("Hückel gap", "huckel_gap"),
        ("Δ", "max_degree"),
    ]:
        assert re.search(r"<dt>.*?<code>(\w+)", web.get("/glossary", params={"q": sought}).text)[1] == name
    assert "<code>lambda_max - lambda_min</code>" in web.get("/glossary?q=spread").text
    assert {each["name"] for each in web.get("/-/names.json").json()} >= {*INVARIANTS, *FUNCTIONS}


def test_both_gaps_are_offered(web):
    page = web.get("/search?sort=-homo_lumo_gap&vertices=4").text
    other = html.unescape(re.search(r'href="([^"]*)">Sort by huckel_gap', page)[1])
    assert "<option selected>huckel_gap" in web.get(other).text
    assert (
        web.get(other.replace("/search", "/search.json")).json()["rows"][0]["graph6"] == "CV"
    )  # the paw, with 0.311 and −1


def test_a_check_names_its_sides_and_says_what_it_gave_up_on(cli, tmp_path):
    cli("ingest", "-", "--db", "mine.sqlite", stdin="K4\ndyck")
    pages = ["/check?formula=m>2*n", "/check?formula=treewidth>0", "/search?view=table&columns=treewidth"]
    failing, unknown, listed = visit([tmp_path / "mine.sqlite"], pages).values()
    assert re.findall(r">\s*(3|unknown)\s*</td>", listed.text) == ["3", "unknown"]
    assert "<br>m =&nbsp;6<br>2*n =&nbsp;8" in failing.text
    assert ('class="verdict open">Not known' in unknown.text, "Search larger" in unknown.text) == (True, False)


def test_two_conditions_in_an_address_both_count(web):
    assert web.get("/search.json?vertices=6&if=bipartite&if=regular").json()["count"] == 2  # C6 and K3,3
