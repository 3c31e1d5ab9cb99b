"""Finding each satellite's record that is nearest a time, for many satellites at once."""

import numpy as np

from skydop_engine.arrays import FloatArray, IntArray, Subset

_KEY_SPACING_S = 2.0**35  # Over a thousand years, and so longer than any epochs span.


def sort_keys_s(satellites: IntArray, times_s: FloatArray) -> FloatArray:
    """Numbers that sort by satellite and then by time, so that one search serves all satellites."""
    return satellites * _KEY_SPACING_S + times_s


def midpoints_s(times_s: FloatArray) -> FloatArray:
    """The times halfway between neighbours, at which the next one becomes the nearest."""
    return (times_s[1:] + times_s[:-1]) / 2


class Timelines:
    """The epochs of R records, which are sorted by satellite and then by epoch.

    `owners` (R,) has the index of each record's satellite, and leaves out none of the S indices.
    `starts` and `stops` (S,) bound the records of each satellite, as a slice does.
    """

    def __init__(self, owners: IntArray, epochs_s: FloatArray) -> None:
        self.epochs_s = epochs_s
        self._satellites = np.arange(owners[-1] + 1)
        self.starts = np.searchsorted(owners, self._satellites, side="left")
        self.stops = np.searchsorted(owners, self._satellites, side="right")
        self._handover_keys_s = midpoints_s(sort_keys_s(owners, epochs_s))

    def nearest(self, times_s: FloatArray, subset: Subset) -> IntArray:
        """The index of each satellite's record nearest each time, shape (T, S)."""
        satellites = self._satellites[subset]
        keys_s = sort_keys_s(satellites, times_s[:, None])
        nearest = np.searchsorted(self._handover_keys_s, keys_s, side="right")
        return np.asarray(nearest.clip(self.starts[satellites], self.stops[satellites] - 1))

    def nearest_epochs_s(self, times_s: FloatArray, subset: Subset) -> FloatArray:
        """The epoch of each satellite's record nearest each time, shape (T, S)."""
        return self.epochs_s[self.nearest(times_s, subset)]
