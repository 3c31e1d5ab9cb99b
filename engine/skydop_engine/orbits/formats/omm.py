"""Orbit mean-elements messages (CCSDS 502.0) that hold SGP4 elements."""

import re
from collections.abc import Iterable
from itertools import islice

from skydop_engine.errors import SkydopError
from skydop_engine.orbits.element_sets import (
    ElementSet,
    ElementSets,
    element_set,
    require_plain_sgp4,
)
from skydop_engine.orbits.formats.epochs import DateOrder, date_order, epoch_utc_s
from skydop_engine.orbits.formats.faults import SkippedRecords, number, whole_number
from skydop_engine.orbits.formats.names import named
from skydop_engine.orbits.formats.omm_syntax import (
    UNITS,
    Fields,
    Record,
    csv_records,
    json_records,
    kvn_records,
)
from skydop_engine.orbits.formats.signatures import Format
from skydop_engine.orbits.satellite import MOST_SATELLITES, refuse_too_many
lazy from skydop_engine.orbits.formats.xml_syntax import xml_records

_ANGLES = ("INCLINATION", "RA_OF_ASC_NODE", "ARG_OF_PERICENTER", "MEAN_ANOMALY")
# The values that a key may have, if it is given at all. The first is the one to name.
_SUPPORTED = {
    "CENTER_NAME": ("EARTH",),
    "REF_FRAME": ("TEME",),
    "TIME_SYSTEM": ("UTC",),
    "MEAN_ELEMENT_THEORY": ("SGP4", "SGP/SGP4", "SDP4", "TLE"),
    "MEAN_MOTION" + UNITS: ("REV/DAY",),
    **{angle + UNITS: ("DEG",) for angle in _ANGLES},
}
# The catalogues give at least these decimals, so fewer in every record means rounding.
_FEWEST_DECIMALS = {"EPOCH": 1, "MEAN_MOTION": 7, "ECCENTRICITY": 6, **dict.fromkeys(_ANGLES, 3)}
_DECIMALS = re.compile(r"[.,](?P<digits>[0-9]+)(?:E-(?P<exponent>[0-9]{1,2}))?[ A-Z]*$")


def read_omm(text: str, name: str, syntax: Format) -> tuple[ElementSets, list[str]]:
    """Read an OMM file as XML, JSON, KVN or CSV."""
    # Rough counts refuse a huge file before it is parsed. A CSV file may be double-spaced.
    refuse_too_many(name, text.count('"MEAN_MOTION"') + text.count("</MEAN_MOTION>"))
    if syntax is Format.OMM_CSV:
        refuse_too_many(name, text.count("\n") // 2)
    skipped = SkippedRecords(name)
    records = list(islice(_records(text, syntax, skipped), MOST_SATELLITES + 1))
    refuse_too_many(name, len(records))

    order = date_order(record.fields.get("EPOCH", "") for record in records)
    sets = []
    kept_fields = []
    for line, fields in records:
        try:
            sets.append(_read_set(fields, order))
        except SkydopError as error:
            skipped.add(line, error)
        else:
            kept_fields.append(fields)

    warnings = skipped.warnings(len(sets))
    if syntax is Format.OMM_CSV and len(sets) > 1:
        warnings += _rounding_warnings(name, kept_fields)
    return ElementSets.of_file(name, sets), warnings


def _records(text: str, syntax: Format, skipped: SkippedRecords) -> Iterable[Record]:
    if syntax is Format.OMM_XML:
        return xml_records(text, skipped, "SEGMENT")
    if syntax is Format.OMM_JSON:
        return json_records(text, skipped)
    if syntax is Format.OMM_KVN:
        return kvn_records(text, skipped)
    return csv_records(text, skipped)


def _rounding_warnings(name: str, records: list[Fields]) -> list[str]:
    rounded_keys = [
        key
        for key, fewest in sorted(_FEWEST_DECIMALS.items())
        if all(_decimals(fields[key]) < fewest for fields in records)
    ]
    if not rounded_keys:
        return []
    return [
        f"{name} has lost digits of {', '.join(rounded_keys)}, as when a spreadsheet saves it; "
        "the sky will be off, so use the file as it was downloaded"
    ]


def _decimals(written: str) -> int:
    """The decimal place of the last digit that is not zero, as 5 for 1.20E-4."""
    match = _DECIMALS.search(written.upper())
    if not match:
        return 0
    return len(match["digits"].rstrip("0")) + int(match["exponent"] or 0)


def _read_set(fields: Fields, order: DateOrder) -> ElementSet:
    _require_supported(fields)
    revolutions_per_day = _number_of(fields, "MEAN_MOTION")
    angles_deg = [_number_of(fields, key) for key in _ANGLES]

    name = fields.get("OBJECT_NAME", "")
    written_norad = fields.get("NORAD_CAT_ID")
    norad = whole_number(written_norad, "NORAD_CAT_ID") if written_norad else None
    if not (norad or name):
        raise SkydopError("the record has neither NORAD_CAT_ID nor OBJECT_NAME")

    return element_set(
        satellite=named(name, norad, revolutions_per_day),
        epoch_utc_s=epoch_utc_s(fields.get("EPOCH", ""), order),
        revolutions_per_day=revolutions_per_day,
        eccentricity=_number_of(fields, "ECCENTRICITY"),
        angles_deg=angles_deg,
        bstar=_number_of(fields, "BSTAR"),
    )


def _require_supported(fields: Fields) -> None:
    for key, supported in _SUPPORTED.items():
        written = fields.get(key)
        if written and written.upper() not in supported:
            raise SkydopError(f"{key} is {written[:30]!r}, and only {supported[0]} is supported")
    require_plain_sgp4(fields.get("EPHEMERIS_TYPE"))


def _number_of(fields: Fields, key: str) -> float:
    written = fields.get(key)
    if not written:
        raise SkydopError(f"the record has no {key}")
    return number(written, key)
