"""The identity of a satellite, the satellite systems, and the limit on their number."""

from collections.abc import Container
from dataclasses import dataclass
from enum import StrEnum

from skydop_engine.errors import SkydopError

MOST_SATELLITES = 50_000


class System(StrEnum):
    """Satellite systems by their RINEX letters, in the order that picks the reference clock."""

    GPS = "G"
    GLONASS = "R"
    GALILEO = "E"
    BEIDOU = "C"
    QZSS = "J"
    NAVIC = "I"
    SBAS = "S"
    OTHER = "X"


SYSTEMS = tuple(System)

# Each system's working orbits: revolutions a day, and by how much a satellite may differ. The
# graveyard is only 300 km, or 0.011 revolutions a day, from the geosynchronous orbit.
_GEOSYNCHRONOUS = (1.0027, 0.007)
_WORKING_ORBITS = {
    System.GPS: [(2.0056, 0.02)],
    System.GLONASS: [(2.1310, 0.02)],
    System.GALILEO: [(1.7047, 0.02), (1.855, 0.02)],
    System.BEIDOU: [(1.8623, 0.02), _GEOSYNCHRONOUS],
    System.QZSS: [_GEOSYNCHRONOUS],
    System.NAVIC: [_GEOSYNCHRONOUS],
    System.SBAS: [_GEOSYNCHRONOUS],
}
_ALL_WORKING_ORBITS = [orbit for orbits in _WORKING_ORBITS.values() for orbit in orbits]
MOST_GNSS_REVOLUTIONS_PER_DAY = 3

PRN_OFFSETS = {System.SBAS: 100, System.QZSS: 192}
"""What RINEX takes off a PRN to leave two digits, as PRN 193 is J01."""


@dataclass(frozen=True)
class Satellite:
    """A satellite's identity. `healthy` is false only if it is unhealthy at all times.

    A `spare` is listed but is not in service: it has no PRN, or is outside a working orbit.
    """

    id: str
    system: System
    healthy: bool = True
    norad: int | None = None
    name: str | None = None
    spare: bool = False

    @property
    def has_prn(self) -> bool:
        """Whether the id is a RINEX one, such as G07."""
        return self.id[:1] == self.system and self.id[1:].isdigit()

    @property
    def catalogue_id(self) -> str:
        """The id to go by without a PRN: the catalogue number, if there is one."""
        return str(self.norad or self.id)


def unused_id(wanted: str, taken: Container[str]) -> str:
    """An id with the letter b added as often as is needed to tell it from those that are taken."""
    while wanted in taken:
        wanted += "b"
    return wanted


def rinex_id(system: System, number: int) -> str:
    """An id such as G07."""
    return f"{system}{number:02}"


def in_working_orbit(revolutions_per_day: float, system: System | None = None) -> bool:
    """Whether a system, or else any system, has satellites in service at this mean motion."""
    if revolutions_per_day > MOST_GNSS_REVOLUTIONS_PER_DAY:
        return False
    orbits = _ALL_WORKING_ORBITS if system is None else _WORKING_ORBITS.get(system, [])
    return any(abs(revolutions_per_day - usual) < allowed for usual, allowed in orbits)


def refuse_too_many(name: str, count: int) -> None:
    if count > MOST_SATELLITES:
        raise SkydopError(f"{name} has over {MOST_SATELLITES:,} satellites, which is the limit")
