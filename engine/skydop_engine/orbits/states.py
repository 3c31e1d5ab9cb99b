"""Orbits given as a position and a velocity, as GLONASS and SBAS broadcast them.

A state has shape (..., 9): Earth-fixed position, velocity, and lunisolar acceleration.
"""

import math

import numpy as np

from skydop_engine.arrays import FloatArray
from skydop_engine.geodesy.earth import WGS84
from skydop_engine.orbits.kepler import Elements, mean_motion_rad_s

STATE_SIZE = 9
POSITION = slice(0, 3)
VELOCITY = slice(3, 6)
LUNISOLAR = slice(6, 9)

# GLONASS ICD 5.1, table 3.2 (PZ-90).
_GM_M3_S2 = 3.9860044e14
J2_M2 = 1.0826257e-3 * 6_378_136.0**2
"""The second zonal harmonic, times the square of the Earth's radius."""
_EARTH_RATE_RAD_S = WGS84.rate_rad_s

INTEGRATED_S = 1800.0
"""The broadcast lunisolar acceleration is valid for about this long."""
_STEPS = 3
_GEOSTATIONARY_TOLERANCE = 0.01  # Of the mean motion, as a share of the Earth's rate.


def integrated_ecef_m(states: FloatArray, age_s: FloatArray) -> FloatArray:
    """Propagate states (N, 9) by ages (N,), with the classical Runge-Kutta method."""
    motion = states.T[: VELOCITY.stop].copy()
    lunisolar_m_s2 = states.T[LUNISOLAR]
    step_s = age_s / _STEPS
    for _ in range(_STEPS):
        k1 = _rates(motion, lunisolar_m_s2)
        k2 = _rates(motion + step_s / 2 * k1, lunisolar_m_s2)
        k3 = _rates(motion + step_s / 2 * k2, lunisolar_m_s2)
        k4 = _rates(motion + step_s * k3, lunisolar_m_s2)
        motion += step_s / 6 * (k1 + 2 * (k2 + k3) + k4)
    return np.asarray(motion[POSITION].T)


def _rates(motion: FloatArray, lunisolar_m_s2: FloatArray) -> FloatArray:
    """The ICD's equations of motion: how fast positions and velocities (6, N) change."""
    x, y, z, vx, vy, _ = motion
    inverse_r2 = 1 / (x * x + y * y + z * z)

    # Accelerations for each metre of a coordinate.
    gravity = _GM_M3_S2 * inverse_r2 * np.sqrt(inverse_r2)
    oblateness = 1.5 * J2_M2 * inverse_r2 * gravity
    inward = gravity + oblateness * (1 - 5 * z * z * inverse_r2)
    centrifugal = _EARTH_RATE_RAD_S**2
    coriolis = 2 * _EARTH_RATE_RAD_S

    rates = np.empty_like(motion)
    rates[POSITION] = motion[VELOCITY]
    rates[VELOCITY] = (
        (centrifugal - inward) * x + coriolis * vy,
        (centrifugal - inward) * y - coriolis * vx,
        -(inward + 2 * oblateness) * z,
    )
    rates[VELOCITY] += lunisolar_m_s2
    return rates


