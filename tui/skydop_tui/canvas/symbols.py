"""How satellites and DOP values are marked. State shows by shape as well as by colour."""

from typing import NamedTuple

from skydop_engine.accuracy.dop import USABLE_PDOP, Dop, NoFix
from skydop_engine.accuracy.geometrical import INFINITE, TOO_FEW, BestFour
from skydop_engine.accuracy.least_squares import Model
from skydop_engine.orbits.satellite import Satellite, System
from skydop_engine.sky.snapshot import Sky, Status
from skydop_tui.canvas.grid import StyledText
from skydop_tui.notation.numbers import format_dop

MARKERS = {Status.USED: "●", Status.MASKED: "○", Status.EXCLUDED: "×", Status.UNHEALTHY: "!"}
NOT_HEARD = "?"
BEHIND_MASK = "▲"
SILENT = "·"
CORNER = "◆"  # One of the best four satellites, which are the corners of a tetrahedron.
BEST_SPOT = "◇"
NO_FIX = "×"
MODEL_MEANINGS = {
    Model.PAPER: "no clock",
    Model.RECEIVER: "one clock",
    Model.MULTI_CLOCK: "one per system",
}

# The highest PDOP of each rating. A rating is also the name of its role.
_PDOP_LIMITS = {"good": 3.0, "fair": USABLE_PDOP, "poor": 12.0}


class Look(NamedTuple):
    """How a satellite or a patch of sky is drawn, and the word for its state.

    A `notable` satellite keeps its label when there is no room for all.
    """

    marker: str
    role: str
    word: str
    notable: bool = False


def system_role(system: System) -> str:
    """The role that gives a system its colour."""
    return system.name.lower()


def satellite_role(satellite: Satellite, status: Status) -> str:
    """The role of a satellite: its system's colour if it is in use, and otherwise muted."""
    if status is Status.USED:
        return f"{system_role(satellite.system)}+bold"
    return "muted"


def rating(pdop: float) -> StyledText:
    """A PDOP in a plain word, and the role to show it in."""
    for word, limit in _PDOP_LIMITS.items():
        if pdop <= limit:
            return word, word
    return "very poor", "poor"


def format_geometrical(sky: Sky) -> str:
    """The geometrical DOP of a sky's best four satellites, or why it has none."""
    if isinstance(sky.geometrical, BestFour):
        return format_dop(sky.geometrical.dop)
    if sky.geometrical == INFINITE:
        return "infinite"
    if sky.geometrical == TOO_FEW:
        return "needs 4"
    return "too many"


def headline(dop: Dop | NoFix) -> list[StyledText]:
    """The PDOP and its rating, as in "PDOP 1.44 good", or else "no fix"."""
    if not isinstance(dop, Dop):
        return [("PDOP ", "strong"), (" no fix ", "poor+selected")]
    word, role = rating(dop.pdop)
    return [("PDOP ", "strong"), (format_dop(dop.pdop), f"{role}+bold"), (f" {word}", role)]
