"""`passes`: when each satellite rises and sets."""

import math
from dataclasses import dataclass

from skydop_engine.errors import require_between, require_numbers, require_type
from skydop_engine.geodesy.timescales import HOUR_S, require_scene_time
from skydop_engine.orbits.satellite import Satellite
from skydop_engine.planning.span import USUAL_HOURS
from skydop_engine.sky.passes import passes_between
from skydop_engine.sky.scene import Scene

_MOST_HOURS = 366 * 24  # All the samples of one satellite are in memory at once.


@dataclass(frozen=True)
class Pass:
    """A satellite's time above the horizon, or above a negative cut-off.

    An end is None if it is over a day outside the span, or if the orbit ends before it.
    """

    satellite: Satellite
    rise_s: float | None
    set_s: float | None
    highest_deg: float


def passes(scene: Scene, start_s: float, *, hours: float = USUAL_HOURS) -> tuple[Pass, ...]:
    """Every pass that is under way at some time of a span, in order of rising.

    A pass counts whatever hides it, and whether or not its satellite is healthy or selected.
    """
    require_type("scene", scene, Scene, "a Scene")
    require_scene_time("start_s", start_s)
    require_numbers(hours=hours)
    require_between("the span", hours, 0, _MOST_HOURS, " hours")

    start_s = float(start_s)
    end_s = start_s + float(hours) * HOUR_S
    scene = scene.listed_for(start_s)
    found = [
        Pass(satellite, track.rise_s, track.set_s, track.highest_deg)
        for index, satellite in enumerate(scene.orbits.satellites)
        for track in passes_between(scene, index, start_s, end_s)
    ]
    return tuple(sorted(found, key=lambda one: -math.inf if one.rise_s is None else one.rise_s))
