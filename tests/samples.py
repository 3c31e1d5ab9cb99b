"""Inputs for tests: almanacs of our own making, and the way to the reference data."""

import math
import os
import shutil
from functools import cache
from pathlib import Path

import pytest

from skydop_tui.storage.orbits import load_orbits

ROOT = Path(__file__).resolve().parent.parent
SHARED = ROOT.parent / "shared"
needs_shared = pytest.mark.skipif(
    not (SHARED / "data").is_dir(), reason="the reference data in ../shared/data is absent"
)


def program(name):
    """The path of a program that a test needs. CI installs them all, so there it never skips."""
    path = shutil.which(name, path=f"{os.environ['PATH']}{os.pathsep}/usr/sbin")
    if path is None and not os.environ.get("CI"):
        pytest.skip(f"{name} is not installed")
    assert path, f"{name} is not installed"
    return path


# Week 261 of the third era, at this time of week, is 2024-04-13 12:00:18 GPS time: noon UTC.
ALMANAC_TIME = "2024-04-13T12:00Z"
ALMANAC_TOW_S = 6 * 86400 + 12 * 3600 + 18
ALMANAC_GPS_S = (2048 + 261) * 604800.0 + ALMANAC_TOW_S


@cache
def real_orbits(name):
    """The orbits in one of the reference files, and its warnings."""
    (path,) = (SHARED / "data/orbits").glob(f"*/{name}")
    (orbits,), warnings = load_orbits([str(path)])
    return orbits, warnings


def yuma_record(
    number, *, week=261, health=0, node=0.0, mean=0.0, root_a=5153.6, eccentricity=0.01, tilt=0.96
):
    return f"""******** Week {week} almanac for PRN-{number:02} ********
ID:                         {number:02}
Health:                     {health:03}
Eccentricity:               {eccentricity:.10E}
Time of Applicability(s):   {ALMANAC_TOW_S:.4f}
Orbital Inclination(rad):   {tilt:.10f}
Rate of Right Ascen(r/s):  -0.8000000000E-008
SQRT(A)  (m 1/2):           {root_a:.6f}
Right Ascen at Week(rad):   {node:.10E}
Argument of Perigee(rad):   0.000000000
Mean Anom(rad):             {mean:.10E}
Af0(s):                     0.0000000000E+000
Af1(s/s):                   0.0000000000E+000
week:                        {week}

"""


def yuma_almanac(first=1, root_a=5153.6, week=261, unhealthy=(4,)):
    """24 satellites in six planes."""
    return "".join(
        yuma_record(
            first + index,
            week=week,
            health=63 * (first + index in unhealthy),
            node=index // 4 * math.pi / 3 - math.pi,
            mean=index % 4 * math.pi / 2 + index // 4 * 0.26 + first / 50 - math.pi,
            root_a=root_a,
        )
        for index in range(24)
    )
