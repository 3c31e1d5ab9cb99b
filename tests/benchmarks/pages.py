"""The size of some pages, and the time of each beside that of the same command's table.

python tests/benchmarks/pages.py

It also times the dashboard's Plan view of Starlink, from its key until nothing is left to compute.
"""

import asyncio
import os
import sys
import tempfile
import time
from pathlib import Path
from statistics import median

sys.path.insert(0, str(Path(__file__).resolve().parent.parent))
from driving import command, dashboard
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


async def time_plan_view(*flags):
    async with dashboard(*flags, size=(120, 40), real_time=True) as board:
        jobs, steps_s = board.session.jobs, []
        await board.until(lambda: not jobs.busy)

        def timed_step(step=jobs.work):
            began_s, outcome = time.process_time(), step()
            steps_s.append(time.process_time() - began_s)
            return outcome

        jobs.work, began_s = timed_step, time.process_time()
        await board.pilot.press("2")
        while jobs.busy:
            await asyncio.sleep(0.05)
        return (
            f"{time.process_time() - began_s:.1f} s, in steps of typically "
            f"{1000 * median(steps_s):.0f} ms and at most {1000 * max(steps_s):.0f} ms"
        )


def orbit_flags(file, day):
    (orbits,) = (SHARED / "data/orbits").glob(f"*/{file}")
    return "--orbits", orbits, "--time", day


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as home:
        os.environ["SKYDOP_HOME"] = home
        for name, (sky, *flags) in CASES.items():
            flags += [*orbit_flags(*sky), *OBSTACLES]
            (table_s, _), (page_s, page) = timed(*flags), timed(*flags, "--format=html")
            print(f"| {name} | {len(page) / 1000:.0f} kB | {page_s:.1f} s | {table_s:.1f} s |")
        for name, mask in {"in the open": (), "behind obstacles": OBSTACLES}.items():
            figures = asyncio.run(time_plan_view(*orbit_flags(*STARLINK), *mask))
            print(f"the Plan view of Starlink, {name}: {figures}")
