"""Between latitude and longitude, and distances over the ground from a site, on WGS 84."""

import math

import numpy as np

from skydop_engine.arrays import FloatArray
from skydop_engine.geodesy.earth import WGS84
from skydop_engine.geodesy.frames import enu_axes_ecef
from skydop_engine.geodesy.observer import Observer

_ECCENTRICITY2 = WGS84.flattening * (2 - WGS84.flattening)


def radii_m(site: Observer, azimuths_deg: FloatArray) -> FloatArray:
    """The Earth's radius of curvature in each direction, by Euler's formula."""
    squeeze = 1 - _ECCENTRICITY2 * math.sin(math.radians(site.latitude_deg)) ** 2
    normal_m = WGS84.radius_m / math.sqrt(squeeze)
    meridian_m = normal_m * (1 - _ECCENTRICITY2) / squeeze
    azimuths = np.radians(azimuths_deg)
    return np.asarray(1 / (np.cos(azimuths) ** 2 / meridian_m + np.sin(azimuths) ** 2 / normal_m))


def places_deg(
    site: Observer, azimuths_deg: FloatArray, distances_m: FloatArray
) -> tuple[FloatArray, FloatArray]:
    """Longitudes and latitudes along rays from a site, each of shape (distances, azimuths)."""
    radius_m, azimuths = radii_m(site, azimuths_deg), np.radians(azimuths_deg)
    arc = distances_m[:, None] / radius_m
    level_m, up_m = radius_m * np.sin(arc), radius_m * (np.cos(arc) - 1)
    enu_m = np.stack([level_m * np.sin(azimuths), level_m * np.cos(azimuths), up_m], axis=-1)
    origin_m, axes = _frame(site)
    x_m, y_m, z_m = np.moveaxis(origin_m + enu_m @ axes, -1, 0)
    latitude = np.arctan2(z_m, (1 - _ECCENTRICITY2) * np.hypot(x_m, y_m))
    return np.degrees(np.arctan2(y_m, x_m)), np.degrees(latitude)


def offsets_enu_m(
    site: Observer, longitudes_deg: FloatArray, latitudes_deg: FloatArray
) -> FloatArray:
    """Places on the ellipsoid as east, north and up from the one under a site, shape (N, 3)."""
    longitude, latitude = np.radians(longitudes_deg), np.radians(latitudes_deg)
    normal_m = WGS84.radius_m / np.sqrt(1 - _ECCENTRICITY2 * np.sin(latitude) ** 2)
    from_axis_m = normal_m * np.cos(latitude)
    z_m = normal_m * (1 - _ECCENTRICITY2) * np.sin(latitude)
    ecef_m = np.stack([from_axis_m * np.cos(longitude), from_axis_m * np.sin(longitude), z_m], -1)
    origin_m, axes = _frame(site)
    return np.asarray(np.einsum("nj,ij->ni", ecef_m - origin_m, axes))


def _frame(site: Observer) -> tuple[FloatArray, FloatArray]:
    place_deg = site.latitude_deg, site.longitude_deg
    return Observer(*place_deg).position_ecef_m(WGS84), enu_axes_ecef(*place_deg)
