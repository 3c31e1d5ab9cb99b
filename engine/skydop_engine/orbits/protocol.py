"""What the rest of the engine needs from any set of orbits."""

from typing import Protocol

from skydop_engine.arrays import EVERY, FloatArray, Subset
from skydop_engine.dop import Model
from skydop_engine.earth import Earth
from skydop_engine.satellite import Satellite


class Orbits(Protocol):
    @property
    def name(self) -> str: ...

    @property
    def satellites(self) -> tuple[Satellite, ...]: ...

    @property
    def earth(self) -> Earth: ...

    @property
    def simulated(self) -> bool:
        """Whether times count from T+0, and not from the start of GPS time."""

    @property
    def default_model(self) -> Model: ...

    @property
    def period_s(self) -> float:
        """The shortest time in which a satellite goes round, which sets the pace of scans."""

    def epochs_s(self, near_s: float) -> FloatArray:
        """The time for which each satellite's orbit is given, shape (S,).

        Where the source leaves the era open, it is the one nearest `near_s`.
        """

    def positions_ecef_m(self, times_s: FloatArray, subset: Subset = EVERY) -> FloatArray:
        """Positions fixed to the turning Earth, shape (T, S, 3)."""
