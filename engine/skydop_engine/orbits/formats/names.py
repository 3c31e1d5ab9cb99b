"""The system and PRN in a catalogue name. A PRN is never guessed, as PRNs are reassigned."""

import re

from skydop_engine.orbits.satellite import (
    MOST_GNSS_REVOLUTIONS_PER_DAY,
    PRN_OFFSETS,
    Satellite,
    System,
    in_working_orbit,
    rinex_id,
)

_NAME_PATTERNS = {
    System.SBAS: r"WAAS|EGNOS|GAGAN|SDCM|MSAS|SOUTHPA|KASS|SBAS|\((W|WA|WAA|EG|EGN|EGNO)\*",
    System.GPS: r"\bGPS\b|NAVSTAR",
    System.GALILEO: r"GALILEO|\bGSAT0[0-9]{3}",
    System.BEIDOU: r"BEIDOU|\bBDS\b",
    System.GLONASS: "GLONASS",
    System.QZSS: r"\bQZS|MICHIBIKI",
    System.NAVIC: r"IRNSS|NAVIC|\bNVS-",
}
_GNSS_NAME = re.compile("|".join(_NAME_PATTERNS.values()))
_COSMOS = re.compile(r"\b[CK]OSMOS [0-9]+")  # Most are not GLONASS, so only the orbit tells.
_JUNK = re.compile(r"\b(DEB|R/B|AKM)\b")  # Debris, rocket bodies and apogee kick motors.
_RINEX_ID = re.compile(r"(?:^|\(|PRN ?)(?P<system>[GRECJIS])(?P<prn>[0-9]{2})(?:$|\)| +#)")
_RTKLIB_SPARE = re.compile(r"(?P<system>[GRECJ])[0-9]{2}[A-Z]")
_PRN = re.compile(r"PRN ?-?([0-9]{1,3})(?![0-9*])")
_PRNS = {System.GPS: range(1, 64), System.SBAS: range(120, 159), System.QZSS: range(193, 203)}
_LOW_ORBIT_REVOLUTIONS_PER_DAY = 11
_LONGEST_NAME = 60
_LONGEST_ID = 8


def named(name: str, norad: int | None, revolutions_per_day: float) -> Satellite:
    """The satellite of a name. Its id is the RINEX one if given, or else the catalogue number."""
    name = " ".join(name.split())[:_LONGEST_NAME]
    system, prn = _system_and_prn(name.upper(), revolutions_per_day)
    if prn:
        satellite_id = rinex_id(system, prn)
    elif norad:
        satellite_id = str(norad)
    else:
        satellite_id = re.sub(r"[^0-9A-Za-z]", "", name)[:_LONGEST_ID] or "0"
    spare = _is_spare(name, system, revolutions_per_day)
    return Satellite(satellite_id, system, norad=norad, name=name or None, spare=spare)


def _is_spare(name: str, system: System, revolutions_per_day: float) -> bool:
    if system is not System.OTHER:
        return not in_working_orbit(revolutions_per_day)
    if revolutions_per_day >= _LOW_ORBIT_REVOLUTIONS_PER_DAY:
        return False
    # With a GNSS name, it is newly launched, stranded or disposed of.
    return bool(_GNSS_NAME.search(name.upper()))


def _system_and_prn(name: str, revolutions_per_day: float) -> tuple[System, int | None]:
    """What an upper-case name tells. The PRN is as RINEX writes it."""
    if revolutions_per_day > MOST_GNSS_REVOLUTIONS_PER_DAY or _JUNK.search(name):
        return System.OTHER, None
    if match := _RINEX_ID.search(name):
        return System(match["system"]), int(match["prn"])
    if system := _system_named(name, revolutions_per_day):
        match = _PRN.search(name)
        return system, _rinex_prn(system, int(match[1])) if match else None
    if _COSMOS.search(name) and in_working_orbit(revolutions_per_day, System.GLONASS):
        return System.GLONASS, None

    # RTKLIB's own files name a GLONASS spare R14S, and an SBAS satellite by its PRN.
    if match := _RTKLIB_SPARE.fullmatch(name):
        return System(match["system"]), None
    if name.isascii() and name.isdigit() and int(name) in _PRNS[System.SBAS]:
        return System.SBAS, _rinex_prn(System.SBAS, int(name))
    return System.OTHER, None


def _system_named(name: str, revolutions_per_day: float) -> System | None:
    """The system that a name mentions, if the orbit is one of that system's too."""
    if not _GNSS_NAME.search(name):
        return None
    for system, pattern in _NAME_PATTERNS.items():
        if re.search(pattern, name) and in_working_orbit(revolutions_per_day, system):
            return system
    return None


def _rinex_prn(system: System, prn: int) -> int | None:
    """A PRN as RINEX writes it, or None if the system has no such PRN."""
    if prn not in _PRNS.get(system, ()):
        return None
    return prn - PRN_OFFSETS.get(system, 0)
