"""Why a sky has the DOP that it has: its weak direction, its gaps, and what each satellite adds."""

from dataclasses import dataclass

import numpy as np

from skydop_engine.accuracy.dop import USABLE_PDOP
from skydop_engine.accuracy.least_squares import LeastSquares, Model, clock_groups, solve_directions
from skydop_engine.accuracy.normal_equations import normal_equations_after_each
from skydop_engine.accuracy.solution import Ellipse, error_ellipse
from skydop_engine.arrays import FloatArray, IntArray
from skydop_engine.geodesy.frames import angles_from_enu

_NEAR_PLANE_RMS = 0.1  # Tips of unit directions this close to a plane, in rms, count as in it.
_WIDE_GAP_DEG = 165.0  # Nearly half of the compass.
_OVERHEAD_DEG = 75.0  # Higher than this, a satellite covers no side of the sky.


@dataclass(frozen=True, eq=False)
class Diagnosis:
    """What shapes the DOP of some directions.

    `pdop_without` (S,) is the PDOP with each one left out, and NaN where that gives no fix.
    `degenerate` is true if the DOP is poor because the directions lie near one cone or, in a model
    with no clock, near one plane. `gap_deg` is the middle of a wide range of empty azimuths.
    """

    ellipse: Ellipse | None
    pdop_without: FloatArray
    degenerate: bool
    gap_deg: float | None


def diagnose(directions_enu: FloatArray, model: Model, systems: IntArray) -> Diagnosis:
    """Diagnose the unit directions (S, 3) of the satellites in use, of these systems (S,)."""
    solved = solve_directions(directions_enu, model, systems)
    enough = bool(solved.satellites >= solved.unknowns)
    usable = bool(solved.position_variance <= USABLE_PDOP**2)
    return Diagnosis(
        ellipse=error_ellipse(directions_enu, model, systems),
        pdop_without=_pdop_after_each(
            directions_enu, model, systems, directions_enu, systems, weight=-1
        ),
        degenerate=enough and not usable and _near_one_plane(directions_enu, model),
        gap_deg=_gap_deg(directions_enu),
    )


def pdop_with_one_more(
    directions_enu: FloatArray, model: Model, systems: IntArray, candidates_enu: FloatArray
) -> FloatArray:
    """The PDOP with each candidate (N, 3) added to the largest system; NaN for no fix."""
    largest_system = np.bincount(systems, minlength=1).argmax()
    candidate_systems = np.full(len(candidates_enu), largest_system)
    return _pdop_after_each(
        directions_enu, model, systems, candidates_enu, candidate_systems, weight=1
    )


def _pdop_after_each(
    directions: FloatArray,
    model: Model,
    systems: IntArray,
    changed: FloatArray,
    changed_systems: IntArray,
    *,
    weight: int,
) -> FloatArray:
    """The PDOP with each of `changed` (N, 3) added, or at a weight of -1 taken away."""
    every_system = np.concatenate([systems, changed_systems])
    groups = clock_groups(model, len(every_system), every_system)
    return LeastSquares(normal_equations_after_each(directions, changed, groups, weight)).pdop()


def _near_one_plane(directions: FloatArray, model: Model) -> bool:
    """Whether the tips of the directions lie near a plane that makes the geometry singular.

    With a clock any plane does, and the directions then form a cone. Without a clock the plane
    must pass through the observer.
    """
    spread = directions if model is Model.PAPER else directions - directions.mean(axis=0)
    least_sum_of_squares = np.linalg.eigvalsh(spread.T @ spread)[0]
    return bool(least_sum_of_squares < len(spread) * _NEAR_PLANE_RMS**2)


def _gap_deg(directions: FloatArray) -> float | None:
    """The middle of the widest range of azimuths without a satellite; None unless it is wide."""
    azimuth_deg, elevation_deg = angles_from_enu(directions)
    sides_deg = np.sort(azimuth_deg[np.abs(elevation_deg) < _OVERHEAD_DEG])
    if not len(sides_deg):
        return None

    gaps_deg = np.diff(sides_deg, append=sides_deg[0] + 360)
    widest = gaps_deg.argmax()
    if gaps_deg[widest] < _WIDE_GAP_DEG:
        return None
    return float(sides_deg[widest] + gaps_deg[widest] / 2) % 360
