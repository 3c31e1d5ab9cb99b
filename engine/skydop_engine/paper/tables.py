"""Tables 1 to 3, computed cell by cell beside the printed values."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from enum import StrEnum

import numpy as np

from skydop_engine.accuracy.geometrical import BestFour, best_four
from skydop_engine.arrays import FloatArray
from skydop_engine.paper import printed
from skydop_engine.paper.layouts import Layout, paper_dop, raised_ring_deg, ring, vectors

_SLOPE_STEP_DEG = 1e-3
_ROOT_BRACKET_DEG = (1.0, 75.0)  # Within the elevations of Table 1.
_ROOT_TOLERANCE_DEG = 1e-8


class CellVerdict(StrEnum):
    """How a printed value compares with the computed one."""

    AGREES = "agrees"
    FIVE_FIGURES = "agrees to five significant figures"
    ROUNDING_SLIP = "rounding slip"
    MISPRINT = "misprint"


@dataclass(frozen=True)
class Cell:
    """One value of a table, as printed and as computed."""

    row: str
    column: str
    printed: float
    computed: float
    decimals: int

    @property
    def verdict(self) -> CellVerdict:
        if round(self.computed, self.decimals) == self.printed:
            return CellVerdict.AGREES
        if float(f"{self.computed:.5g}") == self.printed:
            return CellVerdict.FIVE_FIGURES
        last_digit = 10.0**-self.decimals
        if abs(self.computed - self.printed) < last_digit:
            return CellVerdict.ROUNDING_SLIP
        return CellVerdict.MISPRINT

    @property
    def agrees(self) -> bool:
        return self.verdict in (CellVerdict.AGREES, CellVerdict.FIVE_FIGURES)


def geometrical_of(layout: Layout) -> float:
    """The geometrical DOP of a layout; infinite if it has none."""
    best = best_four(vectors(layout))
    return best.dop if isinstance(best, BestFour) else math.inf


def table_1_curves(elevations_deg: FloatArray) -> dict[str, FloatArray]:
    """Both kinds of DOP, for one satellite overhead and a ring of three at each elevation."""
    layouts = [ring(3, elevation_deg) for elevation_deg in elevations_deg.tolist()]
    return {
        "geometrical": np.array([geometrical_of(layout) for layout in layouts]),
        "mathematical": np.array([paper_dop(layout).pdop for layout in layouts]),
    }


def table_1() -> list[Cell]:
    """Table 1: both kinds of DOP, as a ring of three rises."""
    curves = table_1_curves(np.array(printed.TABLE_1_ELEVATIONS_DEG, dtype=float))
    cells = []
    for row, elevation_deg in enumerate(printed.TABLE_1_ELEVATIONS_DEG):
        for kind, curve in curves.items():
            as_printed = printed.TABLE_1[kind][row]
            cells.append(Cell(str(elevation_deg), kind, as_printed, float(curve[row]), decimals=4))
    return cells


def geometrical_one_deg() -> float:
    """The ring's elevation at which the geometrical DOP of Table 1 is 1."""
    return _root_deg(lambda elevation_deg: geometrical_of(ring(3, elevation_deg)) - 1)


def lowest_pdop_deg() -> float:
    """The ring's elevation at which the mathematical PDOP of Table 1 stops falling."""

    def pdop(elevation_deg: float) -> float:
        return paper_dop(ring(3, elevation_deg)).pdop

    def slope(elevation_deg: float) -> float:
        return pdop(elevation_deg + _SLOPE_STEP_DEG) - pdop(elevation_deg - _SLOPE_STEP_DEG)

    return _root_deg(slope)


def _root_deg(rising: Callable[[float], float]) -> float:
    """The elevation at which a rising function is zero, by bisection."""
    low_deg, high_deg = _ROOT_BRACKET_DEG
    while high_deg - low_deg > _ROOT_TOLERANCE_DEG:
        middle_deg = (low_deg + high_deg) / 2
        if rising(middle_deg) < 0:
            low_deg = middle_deg
        else:
            high_deg = middle_deg
    return low_deg


def table_2() -> list[Cell]:
    """Table 2: one satellite overhead, and the others in a raised ring or on the horizon."""
    cells: list[Cell] = []
    for count, (printed_raised, printed_on_horizon) in printed.TABLE_2.items():
        in_ring = count - 1
        raised = ring(in_ring, raised_ring_deg(in_ring))
        cells += _cells(str(count), "raised ring ", raised, printed_raised)
        cells += _cells(str(count), "horizon ring ", ring(in_ring, 0), printed_on_horizon)
    return cells


def table_3() -> list[Cell]:
    """Table 3: a ring on the horizon, and several satellites overhead."""
    cells: list[Cell] = []
    for (on_horizon, at_zenith), printed_dops in printed.TABLE_3.items():
        layout = ring(on_horizon, 0, at_zenith)
        cells += _cells(f"{on_horizon} and {at_zenith}", "", layout, printed_dops)
    return cells


def _cells(
    row: str, column_prefix: str, layout: Layout, printed_dops: tuple[float, ...]
) -> Iterator[Cell]:
    """The cells for a layout's HDOP, VDOP and PDOP."""
    dop = paper_dop(layout)
    computed = {"HDOP": dop.hdop, "VDOP": dop.vdop, "PDOP": dop.pdop}
    for (name, value), as_printed in zip(computed.items(), printed_dops, strict=True):
        yield Cell(row, column_prefix + name, as_printed, value, decimals=2)
