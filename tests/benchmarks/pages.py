"""The size of some pages, and the time of each beside that of the same command's table.

python tests/benchmarks/pages.py
"""

import os
import sys
import tempfile
import time
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parent.parent))
from driving import command
from samples import SHARED

GNSS = "celestrak_gnss_2026-04-27.json", "2026-04-28"
STARLINK = "celestrak_starlink_2026-07-24.tle.gz", "2026-07-24"
OBSTACLES = "--mask=10", "--wall=180,10,20", "--tree=60,12,15,8"
SITES = [f"--at=47.{n + 10},19" for n in range(30)]
CASES = {
    "a day at one site": (GNSS, "plan"),
    "31 days at one site": (GNSS, "plan", "--days=31"),
    "a day at 3 sites, compared": (GNSS, "compare", *SITES[:3]),
    "a day at 30 sites, compared": (GNSS, "compare", *SITES),
    "3 hours of Starlink": (STARLINK, "plan", "--hours=3"),
}


def timed(*arguments):
    began_s = time.process_time()
    result = command(*arguments)
    assert result.code == 0, result.err
    return time.process_time() - began_s, result.out


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as home:
        os.environ["SKYDOP_HOME"] = home
        for name, ((file, day), *flags) in CASES.items():
            (orbits,) = (SHARED / "data/orbits").glob(f"*/{file}")
            flags += ["--orbits", orbits, "--time", day, *OBSTACLES]
            (table_s, _), (page_s, page) = timed(*flags), timed(*flags, "--format=html")
            print(f"| {name} | {len(page) / 1000:.0f} kB | {page_s:.1f} s | {table_s:.1f} s |")
