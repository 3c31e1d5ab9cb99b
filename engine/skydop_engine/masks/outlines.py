"""The patch of sky that one part of a mask hides, as an outline to draw."""

import math
from typing import NamedTuple

import numpy as np

from skydop_engine.arrays import FloatArray
from skydop_engine.masks.mask import Curtain, Horizon, Mask, Part
from skydop_engine.masks.skyline import profile_of

_BESIDE_DEG = 1e-4


class Outline(NamedTuple):
    """A patch from a level bottom up to a top at each azimuth.

    The azimuths rise by a degree at most, and may pass 360. No elevation is below the mask's floor.
    """

    azimuths_deg: FloatArray
    tops_deg: FloatArray
    bottom_deg: float


def outline_of(mask: Mask, part: Part) -> Outline:
    if isinstance(part, Curtain):
        along_deg = np.linspace(0, part.width_deg, 2 * math.ceil(part.width_deg) + 1)
        tops_deg = np.full(len(along_deg), float(part.top_deg))
        return Outline(
            part.from_azimuth_deg + along_deg, tops_deg, part.bottom_deg or mask.floor_deg
        )
    line = part if isinstance(part, Horizon) else profile_of(part, mask.antenna_m)
    corners_deg = np.array([azimuth_deg for azimuth_deg, _ in line.points_deg])
    sides_deg = np.concatenate([corners_deg - _BESIDE_DEG, corners_deg + _BESIDE_DEG]) % 360
    azimuths_deg = np.union1d(sides_deg, np.arange(361.0))
    tops_deg = np.maximum(line.elevation_deg(azimuths_deg), mask.floor_deg)
    return Outline(azimuths_deg, tops_deg, mask.floor_deg)
