"""When a visit can start at each site. This is all that a search for an order needs to know."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from skydop_engine.arrays import FloatArray
from skydop_engine.planning.span import Period


@dataclass(frozen=True, eq=False)
class Openings:
    """For each site, the first and the last second of each run of possible starts, shape (W, 2).

    `pace_s` is the least time from one start to the next: a visit and the travel after it.
    """

    runs_s: tuple[FloatArray, ...]
    pace_s: float

    @classmethod
    def of(cls, windows_s: Sequence[Sequence[Period]], visit_s: float, travel_s: float) -> Openings:
        """From each site's windows, which are in order and do not overlap."""
        runs_s = []
        for periods_s in windows_s:
            starts_s, ends_s = np.array(periods_s, dtype=float).reshape(-1, 2).T
            firsts_s = np.ceil(starts_s)
            lasts_s = np.floor(ends_s) - visit_s
            runs_s.append(_not_empty(np.column_stack([firsts_s, lasts_s])))
        return cls(tuple(runs_s), visit_s + travel_s)

    def __len__(self) -> int:
        return len(self.runs_s)

    def start_s(self, site: int, ready_s: FloatArray | float) -> FloatArray:
        """The first start at a site at or after each time; infinite if there is none."""
        firsts_s, lasts_s = self.runs_s[site].T
        run = np.searchsorted(lasts_s, ready_s)
        return np.asarray(np.maximum(np.append(firsts_s, np.inf)[run], ready_s))

    def starts_s(self, order: Iterable[int]) -> list[float]:
        """The earliest start of each visit in an order; infinite from one that does not fit."""
        starts_s = []
        ready_s = -np.inf
        for site in order:
            starts_s.append(float(self.start_s(site, ready_s)))
            ready_s = starts_s[-1] + self.pace_s
        return starts_s

    @property
    def freedom_s(self) -> FloatArray:
        """The number of seconds at which a visit can start, for each site."""
        return np.array([(runs_s[:, 1] - runs_s[:, 0] + 1).sum() for runs_s in self.runs_s])

    def until(self, last_s: float) -> Openings:
        """The openings without any start after a time."""
        cut_s = (np.minimum(runs_s, [np.inf, last_s]) for runs_s in self.runs_s)
        return Openings(tuple(map(_not_empty, cut_s)), self.pace_s)

    def backwards(self) -> Openings:
        """The openings with time reversed, so that the first start is the negative of the last."""
        return Openings(tuple(-runs_s[::-1, ::-1] for runs_s in self.runs_s), self.pace_s)

    def only(self, sites: Iterable[int]) -> Openings:
        """The openings of some of the sites, which are numbered anew."""
        return Openings(tuple(self.runs_s[site] for site in sites), self.pace_s)


def _not_empty(runs_s: FloatArray) -> FloatArray:
    return runs_s[runs_s[:, 0] <= runs_s[:, 1]]
