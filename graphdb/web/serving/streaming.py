"""A page that is sent in parts while its answer is computed, which needs no JavaScript."""

import asyncio
from collections.abc import Awaitable, Callable
from typing import Any

from datasette.utils.asgi import Response
from markupsafe import escape

# A template has this where the news goes. Text that a visitor typed is escaped, so it cannot pass for it.
_MARK = "<!-- news -->"


class Unfolding(Response):
    """The `opening` page up to the mark, then `news` each second, and then the `answer` from its mark on."""

    def __init__(
        self, opening: Response, news: Callable[[], Awaitable[Response]], answer: "asyncio.Future[Response]"
    ) -> None:
        super().__init__()
        self._opening, self._news, self._answer = opening, news, answer

    async def asgi_send(self, send: Any) -> None:
        async def write(text: str, has_more: bool = True) -> None:
            await send({"type": "http.response.body", "body": text.encode(), "more_body": has_more})

        # The last header asks nginx to pass each part on at once.
        headers = {"content-type": "text/html; charset=utf-8", "cache-control": "no-store", "x-accel-buffering": "no"}
        listed = [(name.encode(), value.encode()) for name, value in headers.items()]
        head, _, tail = self._opening.body.partition(_MARK)
        try:
            await send({"type": "http.response.start", "status": 200, "headers": listed})
            await write(head)
            while not self._answer.done():
                await write((await self._news()).body)
                await asyncio.wait([self._answer], timeout=1)
            try:
                tail = self._answer.result().body.partition(_MARK)[2]
            except Exception as error:  # too late for a page of its own
                tail = f'<p class="message-error" role="alert">{escape(getattr(error, "message", error))}</p>{tail}'
            await write(tail, has_more=False)
        finally:
            self._answer.cancel()
