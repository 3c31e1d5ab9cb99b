"""Ordering visits, beside trying every order and beside always going to the first site that opens.

python tests/benchmarks/ordering.py [orbit file [--time TIME]]

The sites stand between two walls of random bearing and height, under GPS alone, so that each has
only some good time. With an orbit file, the command is timed for 12 of them too.
"""

import math
import os
import random
import subprocess
import sys
import tempfile
import time
from itertools import permutations
from statistics import mean, median

os.environ["OPENBLAS_NUM_THREADS"] = "1"

from skydop_engine.geodesy.observer import Observer
from skydop_engine.jobs import finished
from skydop_engine.planning import schedule
from skydop_engine.planning.comparison import site_plan, windows_s
from skydop_engine.planning.openings import Openings
from skydop_engine.planning.span import Span
from skydop_engine.planning.windows import Limits
from skydop_tui.inputs.scene import SceneRequest
from skydop_tui.storage.sites import Site, save_site

VISIT_S, TRAVEL_S, JOBS = 1200, 600, 20
SPAN, LIMITS = Span(0, 3 * 86400, 30), Limits(4)


def street(chance):
    bearing = chance.randrange(180)
    walls = [f"{bearing + turn},12,{chance.randint(4, 14)}" for turn in (0, 180)]
    return SceneRequest(orbits=["gps-24"], walls=walls).resolve().scene


def end_s(windows, ready_s):
    ends_s = ((max(start_s, ready_s) + VISIT_S, closes_s) for start_s, closes_s in windows)
    return next((end_s for end_s, closes_s in ends_s if end_s <= closes_s), math.inf)


def finish_s(sites):
    last_s = -TRAVEL_S
    for windows in sites:
        last_s = end_s(windows, last_s + TRAVEL_S)
    return last_s


def every_order(sites):
    return min(map(finish_s, permutations(sites)))


def greedy(sites):
    left, last_s = list(sites), -TRAVEL_S
    while left:
        last_s, at = min((end_s(one, last_s + TRAVEL_S), at) for at, one in enumerate(left))
        del left[at]
    return last_s


def skydop(sites, most_exact=schedule.MOST_EXACT):
    usual, schedule.MOST_EXACT = schedule.MOST_EXACT, most_exact
    order = finished(schedule.best_order(Openings.of(sites, VISIT_S, TRAVEL_S))).sites
    schedule.MOST_EXACT = usual
    return finish_s([sites[site] for site in order]) if order else math.inf


def timed(method, jobs):
    spans_s, results = [], []
    for job in jobs:
        began = time.perf_counter()
        results.append(method(job))
        spans_s.append(time.perf_counter() - began)
    return median(spans_s), results


def later(results, best):
    minutes = [(one - least) / 60 for one, least in zip(results, best, strict=True)]
    found = [late for late in minutes if math.isfinite(late)]
    return (
        f"later in {sum(late > 0 for late in minutes)} of {len(minutes)}, by {mean(found):.0f} min "
        f"on average; no order in {len(minutes) - len(found)}"
    )


def time_command(orbits, scenes):
    with tempfile.TemporaryDirectory() as folder:
        os.environ["SKYDOP_HOME"] = folder
        for number, scene in enumerate(scenes):
            save_site(Site(f"P{number}", Observer(47.4 + number / 100, 19), scene.mask))
        line = [sys.executable, "-m", "skydop_tui", "compare", *orbits]
        line += [f"--at=P{number}" for number in range(len(scenes))]
        for flag in ("--daily=08:00-17:00", "--hours=24", "--max-pdop=1"):
            run = [*line, flag]
            span_s, outputs = timed(lambda run: subprocess.check_output(run, text=True), [run] * 3)
            print(f"the command, {flag}: {span_s:.2f} s; {outputs[0].splitlines()[0]}")


def main():
    chance = random.Random(1)
    scenes = [street(chance) for _ in range(120)]
    pool = [windows_s(finished(site_plan(scene, SPAN, LIMITS))) for scene in scenes]
    pool = [windows for windows in pool if finish_s([windows]) < math.inf]
    for count in (8, 12, 13, 16, 30, 60):
        jobs = [chance.sample(pool, count) for _ in range(JOBS)]
        ours_s, ours = timed(skydop, jobs)
        print(f"{count} sites: {1000 * ours_s:.0f} ms")
        print(f"  greedy is {later([*map(greedy, jobs)], ours)}")
        if count == 8:
            brute_s, best = timed(every_order, jobs)
            assert ours == best
            print(f"  every order: {1000 * brute_s:.0f} ms, and the same finish")
        elif schedule.MOST_EXACT < count <= 16:
            best = [skydop(job, most_exact=len(job)) for job in jobs]
            print(f"  beside the exact order, skydop is {later(ours, best)}")
    if len(sys.argv) > 1:
        time_command(["--orbits", sys.argv[1], *sys.argv[2:]], scenes[:12])


if __name__ == "__main__":
    main()
