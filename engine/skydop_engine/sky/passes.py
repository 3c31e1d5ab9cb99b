"""Satellites' paths across the sky, and when they rise and set.

Samples fall on whole multiples of a step, so that a path holds still while time moves.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from skydop_engine.arrays import EVERY, BoolArray, FloatArray, Subset
from skydop_engine.geodesy.earth import SIDEREAL_DAY_S
from skydop_engine.geodesy.frames import angles_from_enu
from skydop_engine.geodesy.timescales import DAY_S
from skydop_engine.jobs import Job, slices
from skydop_engine.sky.scene import Scene

_SAMPLES_PER_BRACKET = 61  # To narrow a rise or a set that lies between two samples.
_SAMPLES_PER_TRACK = 720
# The search for the next rise or set covers two revolutions, in steps of two degrees.
_SEARCH_STEP_DEG = 2
_SEARCH_STEPS = 360
_SATELLITES_PER_STEP = 40


@dataclass(frozen=True, eq=False)
class Tracks:
    """Directions at some times (T,), in arrays of shape (T, S); NaN where there is no orbit."""

    times_s: FloatArray
    azimuth_deg: FloatArray
    elevation_deg: FloatArray
    hidden: BoolArray


@dataclass(frozen=True, eq=False)
class PassTrack:
    """A satellite's path above the horizon. An end is None if it is unknown or over a day away."""

    track: Tracks
    rise_s: float | None
    set_s: float | None

    @property
    def highest_deg(self) -> float:
        return float(np.nanmax(self.track.elevation_deg, initial=-90))


def degree_step_s(scene: Scene) -> float:
    """The time in which the fastest satellite, or else the Earth, turns by one degree."""
    return min(scene.orbits.period_s, SIDEREAL_DAY_S) / 360


def tracks(scene: Scene, times_s: FloatArray, subset: Subset = EVERY) -> Tracks:
    """Where some satellites are at some times, and whether the mask hides them."""
    directions = scene.directions_enu(times_s, subset)
    azimuth_deg, elevation_deg = angles_from_enu(directions)
    return Tracks(times_s, azimuth_deg, elevation_deg, hidden=~scene.open_towards(directions))


def joined(parts: Sequence[Tracks]) -> Tracks:
    """The tracks of the same satellites over one stretch of time after another."""
    return Tracks(
        np.concatenate([part.times_s for part in parts]),
        np.concatenate([part.azimuth_deg for part in parts]),
        np.concatenate([part.elevation_deg for part in parts]),
        np.concatenate([part.hidden for part in parts]),
    )


def pass_at(scene: Scene, index: int, time_s: float) -> PassTrack | None:
    """The pass that a satellite is on, or else its next one; None if it stays down for a day.

    At the geocentre nothing sets, and the pass is one revolution.
    """
    if scene.whole_sphere:
        return _revolution(scene, index, time_s)

    scan = _Scan(scene, index, time_s, time_s)
    ahead = np.flatnonzero(scan.up & (scan.times_s >= time_s))
    return scan.pass_through(int(ahead[0])) if len(ahead) else None


def passes_between(scene: Scene, index: int, start_s: float, end_s: float) -> Iterator[PassTrack]:
    """Every pass that a satellite is on at some time from a start to an end, whole and in order."""
    if scene.whole_sphere:
        yield _revolution(scene, index, start_s)
        return

    scan = _Scan(scene, index, start_s, end_s)
    up_within = scan.up & (scan.times_s >= start_s) & (scan.times_s <= end_s)
    first_of_each_pass = np.flatnonzero(up_within[1:] & ~up_within[:-1]) + 1
    for sample in first_of_each_pass.tolist():
        yield scan.pass_through(sample)


def _revolution(scene: Scene, index: int, time_s: float) -> PassTrack:
    """One turn of an orbit, centred on a time."""
    step_s = degree_step_s(scene)
    times_s = (round(time_s / step_s) + np.arange(-180, 180.5, 0.5)) * step_s
    return PassTrack(tracks(scene, times_s, np.array([index])), rise_s=None, set_s=None)


