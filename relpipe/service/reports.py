"""Serve the files under reports/ over HTTP, read-only, and nothing else."""

import ipaddress
import mimetypes
import os
import socket
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from http import HTTPStatus
from http.server import BaseHTTPRequestHandler
from pathlib import Path
from socketserver import ThreadingTCPServer
from typing import Any
from urllib.parse import quote, unquote, urlsplit

from relpipe.errors import RelpipeError

_TYPES = mimetypes.MimeTypes()  # Python's own table, not whatever the Windows registry holds
_TYPES.add_type("text/plain", ".yaml")
_TYPES.add_type("application/vnd.openxmlformats-officedocument.spreadsheetml.sheet", ".xlsx")


class ReportServer(ThreadingTCPServer):
    """An HTTP server for one reports/ folder."""

    daemon_threads = True
    allow_reuse_address = os.name != "nt"  # on Windows it would let two servers share the port
    request_queue_size = 64

    def __init__(self, reports: Path, host: str, port: int) -> None:
        self.reports = reports.resolve()
        self.address_family = socket.AF_INET6 if ":" in host else socket.AF_INET
        super().__init__((host, port), _Handler)
        self.host = host
        self.bound = ipaddress.ip_address(self.socket.getsockname()[0])

    @property
    def url(self) -> str:
        """The address at which a browser opens the index page."""
        name = socket.gethostname() if self.bound.is_unspecified else self.host
        return f"http://{f'[{name}]' if ':' in name else name}:{self.server_address[1]}/"

    def accepts_host(self, header: str | None) -> bool:
        """Tell whether a request with this Host header may be answered.

        On loopback, a foreign Host is a web page that has pointed its own name at this computer.
        """
        if header is None or not self.bound.is_loopback:
            return True
        try:
            name = urlsplit(f"//{header}").hostname or ""
            return name in ("localhost", self.host.lower()) or ipaddress.ip_address(name).is_loopback
        except ValueError:
            return False

    def locate(self, parts: list[str]) -> Path | None:
        """Return where the parts of a URL's path lead, links followed, or None if hidden or outside reports/."""
        if any(part.startswith(".") or set(part) & {"\\", "\0"} for part in parts):
            return None
        path = self.reports.joinpath(*parts).resolve()
        return path if path.is_relative_to(self.reports) else None

    def handle_error(self, request: Any, client_address: Any) -> None:
        """Ignore a request that fails, as when a browser hangs up."""


class _Handler(BaseHTTPRequestHandler):
    """Answers one GET or HEAD request."""

    server: ReportServer
    timeout = 30

    def do_GET(self) -> None:
        self.wfile.write(self._begin())

    def do_HEAD(self) -> None:
        self._begin()

    def _begin(self) -> bytes:
        """Send the headers and return the body."""
        if not self.server.accepts_host(self.headers.get("Host")):
            return self._headers(HTTPStatus.FORBIDDEN, b"Open the reports as localhost or 127.0.0.1.")
        asked = self.path.partition("?")[0]
        parts = [part for part in unquote(asked).split("/") if part]
        try:
            path = self.server.locate(parts)
            if path is not None and path.is_dir():
                if not asked.endswith("/"):
                    folder = "".join(f"/{quote(part)}" for part in parts)
                    return self._headers(HTTPStatus.FOUND, b"", location=f"{folder}/")
                path = self.server.locate([*parts, "index.html"])
            if path is not None and path.is_file():
                # Read whole and closed at once: on Windows an open file cannot be replaced.
                return self._headers(HTTPStatus.OK, path.read_bytes(), name=path.name)
        except (OSError, ValueError, RuntimeError):  # gone, an impossible name, or a loop of links
            pass
        return self._headers(HTTPStatus.NOT_FOUND, b"There is no such report.")

    def _headers(self, status: HTTPStatus, body: bytes, *, name: str = "a.txt", location: str = "") -> bytes:
        """Send the headers for `body`, whose type follows from the file name `name`, and return the body."""
        kind = _TYPES.guess_type(name)[0] or "application/octet-stream"
        self.send_response(status)
        self.send_header("Content-Type", f"{kind}; charset=utf-8" if kind.startswith("text/") else kind)
        self.send_header("Content-Length", str(len(body)))
        self.send_header("Cache-Control", "no-cache")
        self.send_header("X-Content-Type-Options", "nosniff")
        if location:
            self.send_header("Location", location)
        self.end_headers()
        return body

    def log_message(self, format: str, *args: Any) -> None:
        """Keep requests out of the log."""


@contextmanager
def serving_reports(reports: Path, host: str, port: int) -> Iterator[ReportServer]:
    """Serve the reports in a thread during the block. Raise RelpipeError if the address cannot be used."""
    try:
        server = ReportServer(reports, host, port)
    except OSError as error:
        raise RelpipeError(
            f"The reports cannot be served on {host}, port {port}: {error.strerror}. "
            "Choose another with --port or --host."
        ) from None
    with server:
        threading.Thread(target=server.serve_forever, args=(0.1,), name="reports", daemon=True).start()
        try:
            yield server
        finally:
            server.shutdown()
