"""Making a skyline of readings: their order, their walls, and the gaps between them."""

from itertools import groupby, pairwise
from statistics import median_low

from skydop_engine.masks.formats.reading import Reading
from skydop_engine.masks.mask import Horizon
from skydop_engine.masks.obstacles import OPEN_DEG
from skydop_engine.masks.skyline import Point, redrawn, stepped


def in_order(readings: list[Point], name: str) -> tuple[list[Point], list[str]]:
    """Sort readings by bearing within 0 to 360, and warn if a wall's inside is in doubt.

    Two readings at one bearing are a wall. Which of them is on its left depends on the way that
    the surveyor turned, which is the way that takes fewer turns to pass through all the readings.
    """
    bearings_deg = [bearing for bearing, _ in groupby(az for az, _ in readings)]
    ring = list(pairwise([*bearings_deg, bearings_deg[0]]))
    right, left = (round(sum(way * (b - a) % 360 for a, b in ring) / 360) for way in (1, -1))
    in_doubt = min(left, right) > 1
    if bearings_deg == sorted(bearings_deg):
        backwards = False
    elif len(bearings_deg) == 2:  # One obstacle, which is taken the short way round.
        backwards, in_doubt = bearings_deg[0] - bearings_deg[1] < 180, True
        backwards |= bearings_deg[0] - bearings_deg[1] == 360
    else:
        backwards = left < right or bearings_deg == sorted(bearings_deg, reverse=True)
    points = [(az if 0 <= az <= 360 else round(az % 360, 9), el) for az, el in readings]
    points = points[::-1] if backwards else points
    # Readings that end where they began arrive at that bearing last, but belong on its left.
    arrival = len(points)
    while arrival and points[arrival - 1][0] == points[0][0]:
        arrival -= 1
    points = sorted(points[arrival:] + points[:arrival], key=lambda point: point[0])
    walls = [a[0] for a, b in pairwise(points) if a[0] == b[0] and a[1] != b[1]]
    if not (walls and in_doubt):
        return points, []
    return points, [
        f"{name} does not go round one way, so the wall at {walls[0]:g}° may face the wrong way; "
        "list the readings clockwise from north"
    ]


def as_steps(points: list[Point], wrap: bool, name: str) -> tuple[Horizon, list[str]]:
    """Each elevation holds until the next azimuth. In RTKLIB the last does not `wrap` round."""
    (first_deg, _), (last_deg, last_elevation_deg) = points[0], points[-1]
    if wrap:
        return stepped([(0.0, last_elevation_deg), *points, (360.0, last_elevation_deg)]), []
    if last_deg < 360:
        warning = (
            f"has no row at 360, so the sky is open from {last_deg:g}° to {first_deg or 360:g}°"
        )
    elif first_deg > 0:
        warning = f"has no row at 0, so the sky is open up to {first_deg:g}°"
    else:
        return stepped(points), []
    return stepped(points), [f"{name} {warning}"]


def gaps_deg(points: list[Point]) -> list[Point]:
    """The clockwise ranges with no reading that are too wide to be the survey's own spacing."""
    ring = [*points, (points[0][0] + 360, points[0][1])]
    spans = [(a, b) for a, b in pairwise(ring) if b[0] > a[0]]
    widths_deg = sorted(b[0] - a[0] for a, b in spans)
    usual_deg, runner_up_deg = median_low(widths_deg), [0.0, *widths_deg][-2]
    # Whoever writes both 0 and 360 means a whole circle, and may give only its corners.
    closed = points[-1][0] - points[0][0] == 360

    def is_gap(width_deg: float) -> bool:
        if closed:
            return width_deg >= max(90, 5 * usual_deg)
        return (
            width_deg >= 180
            or (width_deg > 90 and width_deg >= min(2 * runner_up_deg, 3 * usual_deg))
            or (width_deg > 30 and width_deg >= 5 * usual_deg)
        )

    # Between two readings on the level there is nothing to join.
    return [
        (a[0] % 360, round(b[0] % 360, 9) or 360.0)
        for a, b in spans
        if is_gap(b[0] - a[0]) and (a[1], b[1]) != (0, 0)
    ]


def as_lines(
    points: list[Point], gaps: list[Point], reading: Reading, name: str
) -> tuple[Horizon, list[str]]:
    horizon = Horizon(tuple(points))
    if reading.gap == "open":
        for start_deg, end_deg in gaps:
            horizon = redrawn(horizon, start_deg, (end_deg - start_deg) % 360 or 360, OPEN_DEG)
    if reading.gap or not gaps:
        return horizon, []
    ranges = ", ".join(f"from {start:g}° to {end:g}°" for start, end in gaps)
    return horizon, [
        f"{name} has no readings {ranges}, so a straight line is drawn across the gap; "
        "--mask-gap open leaves open sky there, and --mask-gap join confirms the line"
    ]
