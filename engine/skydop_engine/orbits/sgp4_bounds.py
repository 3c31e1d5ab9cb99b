"""How far and how fast SGP4 can move a satellite, for `RealOrbits.motion_bounds`.

Kepler's laws give the bounds, with margins for all that SGP4 adds for some time from the epoch.
Later, its series for drag may diverge and move a satellite at any speed. Symbols are those of
Spacetrack Report 3, and lengths are in Earth radii.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from sgp4.api import Satrec

from skydop_engine.arrays import FloatArray
from skydop_engine.geodesy.earth import WGS84
from skydop_engine.geodesy.timescales import DAY_S

_KM = 1000 / WGS84.radius_m
# The two heights in the report's model of the air's density.
_S_HEIGHT = 78 * _KM
_Q0_LESS_S = 42 * _KM

# The margins cover drag, J2 and J3, and in proportion to the eccentricity the Sun and Moon.
_ECCENTRICITY_FACTOR = 1.05
_ECCENTRICITY_MARGIN = 0.007
_AXIS_FACTOR = 1.005
_MOTION_FACTOR = 1.03

# The orbits for which those margins are enough.
_LOWEST_PERIGEE = 1 + 220 * _KM
_MOST_ECCENTRICITY = 0.9
_LONGEST_PERIOD_S = 1.5 * DAY_S
_MOST_INCLINATION_RAD = math.radians(170)  # J3's term is singular at 180°.

# While C1 t is below this, drag changes the axis by under 0.4 %, the mean motion by under 1 % and
# the eccentricity by under 0.003.
_MOST_C1_T = 0.001
_LONGEST_S_PER_DAILY_REVOLUTION = 30 * DAY_S


class MotionBounds(NamedTuple):
    """`bounds` (2, N) of element sets, and for how long from their epochs they hold (N,)."""

    bounds: FloatArray
    lasting_s: FloatArray


def motion_bounds_of(records: Sequence[Satrec], periods_s: FloatArray) -> MotionBounds:
    elements = [(record.a, record.ecco, record.inclo, record.bstar) for record in records]
    axis, eccentricity, inclination_rad, bstar = np.array(elements).T
    motion_rad_s = math.tau / periods_s
    most_eccentricity = _ECCENTRICITY_FACTOR * eccentricity + _ECCENTRICITY_MARGIN
    bounded = (
        (axis * (1 - eccentricity) > _LOWEST_PERIGEE)
        & (most_eccentricity < _MOST_ECCENTRICITY)
        & (periods_s < _LONGEST_PERIOD_S)
        & (inclination_rad < _MOST_INCLINATION_RAD)
    )

    with np.errstate(all="ignore"):  # For orbits that are not bounded, or have no drag.
        speedup_at_perigee = np.sqrt((1 + most_eccentricity) / (1 - most_eccentricity) ** 3)
        c1_per_s = _most_c1_per_s(axis, eccentricity, bstar, motion_rad_s)
        drag_limit_s = _MOST_C1_T / c1_per_s - periods_s
    revolutions_per_day = DAY_S / periods_s
    lasting_s = np.minimum(drag_limit_s, _LONGEST_S_PER_DAILY_REVOLUTION * revolutions_per_day)

    farthest_m = _AXIS_FACTOR * axis * (1 + most_eccentricity) * WGS84.radius_m
    fastest_rad_s = _MOTION_FACTOR * motion_rad_s * speedup_at_perigee + WGS84.rate_rad_s
    return MotionBounds(np.array([farthest_m, fastest_rad_s]), np.where(bounded, lasting_s, 0))


def _most_c1_per_s(
    axis: FloatArray, eccentricity: FloatArray, bstar: FloatArray, motion_rad_s: FloatArray
) -> FloatArray:
    """A value that is at least |C1|, the report's first coefficient of drag."""
    xi = 1 / (axis - 1 - _S_HEIGHT)
    eta = axis * eccentricity * xi
    circular_per_s = 1.5 * np.abs(bstar) * (_Q0_LESS_S * xi) ** 4 * motion_rad_s * axis
    eccentric_factor = (1 + 1.5 * eta**2 + 5 * eccentricity * eta) / (1 - eta**2) ** 3.5
    return np.asarray(circular_per_s * eccentric_factor)
