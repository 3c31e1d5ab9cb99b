"""Draws a learned horizon's evidence: where signals were strong, weak or absent."""

from typing import NamedTuple

import numpy as np

from skydop_engine.receiver.checking.evidence import CELL_MIDDLES_DEG, Evidence
from skydop_engine.receiver.checking.learning import Proposal
from skydop_tui.canvas.backdrop import mark, trace
from skydop_tui.canvas.grid import Grid, StyledText
from skydop_tui.canvas.projection import Projection
from skydop_tui.canvas.skyplot import restore_lettering

_NOTABLY_HIGHER_DEG = 3


class _Symbol(NamedTuple):
    character: str
    role: str
    meaning: str


_SIGNAL_SYMBOLS = (
    _Symbol("·", "good", "strong"),
    _Symbol("~", "fair", "weak"),
    _Symbol("x", "poor", "absent"),
)
_HORIZON_SYMBOLS = (
    _Symbol("░", "mask", "lost"),
    _Symbol("⠒", "fair", "weak below"),
    _Symbol("?", "warning", "unknown"),
)


def _legend_line(symbols: tuple[_Symbol, ...]) -> list[StyledText]:
    line = []
    for symbol in symbols:
        line += [(symbol.character, symbol.role), (f" {symbol.meaning} ", "muted")]
    return line


LEGEND = [_legend_line(_SIGNAL_SYMBOLS), _legend_line(_HORIZON_SYMBOLS)]


def draw_proposal(plot: Grid, polar: Projection, proposal: Proposal) -> None:
    """Draw the evidence of a proposed horizon on a skyplot, under the plot's lettering."""
    lettered = plot.copy()
    _mark_signals(plot, polar, proposal.evidence)
    _trace_weak_line(plot, polar, proposal)
    restore_lettering(plot, lettered, polar)


def _mark_signals(plot: Grid, polar: Projection, evidence: Evidence) -> None:
    """Mark each cell of the plot with the commonest kind of signal in the directions it covers."""
    counts = np.stack([evidence.strong, evidence.weak, evidence.absent], axis=-1)
    x, y = polar.project(*CELL_MIDDLES_DEG)
    totals = np.zeros((plot.height, plot.width, len(_SIGNAL_SYMBOLS)))
    np.add.at(totals, (y.astype(int), x.astype(int)), counts)

    for row, column in np.argwhere(totals.any(axis=-1)).tolist():
        commonest = int(totals[row, column].argmax())
        symbol = _SIGNAL_SYMBOLS[commonest]
        mark(plot, column, row, symbol.character, symbol.role)


def _trace_weak_line(plot: Grid, polar: Projection, proposal: Proposal) -> None:
    """Draw the line below which signals are weak, where it stands clear of the horizon."""
    cell_azimuths_deg, _ = CELL_MIDDLES_DEG
    azimuth_deg = cell_azimuths_deg.ravel()
    weak_deg = proposal.weak.heights_deg
    clear = proposal.weak.known & (weak_deg >= proposal.lost.heights_deg + _NOTABLY_HIGHER_DEG)
    trace(plot, polar.project(azimuth_deg[clear], weak_deg[clear]), "fair")
