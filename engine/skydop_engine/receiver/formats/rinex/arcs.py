"""Undoes the differences in which the compact form stores each series of observations."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from skydop_engine.arrays import BoolArray, FloatArray, IntArray
from skydop_engine.receiver.formats.rinex.epochs import HELD_EPOCHS, MOST_DBHZ

HIGHEST_ORDER = 9
CONTINUED, NO_ARC = -1, -2
_LEAST_DBHZ = -10.0


class Sums(NamedTuple):
    """Some series (K,) over the epoch before and the new ones, as tables (K, 1 + T).

    `ages` counts the epochs since each arc began, and `orders` is `NO_ARC` outside one.
    """

    series: IntArray
    values: IntArray
    ages: IntArray
    orders: IntArray


class Arcs:
    """The state of each series: one satellite's observations of one type.

    An arc begins with a value and an order n. Its next entries are the first difference, the
    second, and from the nth on always the nth (Hatanaka 2008, Bulletin of the GSI 55).
    """

    def __init__(self, size: int) -> None:
        self._size = size
        self._last = Sums(*[np.empty(0, np.intp)] * 4)
        self._differences = np.empty((HIGHEST_ORDER, 0), np.int64)

    def summed(
        self, series: IntArray, rows: IntArray, entries: IntArray, orders: IntArray, epochs: int
    ) -> tuple[Sums, IntArray]:
        """Sum entries, each `CONTINUED` or with its order. Gives their places in the tables too."""
        used = np.zeros(self._size, bool)
        used[series] = used[self._last.series] = True
        line, shape = used.cumsum() - 1, (int(used.sum()), epochs + 1)
        places, carried = line[series] * shape[1] + rows + 1, line[self._last.series] * shape[1]
        size = shape[0] * shape[1]
        values, given = np.zeros(size, np.int64), np.full(size, NO_ARC, np.intp)
        values[places], given[places], given[carried] = entries, orders, self._last.orders
        starts = np.flatnonzero(given != CONTINUED)
        lengths, born = np.diff(starts, append=size), starts.copy()
        born[np.searchsorted(starts, carried)] -= self._last.ages
        ages, order = np.arange(size) - np.repeat(born, lengths), np.repeat(given[starts], lengths)
        going_on = np.flatnonzero(order[epochs :: shape[1]] != NO_ARC)
        lasts = going_on * shape[1] + epochs
        differences = np.zeros((HIGHEST_ORDER, len(lasts)), np.int64)
        for level in reversed(range(order.max(initial=0))):
            values[carried] = self._differences[level]
            afresh = np.flatnonzero((given != CONTINUED) | (ages <= level) | (order <= level))
            # Taking each stretch's sum from the start of the next lets one running sum serve all.
            values[afresh[1:]] -= np.add.reduceat(values, afresh)[:-1]
            differences[level] = values.cumsum(out=values)[lasts]
        sums = Sums(np.flatnonzero(used), *(one.reshape(shape) for one in (values, ages, order)))
        self._last = Sums(sums.series[going_on], values[lasts], ages[lasts], order[lasts])
        self._differences = differences
        return sums, places


class Runaway(NamedTuple):
    """An arc that damage has sent astray: its line in the tables, and the columns in doubt.

    It was seen at `noticed`. `start` is below 0 if the doubt reaches back before the tables.
    """

    line: int
    start: int
    noticed: int
    stop: int


def runaways(dbhz: FloatArray, ages: IntArray, spoiled: BoolArray) -> Iterator[Runaway]:
    """The arcs that leave the range of strengths and move on, or are `spoiled` (K,) already.

    The form has no checksum. But a wrong difference is summed again at every epoch, so its error
    grows with the square of time, which also shows about when it began.
    """
    wild = (dbhz > MOST_DBHZ) | (dbhz < _LEAST_DBHZ)
    if not (wild.any() or spoiled.any()):
        return
    wild[:, 1:] &= wild[:, :-1] & (dbhz[:, 1:] != dbhz[:, :-1]) & (ages[:, 1:] > 0)
    wild[:, 0] = spoiled
    for line in np.flatnonzero(wild.any(axis=1)).tolist():
        stop = 0
        while (later := np.flatnonzero(wild[line, stop:])).size:
            noticed = stop + int(later[0])
            ends = np.flatnonzero(ages[line, noticed + 1 :] == 0)
            stop = noticed + 1 + int(ends[0]) if ends.size else ages.shape[1]
            most = math.sqrt(abs(dbhz[line, noticed]) + MOST_DBHZ)
            least = math.sqrt(max(abs(dbhz[line, stop - 1]) - MOST_DBHZ, 0))
            back = 2 * (stop - noticed) * most / (least - most) + 2 if least > most else math.inf
            back = min(back, HELD_EPOCHS, ages[line, noticed]) if noticed else 0
            yield Runaway(line, noticed - int(back), noticed, stop)
