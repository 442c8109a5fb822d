"""The same pages from Putlog and from Django admin, each logged in and uncompressed."""

import html
import http.client
import os
import re
import statistics
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from shop import Shop, free_port, megabytes, run, serving

COLUMNS = '["id", "reference", "customer_id", "staff_id", "status", "ordered_at", "total", "gift", "note"]'
NINE_COLUMNS = f"scaffolds.orders.list.columns = {COLUMNS}"
ONLY_ORDERS = "defaults.hidden = true\nscaffolds.orders.hidden = false"
SECONDS_OF_LOAD = 4
# A shared machine's speed drifts, so what is compared is measured by turns.
ROUNDS = 5

# Putlog's path, Django's, and what both pages must have.
PAGES = {
    "First page": ("/orders", "/shop_admin/order/", "R100000025"),
    "page=39000": ("/orders?page=39000", "/shop_admin/order/?p=39000", "R100975000"),
    "Sort by total": ("/orders?sort=total", "/shop_admin/order/?o=7", "R100099500"),
    "Search": ("/orders?q=R100777777", "/shop_admin/order/?q=R100777777", "/777777/"),
    "Edit form": ("/orders/7/edit", "/shop_admin/order/7/change/", "Customer 55434"),
}


@dataclass
class Site:
    port: int
    pid: int
    cookie: str = ""

    def get(self, path: str) -> str:
        return html.unescape(self.timed(path, 1)[1])

    def timer(self, path: str, expected: str) -> Callable[[], float]:
        return partial(self.milliseconds, path, expected)

    def milliseconds(self, path: str, expected: str) -> float:
        median, page = self.timed(path, 200)
        assert expected in html.unescape(page), f"{path} lacks {expected}"
        return median

    def timed(self, path: str, most: int) -> tuple[float, str]:
        """The median of up to `most` requests, or of as many as start in half a second."""
        connection, times, page = http.client.HTTPConnection("127.0.0.1", self.port), list[float](), b""
        while len(times) < most and sum(times) < 0.5:
            started = time.perf_counter()
            connection.request("GET", path, headers={"Cookie": self.cookie})
            response = connection.getresponse()
            page = response.read()
            times.append(time.perf_counter() - started)
            assert response.status == 200, f"{path} answered {response.status}"
        return statistics.median(times) * 1000, page.decode()

    def throughput(self, path: str) -> float:
        url = f"http://127.0.0.1:{self.port}{path}"
        output = run(["wrk", "-t1", "-c8", f"-d{SECONDS_OF_LOAD}s", "-H", f"Cookie: {self.cookie}", url])
        assert "Non-2xx" not in output, output
        return float(output.split("Requests/sec:")[1].split()[0])


def by_turns(*measures: Callable[[], float]) -> list[float]:
    rounds = [[measure() for measure in measures] for _ in range(ROUNDS)]
    return [statistics.median(figures) for figures in zip(*rounds, strict=True)]


def compare(shop: Shop) -> None:
    print(f"\n| {shop.engine} | Django admin | Putlog | Times better |\n| --- | --- | --- | --- |")
    with django(shop) as theirs:
        with putlog(shop, NINE_COLUMNS) as ours:
            add_load(theirs, ours)
            for name, page in PAGES.items():
                add_page(name, page, theirs, ours)
            add_links(ours)
        (shop.folder / "putlog.toml").write_text(ONLY_ORDERS)
        shop.execute(run([shop.putlog, "check", shop.database], folder=shop.folder))
        with putlog(shop, NINE_COLUMNS) as ours:
            add_page("Search with the indexes that `check` prints", PAGES["Search"], theirs, ours)


def add_load(theirs: Site, ours: Site) -> None:
    own_path, their_path, _ = PAGES["First page"]
    their_rate, rate = by_turns(partial(theirs.throughput, their_path), partial(ours.throughput, own_path))
    print(f"| First page, requests a second | {their_rate:.0f} | {rate:.0f} | {rate / their_rate:.1f} |")
    add_row("Resident memory after that, MB", megabytes(theirs.pid, "VmRSS"), megabytes(ours.pid, "VmRSS"))


def add_page(name: str, page: tuple[str, str, str], theirs: Site, ours: Site) -> None:
    own_path, their_path, expected = page
    add_row(f"{name}, ms", *by_turns(theirs.timer(their_path, expected), ours.timer(own_path, expected)))


def add_links(ours: Site) -> None:
    footer = ours.get("/orders/-/total?page=39000")
    own_path, _, first_order = PAGES["First page"]
    for name, expected in [("next", "R100975025"), ("previous", "R100974951"), ("page-40000", "R101000000")]:
        url = re.findall(rf'-{name}"[^>]*? href="([^"]+)"', footer)[0]
        first, linked = by_turns(ours.timer(own_path, first_order), ours.timer(url, expected))
        print(f"| The link `{name}` from page 39000, ms | | {linked:.1f} | {linked / first:.1f} first pages |")


def scale(small: Shop, large: Shop) -> None:
    print(f"\n| {small.engine}, no settings, ms | 1,000,000 orders | 10,000,000 | Times as long |")
    print("| --- | --- | --- | --- |")
    with putlog(small, "") as one, putlog(large, "") as ten:
        for path in ["/orders", "/orders/7/row", "/orders/7/edit", "/customers/55434/nested/orders"]:
            few, many = by_turns(one.timer(path, "R100000007"), ten.timer(path, "R100000007"))
            print(f"| `{path}` | {few:.1f} | {many:.1f} | {many / few:.1f} |")


def add_row(name: str, theirs: float, ours: float) -> None:
    print(f"| {name} | {theirs:.0f} | {ours:.1f} | {theirs / ours:.1f} |")


@contextmanager
def putlog(shop: Shop, settings: str) -> Iterator[Site]:
    """Logged in, and then started again, so that its memory is not that of a password hash."""
    port, state = free_port(), ["--state", f"sqlite:state-{time.time_ns()}.db"]
    (shop.folder / "putlog.toml").write_text(settings)
    run([shop.putlog, "user", "add", "bench", "--role", "admin", "--password-stdin", *state], "benchmark", shop.folder)
    command = [shop.putlog, "serve", shop.database, "--listen", f"127.0.0.1:{port}", *state]
    with serving(command, port, shop.folder):
        connection, form = http.client.HTTPConnection("127.0.0.1", port), "application/x-www-form-urlencoded"
        connection.request("POST", "/-/login", "username=bench&password=benchmark", {"Content-Type": form})
        cookie = connection.getresponse().headers["Set-Cookie"].split(";")[0]
        connection.close()
    with serving(command, port, shop.folder) as pid:
        yield Site(port, pid, cookie)


@contextmanager
def django(shop: Shop) -> Iterator[Site]:
    port, here = free_port(), str(Path(__file__).parent.resolve())
    os.environ.update(SHOP_DATABASE=shop.database, DJANGO_SETTINGS_MODULE="shop_admin.settings", PYTHONPATH=here)
    cookie = run([sys.executable, "-m", "shop_admin.log_in"]).strip()
    server = [sys.executable, "-m", "gunicorn", "-w2", "--log-level=error", f"-b127.0.0.1:{port}"]
    with serving([*server, "django.core.wsgi:get_wsgi_application()"], port, shop.folder) as pid:
        site = Site(port, pid, cookie)
        site.get("/")
        yield site
