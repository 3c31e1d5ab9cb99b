"""Sightlines without the satellites that cannot be above the cut-off.

One position of a satellite, and the bounds on its motion, can show that it is down for a whole
stretch of time. Those that remain are screened again in each part of the stretch. In a low
constellation that spares most of the work, and it changes no result.
"""

import math
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from skydop_engine.arrays import BoolArray, FloatArray, IntArray, Subset
from skydop_engine.jobs import slices
from skydop_engine.orbits.protocol import RealOrbits
from skydop_engine.sky.scene import Scene
from skydop_engine.sky.sightlines import Sightlines, exact

_STRETCHES_PER_TURN, _PARTS = 5, 3
_ENTRIES_PER_RUN = 8_000
_FEWEST_TIMES, _FEWEST_ENTRIES = 3, 2_000  # In a stretch, for its screening to pay.
_TILT_RAD = math.radians(0.2)  # The most between the vertical and the line from the geocentre.


class Run(NamedTuple):
    """Each site's sightlines at some of the times, to the satellites `among` the eligible."""

    times: slice
    among: Subset
    sights: list[Sightlines]


def exact_runs(
    scenes: Sequence[Scene], times_s: FloatArray, lead_s: float = 0, stride: int = 1
) -> Iterator[Run]:
    """Exact sightlines to every `stride`-th eligible satellite, in runs of a few milliseconds.

    A run leaves out only satellites that are below the first site's cut-off at all its times, and
    for `lead_s` before.
    """
    scene, eligible = scenes[0], np.flatnonzero(scenes[0].eligible)

    def direct(stretch: range, among: IntArray, entries: int) -> Iterator[Run]:
        for within in slices(len(stretch), entries // max(len(among), 1)):
            run = slice(stretch.start + within.start, stretch.start + within.stop)
            yield Run(run, among, [exact(each, times_s[run], eligible[among]) for each in scenes])

    def screened(stretch: range, among: IntArray) -> Iterator[Run]:
        own_s = times_s[stretch.start : stretch.stop]
        among = among[_may_be_up(scene, own_s.min() - lead_s, own_s.max(), eligible[among])]
        each = math.ceil(len(stretch) / _PARTS)
        if each < _FEWEST_TIMES or len(stretch) * len(among) <= _ENTRIES_PER_RUN:
            yield from direct(stretch, among, _ENTRIES_PER_RUN)
        else:
            for within in slices(len(stretch), each):
                yield from screened(stretch[within], among)

    wanted = np.arange(0, len(eligible), stride)
    if worth_screening(scene, times_s, eligible[wanted]):
        for stretch in _stretches(scene, times_s):
            yield from screened(stretch, wanted)
    else:
        yield from direct(range(len(times_s)), wanted, 2 * _ENTRIES_PER_RUN)


def worth_screening(scene: Scene, times_s: FloatArray, subset: IntArray) -> bool:
    orbits = scene.orbits
    if not isinstance(orbits, RealOrbits) or scene.whole_sphere or len(times_s) < _FEWEST_TIMES:
        return False
    each = len(times_s) / len(_stretches(scene, times_s))
    if each < _FEWEST_TIMES or each * len(subset) < _FEWEST_ENTRIES:
        return False
    return bool(np.isfinite(orbits.motion_bounds(times_s[0], times_s[0], subset)).mean() > 0.5)


def _stretches(scene: Scene, times_s: FloatArray) -> list[range]:
    """The runs of times that lie close enough together to be screened by one position."""
    numbers = (times_s - times_s[0]) // (scene.orbits.period_s / _STRETCHES_PER_TURN)
    starts = (np.flatnonzero(np.diff(numbers)) + 1).tolist()
    return [range(*ends) for ends in pairwise([0, *starts, len(times_s)])]


def _may_be_up(scene: Scene, first_s: float, last_s: float, subset: IntArray) -> BoolArray:
    """Which satellites are not surely below the cut-off from one time to another, shape (S,)."""
    assert isinstance(scene.orbits, RealOrbits)
    farthest_m, rates_rad_s = scene.orbits.motion_bounds(first_s, last_s, subset)
    there_m = scene.positions_ecef_m(np.array([(first_s + last_s) / 2]), subset)[0]
    here_m = scene.observer.position_ecef_m(scene.orbits.earth)
    radius_m = float(np.linalg.norm(here_m))
    # Angles are at the geocentre. The sine rule gives that at which a satellite meets the cut-off.
    lowest_rad = max(math.radians(scene.mask.cutoff_deg) - _TILT_RAD, -math.pi / 2)
    reach_rad = np.arccos(np.minimum(radius_m * math.cos(lowest_rad) / farthest_m, 1)) - lowest_rad
    cosines = there_m @ here_m / radius_m / np.sqrt(np.einsum("sk,sk->s", there_m, there_m))
    wait_s = (np.arccos(cosines.clip(-1, 1)) - reach_rad) / rates_rad_s
    return np.asarray(~(wait_s > (last_s - first_s) / 2))  # One with no position may yet get one.
