"""Each task of the site in real Chromium, by clicks from the first page, on a desktop and on a phone."""

import json
import re
import time

import networkx as nx
import numpy as np
import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect, sync_playwright

import graphdb
from tests.helpers import STARTER, needed, sql, to_nx

pytestmark = pytest.mark.slow
expect.set_options(timeout=30_000)
SCREENS = {
    "desktop": {"viewport": {"width": 1280, "height": 800}},
    "phone": {"viewport": {"width": 375, "height": 700}, "has_touch": True},
}


@pytest.fixture(scope="module")
def browser():
    path = needed("chromium", "chromium-browser", "google-chrome")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path, args=["--disable-background-networking"])


@pytest.fixture(scope="module", params=SCREENS)
def screen(request, browser, site):
    permissions = ["clipboard-read", "clipboard-write"]
    with browser.new_context(base_url=site, permissions=permissions, **SCREENS[request.param]) as context:
        context.set_default_timeout(60_000)
        yield context


@pytest.fixture
def page(screen, site):
    problems = []
    with screen.new_page() as page:
        page.on("console", lambda m: m.type == "error" and "status of 4" not in m.text and problems.append(m.text))
        page.on("pageerror", lambda error: problems.append(error))
        page.on("request", lambda request: request.url.startswith(site) or problems.append(request.url))
        page.goto("/")
        yield page
    assert problems == []


def assert_usable(page):
    """No serious fault by axe-core, and nothing wider than the screen."""
    page.wait_for_load_state()
    found = Axe().run(page).response["violations"]
    serious = [each for each in found if each["impact"] in ("serious", "critical")]
    assert [(each["id"], each["nodes"][0]["html"][:200]) for each in serious] == []
    assert page.evaluate("document.documentElement.scrollWidth") <= page.viewport_size["width"]


def follow(page, name, within="body"):
    with page.expect_navigation():
        page.locator(within).get_by_role("link", name=name, exact=True).first.click()


def press(page, name):
    with page.expect_navigation():
        page.get_by_role("button", name=name, exact=True).click()


def look_up(page, text):
    page.locator("#graph").fill(text)
    press(page, "Look up")


def listed(page, within="#results"):
    return page.locator(f"{within} a.graph6 code").all_inner_texts()


def graph6_where(condition):
    return [text for (text,) in sql(STARTER, f"SELECT graph6 FROM graphs WHERE {condition}")]


def downloaded(page, name):
    with page.expect_download() as started:
        page.get_by_role("link", name=name, exact=True).click()
    return started.value.path().read_text().split()


def test_from_home_through_a_gallery_and_a_table_to_the_obstruction_of_p5(page):
    assert_usable(page)
    with page.expect_navigation():
        page.locator('.census a[href*="vertices=5&class=bipartite-unsignable"]').click()
    expect(page.locator("#results .gallery a")).to_have_text(["P₅DQo"])
    page.goto("/catalog/bipartite_unsignable?vertices=5")
    assert downloaded(page, "g6") == ["DQo"]
    assert_usable(page)
    page.locator(".table-wrapper").evaluate("wrapper => wrapper.scrollLeft = 2000")
    page.locator("td.col-lambda_max").evaluate("cell => cell.closest('div').scrollIntoView()")
    expect(page.locator("a.graph6 img")).to_be_in_viewport()
    page.wait_for_function("document.querySelector('a.graph6 img').naturalWidth")
    follow(page, "P₅ DQo")
    expect(page.locator("h1")).to_have_text("P₅ Graph 19 DQo")
    expect(page.locator("#positive .why")).to_contain_text("A† has 1 negative entry")
    expect(page.locator("#inverse line.obstruction")).to_have_count(4)
    expect(page.locator("#pinv td.marked")).to_have_count(8)


