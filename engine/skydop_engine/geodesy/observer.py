"""The observer: the place from which the sky is seen."""

import math
from dataclasses import dataclass

import numpy as np

from skydop_engine.arrays import FloatArray
from skydop_engine.errors import require_between, require_numbers, require_type
from skydop_engine.geodesy.earth import WGS84, Earth


@dataclass(frozen=True)
class Observer:
    """A geodetic position. A geocentric observer keeps its axes but sits at the Earth's centre."""

    latitude_deg: float
    longitude_deg: float
    height_m: float = 0.0
    geocentric: bool = False

    def __post_init__(self) -> None:
        require_numbers(
            latitude_deg=self.latitude_deg, longitude_deg=self.longitude_deg, height_m=self.height_m
        )
        require_type("geocentric", self.geocentric, int | np.bool_ | None, "True or False")
        require_between("latitude", self.latitude_deg, -90, 90, " degrees")
        require_between("longitude", self.longitude_deg, -180, 180, " degrees")
        require_between("height", self.height_m, -12_000, 100_000, " m")

    def at_centre_of(self, earth: Earth) -> bool:
        return self.geocentric or earth.radius_m == 0

    def position_ecef_m(self, earth: Earth) -> FloatArray:
        if self.at_centre_of(earth):
            return np.zeros(3)
        latitude, longitude = math.radians(self.latitude_deg), math.radians(self.longitude_deg)
        eccentricity2 = earth.flattening * (2 - earth.flattening)
        normal_m = earth.radius_m / math.sqrt(1 - eccentricity2 * math.sin(latitude) ** 2)
        from_axis_m = (normal_m + self.height_m) * math.cos(latitude)
        north_m = (normal_m * (1 - eccentricity2) + self.height_m) * math.sin(latitude)
        x_m, y_m = from_axis_m * math.cos(longitude), from_axis_m * math.sin(longitude)
        return np.array([x_m, y_m, north_m])

    def distance_m(self, other: "Observer") -> float:
        """The straight-line distance to another observer, on WGS 84."""
        return math.dist(self.position_ecef_m(WGS84), other.position_ecef_m(WGS84))


def observer_from_ecef(x_m: float, y_m: float, z_m: float) -> Observer:
    """The geodetic position on WGS 84 of an Earth-fixed point near the surface."""
    eccentricity2 = WGS84.flattening * (2 - WGS84.flattening)
    from_axis_m, lifted_m = math.hypot(x_m, y_m), z_m
    # The normal meets the axis below the centre. Each round finds where 150 times more exactly.
    for _ in range(8):
        latitude = math.atan2(lifted_m, from_axis_m)
        normal_m = WGS84.radius_m / math.sqrt(1 - eccentricity2 * math.sin(latitude) ** 2)
        lifted_m = z_m + normal_m * eccentricity2 * math.sin(latitude)
    height_m = math.hypot(from_axis_m, lifted_m) - normal_m
    return Observer(math.degrees(latitude), math.degrees(math.atan2(y_m, x_m)), height_m)


BUDAPEST = Observer(47.4809, 19.0565)
POLE = Observer(90.0, 0.0)
EQUATOR = Observer(0.0, 0.0)
GEOCENTRE = Observer(90.0, 0.0, geocentric=True)
GEOCENTRE_EQUATOR = Observer(0.0, 0.0, geocentric=True)
