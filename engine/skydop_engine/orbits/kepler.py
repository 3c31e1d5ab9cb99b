"""Kepler orbits as navigation messages give them (IS-GPS-200, table 20-IV)."""

import math
from typing import NamedTuple

import numpy as np

from skydop_engine.arrays import FloatArray
from skydop_engine.geodesy.earth import GM_M3_S2
from skydop_engine.geodesy.frames import ecef_from_orbit, turned_east

_BEIDOU_TILT_RAD = math.radians(5)
_DANBY_FACTOR = 0.85
_MOST_NEWTON_STEPS = 30
# Convergence is quadratic: the error that remains is about the square of the last step.
_LAST_STEP_RAD = 1e-6


class Elements(NamedTuple):
    """Broadcast Kepler elements at their epochs, as arrays of one shape."""

    axis_m: FloatArray
    eccentricity: FloatArray
    inclination_rad: FloatArray
    node_longitude_rad: FloatArray
    perigee_rad: FloatArray
    mean_anomaly_rad: FloatArray
    extra_motion_rad_s: FloatArray
    """What is added to the mean motion that GPS's GM gives."""
    node_rate_rad_s: FloatArray
    """It does not include the Earth's rotation."""
    inclination_rate_rad_s: FloatArray
    perigee_rate_rad_s: FloatArray
    # The harmonic corrections to the argument of latitude, the radius and the inclination.
    cuc_rad: FloatArray
    cus_rad: FloatArray
    crc_m: FloatArray
    crs_m: FloatArray
    cic_rad: FloatArray
    cis_rad: FloatArray
    earth_rate_rad_s: FloatArray
    """The system's own value of the Earth's rotation."""
    tilted: FloatArray
    """1 for BeiDou's geostationary orbits, whose frame is turned by 5° about the x axis; else 0."""


def period_s(axis_m: float) -> float:
    return math.tau * math.sqrt(axis_m**3 / GM_M3_S2)


def mean_motion_rad_s(axis_m: FloatArray, gm_m3_s2: FloatArray | float = GM_M3_S2) -> FloatArray:
    return np.sqrt(gm_m3_s2 / axis_m**3)


def kepler_ecef_m(orbit: Elements, age_s: FloatArray) -> FloatArray:
    """Earth-fixed positions `age_s` after the elements' epochs, shape (..., 3)."""
    motion_rad_s = mean_motion_rad_s(orbit.axis_m) + orbit.extra_motion_rad_s
    mean_anomaly_rad = orbit.mean_anomaly_rad + motion_rad_s * age_s
    radius_in_axes, true_anomaly_rad = in_plane(mean_anomaly_rad, orbit.eccentricity)
    latitude_argument_rad = true_anomaly_rad + orbit.perigee_rad + orbit.perigee_rate_rad_s * age_s
    inclination_rad = orbit.inclination_rad + orbit.inclination_rate_rad_s * age_s

    # A tilted frame does not turn with the Earth, so there the rotation is applied last.
    tilted = orbit.tilted > 0
    earth_turn_rad = orbit.earth_rate_rad_s * age_s
    node_rad = orbit.node_longitude_rad + orbit.node_rate_rad_s * age_s
    node_rad -= np.where(tilted, 0, earth_turn_rad)

    cos_2u = np.cos(2 * latitude_argument_rad)
    sin_2u = np.sin(2 * latitude_argument_rad)
    positions_m = ecef_from_orbit(
        orbit.axis_m * radius_in_axes + orbit.crc_m * cos_2u + orbit.crs_m * sin_2u,
        latitude_argument_rad + orbit.cuc_rad * cos_2u + orbit.cus_rad * sin_2u,
        inclination_rad + orbit.cic_rad * cos_2u + orbit.cis_rad * sin_2u,
        node_rad,
    )
    if tilted.any():
        positions_m[tilted] = turned_east(_untilted_m(positions_m[tilted]), -earth_turn_rad[tilted])
    return positions_m


def _untilted_m(tilted_m: FloatArray) -> FloatArray:
    """Positions (N, 3) in BeiDou's tilted frame, turned into the frame of the equator."""
    x, y, z = tilted_m.T
    cos, sin = math.cos(_BEIDOU_TILT_RAD), math.sin(_BEIDOU_TILT_RAD)
    return np.stack([x, y * cos - z * sin, y * sin + z * cos], axis=-1)


def in_plane(
    mean_anomaly_rad: FloatArray, eccentricity: FloatArray
) -> tuple[FloatArray, FloatArray]:
    """The radius in semi-major axes, and the true anomaly."""
    anomaly_rad = eccentric_anomaly_rad(mean_anomaly_rad, eccentricity)
    cos_anomaly = np.cos(anomaly_rad)
    towards_perigee = cos_anomaly - eccentricity
    across = np.sqrt(1 - eccentricity**2) * np.sin(anomaly_rad)
    return 1 - eccentricity * cos_anomaly, np.arctan2(across, towards_perigee)


def eccentric_anomaly_rad(mean_anomaly_rad: FloatArray, eccentricity: FloatArray) -> FloatArray:
    """Solve Kepler's equation by Newton's method."""
    mean_rad = mean_anomaly_rad % math.tau
    # Danby's starting value converges at every eccentricity.
    anomaly_rad: FloatArray = mean_rad + _DANBY_FACTOR * eccentricity * np.sign(math.pi - mean_rad)
    for _ in range(_MOST_NEWTON_STEPS):
        error_rad = anomaly_rad - eccentricity * np.sin(anomaly_rad) - mean_rad
        step_rad = error_rad / (1 - eccentricity * np.cos(anomaly_rad))
        anomaly_rad = anomaly_rad - step_rad
        if not (np.abs(step_rad) > _LAST_STEP_RAD).any():
            break
    return anomaly_rad