def test_searching(page):
    follow(page, "Search", "header")
    page.get_by_label("Vertices", exact=True).select_option("6")
    page.get_by_label("planar", exact=True).check()
    page.get_by_label("Invariant of range 1").select_option("edges")
    page.get_by_label("Least of range 1").fill("7")
    page.get_by_label("Formula", exact=True).fill("energy > n")
    page.get_by_label("Sort by", exact=True).select_option("lambda_max")
    page.get_by_label("largest first").check()
    press(page, "Search")
    chosen = "vertices = 6 AND is_planar AND edges >= 7 AND energy > 6.000001"
    right = graph6_where(f"{chosen} ORDER BY lambda_max DESC, id")
    expect(page.locator("#results h2")).to_have_text(f"{len(right)} graphs")
    follow(page, "Next")
    assert listed(page) == right[48:]
    follow(page, "Previous")
    assert listed(page) == right[:48] == downloaded(page, "graph6")[:48]
    follow(page, "signability: negative")
    assert_usable(page)
    expect(page.locator("#active a")).to_have_count(5)
    follow(page, "Table", "#results")
    follow(page, "edges", "thead")
    assert listed(page) == graph6_where(f"{chosen} AND signability = 'negative' ORDER BY edges, id")
    assert len(downloaded(page, "CSV")) == 1 + len(listed(page))
    for condition in ("planar", "7 <= edges", "energy > n", 'signability = "negative"'):
        follow(page, f"Drop {condition}")
    expect(page.locator("#results h2")).to_have_text("112 graphs")
    assert_usable(page)


def test_checking_a_conjecture(page):
    follow(page, "Check", "header")
    page.get_by_label("Conjecture").fill("diameter <= radus")
    page.get_by_label("Vertices", exact=True).select_option("..4")
    press(page, "Check")
    expect(page.locator("mark")).to_have_text("radus")
    page.get_by_label("Conjecture").fill("diameter <= radius")
    press(page, "Check")
    assert listed(page, "#counterexamples")[0] == graph6_where("diameter > radius")[0]
    assert listed(page, "#equalities") == graph6_where("vertices <= 4 AND diameter = radius")
    assert_usable(page)
    follow(page, "See every counterexample")
    assert listed(page) == graph6_where("vertices <= 4 AND diameter > radius")


def test_a_check_that_holds_leads_to_a_search_with_progress(page):
    page.goto("/check?formula=radius<=diameter&vertices=3..5")
    address = page.get_by_role("link", name="Search larger graphs").get_attribute("href")
    page.goto(f"{address}&seconds=4", wait_until="commit")
    expect(page.locator(".news:visible")).to_contain_text("tried in")
    expect(page.locator(".verdict")).to_have_text("No counterexample was found.")
    expect(page.locator(".news:visible")).to_have_count(0)
    expect(page.get_by_label("Vertices", exact=True)).to_have_value("3..100")
    assert_usable(page)


def test_grouping_leads_to_a_groups_graphs(page):
    follow(page, "Group", "header")
    page.get_by_label("Group by").fill("n, Δ")
    page.get_by_label("Find the least").fill("λ₁/√m")
    page.get_by_label("Vertices", exact=True).select_option("5")
    press(page, "Group")
    expect(page.locator(".as-read mfrac msqrt")).to_be_visible()
    assert_usable(page)
    follow(page, str(len(right := graph6_where("vertices = 5 AND max_degree = 3"))), "#groups")
    assert listed(page) == right


def test_a_plot_opens_a_corner_and_a_facet(page):
    follow(page, "Plot", "header")
    page.get_by_label("Up", exact=True).select_option("diameter")
    page.get_by_label("Vertices", exact=True).select_option("5")
    press(page, "Plot")
    assert_usable(page)
    follow(page, "Corner (4, 4)")
    assert listed(page) == ["DQo"]
    page.go_back()
    follow(page, "edges ≥ 4", "#facets")
    assert listed(page) == graph6_where("vertices = 5 AND edges = 4")


def drawn(page):
    return to_nx(page.evaluate("new URL(location).searchParams.get('graph')"))


