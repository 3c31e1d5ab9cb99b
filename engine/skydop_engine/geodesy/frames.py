"""Changes of coordinates. Vectors lie along the last axis."""

import math

import numpy as np

from skydop_engine.arrays import FloatArray


def directions_enu(azimuth_deg: FloatArray, elevation_deg: FloatArray) -> FloatArray:
    """Unit vectors towards the given angles, shape (..., 3) as east, north, up."""
    azimuth, elevation = np.broadcast_arrays(np.radians(azimuth_deg), np.radians(elevation_deg))
    horizontal = np.cos(elevation)
    east = horizontal * np.sin(azimuth)
    north = horizontal * np.cos(azimuth)
    return np.stack([east, north, np.sin(elevation)], axis=-1)


def angles_from_enu(enu: FloatArray) -> tuple[FloatArray, FloatArray]:
    """Azimuth in [0, 360) and elevation, in degrees."""
    east, north, up = enu[..., 0], enu[..., 1], enu[..., 2]
    # Adding 360 first keeps a tiny negative angle from rounding to 360 itself.
    azimuth_deg = (np.degrees(np.arctan2(east, north)) + 360.0) % 360.0
    horizontal = np.sqrt(east * east + north * north)
    elevation_deg = np.degrees(np.arctan2(up, horizontal))
    return azimuth_deg, elevation_deg


def enu_axes_ecef(latitude_deg: float, longitude_deg: float) -> FloatArray:
    """The east, north and up axes of a place, as the rows of a 3 × 3 matrix."""
    latitude, longitude = math.radians(latitude_deg), math.radians(longitude_deg)
    sin_lat, cos_lat = math.sin(latitude), math.cos(latitude)
    sin_lon, cos_lon = math.sin(longitude), math.cos(longitude)

    east = -sin_lon, cos_lon, 0.0
    north = -sin_lat * cos_lon, -sin_lat * sin_lon, cos_lat
    up = cos_lat * cos_lon, cos_lat * sin_lon, sin_lat
    return np.array([east, north, up])


def ecef_from_orbit(
    radius_m: FloatArray | float,
    latitude_argument_rad: FloatArray,
    inclination_rad: FloatArray | float,
    node_longitude_rad: FloatArray,
) -> FloatArray:
    """Earth-fixed positions of points in their orbital planes, shape (..., 3)."""
    to_node_m = radius_m * np.cos(latitude_argument_rad)
    across_m = radius_m * np.sin(latitude_argument_rad)
    across_equatorial_m = across_m * np.cos(inclination_rad)
    z_m = across_m * np.sin(inclination_rad)

    cos_node, sin_node = np.cos(node_longitude_rad), np.sin(node_longitude_rad)
    x_m = to_node_m * cos_node - across_equatorial_m * sin_node
    y_m = to_node_m * sin_node + across_equatorial_m * cos_node
    return np.stack([x_m, y_m, z_m], axis=-1)


def turned_east(ecef: FloatArray, angle_rad: FloatArray) -> FloatArray:
    """Vectors turned eastwards about the polar axis."""
    cos, sin = np.cos(angle_rad), np.sin(angle_rad)
    x, y = ecef[..., 0], ecef[..., 1]
    return np.stack([x * cos - y * sin, x * sin + y * cos, ecef[..., 2]], axis=-1)
