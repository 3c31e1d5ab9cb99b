"""Rise and set times, and the selected satellite's pass, cached from one frame to the next."""

import math
from functools import lru_cache, partial

import numpy as np

from skydop_engine.arrays import FloatArray
from skydop_engine.sky import passes
from skydop_engine.sky.scene import Scene
from skydop_tui.kit.state.frame import Frame

_MOST_LISTED = 1000
_pass_at = lru_cache(maxsize=2)(passes.pass_at)


def crossings_s(frame: Frame) -> FloatArray | None:
    """When each satellite next rises or sets; None for a sky too large to search.

    It is infinite for one that stays up or down, and NaN where the search is still under way.
    """
    scene, time_s = frame.scene, frame.time_s
    if len(scene.orbits.satellites) > _MOST_LISTED:
        return None
    # Rising and setting do not depend on the mask, the model or the selection.
    subject = scene.orbits, scene.observer, scene.rotation
    step_s = 5 * passes.degree_step_s(scene)
    start_s = math.floor(time_s / step_s) * step_s
    known, fresh = frame.jobs.peek("rises", subject)
    if known is not None and fresh:
        # Look again from just after the last crossing that has gone by.
        passed_s = known.times_s[known.times_s <= time_s].max(initial=start_s - 1)
        latest_s = known.since_s[known.since_s <= time_s].max(initial=start_s)
        start_s = float(max(start_s, latest_s, min(passed_s + step_s / 100, time_s)))
    search = partial(passes.next_crossings, scene, start_s)
    known, fresh = frame.jobs.get("rises", subject, start_s, search, frame.eager)
    if known is None or not fresh:
        return np.full(len(scene.orbits.satellites), np.nan)
    return np.where((known.since_s <= time_s) & (time_s < known.times_s), known.times_s, np.nan)


def current_pass(scene: Scene, index: int, time_s: float) -> passes.PassTrack | None:
    """The pass that a satellite is on, or else its next one."""
    step_s = 5 * passes.degree_step_s(scene)
    latest = _pass_at(scene, index, math.floor(time_s / step_s) * step_s)
    if latest is not None and latest.set_s is not None and latest.set_s < time_s:
        return _pass_at(scene, index, latest.set_s + 1)
    return latest