def test_drawing_a_graph(page):
    follow(page, "Draw", "header")
    board = page.locator("#board")
    side = board.bounding_box()["width"]
    touch = board.click if page.viewport_size["width"] > 400 else board.tap
    spots = [{"x": side * x, "y": side * y} for x, y in ((0.2, 0.2), (0.8, 0.2), (0.8, 0.8), (0.2, 0.8))]
    for at in (0, 1, 2, 0, 1, 1, 2):
        touch(position=spots[at])
    expect(page.locator("#verdict")).to_have_text("It is positively and negatively signable.")
    board.drag_to(board, source_position=spots[2], target_position=spots[0])
    expect(page.locator("#verdict")).to_have_text("It is unsignable: neither positively nor negatively.")
    expect(page.locator("#inverse line")).to_have_count(3)
    assert_usable(page)
    page.get_by_role("button", name="Undo").click()
    expect(page.locator("#inverse line")).to_have_count(2)
    follow(page, "Open its page")
    expect(page.locator("h1")).to_contain_text("Graph 3 ")
    follow(page, "Open in the editor")
    page.get_by_role("button", name="Add a vertex").press("Enter")
    for vertex, key in ((3, "Enter"), (1, "Enter"), (3, "ArrowLeft"), (0, "Delete")):
        page.locator(f"[data-at='{vertex}']").press(key)
    assert sorted(drawn(page).edges) == [(0, 1), (0, 2)]
    link = page.get_by_role("link", name="Graphs that contain it")
    expect(link).to_have_attribute("href", re.compile("contains%28%22Bo%22"))


def test_a_graphs_page_copies_and_compares(page):
    look_up(page, "K1,4")
    follow(page, "NumPy")
    page.get_by_role("button", name="Copy A†").click()
    expect(page.get_by_role("button", name="Copy A†")).to_have_text("Copied")
    exec(page.evaluate("navigator.clipboard.readText()"), names := {"np": np})
    assert np.allclose(names["A_pinv"], np.linalg.pinv(nx.to_numpy_array(nx.star_graph(4))))
    assert_usable(page)
    follow(page, "Compare side by side", "#related")
    first, second = (each.bounding_box() for each in page.locator(".drawing").all())
    assert first["y"] == second["y"]
    expect(page.locator("#different")).to_contain_text("components")
    assert_usable(page)


def test_the_pseudo_inverse_is_never_cut_off(page):
    [(widest,)] = sql(STARTER, "SELECT id FROM pinv_entries WHERE id > 12000 ORDER BY numerator LIMIT 1")
    for text in (str(widest), "I?`fUh~}W", "petersen"):
        page.goto("/lookup")
        look_up(page, text)
        assert page.locator("#pinv .fitted").evaluate("box => box.scrollWidth <= box.clientWidth"), text


def test_a_long_paste_and_an_upload(page):
    matrix = nx.to_numpy_array(nx.circulant_graph(60, [1, 2]))
    look_up(page, "\n".join(" ".join(f"{entry:.18e}" for entry in row) for row in matrix))
    expect(page.locator(".lead")).to_contain_text("60 vertices, 120 edges")
    expect(page.locator("#inverse svg.grid")).to_be_visible()
    assert page.evaluate("document.documentElement.scrollWidth") <= page.viewport_size["width"]
    follow(page, "Look up", "header")
    upload = {"name": "bonds.csv", "mimeType": "text/csv", "buffer": "Ján,b\r\nb,<i>\r\n".encode("utf-16")}
    page.get_by_label("Or a file").set_input_files(upload)
    press(page, "Look up")
    with page.expect_download() as started:
        page.get_by_role("link", name="JSON").click()
    assert json.loads(started.value.path().read_text())["vertex_names"] == ["Ján", "b", "<i>"]


def test_a_refused_graph_is_simplified_by_one_button(page):
    arcs = "digraph { a -> b; b -> c; c -> a }"
    for file in ([], {"name": "arcs.dot", "mimeType": "text/plain", "buffer": arcs.encode()}):
        page.goto("/lookup")
        page.get_by_label("Or a file").set_input_files(file)
        look_up(page, "" if file else arcs)
        expect(page.get_by_role("alert")).not_to_contain_text("--simplify")
        assert_usable(page)
        press(page, "Take the underlying simple graph")
        expect(page.locator("h1")).to_contain_text("K₃")
        expect(page.locator(".message-warning")).to_contain_text("dropped")


