"""When the sun is up."""

from collections.abc import Sequence

import numpy as np

from skydop_engine.arrays import FloatArray
from skydop_engine.geodesy.observer import Observer
from skydop_engine.geodesy.timescales import DAY_S, day_number, utc_s_from_gps

_SUNRISE_DEG = -0.833  # Its upper limb is on a level horizon, with the usual refraction.
_J2000_DAY = day_number(2000, 1, 1) + 0.5


def sun_elevation_deg(observer: Observer, gps_s: FloatArray) -> FloatArray:
    """The sun's geometric elevation, to 0.02°, by the Astronomical Almanac's short formulae."""
    days = utc_s_from_gps(gps_s) / DAY_S - _J2000_DAY
    anomaly = np.radians(357.529 + 0.98560028 * days)
    centre_deg = 1.915 * np.sin(anomaly) + 0.020 * np.sin(2 * anomaly)
    longitude = np.radians(280.459 + 0.98564736 * days + centre_deg)
    obliquity = np.radians(23.439 - 3.6e-7 * days)
    sidereal = np.radians(280.46062 + 360.98564737 * days + observer.longitude_deg)
    x, y = np.cos(longitude), np.cos(obliquity) * np.sin(longitude)
    z, latitude = np.sin(obliquity) * np.sin(longitude), np.radians(observer.latitude_deg)
    up = np.cos(latitude) * (x * np.cos(sidereal) + y * np.sin(sidereal)) + np.sin(latitude) * z
    return np.asarray(np.degrees(np.arcsin(np.clip(up, -1, 1))))


def daylight_s(
    observers: Sequence[Observer], start_gps_s: float, end_gps_s: float
) -> list[tuple[float, float]]:
    """When the sun is up for all the observers, in whole minutes from the start until the end."""
    times_s = np.arange(start_gps_s, end_gps_s, 60.0)
    up = [sun_elevation_deg(observer, times_s + 30) > _SUNRISE_DEG for observer in observers]
    changes = np.flatnonzero(np.diff(np.all(up, axis=0), prepend=False, append=False))
    return [(a, b) for a, b in (start_gps_s + 60.0 * changes.reshape(-1, 2)).tolist()]
