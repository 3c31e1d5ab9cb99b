"""The Earth's shape, and its rotation, which can be stopped."""

import math
from dataclasses import dataclass

import numpy as np

from skydop_engine.arrays import FloatArray

GM_M3_S2 = 3.986005e14  # IS-GPS-200, table 20-IV
SIDEREAL_DAY_S = 86_164.0905


@dataclass(frozen=True)
class Earth:
    """An ellipsoid, or with no flattening a sphere."""

    radius_m: float
    flattening: float = 0.0
    rate_rad_s: float = math.tau / SIDEREAL_DAY_S

    @property
    def eccentricity_squared(self) -> float:
        return self.flattening * (2 - self.flattening)

    def prime_vertical_radius_m(self, latitude_rad: float) -> float:
        """The distance from the surface to the polar axis, along the normal."""
        return self.radius_m / math.sqrt(
            1 - self.eccentricity_squared * math.sin(latitude_rad) ** 2
        )


WGS84 = Earth(radius_m=6_378_137.0, flattening=1 / 298.257223563, rate_rad_s=7.2921151467e-5)


@dataclass(frozen=True)
class Rotation:
    """Whether the Earth turns, and how far earlier stops have left it behind."""

    stopped_at_s: float | None = None
    lag_s: float = 0.0

    @property
    def turning(self) -> bool:
        return self.stopped_at_s is None

    def lags_s(self, times_s: FloatArray) -> FloatArray:
        """The seconds of rotation that the Earth has missed by each time."""
        if self.stopped_at_s is None:
            return np.full_like(times_s, self.lag_s)
        return self.lag_s + times_s - self.stopped_at_s

    def toggled(self, time_s: float) -> Rotation:
        """Stop or resume the rotation from the Earth's angle at this time, so nothing jumps."""
        if self.stopped_at_s is None:
            return Rotation(stopped_at_s=time_s, lag_s=self.lag_s)
        return Rotation(stopped_at_s=None, lag_s=self.lag_s + time_s - self.stopped_at_s)
