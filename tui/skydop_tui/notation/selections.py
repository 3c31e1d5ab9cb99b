"""Choices of systems and satellites, as they are typed."""

import re
from collections.abc import Sequence

from skydop_engine.errors import SkydopError
from skydop_engine.orbits.protocol import Orbits
from skydop_engine.orbits.satellite import System
from skydop_engine.sky.selection import Selection
from skydop_tui.notation.text import choice, quoted

SYSTEM_NAMES = {
    System.GPS: "GPS",
    System.GLONASS: "GLONASS",
    System.GALILEO: "Galileo",
    System.BEIDOU: "BeiDou",
    System.QZSS: "QZSS",
    System.NAVIC: "NavIC",
    System.SBAS: "SBAS",
    System.OTHER: "other",
}
_SYSTEMS = {name: system for system in System for name in (system.value, SYSTEM_NAMES[system])}


def parse_system(text: str) -> System:
    """A system, by its letter or its name."""
    return _SYSTEMS[choice(text, _SYSTEMS, "system")]


def parse_selection(
    orbits: Orbits,
    systems: Sequence[str],
    only: Sequence[str],
    exclude: Sequence[str],
    dashes: str = "--",
) -> Selection:
    """Parse the three lists. Errors name them as flags or, with empty `dashes`, as form fields."""
    return Selection(
        systems=_parse_systems(systems, orbits, f"{dashes}systems") if systems else None,
        only=_parse_ids(only, orbits, f"{dashes}only") if only else None,
        exclude=_parse_ids(exclude, orbits, f"{dashes}exclude"),
    )


def _parse_systems(lists: Sequence[str], orbits: Orbits, flag: str) -> frozenset[System]:
    chosen = frozenset(map(parse_system, _words(lists)))
    present = dict.fromkeys(satellite.system for satellite in orbits.satellites)
    if present and chosen.isdisjoint(present):
        raise SkydopError(f"{flag} leaves no satellite: {orbits.name} has only {','.join(present)}")
    return chosen


def _parse_ids(lists: Sequence[str], orbits: Orbits, flag: str) -> frozenset[str]:
    """Resolve typed ids or NORAD numbers. Leading zeros matter only if they tell two ids apart."""
    satellites = orbits.satellites
    if not satellites:  # A receiver's satellites are not known beforehand.
        return frozenset(_parse_receiver_id(word, flag) for word in _words(lists))

    exact = {satellite.id.upper(): satellite.id for satellite in satellites}
    loose = {str(satellite.norad): satellite.id for satellite in satellites if satellite.norad}
    loose |= {_unpadded(satellite.id): satellite.id for satellite in satellites}

    ids = set()
    for word in _words(lists):
        satellite_id = exact.get(word.upper()) or loose.get(_unpadded(word))
        if satellite_id is None:
            raise SkydopError(
                f"{flag}: {orbits.name} has no satellite {quoted(word)}; "
                f"its ids go from {min(exact.values())} to {max(exact.values())}"
            )
        ids.add(satellite_id)
    return frozenset(ids)


def _parse_receiver_id(word: str, flag: str) -> str:
    """An id as receivers give it: g5 becomes G05."""
    if not re.fullmatch(r"(?i)[GRECJIS][0-9]{1,2}", word):
        raise SkydopError(f"{flag}: {quoted(word)} is not an id like G05")
    letter, number = word[0], word[1:]
    return letter.upper() + number.zfill(2)


def _unpadded(satellite_id: str) -> str:
    """An id in capitals and without leading zeros: g05 becomes G5."""
    return re.sub(r"(?<![0-9])0+(?=[0-9])", "", satellite_id.upper())


def _words(lists: Sequence[str]) -> list[str]:
    """The items of lists that are separated by commas, semicolons or spaces."""
    return re.findall(r"[^,;\s]+", " ".join(lists))
