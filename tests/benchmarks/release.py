"""What the checkout costs beside a release, both installed plainly with pip. Linux only.

python tests/benchmarks/release.py                  beside 0.2.0, in three minutes
python tests/benchmarks/release.py OLD [NEW]        each a git revision or a ready venv
python tests/benchmarks/release.py --orbits FILE    also `skydop sky` with these orbits

It exits with 1 if a limit is passed. The two take turns, and each figure is the best of them.
"""

import argparse
import os
import subprocess
import sys
import tempfile
import time
import venv
from functools import partial
from pathlib import Path

from dashboard import SKYDOP, Run

CHECKOUT = Path(__file__).resolve().parents[2]
LAST_RELEASE = "4a43c23"
STARTS = 21
WATCHES = 2
MOST_START_RATIO = 1.5
MOST_ADDED_INSTALL_MB = 10
MOST_OUTPUT_KB_S = 1
MOST_CPU_PERCENT = 3
MOST_MEMORY_MB = 75


def installed(source, folder):
    """The Python of a ready venv, or of a new one with a revision or (for None) the checkout."""
    if source and Path(source, "pyvenv.cfg").exists():
        return Path(source).absolute() / "bin/python"
    project = folder.with_suffix(".tar.gz") if source else CHECKOUT
    if source:
        subprocess.run(["git", "-C", CHECKOUT, "archive", "-o", project, source], check=True)
    venv.create(folder, with_pip=True, symlinks=True)
    # With PYTHONPATH, pip would take what it finds there as installed.
    subprocess.run([folder / "bin/python", "-I", "-m", "pip", "install", "-q", project], check=True)
    return folder / "bin/python"


def install_mb(python):
    return [sum(path.lstat().st_blocks for path in python.parents[1].rglob("*")) * 512 / 1e6]


def sky_ms(flags, home, python):
    began = time.perf_counter()
    command = [python, *SKYDOP, "sky", *flags]
    subprocess.run(command, capture_output=True, check=True, cwd=home, env={"HOME": home})
    return [1000 * (time.perf_counter() - began)]


def start_ms(python):
    with Run(SKYDOP, python) as run:
        os.write(run.line, b"p")
        return 1000 * run.first_frame_s, 1000 * run.until(b"Pole")


def running(python):
    with Run(SKYDOP, python) as run:
        run.watch(6)
        return *run.watch(25), run.memory_mb()


def compare(pythons, measure, turns, limits):
    """Print a row for each figure that `measure` returns. Its limit is a function of the old."""
    samples = [[measure(python) for python in pythons] for _ in range(turns)]
    within = True
    for index, (name, limit) in enumerate(limits.items()):
        old, new = (min(turn[side][index] for turn in samples) for side in (0, 1))
        row = f"{name:26}{old:9.2f}{new:9.2f}{new / old:7.2f}"
        if limit:
            row += f"{limit(old):9.2f}{'' if new <= limit(old) else '  over'}"
            within &= new <= limit(old)
        print(row, flush=True)
    return within


def main(options, scratch):
    pythons = [installed(getattr(options, side), Path(scratch, side)) for side in ("old", "new")]
    skies = {"sky": [], "sky as JSON": ["--format", "json"]}
    if options.orbits:
        skies["sky with orbits"] = ["--orbits", options.orbits.resolve(), "--time", options.time]
    trials = [(install_mb, 1, {"install, MB": lambda old: old + MOST_ADDED_INSTALL_MB})]
    for name, flags in skies.items():
        limits = {f"{name}, ms": lambda old: MOST_START_RATIO * old}
        trials.append((partial(sky_ms, flags, scratch), STARTS, limits))
    trials.append((start_ms, STARTS, {"first frame, ms": None, "first key answered, ms": None}))
    limits = {
        "output, kB/s": lambda _: MOST_OUTPUT_KB_S,
        "CPU, %": lambda _: MOST_CPU_PERCENT,
        "peak memory, MB": lambda _: MOST_MEMORY_MB,
    }
    trials.append((running, WATCHES, limits))
    print(f"{'':26}{'old':>9}{'new':>9}{'ratio':>7}{'limit':>9}")
    return sum(not compare(pythons, *trial) for trial in trials) > 0


if __name__ == "__main__":
    parser = argparse.ArgumentParser(usage=__doc__)
    parser.add_argument("old", nargs="?", default=LAST_RELEASE)
    parser.add_argument("new", nargs="?")
    parser.add_argument("--orbits", type=Path)
    parser.add_argument("--time", default="now", help="a time that the orbits cover")
    with tempfile.TemporaryDirectory() as folder:
        sys.exit(main(parser.parse_args(), folder))
