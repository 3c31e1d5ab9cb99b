"""When the sun is up."""

from collections.abc import Sequence

import numpy as np

from skydop_engine.arrays import FloatArray
from skydop_engine.geodesy.observer import Observer
from skydop_engine.geodesy.timescales import DAY_S, day_number, utc_s_from_gps

_SUNRISE_DEG = -0.833  # Its upper limb is on a level horizon, with the usual refraction.
_J2000_DAY = day_number(2000, 1, 1) + 0.5  # Noon, in days from the start of GPS time.
_MINUTE_S = 60.0


def sun_elevation_deg(observer: Observer, gps_s: FloatArray) -> FloatArray:
    """The sun's geometric elevation, to 0.02°, by the Astronomical Almanac's short formulae."""
    days = utc_s_from_gps(gps_s) / DAY_S - _J2000_DAY

    mean_anomaly = np.radians(357.529 + 0.98560028 * days)
    equation_of_centre_deg = 1.915 * np.sin(mean_anomaly) + 0.020 * np.sin(2 * mean_anomaly)
    ecliptic_longitude = np.radians(280.459 + 0.98564736 * days + equation_of_centre_deg)
    obliquity = np.radians(23.439 - 3.6e-7 * days)

    # The unit vector to the sun, with x towards the equinox and z towards the pole.
    x = np.cos(ecliptic_longitude)
    y = np.cos(obliquity) * np.sin(ecliptic_longitude)
    z = np.sin(obliquity) * np.sin(ecliptic_longitude)

    sidereal_angle = np.radians(280.46062 + 360.98564737 * days + observer.longitude_deg)
    latitude = np.radians(observer.latitude_deg)
    towards_meridian = x * np.cos(sidereal_angle) + y * np.sin(sidereal_angle)
    up = np.cos(latitude) * towards_meridian + np.sin(latitude) * z
    return np.asarray(np.degrees(np.arcsin(np.clip(up, -1, 1))))


def daylight_s(
    observers: Sequence[Observer], start_gps_s: float, end_gps_s: float
) -> list[tuple[float, float]]:
    """When the sun is up for all the observers, in whole minutes from the start until the end."""
    middles_s = np.arange(start_gps_s, end_gps_s, _MINUTE_S) + _MINUTE_S / 2
    up_at_each = [sun_elevation_deg(observer, middles_s) > _SUNRISE_DEG for observer in observers]
    up_at_all = np.all(up_at_each, axis=0)

    changes = np.flatnonzero(np.diff(up_at_all, prepend=False, append=False))
    periods_s = start_gps_s + _MINUTE_S * changes.reshape(-1, 2)
    return [(sunrise_s, sunset_s) for sunrise_s, sunset_s in periods_s.tolist()]
