"""An epoch of observations as a `Report`, for whatever shows a receiver's sky."""

import math

from skydop_engine.geodesy.timescales import GpsSeconds
from skydop_engine.receiver.report import OBSERVED, ListedSatellite, Report, ReportedDop
from skydop_engine.receiver.signals import Signals


def report_of(run: Signals, row: int) -> Report:
    """RINEX has no directions, fix or DOP. Every satellite that is tracked counts as used."""
    satellites = tuple(
        ListedSatellite(name, None, None, round(cn0_dbhz, 3), used=True)
        for name, cn0_dbhz in zip(run.ids, run.cn0_dbhz[row].tolist(), strict=True)
        if not math.isnan(cn0_dbhz)
    )
    gps_s, position = GpsSeconds(float(run.gps_s[row])), next(iter(run.positions), None)
    return Report(gps_s, True, position, True, OBSERVED, ReportedDop(), satellites, complete=True)