class _Scan:
    """Whether one satellite is up at each sample, from a day before a span to a day after it."""

    def __init__(self, scene: Scene, index: int, start_s: float, end_s: float) -> None:
        self._scene = scene
        self._index = index

        step_s = degree_step_s(scene)
        steps_per_day = math.ceil(DAY_S / step_s)
        first_step = math.floor(start_s / step_s)
        last_step = math.floor(end_s / step_s)
        steps = np.arange(first_step - steps_per_day, last_step + steps_per_day + 1)
        self._first_step_s = first_step * step_s

        # The span's ends are samples too, or the last moments of a pass would be missed.
        self.times_s: FloatArray = np.union1d(steps * step_s, [start_s, end_s])
        self.up = clearances_at(scene, index, self.times_s) >= 0
        self._down = np.flatnonzero(~self.up)

    def pass_through(self, sample: int) -> PassTrack:
        """The pass that holds a sample at which the satellite is up."""
        scene = self._scene
        index = self._index
        downs_before = int(np.searchsorted(self._down, sample))

        # Where the pass has no end, its track is drawn for half a day.
        rise_s = None
        first_s = self._first_step_s - DAY_S / 2
        if downs_before > 0:
            last_down = self._down[downs_before - 1]
            first_s = self.times_s[last_down + 1]
            rise_s = crossing_s(scene, index, self.times_s[last_down], first_s)

        set_s = None
        last_s = max(self._first_step_s, first_s) + DAY_S / 2
        if downs_before < len(self._down):
            next_down = self._down[downs_before]
            last_s = self.times_s[next_down - 1]
            set_s = crossing_s(scene, index, last_s, self.times_s[next_down])

        start_s = first_s if rise_s is None else rise_s
        end_s = last_s if set_s is None else set_s
        times_s = np.linspace(start_s, end_s, _SAMPLES_PER_TRACK)
        return PassTrack(tracks(scene, times_s, np.array([index])), rise_s, set_s)


def clearances_at(scene: Scene, index: int, times_s: FloatArray) -> FloatArray:
    """`Scene.clearances` of one satellite at some times, shape (T,)."""
    return scene.clearances(scene.directions_enu(times_s, np.array([index])))[:, 0]


def crossing_s(scene: Scene, index: int, before_s: float, after_s: float) -> float | None:
    """When a satellite rises or sets between two samples; None if its orbit begins or ends."""
    times_s = np.linspace(before_s, after_s, _SAMPLES_PER_BRACKET)
    clearances = clearances_at(scene, index, times_s)
    time_s = float(_first_crossings_s(times_s, clearances[:, None])[0])
    return time_s if math.isfinite(time_s) else None


@dataclass(frozen=True, eq=False)
class Crossings:
    """When each satellite next rises or sets, shape (S,); infinite if not in two revolutions.

    `since_s` is the time from which each satellite's search began.
    """

    times_s: FloatArray
    since_s: FloatArray


def next_crossings(scene: Scene, time_s: float, earlier: Crossings | None = None) -> Job[Crossings]:
    """Find each next rise or set, reusing what still holds of an `earlier` search of the scene."""
    count = len(scene.orbits.satellites)
    step_s = _SEARCH_STEP_DEG * degree_step_s(scene)
    next_s = np.full(count, np.inf)
    since_s = np.full(count, time_s)
    wanted = np.full(count, not scene.whole_sphere)

    if earlier is not None:
        still_ahead = (earlier.since_s <= time_s) & (time_s < earlier.times_s)
        recent = time_s - earlier.since_s < _SEARCH_STEPS / 2 * step_s
        kept = still_ahead & recent
        next_s[kept] = earlier.times_s[kept]
        since_s[kept] = earlier.since_s[kept]
        wanted &= ~kept

    times_s = (math.floor(time_s / step_s) + np.arange(_SEARCH_STEPS + 1)) * step_s
    times_s[0] = time_s
    indices = np.flatnonzero(wanted)
    for run in slices(len(indices), _SATELLITES_PER_STEP):
        if run.start:
            yield run.start / len(indices)
        clearances = scene.clearances(scene.directions_enu(times_s, indices[run]))
        next_s[indices[run]] = _first_crossings_s(times_s, clearances)
    return Crossings(next_s, since_s)


def _first_crossings_s(times_s: FloatArray, clearances: FloatArray) -> FloatArray:
    """The first zero of each column of (T, S), by linear interpolation; infinite for none."""
    # Where an orbit ends the clearance is NaN, which is neither above nor below.
    above = clearances >= 0
    below = clearances < 0
    crosses = (above[1:] & below[:-1]) | (below[1:] & above[:-1])

    first = crosses.argmax(axis=0)
    columns = np.arange(clearances.shape[1])
    crossed = crosses[first, columns]
    before, after = clearances[first, columns], clearances[first + 1, columns]
    share_of_step = before / np.where(crossed, before - after, 1.0)
    crossings_s = times_s[first] + share_of_step * np.diff(times_s)[first]
    return np.asarray(np.where(crossed, crossings_s, np.inf))