def mean_elements(states: FloatArray) -> Elements:
    """Mean elements that follow states (N, 9) for days, with the first-order effects of J2.

    They are not finite for a state that is not on a closed orbit. J2's short-period terms, for a
    nearly circular orbit, are taken off here and put back through the harmonic corrections.
    """
    position_m = states[:, POSITION]
    inertial_m_s = states[:, VELOCITY] + np.cross([0.0, 0.0, _EARTH_RATE_RAD_S], position_m)
    radius_m = np.linalg.norm(position_m, axis=1)
    inclination_rad, node_rad, latitude_argument_rad = _plane_angles_rad(position_m, inertial_m_s)
    osculating_axis_m = 1 / (2 / radius_m - (inertial_m_s**2).sum(axis=1) / _GM_M3_S2)

    # The size of the orbit, and the short-period terms.
    j2_term = J2_M2 / osculating_axis_m**2
    sin2_inclination = np.sin(inclination_rad) ** 2
    cos_2u = np.cos(2 * latitude_argument_rad)
    sin_2u = np.sin(2 * latitude_argument_rad)
    mean_axis_m = osculating_axis_m * (1 - 1.5 * j2_term * sin2_inclination * cos_2u)
    kepler_motion_rad_s = mean_motion_rad_s(mean_axis_m, _GM_M3_S2)
    crc_m = j2_term * mean_axis_m * sin2_inclination / 4
    cus_rad = j2_term * sin2_inclination / 8
    shrinkage = 1.5 * j2_term * (1 - 1.5 * sin2_inclination)
    axis_m = mean_axis_m * (1 - shrinkage)

    # The eccentricity e and the eccentric anomaly E, from e cos E and e sin E.
    radial_m_s = (position_m * inertial_m_s).sum(axis=1) / radius_m
    radial_m_s += 2 * kepler_motion_rad_s * crc_m * sin_2u
    e_cos = 1 - (radius_m - crc_m * cos_2u) / axis_m
    e_sin = radial_m_s * (1 - e_cos) / (kepler_motion_rad_s * axis_m)
    eccentricity = np.hypot(e_cos, e_sin)
    anomaly_rad = np.arctan2(e_sin, e_cos)
    across = np.sqrt(1 - eccentricity**2) * np.sin(anomaly_rad)
    true_anomaly_rad = np.arctan2(across, np.cos(anomaly_rad) - eccentricity)

    # The secular rates. Thrusters hold a geostationary satellite in place, whatever its state says.
    node_rate_rad_s = -1.5 * j2_term * kepler_motion_rad_s * np.cos(inclination_rad)
    perigee_rate_rad_s = 0.75 * j2_term * kepler_motion_rad_s * (4 - 5 * sin2_inclination)
    free_motion_rad_s = kepler_motion_rad_s * (1 + shrinkage)
    held_motion_rad_s = _EARTH_RATE_RAD_S - node_rate_rad_s - perigee_rate_rad_s
    geostationary = np.abs(free_motion_rad_s / _EARTH_RATE_RAD_S - 1) < _GEOSTATIONARY_TOLERANCE
    motion_rad_s = np.where(geostationary, held_motion_rad_s, free_motion_rad_s)

    zeros = np.zeros(len(states))
    return Elements(
        axis_m=axis_m,
        eccentricity=eccentricity,
        inclination_rad=inclination_rad,
        node_longitude_rad=node_rad,
        perigee_rad=(latitude_argument_rad - cus_rad * sin_2u - true_anomaly_rad) % math.tau,
        mean_anomaly_rad=anomaly_rad - e_sin,
        extra_motion_rad_s=motion_rad_s - mean_motion_rad_s(axis_m),
        node_rate_rad_s=node_rate_rad_s,
        inclination_rate_rad_s=zeros,
        perigee_rate_rad_s=perigee_rate_rad_s,
        cuc_rad=zeros,
        cus_rad=cus_rad,
        crc_m=crc_m,
        crs_m=zeros,
        cic_rad=zeros,
        cis_rad=zeros,
        earth_rate_rad_s=np.full(len(states), _EARTH_RATE_RAD_S),
        tilted=zeros,
    )


def _plane_angles_rad(
    position_m: FloatArray, inertial_m_s: FloatArray
) -> tuple[FloatArray, FloatArray, FloatArray]:
    """The inclination, the node's longitude and the argument of latitude, from vectors (N, 3)."""
    pole = np.cross(position_m, inertial_m_s)
    pole_x, pole_y, pole_z = pole.T
    inclination_rad = np.arctan2(np.hypot(pole_x, pole_y), pole_z)
    node_rad = np.arctan2(pole_x, -pole_y)

    to_node = np.stack([np.cos(node_rad), np.sin(node_rad), np.zeros_like(node_rad)], axis=-1)
    across = np.cross(pole / np.linalg.norm(pole, axis=1, keepdims=True), to_node)
    to_node_m = (position_m * to_node).sum(axis=1)
    across_m = (position_m * across).sum(axis=1)
    return inclination_rad, node_rad, np.arctan2(across_m, to_node_m)
