"""Run Prefect's server in a thread, on loopback. It shares this process's imports and cannot outlive it."""

import socket
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import copy_context
from pathlib import Path
from typing import Any

import uvicorn
from prefect import settings
from prefect.server.api.server import create_app
from sqlalchemy import URL
from sqlalchemy.exc import OperationalError
from starlette.middleware.trustedhost import TrustedHostMiddleware
from starlette.responses import Response
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from relpipe.errors import RelpipeError
from relpipe.flows.runtime.database import ensure_database

_LOOPBACK = "127.0.0.1"


@contextmanager
def local_server(home: Path, lasting_port: int | None) -> Iterator[tuple[str, threading.Thread]]:
    """Yield the API's address and the server's thread. Within the block, Prefect's clients use this server."""
    try:
        database = ensure_database(home)
    except OperationalError as error:
        raise RelpipeError(f"{home}: cannot be written ({error.orig}). Check the free space and rights.") from None
    with _listen(lasting_port or 0) as listener:
        origin = f"http://{_LOOPBACK}:{listener.getsockname()[1]}"
        overrides: dict[Any, str] = {
            settings.PREFECT_API_URL: f"{origin}/api",
            settings.PREFECT_UI_API_URL: "/api",
            settings.PREFECT_UI_STATIC_DIRECTORY: str(home / "ui"),
            settings.PREFECT_SERVER_CORS_ALLOWED_ORIGINS: origin,
            settings.PREFECT_API_DATABASE_CONNECTION_URL: str(
                URL.create("sqlite+aiosqlite", database=str(database))
            ),
        }
        with settings.temporary_settings(overrides):
            app = _guarded(create_app(ephemeral=lasting_port is None, ignore_cache=True))
            with _running(app, listener) as thread:
                yield f"{origin}/api", thread


def _listen(port: int) -> socket.socket:
    """Return a socket that listens on loopback, on `port` if possible and otherwise on any free one."""
    try:
        return socket.create_server((_LOOPBACK, port))
    except (OSError, OverflowError):
        return socket.create_server((_LOOPBACK, 0))


@contextmanager
def _running(app: ASGIApp, listener: socket.socket) -> Iterator[threading.Thread]:
    """Serve the app in a thread, and yield that thread once the server has started."""
    config = uvicorn.Config(app, lifespan="on", log_config=None, access_log=False, timeout_graceful_shutdown=2)
    server = uvicorn.Server(config)
    thread = threading.Thread(target=copy_context().run, args=(server.run, [listener]), name="prefect", daemon=True)
    thread.start()
    while not server.started:
        if not thread.is_alive():
            raise RelpipeError("Prefect's server did not start. The logs in .relpipe/ have the details.")
        time.sleep(0.01)
    try:
        yield thread
    finally:
        server.should_exit = True
        thread.join(15)


def _guarded(app: ASGIApp) -> ASGIApp:
    """Wrap the app so that it answers only to loopback host names and does not fetch Prefect's collections."""

    async def guarded(scope: Scope, receive: Receive, send: Send) -> None:
        async def send_with_short_retry(message: Message) -> None:
            # 503 is SQLite being busy for a moment, and the client would otherwise wait two seconds.
            if message["type"] == "http.response.start" and message["status"] == 503:
                message["headers"] = [*message["headers"], (b"retry-after", b"0.3")]
            await send(message)

        if scope["type"] == "http" and scope["path"].startswith("/api/collections"):
            await Response(status_code=404)(scope, receive, send)  # Prefect would fetch this from the internet
        else:
            await app(scope, receive, send_with_short_retry)

    return TrustedHostMiddleware(guarded, allowed_hosts=[_LOOPBACK, "localhost"])
