"""The observer: the place from which the sky is seen."""

import math
from dataclasses import dataclass

import numpy as np

from skydop_engine.arrays import FloatArray
from skydop_engine.errors import require_between, require_numbers, require_type
from skydop_engine.geodesy.earth import WGS84, Earth

_LATITUDE_ITERATIONS = 8  # Each makes the error about 150 times smaller.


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
        """Whether the observer is at the centre, as everyone is on an Earth of radius 0."""
        return self.geocentric or earth.radius_m == 0

    def position_ecef_m(self, earth: Earth) -> FloatArray:
        """The Earth-fixed position, shape (3,)."""
        if self.at_centre_of(earth):
            return np.zeros(3)

        latitude, longitude = math.radians(self.latitude_deg), math.radians(self.longitude_deg)
        normal_m = earth.prime_vertical_radius_m(latitude)
        from_axis_m = (normal_m + self.height_m) * math.cos(latitude)
        x_m = from_axis_m * math.cos(longitude)
        y_m = from_axis_m * math.sin(longitude)
        z_m = (normal_m * (1 - earth.eccentricity_squared) + self.height_m) * math.sin(latitude)
        return np.array([x_m, y_m, z_m])

    def distance_m(self, other: Observer) -> float:
        """The straight-line distance to another observer, on WGS 84."""
        return math.dist(self.position_ecef_m(WGS84), other.position_ecef_m(WGS84))


def observer_from_ecef(x_m: float, y_m: float, z_m: float) -> Observer:
    """The geodetic position on WGS 84 of an Earth-fixed point near the surface."""
    from_axis_m = math.hypot(x_m, y_m)

    # The normal through the point meets the polar axis off the centre. The latitude is the slope
    # of the line from there, and where that is depends a little on the latitude.
    above_foot_m = z_m
    for _ in range(_LATITUDE_ITERATIONS):
        latitude = math.atan2(above_foot_m, from_axis_m)
        normal_m = WGS84.prime_vertical_radius_m(latitude)
        above_foot_m = z_m + normal_m * WGS84.eccentricity_squared * math.sin(latitude)

    height_m = math.hypot(from_axis_m, above_foot_m) - normal_m
    return Observer(math.degrees(latitude), math.degrees(math.atan2(y_m, x_m)), height_m)


BUDAPEST = Observer(47.4809, 19.0565)
POLE = Observer(90.0, 0.0)
EQUATOR = Observer(0.0, 0.0)
GEOCENTRE = Observer(90.0, 0.0, geocentric=True)
GEOCENTRE_EQUATOR = Observer(0.0, 0.0, geocentric=True)
