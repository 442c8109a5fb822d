"""The shop's database, and the servers that the benchmarks start on loopback."""

import os
import shutil
import socket
import subprocess
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

from make_shop import script


@dataclass
class Shop:
    putlog: str
    folder: Path
    engine: str
    database: str

    @staticmethod
    def in_sqlite(putlog: str, folder: Path, orders: int) -> "Shop":
        path = str(folder / f"shop-{orders}.db")
        run(["sqlite3", path], "PRAGMA cache_size = -500000;" + script("sqlite", orders))
        return Shop(putlog, folder, "SQLite", path)

    @staticmethod
    def in_postgres(putlog: str, folder: Path, url: str, orders: int) -> "Shop":
        # The generator's keys are right, and checking them would take most of the time.
        run(["psql", "-q", url], "SET session_replication_role = replica;" + script("postgres", orders))
        return Shop(putlog, folder, "PostgreSQL", url)

    def execute(self, sql: str) -> None:
        run(["sqlite3", self.database] if self.engine == "SQLite" else ["psql", "-q", self.database], sql)


def run(command: list[str], text: str = "", folder: Path | None = None) -> str:
    done = subprocess.run(command, input=text, cwd=folder, text=True, stdout=subprocess.PIPE, check=True)
    return done.stdout


def free_port() -> int:
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return int(listener.getsockname()[1])


@contextmanager
def serving(command: list[str], port: int, folder: Path) -> Iterator[int]:
    """Gives the process's id, once its port answers."""
    with subprocess.Popen(command, cwd=folder, stdout=subprocess.DEVNULL) as process:
        try:
            while process.poll() is None and not answers(port):
                time.sleep(0.01)
            yield process.pid
        finally:
            process.terminate()


def answers(port: int) -> bool:
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


@contextmanager
def postgres_server() -> Iterator[str]:
    """Gives the URL of a server of its own, which will not run as root."""
    programs = Path(shutil.which("initdb") or max(Path("/usr/lib/postgresql").glob("*/bin/initdb"))).parent
    as_owner, port = ["runuser", "-u", "postgres", "--"] if os.getuid() == 0 else [], free_port()
    with tempfile.TemporaryDirectory() as folder:
        if as_owner:
            shutil.chown(folder, "postgres")
        control = [*as_owner, str(programs / "pg_ctl"), "-s", "-D", folder]
        run([*control, "init", "-o", "-U bench -A trust -E UTF8"], folder=Path(folder))
        options = f"-p {port} -k {folder} -c listen_addresses=127.0.0.1"
        run([*control, "start", "-l", f"{folder}/log", "-o", options], folder=Path(folder))
        try:
            yield f"postgres://bench@127.0.0.1:{port}/postgres"
        finally:
            run([*control, "stop", "-m", "immediate"], folder=Path(folder))


@contextmanager
def mariadb_server() -> Iterator[int]:
    """Gives the port of a server of its own."""
    port, user = free_port(), ["--user=root"] if os.getuid() == 0 else []
    with tempfile.TemporaryDirectory() as folder:
        options = ["--no-defaults", f"--datadir={folder}", f"--log-error={folder}/log", *user]
        run(["mariadb-install-db", *options, "--auth-root-authentication-method=normal"])
        server = [shutil.which("mariadbd") or "/usr/sbin/mariadbd", *options, f"--socket={folder}/socket"]
        with serving([*server, "--bind-address=127.0.0.1", f"--port={port}"], port, Path(folder)):
            yield port


def megabytes(pid: int, field: str) -> float:
    """A figure of /proc's, for a process and its children."""
    status = Path(f"/proc/{pid}/status").read_text()
    own = int(status.split(f"{field}:")[1].split()[0]) * 1024 / 1e6
    children = Path(f"/proc/{pid}/task/{pid}/children").read_text().split()
    return own + sum(megabytes(int(child), field) for child in children)
