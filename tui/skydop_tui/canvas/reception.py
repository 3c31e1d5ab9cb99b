"""How a receiver's sky is drawn: its satellites' marks and order, and the map of its C/N0."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from skydop_engine.arrays import FloatArray, IntArray
from skydop_engine.receiver.checking.evidence import CELL_MIDDLES_DEG, Evidence
from skydop_engine.receiver.comparison import Discrepancy, ReceivedSky, Reception
from skydop_engine.sky.snapshot import Sighting, Status
from skydop_tui.canvas.grid import Grid, StyledText, width_of
from skydop_tui.canvas.projection import Projection
from skydop_tui.canvas.skyplot import restore_lettering
from skydop_tui.canvas.symbols import BEHIND_MASK, MARKERS, NOT_HEARD, SILENT, Look, system_role

CN0_STEPS_DBHZ = 45, 38, 30
"""The least C/N0 of each of the first three classes."""
# The words of these looks read as one line: "45+ 38+ 30+ less dB-Hz missing".
_CN0_LOOKS = (
    Look("▓", "good", "45+"),
    Look("▒", "good", "38+"),
    Look("~", "fair", "30+"),
    Look("·", "warning", "less dB-Hz"),
    Look("×", "poor", "missing"),
)
_MISSING_CLASS = len(_CN0_LOOKS) - 1
_UNCROSSED_CLASS = -1
_LOW_DEG = 15  # A satellite that is silent below this is no surprise.


class Listing(NamedTuple):
    """One row of the table of a receiver's satellites."""

    sighting: Sighting
    reception: Reception
    look: Look


def in_table_order(comparison: ReceivedSky, by_cn0: bool = False) -> list[Listing]:
    """The table's rows, with surprises first or, if `by_cn0`, the lowest C/N0 first."""
    rows = [
        Listing(sighting, reception, _look(sighting, reception))
        for sighting, reception in zip(comparison.sky.sightings, comparison.receptions, strict=True)
    ]
    if by_cn0:
        return sorted(rows, key=_weakest_first)
    return sorted(rows, key=_surprises_first)


def _weakest_first(row: Listing) -> tuple[bool, int, bool, str]:
    cn0_dbhz = row.reception.cn0_dbhz
    shown_dbhz = round(cn0_dbhz or 0)
    return cn0_dbhz is None, shown_dbhz, not row.look.notable, row.sighting.satellite.id


def _surprises_first(row: Listing) -> tuple[bool, bool, bool, str]:
    """Sort by surprises, then those in use, then those with a signal, and then by id."""
    not_heard = row.reception.finding is Discrepancy.NOT_HEARD
    silent_as_expected = not_heard and row.sighting.elevation_deg < _LOW_DEG
    surprising = row.look.notable and not silent_as_expected
    used = row.sighting.status is Status.USED and not silent_as_expected
    has_signal = row.reception.cn0_dbhz is not None
    return not surprising, not used, not has_signal, row.sighting.satellite.id


def looks_of(rows: Iterable[Listing]) -> dict[str, Look]:
    """Each satellite's look, by its id."""
    return {row.sighting.satellite.id: row.look for row in rows}


def _look(sighting: Sighting, reception: Reception) -> Look:
    role = system_role(sighting.satellite.system)
    if reception.finding is Discrepancy.NOT_HEARD:
        return Look(NOT_HEARD, "warning", "not heard", notable=True)
    if reception.finding is Discrepancy.BEHIND_MASK:
        return Look(BEHIND_MASK, "accent", "behind mask", notable=True)
    if sighting.status is Status.USED:
        return Look(MARKERS[Status.USED], f"{role}+bold", "used")
    if reception.used_by_receiver:
        return Look(MARKERS[Status.EXCLUDED], "muted", "excluded")
    if reception.cn0_dbhz is not None:
        return Look("○", role, "tracked")
    return Look(SILENT, "muted", "no signal")


def cn0_class(mean_dbhz: FloatArray, absent_share: FloatArray) -> IntArray:
    """The class of each patch of sky, in the shape of the arguments.

    It is 0 to 3 from the highest C/N0 to the lowest, 4 where signals were mostly missing, and -1
    where no satellite crossed. A patch that was tracked without a C/N0 is in class 0.
    """
    known_dbhz = np.nan_to_num(mean_dbhz, nan=max(CN0_STEPS_DBHZ))
    classes = np.digitize(known_dbhz, CN0_STEPS_DBHZ)
    classes = np.where(absent_share > 0.5, _MISSING_CLASS, classes)
    return np.where(np.isnan(absent_share), _UNCROSSED_CLASS, classes)


def draw_cn0_map(plot: Grid, polar: Projection, evidence: Evidence, tone: str = "") -> None:
    """Mark each cell that a satellite crossed with its class of C/N0.

    `tone` is added to the role of each mark, as in "+faint".
    """
    azimuth_deg, elevation_deg = CELL_MIDDLES_DEG
    x, y = polar.project(azimuth_deg, elevation_deg)
    cell_numbers = y.astype(int) * plot.width + x.astype(int)  # Counted row by row.
    mean_dbhz, absent_share = evidence.pooled(cell_numbers, plot.width * plot.height)
    classes = cn0_class(mean_dbhz, absent_share)

    before = plot.copy()
    for cell_number in np.flatnonzero(classes != _UNCROSSED_CLASS).tolist():
        row, column = divmod(cell_number, plot.width)
        look = _CN0_LOOKS[classes[cell_number]]
        plot.write(column, row, look.marker, look.role + tone)
    restore_lettering(plot, before, polar)


def cn0_legend(evidence: Evidence, width: int) -> list[list[StyledText]]:
    """The key to `draw_cn0_map`, in lines of at most `width` cells."""
    looks = list(_CN0_LOOKS)
    if not evidence.has_cn0:
        looks = [_CN0_LOOKS[0]._replace(word="tracked"), _CN0_LOOKS[_MISSING_CLASS]]

    lines: list[list[StyledText]] = [[]]
    for look in looks:
        entry = [(look.marker, look.role), (f" {look.word} ", "muted")]
        needed_width = width_of(lines[-1] + entry) - 1  # The last space may overhang.
        if lines[-1] and needed_width > width:
            lines.append([])
        lines[-1] += entry
    return lines
