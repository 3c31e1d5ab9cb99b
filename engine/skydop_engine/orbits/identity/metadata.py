"""Satellite metadata: the PRN that each catalogue number has held, and when."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from skydop_engine.arrays import EVERY, FloatArray, Subset
from skydop_engine.geodesy.timescales import DAY_S
from skydop_engine.orbits.protocol import Kind, RealOrbits
from skydop_engine.orbits.satellite import Satellite, System


class Assignment(NamedTuple):
    """An id such as R17, held from one GPS time until another, which may be infinite."""

    id: str
    from_s: float
    until_s: float

    @property
    def system(self) -> System:
        return System(self.id[0])


class Metadata(RealOrbits):
    """A source with no orbits of its own, from which `combine` names a catalogue's satellites.

    `assignments` is by catalogue number. It is empty for a satellite that has had no PRN yet.
    """

    kind = Kind.MIXED
    satellites = ()
    period_s = DAY_S

    def __init__(
        self, name: str, written_s: float, assignments: Mapping[int, Sequence[Assignment]]
    ) -> None:
        self.name = name
        self.written_s = written_s
        self.assignments = assignments

    def assignments_of(self, satellite: Satellite) -> Sequence[Assignment] | None:
        """The PRNs that a satellite has held, or None if it is not listed."""
        if satellite.norad is None:
            return None
        return self.assignments.get(satellite.norad)

    def epochs_s(self, near_s: float) -> FloatArray:
        return np.empty(0)

    def positions_ecef_m(self, times_s: FloatArray, subset: Subset = EVERY) -> FloatArray:
        return np.empty((len(times_s), 0, 3))
