"""The time from starting Putlog to its first list, on a schema of 1,000 tables."""

import statistics
import time
from pathlib import Path

from pages import Site
from shop import free_port, mariadb_server, postgres_server, run, serving

TABLES = 1000


def report(putlog: str, folder: Path) -> None:
    print("\n| 1,000 tables | Seconds to the first list |\n| --- | --- |")
    path = str(folder / "wide.db")
    run(["sqlite3", path], f"BEGIN; {schema()} COMMIT;")
    measure(putlog, folder, "SQLite", path)
    with postgres_server() as url:
        run(["psql", "-q", url], schema())
        measure(putlog, folder, "PostgreSQL", url)
    with mariadb_server() as port:
        client = ["mariadb", "--no-defaults", "-h127.0.0.1", f"-P{port}", "-uroot"]
        run(client, f"CREATE DATABASE wide; USE wide; {schema()}")
        measure(putlog, folder, "MariaDB", f"mysql://root@127.0.0.1:{port}/wide")


def schema() -> str:
    """Each table has ten columns, a check, a unique index and two foreign keys, one of them to the first table."""
    return "\n".join(
        f"CREATE TABLE t{n} (id bigint PRIMARY KEY, name varchar(80) NOT NULL UNIQUE, note text, day date,"
        f" amount decimal(10, 2) CHECK (amount >= 0), is_open boolean, code varchar(10), size int,"
        f" owner_id bigint, parent_id bigint, FOREIGN KEY (owner_id) REFERENCES t0 (id),"
        f" FOREIGN KEY (parent_id) REFERENCES t{n // 2} (id));"
        for n in range(TABLES)
    )


def measure(putlog: str, folder: Path, engine: str, database: str) -> None:
    (folder / "putlog.toml").write_text("")
    times = []
    for _ in range(5):
        port, started = free_port(), time.perf_counter()
        with serving([putlog, "serve", database, "--no-auth", "--listen", f"127.0.0.1:{port}"], port, folder) as pid:
            assert 'data-scaffold="t999"' in Site(port, pid).get("/t999")
            times.append(time.perf_counter() - started)
    print(f"| {engine} | {statistics.median(times):.2f} |")
