"""Between latitude and longitude, and distances over the ground from a site, on WGS 84."""

import math

import numpy as np

from skydop_engine.arrays import FloatArray
from skydop_engine.geodesy.earth import WGS84
from skydop_engine.geodesy.frames import enu_axes_ecef
from skydop_engine.geodesy.observer import Observer

_ECCENTRICITY_SQUARED = WGS84.flattening * (2 - WGS84.flattening)


def radii_m(site: Observer, azimuths_deg: FloatArray) -> FloatArray:
    """The Earth's radius of curvature in each direction, by Euler's formula."""
    w_squared = 1 - _ECCENTRICITY_SQUARED * math.sin(math.radians(site.latitude_deg)) ** 2
    prime_vertical_m = WGS84.radius_m / math.sqrt(w_squared)
    meridian_m = prime_vertical_m * (1 - _ECCENTRICITY_SQUARED) / w_squared

    azimuths_rad = np.radians(azimuths_deg)
    north_south = np.cos(azimuths_rad) ** 2 / meridian_m
    east_west = np.sin(azimuths_rad) ** 2 / prime_vertical_m
    return np.asarray(1 / (north_south + east_west))


def places_deg(
    site: Observer, azimuths_deg: FloatArray, distances_m: FloatArray
) -> tuple[FloatArray, FloatArray]:
    """Longitudes and latitudes along rays from a site, each of shape (distances, azimuths)."""
    # Each ray follows the circle that fits the ellipsoid in its direction.
    radius_m = radii_m(site, azimuths_deg)
    arc_rad = distances_m[:, None] / radius_m
    level_m = radius_m * np.sin(arc_rad)
    up_m = radius_m * (np.cos(arc_rad) - 1)

    azimuths_rad = np.radians(azimuths_deg)
    east_m = level_m * np.sin(azimuths_rad)
    north_m = level_m * np.cos(azimuths_rad)
    enu_m = np.stack([east_m, north_m, up_m], axis=-1)

    origin_m, axes = _local_frame(site)
    x_m, y_m, z_m = np.moveaxis(origin_m + enu_m @ axes, -1, 0)
    longitude_rad = np.arctan2(y_m, x_m)
    latitude_rad = np.arctan2(z_m, (1 - _ECCENTRICITY_SQUARED) * np.hypot(x_m, y_m))
    return np.degrees(longitude_rad), np.degrees(latitude_rad)


def offsets_enu_m(
    site: Observer, longitudes_deg: FloatArray, latitudes_deg: FloatArray
) -> FloatArray:
    """Places on the ellipsoid as east, north and up from the one under a site, shape (N, 3)."""
    longitude_rad = np.radians(longitudes_deg)
    latitude_rad = np.radians(latitudes_deg)
    w_squared = 1 - _ECCENTRICITY_SQUARED * np.sin(latitude_rad) ** 2
    prime_vertical_m = WGS84.radius_m / np.sqrt(w_squared)

    from_axis_m = prime_vertical_m * np.cos(latitude_rad)
    x_m = from_axis_m * np.cos(longitude_rad)
    y_m = from_axis_m * np.sin(longitude_rad)
    z_m = prime_vertical_m * (1 - _ECCENTRICITY_SQUARED) * np.sin(latitude_rad)
    ecef_m = np.stack([x_m, y_m, z_m], axis=-1)

    origin_m, axes = _local_frame(site)
    return np.asarray(np.einsum("nj,ij->ni", ecef_m - origin_m, axes))


def _local_frame(site: Observer) -> tuple[FloatArray, FloatArray]:
    """The Earth-fixed position of the ellipsoid under a site, and its east, north and up axes."""
    on_ellipsoid = Observer(site.latitude_deg, site.longitude_deg)
    axes = enu_axes_ecef(site.latitude_deg, site.longitude_deg)
    return on_ellipsoid.position_ecef_m(WGS84), axes
