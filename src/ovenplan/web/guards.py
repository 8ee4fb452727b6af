"""What every request passes before it reaches a route: who is asking, and how much they send.

Listening on loopback keeps other machines out, but not a foreign site open in the planner's browser.
Such a site shows in the Origin header, or, if it has pointed its own name at 127.0.0.1, in the Host.
"""

from __future__ import annotations

import re

from starlette.datastructures import Headers, MutableHeaders
from starlette.responses import JSONResponse
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from ovenplan.web.limits import MEGABYTE, Limits, RefusalError

_LOCAL_HOST = re.compile(r"(127\.0\.0\.1|localhost|\[::1\])(:[0-9]{1,5})?", re.IGNORECASE)
_RESPONSE_HEADERS = {
    "Content-Security-Policy": (
        "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; "
        "base-uri 'none'; form-action 'none'; frame-ancestors 'none'"
    ),
    "Cache-Control": "no-store",
    "Cross-Origin-Resource-Policy": "same-origin",
    "Referrer-Policy": "same-origin",
    "X-Content-Type-Options": "nosniff",
}


class Guard:
    """ASGI middleware that refuses foreign and oversized requests, and marks every response."""

    def __init__(self, app: ASGIApp, limits: Limits) -> None:
        self._app, self._limits = app, limits

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            return await self._app(scope, receive, send)

        async def send_marked(message: Message) -> None:
            if message["type"] == "http.response.start":
                MutableHeaders(scope=message).update(_RESPONSE_HEADERS)
            await send(message)

        headers = Headers(scope=scope)
        try:
            _check_sender(headers, is_front_page=(scope["method"], scope["path"]) == ("GET", "/"))
            body = await self._body(headers, receive)
        except RefusalError as refusal:
            return await JSONResponse({"message": str(refusal)}, refusal.status)(scope, receive, send_marked)
        unread: list[Message] = [{"type": "http.request", "body": body}]

        async def replay() -> Message:
            return unread.pop() if unread else await receive()

        return await self._app(scope, replay, send_marked)

    async def _body(self, headers: Headers, receive: Receive) -> bytes:
        """The whole body, counted as it arrives, since a streamed one declares no length."""
        declared = headers.get("content-length", "")
        self._check_size(int(declared) if declared.isdecimal() else 0)
        body = bytearray()
        while True:
            message = await receive()
            if message["type"] == "http.disconnect":
                raise RefusalError(400, "The upload broke off.")
            body += message.get("body", b"")
            self._check_size(len(body))
            if not message.get("more_body"):
                return bytes(body)

    def _check_size(self, size: int) -> None:
        if size > self._limits.upload_bytes:
            raise RefusalError(
                413,
                f"The upload is larger than the limit of {self._limits.upload_bytes / MEGABYTE:g} MB. "
                "Leave out sheets that hold no jobs.",
            )


def _check_sender(headers: Headers, *, is_front_page: bool) -> None:
    hosts = headers.getlist("host")
    if len(hosts) != 1 or not _LOCAL_HOST.fullmatch(hosts[0]):
        raise RefusalError(403, "ovenplan answers only under the names 127.0.0.1 and localhost.")
    foreign_origin = any(origin != f"http://{hosts[0].lower()}" for origin in headers.getlist("origin"))
    # Images and links carry no Origin. A link to the front page is harmless; all else is refused.
    foreign_site = headers.get("sec-fetch-site") in ("cross-site", "same-site") and not is_front_page
    if foreign_origin or foreign_site:
        raise RefusalError(403, "ovenplan does not answer requests that another web page makes.")
