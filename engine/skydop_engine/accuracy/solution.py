"""The error ellipse of one sky, and the shift of position that given range errors cause."""

import math
from dataclasses import dataclass, replace

import numpy as np

from skydop_engine.accuracy.least_squares import Model, clock_groups, solve_directions
from skydop_engine.arrays import FloatArray, IntArray


@dataclass(frozen=True)
class Ellipse:
    """The one-sigma horizontal error for independent range errors of 1 m.

    The lengths are semi-axes. `bearing_deg` is the azimuth of the major one, from 0 up to 180.
    """

    major_m: float
    minor_m: float
    bearing_deg: float

    @property
    def round(self) -> bool:
        """Whether it is a circle, apart from rounding."""
        return math.isclose(self.major_m, self.minor_m, rel_tol=1e-6)

    def outline_m(self, count: int) -> tuple[FloatArray, FloatArray]:
        """The east and north coordinates of `count` points round the ellipse."""
        angles_rad = np.linspace(0, math.tau, count)
        along_m = self.major_m * np.cos(angles_rad)
        across_m = self.minor_m * np.sin(angles_rad)

        bearing_rad = math.radians(self.bearing_deg)
        east_m = along_m * math.sin(bearing_rad) + across_m * math.cos(bearing_rad)
        north_m = along_m * math.cos(bearing_rad) - across_m * math.sin(bearing_rad)
        return east_m, north_m


def shift_enu_m(
    directions_enu: FloatArray, model: Model, errors_m: FloatArray, systems: IntArray | None = None
) -> FloatArray | None:
    """The position error caused by ranges too long by `errors_m` (S,); None with no fix."""
    solved = solve_directions(directions_enu, model, systems)
    if not solved.fix:
        return None
    groups = clock_groups(model, len(errors_m), systems)
    by_clock_m = [float(errors_m[group].sum()) for group in groups]
    # A step towards a satellite shortens its range, hence the minus.
    return -solved.position(errors_m @ directions_enu, by_clock_m)


def error_ellipse(
    directions_enu: FloatArray, model: Model, systems: IntArray | None = None
) -> Ellipse | None:
    """The error ellipse of unit directions (S, 3) of the given systems (S,); None with no fix."""
    solved = solve_directions(directions_enu, model, systems)
    if not solved.fix:
        return None

    horizontal_cofactor = solved.cofactor()[:2, :2]
    (minor_m2, major_m2), axes = np.linalg.eigh(horizontal_cofactor)
    major_east, major_north = axes[:, 1]
    bearing_deg = (math.degrees(math.atan2(major_east, major_north)) + 180) % 180
    ellipse = Ellipse(math.sqrt(major_m2), math.sqrt(minor_m2), bearing_deg)
    # A circle has no major axis, so it gets east and not whatever rounding would give.
    return replace(ellipse, bearing_deg=90.0) if ellipse.round else ellipse


def lowest_pdop(satellites: int) -> float:
    """The lower bound on the PDOP of n satellites, as unit rows give AᵀA a trace of n."""
    return 3 / math.sqrt(satellites)
