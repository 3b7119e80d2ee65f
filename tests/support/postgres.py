"""A real PostgreSQL for the tests. Run as a module, it succeeds if one is installed."""

import itertools
import os
import pwd
import shutil
import signal
import subprocess
import tempfile
from contextlib import contextmanager, suppress
from pathlib import Path

import psycopg

from tests.support.network import free_port, wait_until

_INSTALLED_UNDER = (
    "usr/lib/postgresql/*/bin",
    "usr/pgsql-*/bin",
    "opt/homebrew/opt/postgresql*/bin",
    "usr/local/opt/postgresql*/bin",
)


def server_programs() -> Path | None:
    """The folder with `initdb` and `postgres`, which most systems keep off PATH."""
    folders = [Path(found).resolve().parent for found in [shutil.which("initdb")] if found]
    for pattern in _INSTALLED_UNDER:
        folders += sorted(Path("/").glob(pattern), reverse=True)
    return next((folder for folder in folders if (folder / "postgres").exists()), None)


class Cluster:
    def __init__(self, programs: Path):
        self._programs = programs
        self._folder = Path(tempfile.mkdtemp(prefix="webquote-postgres-"))
        self._numbers = itertools.count(1)
        self._process = None
        self._port = free_port()
        self._as_owner = {"cwd": self._folder}
        if os.geteuid() == 0:  # PostgreSQL refuses to run as root.
            nobody = pwd.getpwnam("nobody")
            os.chown(self._folder, nobody.pw_uid, nobody.pw_gid)
            self._as_owner |= {"user": nobody.pw_uid, "group": nobody.pw_gid, "extra_groups": []}
        options = ["--username=webquote", "--auth=trust", "--encoding=UTF8", "--no-locale"]
        subprocess.run(
            [programs / "initdb", "--pgdata=data", "--no-sync", *options],
            check=True,
            stdout=subprocess.DEVNULL,
            **self._as_owner,
        )

    def url(self, database: str) -> str:
        return f"postgresql://webquote@127.0.0.1:{self._port}/{database}"

    def create_database(self, template: str = "template0") -> str:
        name = f"test_{next(self._numbers)}"
        self._execute(f"CREATE DATABASE {name} TEMPLATE {template}")
        return name

    def start(self):
        options = ["-h", "127.0.0.1", "-p", str(self._port), "-k", "", "-c", "fsync=off"]
        with (self._folder / "log").open("ab") as log:
            self._process = subprocess.Popen(
                [self._programs / "postgres", "-D", "data", *options], stderr=log, **self._as_owner
            )
        wait_until(self._answers, "PostgreSQL to start")

    def stop(self):
        self._process.send_signal(signal.SIGINT)
        self._process.wait(30)

    def remove(self):
        self.stop()
        shutil.rmtree(self._folder)

    @contextmanager
    def stopped(self):
        """An outage: connections are dropped, and new ones are refused."""
        self.stop()
        try:
            yield
        finally:
            self.start()

    @contextmanager
    def frozen(self):
        """A worse outage: connections stay open, but nothing answers."""
        others = "SELECT pid FROM pg_stat_activity WHERE application_name = 'webquote'"
        pids = [self._process.pid, *(pid for (pid,) in self._execute(others))]
        _signal_all(pids, signal.SIGSTOP)
        try:
            yield
        finally:
            _signal_all(pids, signal.SIGCONT)

    def _execute(self, statement: str) -> list[tuple]:
        with psycopg.connect(self.url("postgres"), autocommit=True) as connection:
            cursor = connection.execute(statement)
            return cursor.fetchall() if cursor.description else []

    def _answers(self) -> bool:
        assert self._process.poll() is None, (self._folder / "log").read_text()
        try:
            return bool(self._execute("SELECT 1"))
        except psycopg.OperationalError:
            return False


def _signal_all(pids, signal_number):
    for pid in pids:
        with suppress(ProcessLookupError):
            os.kill(pid, signal_number)


if __name__ == "__main__":
    raise SystemExit(0 if server_programs() else "PostgreSQL is not installed")
