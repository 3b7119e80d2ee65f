"""Real `webquote serve` processes. They run on the real clock."""

import json
import os
import re
import signal
import subprocess
import sys
from contextlib import suppress
from pathlib import Path

import requests

from tests.support.accounts import PASSWORD, csrf_token_in
from tests.support.network import wait_until

WEBQUOTE = Path(sys.executable).with_name("webquote")


class Browser(requests.Session):
    """Keeps cookies, which nodes on one host share, and sends the CSRF token once signed in."""

    def __init__(self):
        super().__init__()
        self.trust_env = False  # Never send these requests through a proxy.

    def request(self, *args, **options):
        return super().request(*args, **{"timeout": 60, **options})

    def open_form(self, url: str):
        response = self.get(url)
        self.headers["X-CSRFToken"] = csrf_token_in(response.text)
        return response

    def sign_in(self, node: "Node", name: str, password: str = PASSWORD):
        url = f"{node.url}/account/sign-in"
        self.open_form(url)
        response = self.post(url, {"name": name, "password": password}, allow_redirects=False)
        if response.status_code == 303:
            self.open_form(f"{node.url}/account/password")
        return response


class Node:
    url: str

    def __init__(self, folder: Path, environment: dict, program=WEBQUOTE, workers=1, port=0):
        self._stdout, self._stderr = folder / "stdout", folder / "stderr"
        with self._stdout.open("wb") as stdout, self._stderr.open("wb") as stderr:
            self.process = subprocess.Popen(
                [program, "serve", f"--port={port}", f"--workers={workers}"],
                env=os.environ | environment,
                cwd=folder,
                stdout=stdout,
                stderr=stderr,
                start_new_session=True,
            )

    @property
    def output(self) -> str:
        return self._stdout.read_text()

    @property
    def errors(self) -> str:
        return self._stderr.read_text()

    @property
    def log(self) -> list[dict]:
        return [json.loads(line) for line in self.errors.splitlines()]

    def wait_until_ready(self) -> "Node":
        wait_until(self._is_ready, "the node to start")
        return self

    def get(self, path: str, **options):
        with Browser() as browser:
            return browser.get(self.url + path, **options)

    def post(self, path: str, **options):
        with Browser() as browser:
            return browser.post(self.url + path, **options)

    def answers(self) -> bool:
        try:
            return self.get("/healthz").ok
        except requests.ConnectionError:
            return False

    def stop(self, signal_number=signal.SIGTERM) -> int:
        self.process.send_signal(signal_number)
        return self.process.wait(60)

    def kill(self):
        """As a power cut would: the main process and its workers, with no warning."""
        if self.process.returncode is None:
            with suppress(ProcessLookupError):
                os.killpg(self.process.pid, signal.SIGKILL)
            self.process.wait()

    def _is_ready(self) -> bool:
        assert self.process.poll() is None, self.errors
        if announced := re.search(r"Serving webquote at (\S+)\n", self.output):
            self.url = announced[1]
        return bool(announced) and self.answers()
