"""Making a skyline of readings: their order, their walls, and the gaps between them."""

from itertools import groupby, pairwise
from statistics import median_low

from skydop_engine.masks.formats.options import HorizonOptions
from skydop_engine.masks.mask import Horizon, clockwise_width_deg
from skydop_engine.masks.obstacles import OPEN_DEG
from skydop_engine.masks.skyline import AzimuthRange, Point, redrawn, stepped


def in_order(readings_deg: list[Point], name: str) -> tuple[list[Point], list[str]]:
    """Sort readings by bearing within 0 to 360, and warn if a wall may face the wrong way.

    Two readings at one bearing are a wall. Which of them is on its left depends on the way that
    the surveyor turned.
    """
    anticlockwise, in_doubt = _way_round(readings_deg)

    points_deg = []
    for bearing_deg, elevation_deg in readings_deg:
        if not 0 <= bearing_deg <= 360:
            bearing_deg = round(bearing_deg % 360, 9)
        points_deg.append((bearing_deg, elevation_deg))
    if anticlockwise:
        points_deg.reverse()

    # Readings that end where they began arrive at that bearing last, but belong on its left.
    first_bearing_deg, _ = points_deg[0]
    arrival = len(points_deg)
    while arrival > 0 and points_deg[arrival - 1][0] == first_bearing_deg:
        arrival -= 1
    points_deg = points_deg[arrival:] + points_deg[:arrival]
    points_deg.sort(key=lambda point: point[0])  # Stable, so each wall keeps its two sides.

    wall_deg = _first_wall_deg(points_deg)
    if wall_deg is None or not in_doubt:
        return points_deg, []
    return points_deg, [
        f"{name} does not go round one way, so the wall at {wall_deg:g}° may face the wrong way; "
        "list the readings clockwise from north"
    ]


def _way_round(readings_deg: list[Point]) -> tuple[bool, bool]:
    """Whether readings were taken anticlockwise, and whether that is in doubt.

    The surveyor is taken to have turned the way that passes through them all in fewer turns.
    """
    groups = groupby(bearing_deg for bearing_deg, _ in readings_deg)
    bearings_deg = [bearing_deg for bearing_deg, _ in groups]
    moves_deg = list(pairwise([*bearings_deg, bearings_deg[0]]))
    clockwise_turns = round(sum((end - start) % 360 for start, end in moves_deg) / 360)
    anticlockwise_turns = round(sum((start - end) % 360 for start, end in moves_deg) / 360)
    in_doubt = min(clockwise_turns, anticlockwise_turns) > 1

    if bearings_deg == sorted(bearings_deg):
        return False, in_doubt
    if len(bearings_deg) == 2:  # One obstacle, which is taken the short way round.
        fall_deg = bearings_deg[0] - bearings_deg[1]
        return fall_deg < 180 or fall_deg == 360, True
    descending = bearings_deg == sorted(bearings_deg, reverse=True)
    return descending or anticlockwise_turns < clockwise_turns, in_doubt


def _first_wall_deg(points_deg: list[Point]) -> float | None:
    """The first bearing that has two different elevations, if any has."""
    for (bearing_deg, elevation_deg), (next_deg, next_elevation_deg) in pairwise(points_deg):
        if bearing_deg == next_deg and elevation_deg != next_elevation_deg:
            return bearing_deg
    return None


def as_steps(points_deg: list[Point], name: str, *, wrap: bool) -> tuple[Horizon, list[str]]:
    """A horizon in which each elevation holds until the next azimuth, and warnings.

    With `wrap` the last elevation holds across north until the first azimuth. Without it the sky
    is open there, as in RTKLIB.
    """
    first_deg, _ = points_deg[0]
    last_deg, last_elevation_deg = points_deg[-1]
    if wrap:
        return stepped([(0.0, last_elevation_deg), *points_deg, (360.0, last_elevation_deg)]), []

    warnings = []
    if last_deg < 360:
        open_until_deg = first_deg if first_deg > 0 else 360
        warnings.append(
            f"{name} has no row at 360, so the sky is open from {last_deg:g}° to "
            f"{open_until_deg:g}°"
        )
    elif first_deg > 0:
        warnings.append(f"{name} has no row at 0, so the sky is open up to {first_deg:g}°")
    return stepped(points_deg), warnings


def gaps_deg(points_deg: list[Point]) -> list[AzimuthRange]:
    """The clockwise ranges with no reading that are too wide to be the survey's own spacing."""
    first_deg, first_elevation_deg = points_deg[0]
    last_deg, _ = points_deg[-1]
    ring = [*points_deg, (first_deg + 360, first_elevation_deg)]
    spans = [(start, end) for start, end in pairwise(ring) if end[0] > start[0]]

    widths_deg = sorted(end_deg - start_deg for (start_deg, _), (end_deg, _) in spans)
    usual_deg = median_low(widths_deg)
    second_widest_deg = widths_deg[-2] if len(widths_deg) > 1 else 0.0
    closed = last_deg - first_deg == 360

    gaps = []
    for (start_deg, start_elevation_deg), (end_deg, end_elevation_deg) in spans:
        if start_elevation_deg == end_elevation_deg == 0:
            continue  # Between two readings on the level there is nothing to join.
        if _is_gap(end_deg - start_deg, usual_deg, second_widest_deg, closed=closed):
            end_deg = round(end_deg % 360, 9)
            gaps.append((start_deg % 360, end_deg if end_deg > 0 else 360.0))
    return gaps


def _is_gap(width_deg: float, usual_deg: float, second_widest_deg: float, *, closed: bool) -> bool:
    """Whether a span is a gap. The narrower it is, the more it must stand out from the others.

    A `closed` file has both 0 and 360. It means a whole circle, and may give only its corners.
    """
    if closed:
        return width_deg >= max(90, 5 * usual_deg)
    if width_deg >= 180:
        return True
    if width_deg > 90:
        return width_deg >= min(2 * second_widest_deg, 3 * usual_deg)
    return width_deg > 30 and width_deg >= 5 * usual_deg


def as_lines(
    points_deg: list[Point], gaps: list[AzimuthRange], options: HorizonOptions, name: str
) -> tuple[Horizon, list[str]]:
    """A horizon of straight lines, and a warning of gaps unless the options settle them."""
    horizon = Horizon(tuple(points_deg))
    if options.gap == "open":
        for start_deg, end_deg in gaps:
            horizon = redrawn(horizon, start_deg, clockwise_width_deg(start_deg, end_deg), OPEN_DEG)
    if options.gap or not gaps:
        return horizon, []

    ranges = ", ".join(f"from {start_deg:g}° to {end_deg:g}°" for start_deg, end_deg in gaps)
    return horizon, [
        f"{name} has no readings {ranges}, so a straight line is drawn across the gap; "
        f"{options.spelling.setting('gap', 'open')} leaves open sky there, and "
        f"{options.spelling.setting('gap', 'join')} confirms the line"
    ]
