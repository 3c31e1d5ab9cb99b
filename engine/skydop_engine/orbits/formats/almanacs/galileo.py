"""Galileo's almanac, in the XML of the European GNSS Service Centre.

Its values are those of the Galileo OS SIS ICD: angles in semicircles, the orbit's size and
inclination as offsets from the nominal ones, and the week modulo 4.
"""

import math
import re

from skydop_engine.errors import SkydopError, require_between
from skydop_engine.geodesy.timescales import DAY_S, WEEK_S, day_number
from skydop_engine.orbits.almanac import Almanac, AlmanacEntry
from skydop_engine.orbits.formats.almanacs.entries import read_entries
from skydop_engine.orbits.formats.faults import SkippedRecords, number, whole_number
from skydop_engine.orbits.formats.xml_syntax import xml_records
from skydop_engine.orbits.satellite import Satellite, System

_ROOT_AXIS = math.sqrt(29_600_000)
_INCLINATION_SEMICIRCLES = 56 / 180
_WEEKS = 4


def read_galileo(text: str, name: str) -> tuple[Almanac, list[str]]:
    skipped = SkippedRecords(name)
    entries, warnings = read_entries(xml_records(text, skipped, "SVALMANAC"), _entry, skipped)
    return Almanac(name, entries), warnings


def _entry(fields: dict[str, str]) -> AlmanacEntry:
    def written(tag: str) -> tuple[str, str]:
        if not fields.get(tag.upper()):
            raise SkydopError(f"the record has no {tag}")
        return fields[tag.upper()], tag

    prn, short_week, status = (whole_number(*written(t)) for t in ("SVID", "wna", "statusE1B"))
    require_between("SVID", prn, 1, 63)
    root_offset, eccentricity, time_of_week_s, tilt, *angles = (
        number(*written(tag))
        for tag in ("aSqRoot", "ecc", "t0a", "deltai", "omega0", "omegaDot", "w", "m0")
    )
    require_between("aSqRoot", root_offset, -200, 200)
    # Galileo's weeks start 1,024 after GPS's, so the two counts agree modulo 4.
    weeks_to_issue = (_issued_s(fields.get("ISSUEDATE", "")) - time_of_week_s) / WEEK_S - short_week
    week = short_week + _WEEKS * round(weeks_to_issue / _WEEKS)
    satellite = Satellite(f"E{prn:02}", System.GALILEO, status == 0)
    axis_m = (_ROOT_AXIS + root_offset) ** 2
    angles_rad = (math.pi * angle for angle in (_INCLINATION_SEMICIRCLES + tilt, *angles))
    return AlmanacEntry(satellite, week, time_of_week_s, axis_m, eccentricity, *angles_rad)


def _issued_s(written: str) -> float:
    try:
        year, month, day = map(int, re.findall(r"^(2[0-9]{3})-([0-9]{2})-([0-9]{2})", written)[0])
        return day_number(year, month, day) * DAY_S
    except IndexError, ValueError:
        raise SkydopError(
            "the header needs an issueDate like 2024-04-13, as the week is given modulo 4"
        ) from None
