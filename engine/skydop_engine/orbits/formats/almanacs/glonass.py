"""GLONASS almanacs in the .agl files of the system's Information and Analysis Centre.

A satellite has three lines, with the values of the GLONASS ICD 5.1, section 4.5:

1. the date and second of reception;
2. slot, channel, health (1 is healthy), the date and second of the ascending node in Moscow time,
   and three clock terms;
3. the node's longitude, the inclination less 63° and the perigee, in semicircles; eccentricity; the
   draconic period less 43,200 s, and its rate.
"""

import math
import re

import numpy as np

from skydop_engine.errors import SkydopError, require_between
from skydop_engine.geodesy.earth import GM_M3_S2, WGS84
from skydop_engine.geodesy.timescales import DAY_S, HOUR_S, WEEK_S, day_number, gps_from_utc_s
from skydop_engine.orbits.almanac import Almanac, AlmanacEntry
from skydop_engine.orbits.formats.almanacs.entries import (
    Line,
    numbered_lines,
    read_almanac,
    starts_with_number,
)
from skydop_engine.orbits.formats.faults import CutOffError, number, whole_number
from skydop_engine.orbits.formats.signatures import AGL_RECEPTION
from skydop_engine.orbits.satellite import Satellite, System, rinex_id
from skydop_engine.orbits.states import J2_M2

_MOSCOW_AHEAD_S = 3 * HOUR_S
_NOMINAL_INCLINATION_SEMICIRCLES = 63 / 180
_NOMINAL_PERIOD_S = 43_200

_VALUES_BY_LINE = [10, 6]
_RECORD_LINES = len(_VALUES_BY_LINE)
_LONGEST_LINE = 200
# The line of reception is not needed, even where joining files has put it after a last number.
_RECEPTION = re.compile(rf"(?:^\s*|(?<=[Ee][-+][0-9]{{2}})){AGL_RECEPTION}")
_ENDS_IN_EXPONENT = re.compile(r"[-+]\d\d\s*$")


def read_glonass(text: str, name: str) -> tuple[Almanac, list[str]]:
    lines = numbered_lines(text, first_number=1)
    last_line = lines[-1]
    records = _records(lines)

    def read(record: list[Line]) -> AlmanacEntry:
        if record is records[-1] and _is_cut_off(record, last_line):
            raise CutOffError
        return _entry(record)

    first_numbers = [record[0].number if record else last_line.number for record in records]
    return read_almanac(name, zip(first_numbers, records, strict=True), read)


def _records(lines: list[Line]) -> list[list[Line]]:
    """Each satellite's lines of values. The last has none if the file ends after a reception."""
    records: list[list[Line]] = [[]]
    for line in lines:
        text = line.text[:_LONGEST_LINE]
        reception = _RECEPTION.search(text)
        values = text[: reception.start()] if reception else text
        if starts_with_number(values):
            if len(records[-1]) == _RECORD_LINES:
                records.append([])
            records[-1].append(Line(line.number, values))
        if reception and records[-1]:
            records.append([])
    return records


def _is_cut_off(last_record: list[Line], last_line: Line) -> bool:
    if len(last_record) < _RECORD_LINES:
        return True
    unterminated = last_record[-1].number == last_line.number
    return unterminated and not _ENDS_IN_EXPONENT.search(last_line.text)


def _entry(record: list[Line]) -> AlmanacEntry:
    words = [line.text.split() for line in record]
    if [len(line) for line in words] != _VALUES_BY_LINE:
        raise SkydopError("the record does not have a line of 10 values and a line of 6")
    slot_word, _channel, health_word, *date_words, node_time_word, _, _, _ = words[0]
    *orbit_words, _period_rate = words[1]

    slot = whole_number(slot_word, "a value")
    health = whole_number(health_word, "a value")
    day, month, year = (whole_number(word, "a value") for word in date_words)
    node_time_s = number(node_time_word, "a value")
    *angles_semicircles, eccentricity, extra_period_s = (
        number(word, "a value") for word in orbit_words
    )
    require_between("the slot", slot, 1, 63)
    require_between("the health", health, 0, 1)
    require_between("the year", year, 2000, 2150)
    require_between("the time of the node", node_time_s, 0, DAY_S, " s")
    require_between("the correction to the period", extra_period_s, -3600, -1800, " s")
    require_between("the eccentricity", eccentricity, 0, 0.1)
    require_between("an angle", max(angles_semicircles, key=abs), -2, 2, " semicircles")
    week, time_of_week_s = divmod(_gps_from_moscow_s(year, month, day, node_time_s), WEEK_S)

    node_semicircles, extra_inclination_semicircles, perigee_semicircles = angles_semicircles
    inclination_rad = math.pi * (_NOMINAL_INCLINATION_SEMICIRCLES + extra_inclination_semicircles)
    node_at_week_start_rad = math.pi * node_semicircles + WGS84.rate_rad_s * time_of_week_s
    perigee_rad = math.pi * perigee_semicircles

    # The size is the one that gives the draconic period, 2 km from the true one. So near the
    # critical inclination, the perigee stands still.
    motion_rad_s = math.tau / (_NOMINAL_PERIOD_S + extra_period_s)
    axis_m = (GM_M3_S2 / motion_rad_s**2) ** (1 / 3)
    return AlmanacEntry(
        satellite=Satellite(rinex_id(System.GLONASS, slot), System.GLONASS, healthy=health == 1),
        week=int(week),
        time_of_week_s=time_of_week_s,
        semi_major_axis_m=axis_m,
        eccentricity=eccentricity,
        inclination_rad=inclination_rad,
        node_at_week_start_rad=node_at_week_start_rad % math.tau,
        node_rate_rad_s=-1.5 * J2_M2 / axis_m**2 * motion_rad_s * math.cos(inclination_rad),
        perigee_rad=perigee_rad,
        mean_anomaly_rad=_mean_anomaly_at_node_rad(perigee_rad, eccentricity),
    )


def _gps_from_moscow_s(year: int, month: int, day: int, time_of_day_s: float) -> float:
    try:
        utc_s = day_number(year, month, day) * DAY_S + time_of_day_s - _MOSCOW_AHEAD_S
    except ValueError:
        raise SkydopError("the record has a damaged date") from None
    return float(gps_from_utc_s(np.array(utc_s)))


def _mean_anomaly_at_node_rad(perigee_rad: float, eccentricity: float) -> float:
    true_anomaly_rad = -perigee_rad
    eccentric_anomaly_rad = math.atan2(
        math.sqrt(1 - eccentricity**2) * math.sin(true_anomaly_rad),
        eccentricity + math.cos(true_anomaly_rad),
    )
    return eccentric_anomaly_rad - eccentricity * math.sin(eccentric_anomaly_rad)
