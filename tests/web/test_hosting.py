"""Publishing the site: under a path, behind the manual's nginx, and stopping it."""

import html
import re
import shutil
import signal
import socket
import subprocess
import time
from concurrent.futures import ThreadPoolExecutor
from urllib.parse import urljoin, urlsplit

import pytest

from tests.helpers import GRAPHDB, ROOT, needed, serving, start, wait_until
from tests.web.test_site import client

pytestmark = pytest.mark.slow
PAGES = ["", "graph/19", "search?class=trees", "check?formula=n<5", "compare", "glossary", "graphs", "graphs/graphs/19"]
PAGES += ["graphs/trees?_facet=edges&_size=3", "graphs/graphs?_sort=energy&_size=3", "graphs/unsignable_trees"]


@pytest.fixture(scope="module")
def file(up_to_6, tmp_path_factory):
    """Named like the path and like a table, so that a doubled prefix cannot be told by its look."""
    return shutil.copy(up_to_6, tmp_path_factory.mktemp("private") / "graphs.sqlite")


@pytest.fixture(scope="module")
def behind(file):
    with serving([*GRAPHDB, "serve", "--port", 0, "--db", file, "--base-url", "graphs"]) as address:
        yield address


@pytest.fixture(scope="module")
def web(behind, tmp_path_factory):
    """A client of a real nginx, which runs the manual's recipe."""
    nginx, folder = needed("nginx", "/usr/sbin/nginx"), tmp_path_factory.mktemp("nginx")
    with socket.create_server(("127.0.0.1", 0)) as free:
        port = free.getsockname()[1]
    [recipe] = re.findall(r"```nginx\n(.*?)```", (ROOT / "docs" / "site.md").read_text(), re.S)
    recipe = recipe.replace("listen 80", f"listen 127.0.0.1:{port}").replace("http://127.0.0.1:8001", behind)
    spools = "".join(f"{kind}_temp_path {kind};" for kind in ("client_body", "proxy", "fastcgi", "uwsgi", "scgi"))
    settings = "daemon off; master_process off; pid pid; events {}"
    (folder / "nginx.conf").write_text(f"{settings} http {{ access_log off; {spools}\n{recipe} }}")
    with subprocess.Popen([nginx, "-p", folder, "-c", "nginx.conf", "-e", "errors"]) as proxy:
        try:
            wait_until((folder / "pid").exists, proxy)
            with client(f"http://127.0.0.1:{port}") as opened:
                yield opened
        finally:
            proxy.terminate()


def test_every_kind_of_link_stays_under_the_path_and_leads_somewhere(web):
    kinds = {}
    for page in PAGES:
        response = web.get(f"/graphs/{page}").raise_for_status()
        for link in re.findall(r'(?:href|src|action|data-names)="([^"#][^"]*)"', response.text):
            address = urlsplit(urljoin(str(response.url), html.unescape(link)))
            if address.hostname == "127.0.0.1":
                assert (address.port, address.path[:8]) == (web.base_url.port, "/graphs/"), link
                kinds[re.sub(r"\d+", "", address.path), re.sub("=[^&]*", "", address.query)] = address.geturl()
    assert len(kinds) > 50
    for address in kinds.values():
        if "distributions" not in address:  # figures are slow, and their links are made alike
            time.sleep(0.02)  # within the recipe's limit
            assert web.get(address).status_code == 200, address
    assert web.get("/graphs/graphs/trees?_filter_column=edges&_filter_op=exact&_filter_value=3").status_code == 200
    assert web.post("/graphs/lookup", data={"graph": "19"}).url.path == "/graphs/graph/19"


def test_a_proxy_may_take_the_path_off(behind):
    with client(behind) as direct:
        assert 'href="/graphs/search"' in direct.get("/graph/19").text


def test_pages_are_compressed_and_crawlers_kept_off(web):
    for path in ("graph/19", "graph/19.json", "-/static-plugins/mckay-graphdb/graphdb.js"):
        assert web.get(f"/graphs/{path}").headers["content-encoding"] == "gzip"
    assert "\nDisallow: /graphs/\n" in web.get("/robots.txt").text


def test_no_page_tells_the_files_folder(web, file):
    telling = ["-/databases.json", "-/threads", "graph/999", "search?vertices=9", "check.json?formula=s_plus>0"]
    for page in [*PAGES, *telling, "graphs.json?sql=select+*+from+PRAGMA_database_list"]:
        assert file.parent.name not in web.get(f"/graphs/{page}").text, page


def test_one_visitors_flood_is_refused(web):
    statuses = (web.get("/graphs/robots.txt").status_code for _ in range(2000))
    assert 429 in statuses


def test_a_base_url_is_a_plain_path(cli):
    assert "such as /graphs/" in cli.error("serve", "--base-url", "/a b/")


def test_ctrl_c_during_work_is_quiet(file):
    endless = "graphs?sql=select count(*) from graphs a, graphs b, graphs c, graphs d, graphs e"
    with start("serve", "--port", 0, "--time-limit", 60, "--db", file) as server, ThreadPoolExecutor() as pool:
        try:
            with client(re.search(r"http://\S+", server.stderr.readline())[0]) as web:
                web.get("/")
                waiting = [pool.submit(web.get, path) for path in (endless, "lookup?graph=paley97")]
                time.sleep(1)
                assert not waiting[0].done()
                server.send_signal(signal.SIGINT)
                assert (server.communicate(timeout=20)[1], server.returncode) == ("", 0)
        finally:
            server.kill()
