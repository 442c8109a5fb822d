"""Usage: benches/run [transfer] [sqlite] [postgres] [scale] [start]"""

import sys
import tempfile
from pathlib import Path

import pages
import start
import transfer
from shop import Shop, postgres_server


def main(putlog: str, parts: list[str]) -> None:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        shop = Shop.in_sqlite(putlog, folder, 1_000_000)
        if "transfer" in parts:
            transfer.report(shop)
        if "scale" in parts:
            pages.scale(shop, Shop.in_sqlite(putlog, folder, 10_000_000))
            with postgres_server() as small, postgres_server() as large:
                few = Shop.in_postgres(putlog, folder, small, 1_000_000)
                pages.scale(few, Shop.in_postgres(putlog, folder, large, 10_000_000))
        if "sqlite" in parts:
            pages.compare(shop)
        if "postgres" in parts:
            with postgres_server() as url:
                pages.compare(Shop.in_postgres(putlog, folder, url, 1_000_000))
        if "start" in parts:
            start.report(putlog, folder)


if __name__ == "__main__":
    PARTS = ["transfer", "sqlite", "postgres", "scale", "start"]
    if not set(sys.argv[2:]) <= set(PARTS):
        sys.exit(__doc__)
    main(str(Path(sys.argv[1]).resolve()), sys.argv[2:] or PARTS)
