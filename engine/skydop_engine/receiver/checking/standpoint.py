"""Where a receiver stood, from its own fixes."""

import math
from collections.abc import Iterable

import numpy as np

from skydop_engine.arrays import FloatArray
from skydop_engine.geodesy.earth import WGS84
from skydop_engine.geodesy.observer import Observer
from skydop_engine.receiver.nearness import vertical_ecef

_SPOT_M, _STRAY_M, _MOST_STRAYS, _MOST_SPOTS = 55.0, 150.0, 0.05, 5000


class Standpoint:
    """Sums fixes by the spot on which they fall, so that a few wild ones can be left out."""

    def __init__(self) -> None:
        self._spots: dict[tuple[int, ...], FloatArray] = {}

    def add(self, fixes: Iterable[Observer]) -> None:
        for fix in fixes if len(self._spots) < _MOST_SPOTS else ():
            up = vertical_ecef(fix)
            spot = tuple(round(part * WGS84.radius_m / _SPOT_M) for part in up)
            sums = self._spots.setdefault(spot, np.zeros(5))
            sums += 1, *up, fix.height_m

    def place(self) -> tuple[Observer | None, float]:
        """The mean position, and how far the receiver went from it if it was moving, or else 0."""
        if not self._spots:
            return None, 0.0
        spots = np.array(list(self._spots.values()))
        ups = spots[:, 1:4] / spots[:, :1]
        away_m = WGS84.radius_m * np.linalg.norm(ups - ups[spots[:, 0].argmax()], axis=1)
        stray = away_m > _STRAY_M
        moving = spots[stray, 0].sum() > _MOST_STRAYS * spots[:, 0].sum()
        count, x, y, z, heights_m = spots[~stray].sum(axis=0).tolist()
        angles = math.atan2(z, math.hypot(x, y)), math.atan2(y, x)
        north_deg, east_deg = (round(math.degrees(angle), 6) for angle in angles)
        mean = Observer(north_deg, east_deg, round(heights_m / count, 1))
        return mean, float(away_m.max()) * bool(moving)
