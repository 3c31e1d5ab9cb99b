"""The normal matrix AᵀA of a position fix. Every DOP, error ellipse and world map starts here.

The design matrix A has a row for each satellite in use: minus its unit direction d, and then a 1
in the column of its clock, if the model has clocks. So AᵀA is made of three kinds of sum:

    │  Σ d dᵀ   −Σ d │    The first sum is over all the satellites in use. The others are over
    │ −Σ dᵀ      Σ 1 │    those of one clock, and each clock has such a row and column.

The sums are kept entry by entry, each entry an array over a batch of skies, because numpy is slow
on many small matrices. Which satellites share a clock is given by `least_squares.clock_groups`.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from skydop_engine.arrays import BoolArray, FloatArray, IntArray

LOWER_TRIANGLE = ((0, 0), (1, 0), (1, 1), (2, 0), (2, 1), (2, 2))
"""The row and column of each entry that is kept of a symmetric 3 × 3 matrix."""


class ClockSums(NamedTuple):
    """The sum of directions (3, ...) and the count (...) of one clock's satellites in use."""

    directions: FloatArray
    satellites: FloatArray | IntArray


@dataclass(frozen=True, eq=False)
class NormalEquations:
    """The sums in AᵀA for a batch of skies, of shape (...).

    `position` is Σ d dᵀ in the order of LOWER_TRIANGLE, and `satellites` counts those in use.
    """

    position: Sequence[FloatArray]
    clocks: Sequence[ClockSums]
    satellites: IntArray


def normal_equations(
    directions: FloatArray, clock_members: Sequence[BoolArray], used: BoolArray | None = None
) -> NormalEquations:
    """The equations of unit directions (..., S, 3), counting those in `used` (..., S) or else all.

    Each of `clock_members` marks the satellites of one clock, and has the shape (S,) or (..., S).
    """
    if used is None:
        used = np.ones(directions.shape[:-1], dtype=bool)
    rows = np.where(used[..., None], directions, 0.0)

    products = rows.swapaxes(-1, -2) @ rows
    position = [products[..., i, j] for i, j in LOWER_TRIANGLE]

    clocks = []
    for members in clock_members:
        clock_column = members.astype(float)[..., None, :]
        total = (clock_column @ rows)[..., 0, :]
        clocks.append(ClockSums(np.moveaxis(total, -1, 0), (used & members).sum(axis=-1)))
    return NormalEquations(position, clocks, used.sum(axis=-1))


def normal_equations_after_each(
    directions: FloatArray, changed: FloatArray, clock_members: Sequence[BoolArray], weight: int
) -> NormalEquations:
    """The equations (N,) of one sky (S, 3) with each of `changed` (N, 3) added to it in turn.

    A `weight` of -1 takes each away instead. `clock_members` cover both sets, shape (S + N,).
    """
    count = len(directions)
    sky = normal_equations(directions, clock_members=())
    # The changes are a batch of N skies of one satellite each. Sums of satellites simply add.
    changes = normal_equations(
        changed[:, None], [members[count:, None] for members in clock_members]
    )

    position = [
        before + weight * change
        for before, change in zip(sky.position, changes.position, strict=True)
    ]
    clocks = []
    for members, change in zip(clock_members, changes.clocks, strict=True):
        own = directions[members[:count]]
        total = own.sum(axis=0)[:, None] + weight * change.directions
        clocks.append(ClockSums(total, len(own) + weight * change.satellites))
    return NormalEquations(position, clocks, count + weight * changes.satellites)


def normal_equations_at_places(
    positions: FloatArray,
    places: FloatArray,
    ranges: FloatArray,
    used: FloatArray,
    clock_members: Sequence[slice],
) -> NormalEquations:
    """What `normal_equations` gives for T times at P places, but without forming any direction.

    `positions` (T, S, 3) and `places` (3, P) are in the same axes and units, and the result (T, P)
    is in those axes. `used` (T, S, P) is 1 or 0. `ranges` (T, S, P) is overwritten, to save time.

    From a place o, a satellite at p has the direction (p − o) / r. So Σ d dᵀ expands into sums of
    p pᵀ / r², p / r² and 1 / r². One matrix product gives those for all the places, which makes
    a world map several times faster.
    """
    weights = np.divide(used, ranges, out=ranges)
    ones = np.ones((*positions.shape[:2], 1))
    homogeneous = np.concatenate([positions, ones], axis=-1).swapaxes(1, 2)  # (T, 4, S)
    places = places[:, None]  # (3, 1, P)

    products = np.stack([positions[..., i] * positions[..., j] for i, j in LOWER_TRIANGLE], axis=1)
    terms = np.concatenate([products, homogeneous], axis=1)  # (T, 10, S)
    sums = (terms @ (weights * weights)).swapaxes(0, 1)  # (10, T, P)
    product_sums = sums[:6]
    position_sums = sums[6:9]
    weight_sums = sums[9]
    offset_sums = position_sums - places * weight_sums
    position = [
        product_sums[entry] - places[i] * offset_sums[j] - places[j] * position_sums[i]
        for entry, (i, j) in enumerate(LOWER_TRIANGLE)
    ]

    satellites = used.sum(axis=1)
    clocks = []
    for members in clock_members:
        totals = (homogeneous[..., members] @ weights[:, members]).swapaxes(0, 1)  # (4, T, P)
        count = satellites if len(clock_members) == 1 else used[:, members].sum(axis=1)
        clocks.append(ClockSums(totals[:3] - places * totals[3], count))
    return NormalEquations(position, clocks, satellites.astype(int))
