"""What a receiver tracked over many epochs, as arrays."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from skydop_engine.arrays import BoolArray, FloatArray
from skydop_engine.geodesy.observer import Observer
from skydop_engine.receiver.report import Report

UNMEASURED_DBHZ = 0.0
"""The strength of a satellite that is tracked, in a log that gives no strengths."""


@dataclass(frozen=True, eq=False)
class Signals:
    """A run of a log's epochs, in the log's own order.

    `cn0_dbhz` (T, S) has each satellite's strongest signal, and NaN where it is not tracked.
    `angles_deg` (2, T, S) has the azimuths and elevations that the receiver listed, with NaN for
    none; RINEX has none at all. `positions` has the receiver's own fixes during the run, or the
    one in a header. Without a date, the times lie on an assumed day.
    """

    gps_s: FloatArray
    ids: tuple[str, ...]
    cn0_dbhz: FloatArray
    angles_deg: FloatArray | None = None
    positions: tuple[Observer, ...] = ()
    dated: bool = True

    @classmethod
    def of(cls, reports: Sequence[Report]) -> Signals:
        """From complete reports, which are all dated or all undated."""
        ids = sorted({entry.id for report in reports for entry in report.satellites})
        column = {name: number for number, name in enumerate(ids)}
        values = np.full((len(reports), len(ids), 3), np.nan, dtype=np.float32)
        for row, report in zip(values, reports, strict=True):
            if report.satellites:
                listed = [(e.azimuth_deg, e.elevation_deg, e.cn0_dbhz) for e in report.satellites]
                row[[column[entry.id] for entry in report.satellites]] = np.array(listed, float)
        return cls(
            np.array([report.gps_s for report in reports]),
            tuple(ids),
            values[..., 2],
            np.moveaxis(values[..., :2], -1, 0),
            tuple(one.observer for one in reports if one.has_fix and one.observer is not None),
            all(report.dated for report in reports),
        )

    def only(self, epochs: BoolArray) -> Signals:
        if epochs.all():
            return self
        angles_deg = None if self.angles_deg is None else self.angles_deg[:, epochs]
        cn0_dbhz = self.cn0_dbhz[epochs]
        return replace(self, gps_s=self.gps_s[epochs], cn0_dbhz=cn0_dbhz, angles_deg=angles_deg)
