"""How a receiver's sky is drawn: its satellites' marks and order, and their strengths over time."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from skydop_engine.arrays import FloatArray, IntArray
from skydop_engine.receiver.checking.evidence import CELL_MIDDLES_DEG, Evidence
from skydop_engine.receiver.comparison import Finding, ReceivedSky, Reception
from skydop_engine.sky.snapshot import Sighting, Status
from skydop_tui.canvas.grid import Grid, StyledText, width_of
from skydop_tui.canvas.projection import Projection
from skydop_tui.canvas.skyplot import restore_lettering
from skydop_tui.canvas.symbols import BEHIND_MASK, NOT_HEARD, SILENT, Look, system_role

STRENGTH_STEPS_DBHZ = 45, 38, 30
STRENGTH_LOOKS: tuple[tuple[str, str, str], ...] = (
    ("▓", "good", "45+"),
    ("▒", "good", "38+"),
    ("~", "fair", "30+"),
    ("·", "warning", "less dB-Hz"),
    ("×", "poor", "missing"),
)
"""The symbol, role and name of each class of signal strength."""
_LOW_DEG = 15  # A satellite that is silent below this is no surprise.


class Listing(NamedTuple):
    """One row of the table of a receiver's satellites."""

    sighting: Sighting
    reception: Reception
    look: Look


def in_table_order(comparison: ReceivedSky, by_strength: bool = False) -> list[Listing]:
    """The table's rows: surprises first and then by id; or else the weakest signal first."""

    def order(row: Listing) -> tuple[float, float, float, str]:
        snr_dbhz, name = row.reception.snr_dbhz, row.sighting.satellite.id
        if by_strength:  # In whole dB, as they are shown.
            return snr_dbhz is None, round(snr_dbhz or 0), not row.look.notable, name
        low = row.reception.finding is Finding.NOT_HEARD and row.sighting.elevation_deg < _LOW_DEG
        return (
            low or not row.look.notable,
            low or row.sighting.status is not Status.USED,
            snr_dbhz is None,
            name,
        )

    pairs = zip(comparison.sky.sightings, comparison.receptions, strict=True)
    return sorted((Listing(*pair, _look(*pair)) for pair in pairs), key=order)


def looks_of(rows: Iterable[Listing]) -> dict[str, Look]:
    return {row.sighting.satellite.id: row.look for row in rows}


def _look(sighting: Sighting, reception: Reception) -> Look:
    role = system_role(sighting.satellite.system)
    if reception.finding is Finding.NOT_HEARD:
        return Look(NOT_HEARD, "warning", "not heard", notable=True)
    if reception.finding is Finding.BEHIND_MASK:
        return Look(BEHIND_MASK, "accent", "behind mask", notable=True)
    if sighting.status is Status.USED:
        return Look("●", f"{role}+bold", "used")
    if reception.used_by_receiver:
        return Look("×", "muted", "excluded")
    if reception.snr_dbhz is not None:
        return Look("○", role, "tracked")
    return Look(SILENT, "muted", "no signal")


def strength_class(mean_dbhz: FloatArray, absent_share: FloatArray) -> IntArray:
    """Each patch of sky's place in STRENGTH_LOOKS, or -1 if no satellite crossed it."""
    classes = np.digitize(np.nan_to_num(mean_dbhz, nan=99), STRENGTH_STEPS_DBHZ)
    return np.select(
        [np.isnan(absent_share), absent_share > 0.5], [-1, len(STRENGTH_LOOKS) - 1], classes
    )


def draw_strengths(plot: Grid, polar: Projection, evidence: Evidence, tone: str = "") -> None:
    """Fill each cell that a satellite crossed by its mean signal, or as mostly without one."""
    x, y = polar.project(*CELL_MIDDLES_DEG)
    cells = y.astype(int) * plot.width + x.astype(int)
    classes = strength_class(*evidence.pooled(cells, plot.width * plot.height))
    under = plot.copy()
    for cell in np.flatnonzero(classes >= 0).tolist():
        symbol, role, _ = STRENGTH_LOOKS[classes[cell]]
        plot.write(cell % plot.width, cell // plot.width, symbol, role + tone)
    restore_lettering(plot, under, polar)


def strength_legend(evidence: Evidence, width: int) -> list[list[StyledText]]:
    """The key to `draw_strengths`, in lines of at most a width."""
    looks = STRENGTH_LOOKS
    if not evidence.has_strengths:
        looks = (*looks[0][:2], "tracked"), looks[-1]
    lines: list[list[StyledText]] = [[]]
    for symbol, role, words in looks:
        entry = [(symbol, role), (f" {words} ", "muted")]
        if lines[-1] and width_of(lines[-1] + entry) > width + 1:
            lines.append([])
        lines[-1] += entry
    return lines
