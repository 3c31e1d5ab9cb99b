"""The stretches of a log in which the receiver gave nothing."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from skydop_engine.arrays import FloatArray

_SHORTEST_GAP_S = 5.0  # A fast receiver drops an epoch now and then, and that is no outage.
_NEIGHBOURS = 5


def usual_step_s(times_s: FloatArray) -> float:
    return float(np.median(np.diff(times_s))) if len(times_s) > 1 else 0.0


def gaps_s(times_s: FloatArray, start_s: float, end_s: float) -> list[tuple[float, float]]:
    """The gaps in increasing times that should run from a start to before an end.

    Each is from the first missing epoch to the next that is there. A step is judged by those on
    either side of it, since the pieces of a log may have different rates.
    """
    if not len(times_s):
        return [(start_s, end_s)]
    steps_s, usual_s = np.diff(times_s), usual_step_s(times_s)
    long = np.flatnonzero(steps_s >= _SHORTEST_GAP_S)
    padded_s = np.pad(steps_s, _NEIGHBOURS, constant_values=usual_s)
    sides_s = sliding_window_view(padded_s, _NEIGHBOURS)
    local_s = np.median(np.stack([sides_s[long], sides_s[long + _NEIGHBOURS + 1]]), axis=-1).max(
        axis=0
    )
    missing = steps_s[long] - local_s >= np.maximum(local_s / 2, _SHORTEST_GAP_S)
    starts_s, ends_s = (times_s[long] + local_s)[missing], times_s[long + 1][missing]
    first_s, after_s = float(times_s[0]), float(times_s[-1]) + usual_s
    least_s = max(usual_s, _SHORTEST_GAP_S)
    return [
        *[(start_s, first_s)] * bool(first_s - start_s >= least_s),
        *zip(starts_s.tolist(), ends_s.tolist(), strict=True),
        *[(after_s, end_s)] * bool(end_s - after_s >= least_s),
    ]
