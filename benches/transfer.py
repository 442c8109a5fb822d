"""Export, import and a bulk edit: their time, and the most memory that they take."""

import shutil
import statistics
import time
import urllib.request
from pathlib import Path

from shop import Shop, free_port, megabytes, run, serving


def report(shop: Shop) -> None:
    (shop.folder / "quiet.toml").write_text("defaults.history = false")
    seconds, memory = measured(shop, [shop.putlog, "export", shop.database, "orders", "--output", "all.csv"])
    lines = (shop.folder / "all.csv").read_text().splitlines(keepends=True)
    assert len(lines) == 1_000_001
    (shop.folder / "some.csv").write_text("".join(lines[:100_001]))
    print(f"Export 1,000,000 orders as CSV: {seconds:.1f} s, {memory:.0f} MB")

    empty = shop.folder / "empty.db"
    shutil.copy(shop.database, empty)
    run(["sqlite3", str(empty)], "DELETE FROM order_lines; DELETE FROM orders; VACUUM;")
    shell = ["sqlite3", "target.db", ".import --csv --skip 1 some.csv orders"]
    own = [shop.putlog, "import", "target.db", "orders"]
    for name, command, rows, runs in [
        ("The sqlite3 shell's .import", shell, 100_000, 3),
        ("Import, history off", [*own, "some.csv", "--config", "quiet.toml"], 100_000, 3),
        ("Import, history off", [*own, "all.csv", "--config", "quiet.toml"], 1_000_000, 1),
        ("Import, history on", [*own, "some.csv"], 100_000, 1),
    ]:
        results = [imported(shop, empty, command, rows) for _ in range(runs)]
        seconds, memory = (statistics.median(figures) for figures in zip(*results, strict=True))
        print(f"{name}, {rows:,} orders: {seconds:.2f} s, {memory:.0f} MB")
    bulk_edit(shop)


def imported(shop: Shop, empty: Path, command: list[str], rows: int) -> tuple[float, float]:
    target = shop.folder / "target.db"
    for old in shop.folder.glob("target.db*"):
        old.unlink()
    shutil.copy(empty, target)
    figures = measured(shop, command)
    assert int(run(["sqlite3", str(target), "SELECT count(*) FROM orders"])) == rows
    return figures


def bulk_edit(shop: Shop) -> None:
    """On the 100,000 orders that the last import left."""
    port = free_port()
    command = [shop.putlog, "serve", "target.db", "--no-auth", "--listen", f"127.0.0.1:{port}"]
    with serving(command, port, shop.folder) as pid:
        started, form = time.perf_counter(), b"all=1&operation[note]=set&record[note]=edited"
        urllib.request.urlopen(f"http://127.0.0.1:{port}/orders/-/bulk/edit", form).close()
        seconds, memory = time.perf_counter() - started, megabytes(pid, "VmHWM")
    edited = run(["sqlite3", "target.db", "SELECT count(*) FROM orders WHERE note = 'edited'"], folder=shop.folder)
    assert int(edited) == 100_000
    print(f"Bulk edit of 100,000 orders, history on: {seconds:.0f} s, {memory:.0f} MB")


def measured(shop: Shop, command: list[str]) -> tuple[float, float]:
    started = time.perf_counter()
    run(["time", "-f", "%M", "-o", "memory", *command], folder=shop.folder)
    return time.perf_counter() - started, int((shop.folder / "memory").read_text()) * 1024 / 1e6
