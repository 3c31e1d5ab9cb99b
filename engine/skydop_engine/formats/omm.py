"""Orbit mean-elements messages (CCSDS 502.0) that hold SGP4 elements."""

import re
from collections.abc import Callable, Iterable
from datetime import date

from skydop_engine.errors import SkydopError
from skydop_engine.formats.faults import Faults, number, refuse_too_many, whole_number
from skydop_engine.formats.names import named
from skydop_engine.formats.omm_syntax import UNITS, Record, csv_records
from skydop_engine.orbits.element_sets import ElementSet, ElementSets, element_set
from skydop_engine.timescales import DAY_S, GPS_EPOCH

_ANGLES = ("INCLINATION", "RA_OF_ASC_NODE", "ARG_OF_PERICENTER", "MEAN_ANOMALY")
_EXPECTED = {
    "CENTER_NAME": ("EARTH",),
    "REF_FRAME": ("TEME",),
    "TIME_SYSTEM": ("UTC",),
    "MEAN_ELEMENT_THEORY": ("SGP4", "SGP/SGP4", "SDP4", "TLE"),
    "MEAN_MOTION" + UNITS: ("REV/DAY",),
    **{angle + UNITS: ("DEG",) for angle in _ANGLES},
}
_EPOCH = re.compile(
    r"([0-9]{4})[-/.](?:([0-9]{1,2})[-/.]([0-9]{1,2})|([0-9]{3}))[T ]"
    r"([01]?[0-9]|2[0-3]):([0-5][0-9]):([0-6][0-9](?:[.,][0-9]*)?)(?:Z|\+00:?00)?"
)
# The decimals that the catalogues give.
_DECIMALS = {"EPOCH": 1, "MEAN_MOTION": 7, "ECCENTRICITY": 6, **dict.fromkeys(_ANGLES, 3)}


def read_omm(
    text: str, name: str, syntax: Callable[[str, Faults], Iterable[Record]]
) -> tuple[ElementSets, list[str]]:
    refuse_too_many(name, text.count('"MEAN_MOTION"') + text.count("</MEAN_MOTION>"))
    if syntax is csv_records:
        refuse_too_many(name, text.count("\n") // 2)
    faults, sets = Faults(name), []
    rounded = set(_DECIMALS)
    for line, fields in syntax(text, faults):
        try:
            sets.append(_read(fields))
        except SkydopError as error:
            faults.add(line, error)
            continue
        refuse_too_many(name, len(sets))
        rounded = {key for key in rounded if _decimals(fields[key]) < _DECIMALS[key]}
    warnings = faults.warnings(len(sets))
    if rounded and syntax is csv_records and len(sets) > 1:
        warnings.append(
            f"{name} has lost digits of {', '.join(sorted(rounded))}, as when a spreadsheet saves "
            "it; the sky will be off, so use the file as it was downloaded"
        )
    return ElementSets(name, sets), warnings


def _decimals(written: str) -> int:
    found = re.search(r"[.,]([0-9]+)(?:E-([0-9]{1,2}))?Z?$", written.upper())
    return len(found[1].rstrip("0")) + int(found[2] or 0) if found else 0


def _read(fields: dict[str, str]) -> ElementSet:
    def value(key: str) -> float:
        if not fields.get(key):
            raise SkydopError(f"the record has no {key}")
        return number(fields[key], key)

    for key, allowed in _EXPECTED.items():
        if fields.get(key) and fields[key].upper() not in allowed:
            raise SkydopError(f"{key} is {fields[key][:30]!r}, and only {allowed[0]} is supported")
    if fields.get("EPHEMERIS_TYPE") == "4":
        raise SkydopError("the elements are for SGP4-XP, which is not supported")
    revolutions = value("MEAN_MOTION")
    inclination, node, perigee, mean = map(value, _ANGLES)
    catalogue = fields.get("NORAD_CAT_ID")
    norad = whole_number(catalogue, "NORAD_CAT_ID") if catalogue else None
    if not (norad or fields.get("OBJECT_NAME")):
        raise SkydopError("the record has neither NORAD_CAT_ID nor OBJECT_NAME")
    return element_set(
        named(fields.get("OBJECT_NAME", ""), norad, revolutions),
        _epoch_utc_s(fields.get("EPOCH", "")),
        revolutions,
        value("ECCENTRICITY"),
        (inclination, node, perigee, mean),
        value("BSTAR"),
    )


def _epoch_utc_s(written: str) -> float:
    found = _EPOCH.fullmatch(written.upper())
    if not found:
        raise SkydopError(
            f"EPOCH is {written[:30]!r}, not like 2026-04-27T08:18:51.112; a spreadsheet "
            "rewrites times and loses digits, so use the file as it was downloaded"
        )
    year, month, day, day_of_year, hour, minute, second = found.groups()
    try:
        days = (date(int(year), int(month or 1), int(day or 1)) - GPS_EPOCH.date()).days
    except ValueError as error:
        raise SkydopError(f"EPOCH is {written!r}: {error}") from None
    if not (1957 <= int(year) <= 2179 and 1 <= int(day_of_year or 1) <= 366):
        raise SkydopError(f"EPOCH is {written!r}, which is out of range")
    days += int(day_of_year or 1) - 1
    return days * DAY_S + int(hour) * 3600 + int(minute) * 60 + float(second.replace(",", "."))
