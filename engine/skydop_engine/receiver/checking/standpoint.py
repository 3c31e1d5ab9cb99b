"""Where a receiver stood, from its own fixes."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, field

import numpy as np

from skydop_engine.arrays import FloatArray
from skydop_engine.geodesy.earth import WGS84
from skydop_engine.geodesy.observer import Observer
from skydop_engine.receiver.nearness import vertical_ecef

_SPOT_M = 55.0  # The side of a square of ground whose fixes are summed together.
_MOST_SPOTS = 5000
_STRAY_M = 150.0  # A fix this far from the busiest spot is left out of the mean.
_MOST_STRAY_SHARE = 0.05  # With more strays than this, the receiver was moving.


@dataclass
class _Spot:
    """The number of fixes on one spot, and their sums."""

    fixes: int = 0
    vertical_sum: FloatArray = field(default_factory=lambda: np.zeros(3))
    height_sum_m: float = 0.0


class Standpoint:
    """Sums fixes by the spot on which they fall, so that a few wild ones can be left out."""

    def __init__(self) -> None:
        self._spots: dict[tuple[int, ...], _Spot] = {}

    def add(self, fixes: Iterable[Observer]) -> None:
        if len(self._spots) >= _MOST_SPOTS:
            return
        for fix in fixes:
            vertical = vertical_ecef(fix)
            square = tuple(round(part * WGS84.radius_m / _SPOT_M) for part in vertical)
            spot = self._spots.setdefault(square, _Spot())
            spot.fixes += 1
            spot.vertical_sum += vertical
            spot.height_sum_m += fix.height_m

    def place(self) -> tuple[Observer | None, float]:
        """The mean position, and how far the receiver went from it if it was moving, or else 0."""
        if not self._spots:
            return None, 0.0
        spots = list(self._spots.values())
        fixes = np.array([spot.fixes for spot in spots])
        verticals = np.array([spot.vertical_sum / spot.fixes for spot in spots])
        busiest = verticals[fixes.argmax()]
        away_m = WGS84.radius_m * np.linalg.norm(verticals - busiest, axis=1)

        is_stray = away_m > _STRAY_M
        mean = _mean_position([spots[index] for index in np.flatnonzero(~is_stray)])
        was_moving = fixes[is_stray].sum() > _MOST_STRAY_SHARE * fixes.sum()
        return mean, float(away_m.max()) if was_moving else 0.0


def _mean_position(spots: list[_Spot]) -> Observer:
    """The mean of the fixes on some spots, to about a decimetre."""
    x, y, z = np.sum([spot.vertical_sum for spot in spots], axis=0).tolist()
    latitude_deg = math.degrees(math.atan2(z, math.hypot(x, y)))
    longitude_deg = math.degrees(math.atan2(y, x))
    height_m = sum(spot.height_sum_m for spot in spots) / sum(spot.fixes for spot in spots)
    return Observer(round(latitude_deg, 6), round(longitude_deg, 6), round(height_m, 1))
