"""The next time that a satellite comes into use or leaves it, and the DOP changes much."""

import math
from dataclasses import dataclass, field
from enum import Enum, auto

import numpy as np

from skydop_engine.accuracy.dop import Dop, DopSeries, NoFix, concatenated, dop_series
from skydop_engine.accuracy.least_squares import SINGULAR_DOP
from skydop_engine.arrays import FloatArray
from skydop_engine.geodesy.frames import angles_from_enu
from skydop_engine.jobs import Job
from skydop_engine.orbits.satellite import Satellite
from skydop_engine.sky.passes import degree_step_s
from skydop_engine.sky.scene import Scene
from skydop_engine.sky.sightlines import exact_sightlines
from skydop_engine.sky.snapshot import dop_with_lags, sightlines_along

MOST_SATELLITES = 1000
"""In a larger sky no one satellite matters, and a scan would be slow."""

_STEPS_AHEAD = 300  # About five hours for GPS, as far as the forecast goes.
_STEPS_PER_BLOCK = 60
_LARGE_LOG_RATIO = math.log(1.1)
_NOTICEABLE_LOG_RATIO = math.log(1.01)


class Edge(Enum):
    """What a satellite passes as it comes into use or leaves it."""

    CUTOFF = auto()
    CURTAIN = auto()
    HORIZON = auto()
    ORBIT = auto()  # Its health changes, or its orbit begins or ends.


@dataclass(frozen=True)
class Event:
    """A change of the satellites in use. `time_s` is the first whole second after it."""

    time_s: float
    satellite: Satellite
    appears: bool
    edge: Edge
    dop: Dop | NoFix


@dataclass(frozen=True, eq=False)
class Changes:
    """The steps of a scan in which the satellites in use change, and the PDOP noticeably with them.

    `log_ratios` has the size of the change in the logarithm of the PDOP, for each of `starts_s`.
    """

    span_s: tuple[float, float]
    starts_s: FloatArray
    log_ratios: FloatArray
    events: dict[float, Event | None] = field(default_factory=dict)
    """The steps that have been searched to the second, by their starts."""

    def covers(self, time_s: float) -> bool:
        """Whether a time lies in the first half of the scan, so that enough is ahead of it."""
        start_s, end_s = self.span_s
        return start_s <= time_s < (start_s + end_s) / 2


def scan_start_s(scene: Scene, time_s: float) -> float:
    """Where to start the scan that serves a time. It stays the same for about an hour of GPS."""
    block_s = _STEPS_PER_BLOCK * _step_s(scene)
    return math.floor(time_s / block_s) * block_s


def scan(scene: Scene, start_s: float) -> Job[Changes]:
    """Find the changes over half an orbit: for GPS, the five hours of the forecast and one more."""
    times_s = start_s + _step_s(scene) * np.arange(_STEPS_AHEAD + _STEPS_PER_BLOCK + 1.0)
    systems = scene.systems[scene.eligible]
    used_parts = []
    dop_parts = []
    for run, (directions, used) in sightlines_along(scene, times_s):
        used_parts.append(used)
        dop_parts.append(dop_series(directions, scene.model, used, systems))
        if run.stop < len(times_s):
            yield run.stop / len(times_s)

    used = np.concatenate(used_parts)
    satellites_change = (used[1:] != used[:-1]).any(axis=1)
    log_ratios = np.abs(np.diff(_log_pdop(concatenated(dop_parts))))
    kept = satellites_change & (log_ratios > _NOTICEABLE_LOG_RATIO)
    return Changes((start_s, float(times_s[-1])), times_s[:-1][kept], log_ratios[kept])


def next_event(scene: Scene, changes: Changes, time_s: float) -> Event | None:
    """The first event after a time that changes the PDOP by a tenth, or else the largest one."""
    ahead = changes.starts_s + _step_s(scene) > time_s
    starts_s = changes.starts_s[ahead]
    # All large changes rank alike, so the earliest of them comes first.
    sizes = np.minimum(changes.log_ratios[ahead], _LARGE_LOG_RATIO)
    for start_s in starts_s[np.lexsort((starts_s, -sizes))].tolist():
        if start_s not in changes.events:
            changes.events[start_s] = _event_within(scene, start_s)
        event = changes.events[start_s]
        if event is not None and event.time_s > time_s:
            return event
    return None


def _step_s(scene: Scene) -> int:
    """The whole seconds in which the fastest satellite moves half a degree."""
    return max(round(degree_step_s(scene) / 2), 1)


def _log_pdop(series: DopSeries) -> FloatArray:
    """The logarithm of the PDOP. No fix counts as SINGULAR_DOP, so that differences are finite."""
    return np.log(np.minimum(series.pdop_or_inf, SINGULAR_DOP))


def _event_within(scene: Scene, start_s: float) -> Event | None:
    """The largest change within one step of a scan, found second by second."""
    times_s = start_s + np.arange(_step_s(scene) + 1.0)
    eligible = np.flatnonzero(scene.eligible)
    used_first, used_last = exact_sightlines(scene, times_s[[0, -1]], eligible).used
    changing = eligible[used_first != used_last]
    if not len(changing):
        return None

    # The DOP is computed in pairs: a second before each satellite's change, and just after it.
    directions, used = exact_sightlines(scene, times_s, changing)
    change_seconds = (used != used[0]).argmax(axis=0)
    pairs = np.column_stack([change_seconds - 1, change_seconds])
    series = dop_with_lags(scene, times_s[pairs.ravel()])
    before, after = _log_pdop(series).reshape(-1, 2).T
    largest = int(np.abs(after - before).argmax())

    second = int(change_seconds[largest])
    appears = bool(used[-1, largest])
    hidden_second = second - 1 if appears else second
    return Event(
        time_s=float(times_s[second]),
        satellite=scene.orbits.satellites[changing[largest]],
        appears=appears,
        edge=_edge_hiding(scene, directions[hidden_second, largest]),
        dop=series.at(2 * largest + 1),
    )


def _edge_hiding(scene: Scene, direction_enu: FloatArray) -> Edge:
    """What keeps a satellite in this direction out of use."""
    azimuth_deg, elevation_deg = angles_from_enu(direction_enu[None])
    mask = scene.mask
    if scene.whole_sphere or not mask.hides(azimuth_deg, elevation_deg)[0]:
        return Edge.ORBIT
    if elevation_deg[0] < mask.cutoff_deg:
        return Edge.CUTOFF
    if any(curtain.hides(azimuth_deg, elevation_deg)[0] for curtain in mask.curtains):
        return Edge.CURTAIN
    return Edge.HORIZON
