"""Polynomial interpolation of many quantities at once."""

import numpy as np

from skydop_engine.arrays import FloatArray, IntArray

_MOST_DENSE_NODES = 150  # Up to here, one product of matrices is faster than a sum by points.


def lagrange(
    nodes_s: FloatArray, values: FloatArray, times_s: FloatArray, points: int
) -> FloatArray:
    """Interpolate finite `values` (N, ...) to each time from the `points` nodes round it."""
    points = min(points, len(nodes_s))
    centred_starts = np.searchsorted(nodes_s, times_s) - points // 2
    starts = np.clip(centred_starts, 0, len(nodes_s) - points)
    windows = starts[:, None] + np.arange(points)

    weights = _weights(nodes_s, windows, times_s)
    interpolated = _weighted_sums(values.reshape(len(values), -1), windows, weights)
    return interpolated.reshape(len(times_s), *values.shape[1:])


def _weights(nodes_s: FloatArray, windows: IntArray, times_s: FloatArray) -> FloatArray:
    """Lagrange's basis polynomials at each time. `windows` (T, P) has the indices of its nodes."""
    # The denominators do not depend on the time, so they are found once for each window.
    _, distinct, which = np.unique(windows[:, 0], return_index=True, return_inverse=True)
    distinct_s = nodes_s[windows[distinct]]
    differences_s = distinct_s[:, :, None] - distinct_s[:, None, :]
    denominators = (differences_s + np.eye(windows.shape[1])).prod(axis=2)
    weights: FloatArray = 1 / denominators[which]

    # Products from the left and from the right leave out each node's own factor without dividing.
    offsets_s = times_s[:, None] - nodes_s[windows]
    from_left = offsets_s.cumprod(axis=1)
    from_right = offsets_s[:, ::-1].cumprod(axis=1)[:, ::-1]
    weights[:, 1:] *= from_left[:, :-1]
    weights[:, :-1] *= from_right[:, 1:]
    return weights


def _weighted_sums(values: FloatArray, windows: IntArray, weights: FloatArray) -> FloatArray:
    """The sum (T, Q) of the rows of `values` (N, Q) in each window, by `weights` (T, P)."""
    time_count, points = windows.shape
    start = int(windows[:, 0].min())
    stop = int(windows[:, 0].max()) + points
    if stop - start <= _MOST_DENSE_NODES:
        dense_weights = np.zeros((time_count, stop - start))
        np.put_along_axis(dense_weights, windows - start, weights, axis=1)
        return np.asarray(dense_weights @ values[start:stop])

    sums = np.zeros((time_count, values.shape[1]))
    for point in range(points):
        sums += weights[:, point, None] * values[windows[:, point]]
    return sums
