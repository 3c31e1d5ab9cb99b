"""The geometrical DOP: 1/(6V), with V the largest tetrahedron on the tips of four directions."""

from dataclasses import dataclass

import numpy as np

from skydop_engine.accuracy.least_squares import SINGULAR_DOP
from skydop_engine.arrays import FloatArray

MOST_SATELLITES = 80
"""The search tries every set of four: 1.6 million here, fast enough for one screen update."""


@dataclass(frozen=True)
class BestFour:
    """The geometrical DOP, and the indices of the four satellites that give it."""

    dop: float
    indices: tuple[int, ...]


@dataclass(frozen=True)
class NoBestFour:
    """The reason why a sky has no geometrical DOP."""

    reason: str


TOO_FEW = NoBestFour("it needs four satellites")
TOO_MANY = NoBestFour(f"it is not searched for among more than {MOST_SATELLITES} satellites")
INFINITE = NoBestFour("it is infinite, as the tips of the directions lie in one plane")


def best_four(directions_enu: FloatArray) -> BestFour | NoBestFour:
    """The exact geometrical DOP of unit directions, shape (S, 3)."""
    count = len(directions_enu)
    if count < 4:
        return TOO_FEW
    if count > MOST_SATELLITES:
        return TOO_MANY

    # Every pair of tips is an edge. They are listed by their first tip, and then by their second.
    indices = np.arange(count)
    starts, ends = np.nonzero(indices[:, None] < indices)
    along = directions_enu[ends] - directions_enu[starts]
    moment = np.cross(directions_enu[starts], directions_enu[ends])

    # 6V is the Plücker product of two opposite edges, so many volumes are one matrix product.
    edges = np.hstack([along, moment])
    opposites = np.hstack([moment, along])

    # Each set a < b < c < d is tried once, as the edges ab and cd. The loop is over b.
    largest_6v = 0.0
    corners = (0, 0, 0, 0)
    for second in range(1, count - 2):
        ending_here = np.flatnonzero(ends == second)
        first_later_edge = int(np.searchsorted(starts, second + 1))
        volumes_6v = np.abs(edges[ending_here] @ opposites[first_later_edge:].T)
        first, column = divmod(int(volumes_6v.argmax()), volumes_6v.shape[1])
        if volumes_6v[first, column] > largest_6v:
            largest_6v = float(volumes_6v[first, column])
            opposite = first_later_edge + column
            corners = (first, second, int(starts[opposite]), int(ends[opposite]))

    if largest_6v * SINGULAR_DOP > 1:
        return BestFour(1 / largest_6v, corners)
    return INFINITE
