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
    """The worst PDOP and the fewest satellites in each of so many equal parts of a plan's span."""
    span = plan.span
    pdops = np.nan_to_num(plan.epochs.pdop, nan=np.inf, posinf=np.inf)
    satellites = plan.epochs.satellites
    column_of_epoch = span.column_of(span.times_s(slice(None)), columns)

    # A column without an epoch has the values of the last one before it.
    epoch_before = np.maximum(np.searchsorted(column_of_epoch, np.arange(columns)) - 1, 0)
    worst = pdops[epoch_before]
    fewest = satellites[epoch_before].astype(float)

    filled, first_epochs = np.unique(column_of_epoch, return_index=True)
    worst[filled] = np.maximum.reduceat(pdops, first_epochs)
    fewest[filled] = np.minimum.reduceat(satellites, first_epochs)

    planned = span.planned_columns(columns)
    return Envelope(np.where(planned, worst, np.nan), np.where(planned, fewest, np.nan))
