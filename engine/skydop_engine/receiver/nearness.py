"""Whether two positions are the same site: the one rule for a receiver's sky and its horizon."""

import math

from skydop_engine.geodesy.earth import WGS84
from skydop_engine.geodesy.observer import Observer

SAME_SITE_M = 2000.0
"""Wide enough for a site whose coordinates were typed to the minute of arc."""


def vertical_ecef(observer: Observer) -> tuple[float, float, float]:
    """The unit vector straight up. Unlike angles, it has no seam at 180° or at the poles."""
    latitude, longitude = math.radians(observer.latitude_deg), math.radians(observer.longitude_deg)
    x = math.cos(latitude) * math.cos(longitude)
    y = math.cos(latitude) * math.sin(longitude)
    z = math.sin(latitude)
    return x, y, z


def ground_distance_m(a: Observer, b: Observer) -> float:
    """The distance over the ground, to 1 %. Heights are left out, as sites often have none."""
    if a.geocentric != b.geocentric:  # One is at the geocentre, and the other on the ground.
        return WGS84.radius_m
    chord = math.dist(vertical_ecef(a), vertical_ecef(b))
    return 2 * WGS84.radius_m * math.asin(min(chord / 2, 1))


def same_site(a: Observer, b: Observer) -> bool:
    return ground_distance_m(a, b) <= SAME_SITE_M
