"""The patch of sky that one part of a mask hides, as an outline to draw."""

import math
from typing import NamedTuple

import numpy as np

from skydop_engine.arrays import FloatArray
from skydop_engine.masks.mask import Curtain, Horizon, Mask, Part
from skydop_engine.masks.skyline import profile_of

_BESIDE_DEG = 1e-4  # A corner is sampled this far to each side, so that a step is drawn upright.


class Outline(NamedTuple):
    """A patch from a level bottom up to a top at each azimuth.

    The azimuths rise by a degree at most, and may pass 360. No elevation is below the mask's floor.
    """

    azimuths_deg: FloatArray
    tops_deg: FloatArray
    bottom_deg: float


def outline_of(mask: Mask, part: Part) -> Outline:
    """The outline of what one part hides from the mask's antenna."""
    if isinstance(part, Curtain):
        return _curtain_outline(part, mask.floor_deg)
    if isinstance(part, Horizon):
        return _profile_outline(part, mask.floor_deg)
    return _profile_outline(profile_of(part, mask.antenna_m), mask.floor_deg)


def _curtain_outline(curtain: Curtain, floor_deg: float) -> Outline:
    half_degree_steps = 2 * math.ceil(curtain.width_deg)
    along_deg = np.linspace(0, curtain.width_deg, half_degree_steps + 1)
    tops_deg = np.full(len(along_deg), float(curtain.top_deg))
    bottom_deg = curtain.bottom_deg if curtain.bottom_deg > 0 else floor_deg
    return Outline(curtain.from_azimuth_deg + along_deg, tops_deg, bottom_deg)


def _profile_outline(profile: Horizon, floor_deg: float) -> Outline:
    corners_deg = np.array([azimuth_deg for azimuth_deg, _ in profile.points_deg])
    sides_deg = np.concatenate([corners_deg - _BESIDE_DEG, corners_deg + _BESIDE_DEG]) % 360
    azimuths_deg = np.union1d(sides_deg, np.arange(361.0))
    tops_deg = np.maximum(profile.elevation_deg(azimuths_deg), floor_deg)
    return Outline(azimuths_deg, tops_deg, floor_deg)
