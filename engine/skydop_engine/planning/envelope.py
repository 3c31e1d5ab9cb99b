"""A finished plan's worst PDOP and fewest satellites, in any number of columns."""

from typing import NamedTuple

import numpy as np

from skydop_engine.arrays import FloatArray
from skydop_engine.planning.plan import Plan


class Envelope(NamedTuple):
    """A value for each equal part of the span. NaN is unplanned, and an infinite PDOP no fix."""

    worst_pdop: FloatArray
    fewest_satellites: FloatArray


def envelope(plan: Plan, columns: int) -> Envelope:
    span = plan.span
    pdops, counts = (
        np.nan_to_num(plan.epochs.pdop, nan=np.inf, posinf=np.inf),
        plan.epochs.satellites,
    )
    of_epoch = span.column_of(span.times_s(slice(None)), columns)
    filled, starts = np.unique(of_epoch, return_index=True)
    # A column without an epoch has the values of the last one before it.
    held = np.maximum(np.searchsorted(of_epoch, np.arange(columns)) - 1, 0)
    worst, fewest = pdops[held], counts[held].astype(float)
    worst[filled] = np.maximum.reduceat(pdops, starts)
    fewest[filled] = np.minimum.reduceat(counts, starts)
    planned = span.planned_columns(columns)
    return Envelope(np.where(planned, worst, np.nan), np.where(planned, fewest, np.nan))
