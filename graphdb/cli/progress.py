"""Progress on standard error: a bar in a terminal, and a line now and then in a log."""

import time
from datetime import timedelta
from typing import Self

from rich.console import Console
from rich.progress import BarColumn, TextColumn
from rich.progress import Progress as Bar

from graphdb.cli.output import say
from graphdb.parallel import Progress

_SECONDS_A_LINE = 5


class TerminalProgress(Progress):
    def __init__(self) -> None:
        console = Console(stderr=True)
        self._bar = Bar(
            BarColumn(bar_width=20),
            TextColumn("{task.description}", markup=False),
            console=console,
            transient=True,
            redirect_stdout=False,
            disable=not console.is_terminal,
        )
        self._task = self._bar.add_task("", visible=False)
        self._began = self._last_line = time.monotonic()
        self._stage: str | None = None

    def __enter__(self) -> Self:
        if not self._bar.disable:
            self._bar.start()
        return self

    def __exit__(self, *_: object) -> None:
        if not self._bar.disable:
            self._bar.stop()

    @property
    def seconds(self) -> float:
        return time.monotonic() - self._began

    def start(self, stage: str, total: int | None = None, done: int = 0, unit: str = "graphs") -> None:
        self._stage, self._total, self._unit = stage, total, unit
        self._done = self._done_before = done
        self._started = time.monotonic()
        self._bar.remove_task(self._task)
        self._task = self._bar.add_task(stage, total=total, completed=done)

    def advance(self, amount: int) -> None:
        self._done += amount
        now = time.monotonic()
        rate = (self._done - self._done_before) / max(now - self._started, 1e-6)
        text = f"{self._stage}: {self._done:,}" + (f" of {self._total:,}" if self._total else "")
        text += f" {self._unit}, {rate:,.0f}/s" if rate >= 10 else f" {self._unit}, {rate:.2f}/s"
        if self._total and rate:
            text += f", {timedelta(seconds=round(max(0, self._total - self._done) / rate))} left"
        self._bar.update(self._task, completed=self._done, description=text)
        ends_long_stage = self._done == self._total and now - self._started > _SECONDS_A_LINE
        if self._bar.disable and (now - self._last_line > _SECONDS_A_LINE or ends_long_stage):
            self._last_line = now
            say(text)

    def reach(self, done: int, total: int) -> None:
        """For a search that reports its position rather than its steps."""
        if self._stage is None:
            self.start("Searching", total, unit="candidates")
        self.advance(done - self._done)
