"""Rise and set times, and the selected satellite's pass, cached from one frame to the next."""

import math
from functools import lru_cache, partial

import numpy as np

from skydop_engine.arrays import FloatArray
from skydop_engine.sky import passes
from skydop_engine.sky.scene import Scene
from skydop_tui.kit.state.frame import Frame

_MOST_SEARCHED = 1000
# A result is kept while the satellites move this far, so that most frames find it in the cache.
_RENEW_EVERY_DEG = 5
_JUST_AFTER_SHARE = 0.01  # Of the time between renewals.
_pass_at = lru_cache(maxsize=2)(passes.pass_at)


def crossings_s(frame: Frame) -> FloatArray | None:
    """When each satellite next rises or sets; None for a sky too large to search.

    It is infinite for one that stays up or down, and NaN where the search is still under way.
    """
    scene = frame.scene
    count = len(scene.orbits.satellites)
    if count > _MOST_SEARCHED:
        return None

    # Rising and setting do not depend on the mask, the model or the selection.
    subject = scene.orbits, scene.observer, scene.rotation
    earlier, fresh = frame.jobs.peek("rises", subject)
    start_s = _search_start_s(scene, frame.time_s, earlier if fresh else None)
    search = partial(passes.next_crossings, scene, start_s)
    found, fresh = frame.jobs.get("rises", subject, start_s, search, frame.eager)

    times_s = np.full(count, np.nan)
    if found is not None and fresh:
        holds_now = (found.since_s <= frame.time_s) & (frame.time_s < found.times_s)
        times_s[holds_now] = found.times_s[holds_now]
    return times_s


def _search_start_s(scene: Scene, time_s: float, earlier: passes.Crossings | None) -> float:
    """The time to search from: the last renewal, or just after a crossing that has gone by."""
    renewal_s = _last_renewal_s(scene, time_s)
    if earlier is None:
        return renewal_s
    last_search_s = float(earlier.since_s[earlier.since_s <= time_s].max(initial=renewal_s))
    last_crossing_s = float(earlier.times_s[earlier.times_s <= time_s].max(initial=renewal_s - 1))
    just_after_s = last_crossing_s + _JUST_AFTER_SHARE * _renewal_step_s(scene)
    return max(last_search_s, min(just_after_s, time_s))


def current_pass(scene: Scene, index: int, time_s: float) -> passes.PassTrack | None:
    """The pass that a satellite is on, or else its next one."""
    latest = _pass_at(scene, index, _last_renewal_s(scene, time_s))
    if latest is not None and latest.set_s is not None and latest.set_s < time_s:
        return _pass_at(scene, index, latest.set_s + 1)
    return latest


def _renewal_step_s(scene: Scene) -> float:
    return _RENEW_EVERY_DEG * passes.degree_step_s(scene)


def _last_renewal_s(scene: Scene, time_s: float) -> float:
    step_s = _renewal_step_s(scene)
    return math.floor(time_s / step_s) * step_s
