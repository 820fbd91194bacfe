"""A real `relpipe serve`, for tests and benchmarks."""

import json
import os
import socket
import subprocess
import sys
from contextlib import suppress

import httpx
import psutil

from tests.flows.processes import until


class Serving:
    def __init__(self, root, **environment):
        with socket.create_server(("127.0.0.1", 0)) as probe:
            self.port = probe.getsockname()[1]
        self.root = root
        self._output = root / "output.txt"
        inherited = {name: value for name, value in os.environ.items() if name != "PREFECT_API_URL"}
        with self._output.open("wb") as output:
            words = [sys.executable, "-m", "relpipe", "serve", "-w", root, "--port", str(self.port)]
            self.process = psutil.Popen(words, stdout=output, stderr=subprocess.STDOUT, env=inherited | environment)

    @property
    def output(self):
        return self._output.read_text(encoding="utf-8")

    @property
    def api(self):
        return json.loads((self.root / ".relpipe/prefect.json").read_bytes())["api"]

    def family(self):
        return self.process.children(recursive=True)

    def page(self, path):
        with suppress(httpx.TransportError):
            return httpx.get(f"http://127.0.0.1:{self.port}/{path}", trust_env=False).text

    def wait_until_watching(self):
        until(lambda: "Watching" in self.output)

    def __enter__(self):
        return self

    def __exit__(self, *error):
        with suppress(psutil.NoSuchProcess):
            for process in (self.process, *self.family()):
                process.kill()
        self.process.wait()
