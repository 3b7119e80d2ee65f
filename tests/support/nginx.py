"""A real nginx in front of a node. Run as a module, it succeeds if one is installed.

It includes docs/nginx.conf where it lies, from the server block of docs/deployment.md.
"""

import os
import re
import shutil
import socket
import subprocess
from contextlib import suppress
from pathlib import Path

from tests.support.network import free_port, wait_until
from tests.support.nodes import Browser

DOCS = Path(__file__).parents[2] / "docs"
_TEMPORARY = ("client_body", "proxy", "fastcgi", "uwsgi", "scgi")


def program() -> str | None:
    path = os.pathsep.join([os.environ.get("PATH", ""), "/usr/sbin"])
    return shutil.which("openssl") and shutil.which("nginx", path=path)


class Nginx:
    def __init__(self, folder: Path, node_url: str):
        self._folder, self._port = folder, free_port()
        self.url = f"https://127.0.0.1:{self._port}"
        self._make_certificate()
        (folder / "main.conf").write_text(self._configuration(node_url))
        options = ["-p", folder, "-c", folder / "main.conf", "-e", folder / "error.log"]
        self._process = subprocess.Popen([program(), *options])
        wait_until(self._listens, "nginx to start")

    def browser(self) -> Browser:
        browser = Browser()
        browser.verify = str(self._folder / "fullchain.pem")
        return browser

    def stop(self):
        self._process.terminate()
        self._process.wait(30)

    def _configuration(self, node_url: str) -> str:
        [site] = re.findall(r"```nginx\n(.*?)```", (DOCS / "deployment.md").read_text(), re.S)
        for documented, here in {
            "/etc/nginx/webquote.conf": DOCS / "nginx.conf",
            "/etc/ssl/quote.example.jp": self._folder,
            "/var/cache/nginx-webquote": self._folder / "cache",
            "listen 443": f"listen 127.0.0.1:{self._port}",
            "127.0.0.1:8000": node_url.removeprefix("http://"),
        }.items():
            assert documented in site
            site = site.replace(documented, str(here))
        temporary = "".join(f"{name}_temp_path {name};" for name in _TEMPORARY)
        # Started by root, its workers would run as a user who cannot enter the folder.
        user = "user root;" if os.geteuid() == 0 else ""
        return f"{user} daemon off; pid pid; events {{}} http {{ access_log off; {temporary}\n{site} }}"

    def _make_certificate(self):
        command = (
            "openssl req -x509 -newkey rsa:2048 -nodes -days 2 -subj /CN=localhost "
            "-addext subjectAltName=IP:127.0.0.1 -keyout privkey.pem -out fullchain.pem"
        )
        subprocess.run(command.split(), cwd=self._folder, check=True, capture_output=True)

    def _listens(self) -> bool:
        assert self._process.poll() is None, (self._folder / "error.log").read_text()
        with suppress(OSError), socket.create_connection(("127.0.0.1", self._port)):
            return True
        return False


if __name__ == "__main__":
    raise SystemExit(0 if program() else "nginx is not installed")
