"""Nobody stalls anybody: shared work, bounded queues, and work that stops with its visitor."""

import asyncio
import http.client
import os
import select
import threading
import time
import weakref
from contextlib import ExitStack, closing
from urllib.parse import quote, urlsplit

import psutil
import pytest
from datasette.app import Datasette

from graphdb.errors import InputError
from graphdb.maths.graph import check_order
from graphdb.web.serving import work
from graphdb.web.tables.database import CatalogDatabase
from tests.helpers import GRAPHDB, STARTER, serving, wait_until
from tests.web.test_site import client


def test_equal_requests_share_a_job_which_outlives_all_but_its_last_visitor():
    queue, gate, calls = work.Queue("tests", 1, 1), threading.Event(), []

    def slow(name):
        calls.append(name)
        gate.wait(30)
        return name

    async def run():
        first, second, third, waiting = (asyncio.create_task(queue.call(slow, name)) for name in "aaab")
        await asyncio.sleep(0)
        with pytest.raises(work.Unavailable, match="busy"):
            await queue.call(slow, "c")
        first.cancel()
        waiting.cancel()
        await asyncio.wait([first, waiting])
        gate.set()
        assert [await second, await third, await queue.call(slow, "d")] == ["a", "a", "d"]

    asyncio.run(run())
    assert calls == ["a", "d"]


def test_an_error_keeps_no_cursor_on_a_connection_that_is_lent_again():
    site, cursors = Datasette([str(STARTER)]), []

    def fail(connection):
        cursor = connection.execute("SELECT id FROM graphs")
        cursors.append(weakref.ref(cursor))
        raise InputError("half way")

    with pytest.raises(InputError) as caught:
        asyncio.run(CatalogDatabase(site, site.get_database("catalog")).execute_fn(fail))
    assert (str(caught.value), cursors[0]()) == ("half way", None)


@pytest.mark.slow
def test_a_process_is_killed_when_its_time_is_up_and_another_takes_its_place(monkeypatch):
    queue = work.ProcessQueue("tests", 1, 0)

    async def run():
        first = await queue.call(os.getpid)
        with pytest.raises(InputError, match="at least one vertex"):
            await queue.call(check_order, 0)
        assert await queue.call(os.getpid) == first
        with monkeypatch.context() as patch, pytest.raises(work.Unavailable, match="stops any work"):
            patch.setattr(work, "SECONDS_A_JOB", 0.2)
            await queue.call(time.sleep, 600)
        assert await queue.call(os.getpid) != first
        assert not psutil.pid_exists(first)

    asyncio.run(run())


@pytest.mark.slow
def test_a_full_queue_says_so_holds_up_nothing_else_and_empties_when_its_visitors_leave():
    def endless(number):
        return "/catalog.json?sql=" + quote(f"SELECT count(*) + {number} FROM graphs, graphs, graphs, graphs")

    command = [*GRAPHDB, "serve", "--port", 0, "--time-limit", 600, "--db", STARTER]
    with serving(command) as address, client(address) as web:
        with ExitStack() as visitors:
            waiting = {}
            for number in range(work.STATEMENTS.workers + work.STATEMENTS.room + 1):
                connection = visitors.enter_context(closing(http.client.HTTPConnection(urlsplit(address).netloc)))
                connection.request("GET", endless(number))
                waiting[connection.sock] = connection
            [refused], _, _ = select.select(waiting, [], [], 60)
            reply = waiting[refused].getresponse()
            assert (reply.status, b"busy" in reply.read()) == (503, True)
            for path in ("/graph/19", "/-/thumbnail.svg?graph=DQo", "/search.json?if=m>n", "/catalog/trees.json"):
                assert web.get(path).status_code == 200
        # It reaches a thread, and its own time limit, only if the endless statements were stopped.
        wait_until(lambda: web.get(endless("0.5") + "&_timelimit=150").status_code == 400, seconds=60)
