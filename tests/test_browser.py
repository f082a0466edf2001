"""The site in real Chromium."""

import pytest
from playwright.sync_api import expect, sync_playwright

from tests.helpers import STARTER, needed, sql


@pytest.fixture(scope="module")
def browser():
    path = needed("chromium", "chromium-browser", "google-chrome")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path, args=["--disable-background-networking"])


@pytest.fixture
def page(browser, site):
    problems = []
    with browser.new_context(base_url=site) as context:
        page = context.new_page()
        page.on("console", lambda message: message.type == "error" and problems.append(message.text))
        page.on("pageerror", lambda error: problems.append(error))
        page.on("request", lambda request: request.url.startswith(site) or problems.append(request.url))
        yield page
    assert problems == []


def test_from_home_to_the_obstruction_of_p5(page):
    page.goto("/")
    page.get_by_role("link", name="bipartite-unsignable").click()
    expect(page.locator("a.graph6 img").first).to_have_js_property("complete", True)
    assert page.locator("a.graph6 img").first.evaluate("image => image.naturalWidth") > 0
    page.get_by_role("link", name="DQo", exact=True).click()
    expect(page.locator("h1")).to_have_text("Graph 19 DQo")
    expect(page.locator("#positive .why")).to_contain_text("A† has 1 negative entry")
    expect(page.locator("#inverse line.obstruction")).to_have_count(4)
    expect(page.locator("#pinv td.marked")).to_have_count(8)


def test_a_lookup(page):
    page.goto("/")
    page.locator("#graph").fill("FCY[w")
    page.keyboard.press("Enter")
    [(id,)] = sql(STARTER, "SELECT id FROM graphs WHERE graph6 = 'FCY[w'")
    expect(page.locator("h1")).to_have_text(f"Graph {id} FCY[w")


def test_a_download(page):
    page.goto("/catalog/bipartite_unsignable?vertices=6")
    with page.expect_download() as started:
        page.get_by_role("link", name="g6").click()
    assert started.value.suggested_filename == "bipartite_unsignable.g6"
    assert started.value.path().read_text().split() == ["E?qo", "E?zO", "ECZ_", "EEh_"]


def test_choosing_a_distribution(page):
    page.goto("/distributions")
    page.get_by_label("Column").select_option("energy")
    page.get_by_label("Class").select_option("trees")
    page.get_by_role("button", name="Show").click()
    expect(page.get_by_text("23 graphs on 8 vertices")).to_be_visible()
    expect(page.get_by_role("heading", name="Minimum 5.291503")).to_be_visible()  # the star's 2√7


@pytest.mark.parametrize("path", ["/", "/graph/12000", "/lookup?graph=fullerene", "/distributions", "/catalog/trees"])
def test_no_page_is_wider_than_a_phone(page, path):
    page.set_viewport_size({"width": 375, "height": 700})
    page.goto(path)
    assert page.evaluate("document.documentElement.scrollWidth") <= 375
