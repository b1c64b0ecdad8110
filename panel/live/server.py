"""Serves the live page: its files, the run's news as server-sent events, and its commands."""

from __future__ import annotations

import asyncio
import json
import socket
from collections.abc import AsyncIterator, Awaitable, Callable, Iterable, Iterator
from contextlib import asynccontextmanager, contextmanager
from pathlib import Path
from typing import Any, Protocol

import uvicorn
from starlette.applications import Starlette
from starlette.requests import ClientDisconnect, Request
from starlette.responses import JSONResponse, Response, StreamingResponse
from starlette.routing import Route
from starlette.types import ASGIApp

from ...broker.sync.commands import LARGEST
from ...schemas.errors import InputError
from .feed import Feed
from .origin_check import HEALTH, OriginCheck, refusal

_STATIC = Path(__file__).parent / "static"
_TYPES = {
    ".html": "text/html",
    ".css": "text/css",
    ".js": "text/javascript",
    ".svg": "image/svg+xml",
}

Deed = Callable[[dict[str, Any]], Awaitable[str | None]]
"""Acts on a request's fields, and returns why it could not, if it could not."""


class ScenarioChooser(Protocol):
    """Lists the scenarios that the page offers, and starts the one that is chosen."""

    def listing(self) -> dict[str, Any]:
        """The `names` to choose from, the `current` one, and its `description`."""

    async def choose(self, name: str) -> None:
        """Start this scenario in place of the present one. Raises `InputError`."""


def make_app(feed: Feed, chooser: ScenarioChooser, names: Iterable[str] = ()) -> ASGIApp:
    """`names` are domain names by which the page may be asked for."""

    async def events(_: Request) -> Response:
        stream = (f"data: {update}\n\n" async for update in feed.watch())
        return StreamingResponse(stream, media_type="text/event-stream")

    async def health(_: Request) -> Response:
        state = feed.clock.state if feed.clock else None
        return JSONResponse({"ok": feed.healthy, "state": state}, 200 if feed.healthy else 503)

    async def scenarios(_: Request) -> Response:
        return JSONResponse(chooser.listing())

    async def choose(fields: dict[str, Any]) -> str | None:
        try:
            await chooser.choose(str(fields.get("name")))
        except InputError as error:
            return str(error)
        return None

    routes = [
        Route("/events", events),
        Route(HEALTH, health),
        Route("/scenarios", scenarios),
        Route("/scenario", _posted(choose), methods=["POST"]),
        Route("/command", _posted(feed.command), methods=["POST"]),
        *_files(),
    ]
    return OriginCheck(Starlette(routes=routes), names)


def _files() -> Iterator[Route]:
    """The page's files, from memory: a busy run leaves little time for threads that read them."""
    paths = {
        path.relative_to(_STATIC).as_posix(): path
        for path in sorted(_STATIC.rglob("*"))
        if path.suffix in _TYPES
    }
    modules = ", ".join(f"<{name}>; rel=modulepreload" for name in paths if name.endswith(".js"))
    for name, path in paths.items():
        headers = {"Link": modules} if name == "index.html" else None
        response = Response(path.read_bytes(), headers=headers, media_type=_TYPES[path.suffix])
        yield Route(f"/{name.removesuffix('index.html')}", response, methods=["GET"])


def _posted(deed: Deed) -> Callable[[Request], Awaitable[Response]]:
    async def answer(request: Request) -> Response:
        body = b""
        try:
            async for chunk in request.stream():
                if len(body := body + chunk) > LARGEST // 2:
                    return refusal(413, f"Keep a command within {LARGEST // 2} bytes.")
            fields = json.loads(body)
            json.dumps(fields, ensure_ascii=False).encode()  # no half of a surrogate pair
        except (ValueError, RecursionError, ClientDisconnect):
            fields = None
        if not isinstance(fields, dict):
            return refusal(400, "Send a JSON object.")
        error = await deed(fields)
        return refusal(400, error) if error else JSONResponse({"ok": True})

    return answer


class _Server(uvicorn.Server):
    @contextmanager
    def capture_signals(self) -> Iterator[None]:
        """Ctrl-C is for the command, which has a run to end as well."""
        yield


@asynccontextmanager
async def serving(feed: Feed, app: ASGIApp, listener: socket.socket) -> AsyncIterator[None]:
    """Feed the pages and answer on `listener` for the length of the block."""
    config = uvicorn.Config(
        app, lifespan="off", ws="none", log_config=None, access_log=False, proxy_headers=False
    )
    config.timeout_graceful_shutdown = 1
    server = _Server(config)
    await feed.subscribe()
    feeding = asyncio.create_task(feed.serve())
    answering = asyncio.create_task(server.serve([listener]))
    try:
        yield
    finally:
        feeding.cancel()
        server.should_exit = True
        await answering
