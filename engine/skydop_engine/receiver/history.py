"""The recent history of a receiver's PDOP."""

import math

import numpy as np

from skydop_engine.accuracy.dop import Dop
from skydop_engine.accuracy.least_squares import Model
from skydop_engine.arrays import FloatArray
from skydop_engine.geodesy.timescales import GpsSeconds
from skydop_engine.receiver.report import Report
from skydop_engine.sky.snapshot import sky_of_directions

# Each tier is a ring buffer: the seconds in one of its bins, and how many it has.
_TIERS = ((1, 3600), (60, 2880))
WINDOWS_S = (60, 600, 3600, 6 * 3600, 24 * 3600)


def _pdop(report: Report) -> float:
    """The PDOP that the receiver reports or, failing that, that of the satellites it uses."""
    if not report.has_fix:
        return math.inf
    if report.dop.pdop is not None:
        return report.dop.pdop
    used = [
        (h.azimuth_deg, h.elevation_deg)
        for h in report.satellites
        if h.used and h.azimuth_deg is not None and h.elevation_deg is not None
    ]
    dop = sky_of_directions(used, Model.RECEIVER).dop
    return dop.pdop if isinstance(dop, Dop) else math.nan


class PdopHistory:
    """Keeps the worst PDOP of each second for an hour, and of each minute for two days."""

    def __init__(self) -> None:
        self._bins = [np.full(count, -1) for _, count in _TIERS]
        self._worst = [np.zeros(count) for _, count in _TIERS]

    def add(self, report: Report) -> None:
        self.record(report.gps_s, _pdop(report))

    def record(self, gps_s: float, pdop: float) -> None:
        for (size_s, count), bins, worst in zip(_TIERS, self._bins, self._worst, strict=True):
            number = int(gps_s // size_s)
            at = number % count
            if not math.isnan(pdop):
                bins[at], worst[at] = number, max(pdop, worst[at]) if bins[at] == number else pdop

    def before(self, gps_s: GpsSeconds, columns: int) -> tuple[int, FloatArray]:
        """The shortest of WINDOWS_S that holds the history, and each column's worst PDOP in it.

        The value is infinite for no fix, and NaN for a column with no reports.
        """
        minutes = self._bins[1]
        minutes = minutes[(minutes >= 0) & (np.abs(gps_s - 60 * minutes) < WINDOWS_S[-1])]
        length_s = gps_s - 60 * minutes.min(initial=int(gps_s // 60)) - 60
        window_s = next((size_s for size_s in WINDOWS_S if size_s >= length_s), WINDOWS_S[-1])
        tier = int(window_s > _TIERS[0][1])
        bins_gps_s, column_s = self._bins[tier] * float(_TIERS[tier][0]), window_s / columns
        places = (bins_gps_s // column_s - gps_s // column_s).astype(int) + columns - 1
        shown = (places >= 0) & (bins_gps_s <= gps_s) & (self._bins[tier] >= 0)
        worst = np.full(columns, np.nan)
        np.fmax.at(worst, places[shown], self._worst[tier][shown])
        return window_s, worst
