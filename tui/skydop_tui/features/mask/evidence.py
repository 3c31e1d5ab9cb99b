"""Draws a learned horizon's evidence: where signals were strong, weak or absent."""

import numpy as np

from skydop_engine.receiver.checking.evidence import CELL_MIDDLES_DEG
from skydop_engine.receiver.checking.learning import Proposal
from skydop_tui.canvas.backdrop import mark, trace
from skydop_tui.canvas.grid import Grid, StyledText
from skydop_tui.canvas.projection import Projection
from skydop_tui.canvas.skyplot import restore_lettering

_LOOKS = (("·", "good", "strong"), ("~", "fair", "weak"), ("x", "poor", "absent"))
_KEYS = _LOOKS, (("░", "mask", "lost"), ("⠒", "fair", "weak below"), ("?", "warning", "unknown"))
LEGEND: list[list[StyledText]] = [
    [span for symbol, role, word in line for span in ((symbol, role), (f" {word} ", "muted"))]
    for line in _KEYS
]
_NOTABLY_HIGHER_DEG = 3


def draw_proposal(plot: Grid, polar: Projection, proposal: Proposal) -> None:
    """Mark each cell with its commonest kind of signal, and draw the line of weak ones."""
    evidence, under = proposal.evidence, plot.copy()
    counts = np.stack([evidence.strong, evidence.weak, evidence.absent], axis=-1)
    x, y = polar.project(*CELL_MIDDLES_DEG)
    totals = np.zeros((plot.height, plot.width, len(_LOOKS)))
    np.add.at(totals, (y.astype(int), x.astype(int)), counts)
    for row, column in np.argwhere(totals.any(axis=-1)).tolist():
        symbol, role, _ = _LOOKS[int(totals[row, column].argmax())]
        mark(plot, column, row, symbol, role)
    weak_deg, azimuth_deg = proposal.weak.heights_deg, CELL_MIDDLES_DEG[0][:, 0]
    apart = proposal.weak.known & (weak_deg >= proposal.lost.heights_deg + _NOTABLY_HIGHER_DEG)
    trace(plot, polar.project(azimuth_deg[apart], weak_deg[apart]), "fair")
    restore_lettering(plot, under, polar)
