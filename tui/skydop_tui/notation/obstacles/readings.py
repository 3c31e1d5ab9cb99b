"""A round of compass and clinometer readings, as it is typed and listed."""

import math
import re
from collections.abc import Sequence

from skydop_engine.errors import SkydopError, require_between
from skydop_tui.notation.numbers import parse_number, plain_marks, split_list
from skydop_tui.notation.obstacles.measurements import parse_length_m
from skydop_tui.notation.text import quoted

Reading = tuple[float, ...]
"""A bearing and an elevation in degrees, and perhaps a level distance in metres."""

_WIDEST_GAP_DEG = 90


def parse_reading(text: str, percent: bool) -> Reading:
    """A bearing, an elevation and perhaps a distance. A sign of ° or % overrules `percent`."""
    spaced = re.sub(" ?/ ?", " ", plain_marks(text))
    parts = [part.strip() for part in split_list(re.sub(r" (?=[%°mf'])", "", spaced))]
    if len(parts) not in (2, 3):
        raise SkydopError(
            f"cannot read {quoted(text)}: type a bearing and an elevation, as in 120 15"
        )
    if len(parts) == 3 and not re.search(r"[ ;/]|[mt']$", text.strip()):
        raise SkydopError(
            f"{quoted(text)} may have a decimal comma; put spaces between the numbers"
        )
    bearing_deg = parse_number(parts[0], "the bearing")
    elevation = parse_number(parts[1].removesuffix("%"), "the elevation")
    if parts[1].endswith("%") or (percent and not parts[1].endswith(("°", "deg"))):
        elevation = round(math.degrees(math.atan(elevation / 100)), 4)
    require_between("the bearing", bearing_deg, 0, 360, " degrees")
    require_between("the elevation", elevation, -90, 90, " degrees")
    distances_m = [parse_length_m(part, "the distance") for part in parts[2:]]
    require_between("the distance", min(distances_m, default=1), 0.01, 1e6, " m")
    return bearing_deg, elevation, *distances_m


def parse_round(text: str) -> tuple[Reading, ...]:
    """A round on one line, as in 0/20,45/55/12,90/30%, in order of bearing."""
    typed = re.split(r"[ ,;]+", re.sub(" ?/ ?", "/", plain_marks(text)).strip(" ,;"))
    for one in typed:
        if one.count("/") not in (1, 2):
            raise SkydopError(
                f"cannot read {quoted(one)} in --readings: give BEARING/ELEVATION for each, with "
                "decimal points, as in 0/20,90/35.5"
            )
    return tuple(sorted((parse_reading(one, False) for one in typed), key=lambda one: one[0]))


def slope_percent(elevation_deg: float) -> str:
    return f"{100 * math.tan(math.radians(elevation_deg)):.0f} %" if abs(elevation_deg) < 89 else ""


def typed_reading(reading: Reading) -> str:
    """A reading as it could be typed again, in either unit."""
    return " ".join(
        f"{value:.10g}{unit}" for value, unit in zip(reading, ("", "°", ""), strict=False)
    )


def gap_warning(readings: Sequence[Reading]) -> str:
    """Tell of the widest gap in a round, if it is wide and the line across it hides some sky."""
    ordered = sorted(readings, key=lambda reading: reading[0])
    ends = zip(ordered, [*ordered[1:], (ordered[0][0] + 360, ordered[0][1])], strict=True)
    gaps = [(b[0] - a[0], a[0], b[0] % 360) for a, b in ends if max(a[1], b[1]) > 0]
    width_deg, start_deg, end_deg = max(gaps, default=(0, 0, 0))
    if width_deg <= _WIDEST_GAP_DEG:
        return ""
    return (
        f"There is no reading from {start_deg:g}° to {end_deg:g}°, so the skyline runs straight "
        "across. If that sky is open, add a 0 at each end."
    )