def test_a_distribution_and_a_wrong_address(page):
    page.goto("/catalog/tres")
    assert_usable(page)
    follow(page, "Distributions", "header")
    page.get_by_label("Column", exact=True).select_option("energy")
    page.get_by_label("Class", exact=True).select_option("trees")
    press(page, "Show")
    expect(page.get_by_text("23 graphs on 8 vertices")).to_be_visible()
    expect(page.get_by_role("heading", name="Minimum 5.291503")).to_be_visible()  # the star's 2√7
    assert_usable(page)
    follow(page, "SQL", "header")
    assert_usable(page)


def test_a_graphs_page_opens_an_eigenvalue_and_a_definition(page):
    follow(page, "naphthalene", "#shown")
    expect(page.locator(".polynomial")).to_contain_text("(x² − x − 1)")
    page.get_by_text("(−1 + √5)/2", exact=True).last.click()
    page.locator("#eigenvalue-5 img").scroll_into_view_if_needed()
    page.wait_for_function("document.querySelector('#eigenvalue-5 img').naturalWidth")
    # The coefficients of naphthalene's HOMO, as in every table of Hückel theory.
    drawing = page.request.get(page.locator("#eigenvalue-5 img").get_attribute("src")).text()
    assert sorted(re.findall(r">−?([\d.]+)</text>", drawing)) == ["0"] * 2 + ["0.263"] * 4 + ["0.425"] * 4
    page.locator(".spectrum a").first.click()
    expect(page.locator("#eigenvalue-1 img")).to_be_visible()
    page.locator(".invariants summary", has_text=re.compile("^planar yes$")).click()
    expect(page.get_by_text("Yes if it can be drawn without crossings.")).to_be_visible()
    page.get_by_text("Cite this result").click()
    page.get_by_role("button", name="Copy the citation").click()
    assert f"graphdb {graphdb.__version__}," in page.evaluate("navigator.clipboard.readText()")
    assert_usable(page)


def test_names_complete_and_the_glossary_finds_them(page):
    follow(page, "Check", "header")
    field = page.get_by_label("Conjecture")
    field.press_sequentially("1 <= chromatic_n")
    expect(page.get_by_role("option", name="chromatic_number Fewest")).to_be_visible()
    assert_usable(page)
    field.press("ArrowDown")
    field.press("Enter")
    field.press_sequentially(" + sqr")
    page.get_by_role("option", name="sqrt(").click()
    expect(field).to_have_value("1 <= chromatic_number + sqrt(")
    follow(page, "Glossary", "header")
    assert_usable(page)
    page.get_by_label("Find a term").fill("Spectral radius")
    press(page, "Find")
    expect(page.locator(".glossary dt").first).to_have_text("lambda_max")


def test_comparing_by_name(page):
    follow(page, "Compare", "header")
    page.get_by_label("Graph A").fill("benzene")
    page.get_by_label("Graph B").fill("fulvene")
    press(page, "Compare")
    expect(page.locator("#different tr", has_text="bipartite")).to_have_text("bipartiteyesno")
    assert_usable(page)


def test_a_slow_page_says_that_it_is_working(page):
    page.goto("/search")
    said = []
    page.expose_function("said", said.append)
    watch = "bar => new MutationObserver(() => said(bar.textContent)).observe(bar, {childList: true})"
    page.locator("#working").evaluate(watch)
    page.route("**/search?*", lambda route: (time.sleep(1.5), route.continue_()))
    page.get_by_label("trees", exact=True).check()
    press(page, "Search")
    assert any(text.startswith("Working…") for text in said)
    expect(page.locator("#working")).to_be_hidden()


def test_without_javascript(browser, site):
    with browser.new_context(base_url=site, java_script_enabled=False) as context:
        page = context.new_page()
        page.goto("/search?vertices=4")
        page.get_by_label("trees", exact=True).check()
        press(page, "Search")
        assert listed(page) == graph6_where("vertices = 4 AND edges = 3")
        follow(page, "Look up", "header")
        look_up(page, "fulvene")
        expect(page.locator(".lead")).to_contain_text("negatively signable")
