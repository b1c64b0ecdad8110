"""Keeps other web sites from reading or steering a run through a visitor's browser."""

from __future__ import annotations

from collections.abc import Iterable
from ipaddress import ip_address
from urllib.parse import urlsplit

from starlette.datastructures import Headers, MutableHeaders
from starlette.responses import JSONResponse
from starlette.types import ASGIApp, Message, Receive, Scope, Send

HEALTH = "/health"

_HEADERS = {
    "Content-Security-Policy": "default-src 'self'; base-uri 'none'; frame-ancestors 'none'",
    "X-Content-Type-Options": "nosniff",
    "Cache-Control": "no-cache",
}


def refusal(status: int, error: str) -> JSONResponse:
    return JSONResponse({"ok": False, "error": error}, status)


class OriginCheck:
    """ASGI middleware that refuses unknown host names, and commands from other sites.

    It also adds security headers to every response. `names` are the domain names to accept, besides
    addresses and local names.
    """

    def __init__(self, app: ASGIApp, names: Iterable[str]) -> None:
        self._app = app
        self._names = {name.lower() for name in names}

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        async def send_with_headers(message: Message) -> None:
            if message["type"] == "http.response.start":
                MutableHeaders(scope=message).update(_HEADERS)
            await send(message)

        await (self._objection(scope) or self._app)(scope, receive, send_with_headers)

    def _objection(self, scope: Scope) -> JSONResponse | None:
        headers = Headers(scope=scope)
        host = headers.get("host", "")
        if scope["path"] != HEALTH and not self._is_ours(host):
            return refusal(403, "This server does not go by that name. Add it with --allow-host.")
        if scope["method"] in ("GET", "HEAD"):
            return None
        origin = headers.get("origin")
        if origin is not None and origin not in (f"http://{host}", f"https://{host}"):
            return refusal(403, "Commands are taken only from the panel's own page.")
        # No page can send this type to another origin without asking first, and being refused.
        if headers.get("content-type", "").partition(";")[0].strip() != "application/json":
            return refusal(415, "Send a command as application/json.")
        return None

    def _is_ours(self, host: str) -> bool:
        """Anyone can point a public name at this machine. Addresses and local names are safe."""
        try:
            name = urlsplit(f"//{host}").hostname or ""
            return name in self._names or "." not in name or bool(ip_address(name))
        except ValueError:
            return False
