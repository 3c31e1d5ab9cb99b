"""A round of compass and clinometer readings, as it is typed and listed."""

import math
import re
from collections.abc import Sequence
from itertools import pairwise

from skydop_engine.errors import SkydopError, require_between
from skydop_tui.notation.numbers import parse_number, plain_marks, split_list
from skydop_tui.notation.obstacles.measurements import parse_length_m
from skydop_tui.notation.text import quoted

Reading = tuple[float, ...]
"""A bearing and an elevation in degrees, and perhaps a level distance in metres."""

_MAX_GAP_DEG = 90  # A wider gap between two readings gets a warning.
_MAX_SLOPE_DEG = 89  # Towards the vertical, a slope in per cent grows without bound.
_MIN_DISTANCE_M = 0.01
_MAX_DISTANCE_M = 1e6


def parse_reading(text: str, percent: bool) -> Reading:
    """Parse a bearing, an elevation and perhaps a distance.

    With `percent` the elevation is a slope in per cent. A sign of ° or % after it overrules that.
    """
    parts = _split_reading(text)
    bearing_deg = parse_number(parts[0], "the bearing")
    elevation_deg = _parse_elevation_deg(parts[1], percent=percent)
    require_between("the bearing", bearing_deg, 0, 360, " degrees")
    require_between("the elevation", elevation_deg, -90, 90, " degrees")
    if len(parts) == 2:
        return bearing_deg, elevation_deg

    distance_m = parse_length_m(parts[2], "the distance")
    require_between("the distance", distance_m, _MIN_DISTANCE_M, _MAX_DISTANCE_M, " m")
    return bearing_deg, elevation_deg, distance_m


def _split_reading(text: str) -> list[str]:
    """The two or three values of a reading, each with its unit."""
    spaced = re.sub(" ?/ ?", " ", plain_marks(text))
    units_attached = re.sub(r" (?=[%°mf'])", "", spaced)
    parts = [part.strip() for part in split_list(units_attached)]
    if len(parts) not in (2, 3):
        raise SkydopError(
            f"cannot read {quoted(text)}: type a bearing and an elevation, as in 120 15"
        )

    # 120,15,5 could be 120 and 15.5, unless it has another separator or ends in a unit of length.
    if len(parts) == 3 and not re.search(r"[ ;/]|[mt']$", text.strip()):
        raise SkydopError(
            f"{quoted(text)} may have a decimal comma; put spaces between the numbers"
        )
    return parts


def _parse_elevation_deg(text: str, *, percent: bool) -> float:
    value = parse_number(text.removesuffix("%"), "the elevation")
    if text.endswith("%"):
        percent = True
    elif text.endswith(("°", "deg")):
        percent = False

    if percent:
        return round(math.degrees(math.atan(value / 100)), 4)
    return value


def parse_round(text: str) -> tuple[Reading, ...]:
    """Parse a round on one line, as in 0/20,45/55/12,90/30%. The result is in order of bearing."""
    compact = re.sub(" ?/ ?", "/", plain_marks(text)).strip(" ,;")
    items = re.split(r"[ ,;]+", compact)
    for item in items:
        if item.count("/") not in (1, 2):
            raise SkydopError(
                f"cannot read {quoted(item)} in --readings: give BEARING/ELEVATION for each, with "
                "decimal points, as in 0/20,90/35.5"
            )

    readings = [parse_reading(item, percent=False) for item in items]
    return tuple(_by_bearing(readings))


def slope_percent(elevation_deg: float) -> str:
    """An elevation as a slope in per cent, or nothing if it is nearly vertical."""
    if abs(elevation_deg) >= _MAX_SLOPE_DEG:
        return ""
    return f"{100 * math.tan(math.radians(elevation_deg)):.0f} %"


def typed_reading(reading: Reading) -> str:
    """A reading as it could be typed again. Its ° keeps it from being read as a slope."""
    bearing_deg, elevation_deg = reading[:2]
    text = f"{bearing_deg:.10g} {elevation_deg:.10g}°"
    if len(reading) == 3:
        text += f" {reading[2]:.10g}"
    return text


def gap_warning(readings: Sequence[Reading]) -> str:
    """A warning of the widest gap in a round, if it is wide and the line across it hides sky."""
    points_deg = [reading[:2] for reading in _by_bearing(readings)]
    first_bearing_deg, first_elevation_deg = points_deg[0]
    points_deg.append((first_bearing_deg + 360, first_elevation_deg))

    wide_gaps = []
    for (start_deg, start_top_deg), (end_deg, end_top_deg) in pairwise(points_deg):
        width_deg = end_deg - start_deg
        hides_sky = max(start_top_deg, end_top_deg) > 0
        if hides_sky and width_deg > _MAX_GAP_DEG:
            wide_gaps.append((width_deg, start_deg, end_deg % 360))
    if not wide_gaps:
        return ""

    _, start_deg, end_deg = max(wide_gaps)
    return (
        f"There is no reading from {start_deg:g}° to {end_deg:g}°, so the skyline runs straight "
        "across. If that sky is open, add a 0 at each end."
    )


def _by_bearing(readings: Sequence[Reading]) -> list[Reading]:
    """Readings in order of bearing. Two at one bearing keep their order, which draws a step."""
    return sorted(readings, key=lambda reading: reading[0])
