"""Galileo's almanac, in the XML of the European GNSS Service Centre.

Its values are those of the Galileo OS SIS ICD: angles in semicircles, the orbit's size and
inclination as offsets from the nominal ones, and the week modulo 4.
"""

import math
import re
from contextlib import suppress

from skydop_engine.errors import SkydopError, require_between
from skydop_engine.geodesy.timescales import DAY_S, WEEK_S, day_number
from skydop_engine.orbits.almanac import Almanac, AlmanacEntry
from skydop_engine.orbits.formats.almanacs.entries import GALILEO_KM, read_entries
from skydop_engine.orbits.formats.faults import SkippedRecords, number, whole_number
from skydop_engine.orbits.formats.omm_syntax import Fields
from skydop_engine.orbits.formats.xml_syntax import xml_records
from skydop_engine.orbits.satellite import Satellite, System, rinex_id

_NOMINAL_ROOT_AXIS = math.sqrt(1000 * GALILEO_KM)
_NOMINAL_INCLINATION_SEMICIRCLES = 56 / 180
_WEEK_MODULUS = 4
_WHOLE_TAGS = ("SVID", "wna", "statusE1B")
_REAL_TAGS = ("aSqRoot", "ecc", "t0a", "deltai", "omega0", "omegaDot", "w", "m0")
_ISSUE_DATE = re.compile(r"(2[0-9]{3})-([0-9]{2})-([0-9]{2})")


def read_galileo(text: str, name: str) -> tuple[Almanac, list[str]]:
    skipped = SkippedRecords(name)
    entries, warnings = read_entries(xml_records(text, skipped, "SVALMANAC"), _entry, skipped)
    return Almanac(name, entries), warnings


def _entry(fields: Fields) -> AlmanacEntry:
    prn, short_week, status = (whole_number(_text_of(fields, tag), tag) for tag in _WHOLE_TAGS)
    require_between("SVID", prn, 1, 63)
    values = {tag: number(_text_of(fields, tag), tag) for tag in _REAL_TAGS}
    require_between("aSqRoot", values["aSqRoot"], -200, 200)
    return AlmanacEntry(
        satellite=Satellite(rinex_id(System.GALILEO, prn), System.GALILEO, healthy=status == 0),
        week=_full_week(short_week, values["t0a"], _issued_s(fields)),
        time_of_week_s=values["t0a"],
        semi_major_axis_m=(_NOMINAL_ROOT_AXIS + values["aSqRoot"]) ** 2,
        eccentricity=values["ecc"],
        inclination_rad=math.pi * (_NOMINAL_INCLINATION_SEMICIRCLES + values["deltai"]),
        node_at_week_start_rad=math.pi * values["omega0"],
        node_rate_rad_s=math.pi * values["omegaDot"],
        perigee_rad=math.pi * values["w"],
        mean_anomaly_rad=math.pi * values["m0"],
    )


def _text_of(fields: Fields, tag: str) -> str:
    text = fields.get(tag.upper())
    if not text:
        raise SkydopError(f"the record has no {tag}")
    return text


def _full_week(short_week: int, time_of_week_s: float, issued_s: float) -> int:
    """The GPS week that puts an epoch nearest the date of issue.

    Galileo's weeks start 1,024 after GPS's, so the two counts agree modulo 4.
    """
    weeks_to_issue = (issued_s - time_of_week_s) / WEEK_S - short_week
    return short_week + _WEEK_MODULUS * round(weeks_to_issue / _WEEK_MODULUS)


def _issued_s(fields: Fields) -> float:
    if date := _ISSUE_DATE.match(fields.get("ISSUEDATE", "")):
        year, month, day = map(int, date.groups())
        with suppress(ValueError):
            return day_number(year, month, day) * DAY_S
    raise SkydopError(
        "the header needs an issueDate like 2024-04-13, as the week is given modulo 4"
    )
