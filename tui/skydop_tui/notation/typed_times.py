"""Offsets, dates and times of day as people type them."""

import re
from datetime import UTC, date, datetime, time, timedelta, tzinfo

from skydop_engine.errors import SkydopError
from skydop_engine.geodesy.timescales import (
    DAY_S,
    ERA_WEEKS,
    GPS_EPOCH,
    HOUR_S,
    WEEK_S,
    GpsSeconds,
    gps_from_utc,
)
from skydop_tui.notation.numbers import plain_marks
from skydop_tui.notation.text import quoted
from skydop_tui.notation.zones import parse_zone

EXAMPLES = "2024-04-13 12:00, 14:30, tomorrow 08:00, now or +5h"
_UNITS_S = {"w": 7 * DAY_S, "d": DAY_S, "h": HOUR_S, "m": 60.0, "s": 1.0}
_UNIT = "(w|d|h|m|s)(?:eeks?|ays?|ours?|rs?|in(?:ute)?s?|ec(?:ond)?s?)?"
_AMOUNT = rf"([0-9]+(?:[.,][0-9]+)?) ?{_UNIT} ?"
_CLOCK = r"([0-9]+):([0-5][0-9])(?::([0-5][0-9](?:\.[0-9]+)?))?"
_DAYS = {"yesterday": -1, "today": 0, "tomorrow": 1}
_GPS_TIME = r"(?<![a-z]) ?\(?gps(?:t| time)?\)?$"
_WEEK_AND_SECOND = (
    r"(?:gpst? ?)?(?:w(?:eek)? ?)?([0-9]{3,4})(?: ?[:,] ?| )(?:(tow|sow) ?)?"
    r"([0-9]+(?:\.[0-9]+)?)( ?s)?"
)
_DATE = r"([0-9]{4})[./-] ?([0-9]{1,2})[./-] ?([0-9]{1,2})\.?|([0-9]{4})([0-9]{2})([0-9]{2})(?=t)"
_DAY_OF_YEAR = r"([0-9]{4})(?:[/-]|,? (?:doy|day) ?|(?=[0-9]{3}t))([0-9]{3}|(?<![/-])[0-9]{1,2})"
_HALF_OF_DAY = r"([ap])\.? ?m\.?(?![a-z])"
_12_HOURS = rf"([0-9]{{1,2}})((?:[:.][0-9]{{2}})?|:[0-9]{{2}}:[0-9.]{{2,}}) ?{_HALF_OF_DAY}"
_24_HOURS = r"(?:[0-9]{2}|[0-9](?=:))(?::?[0-9]{2}(?::?[0-9]{2}(?:[.,][0-9]+)?)?)?(?![0-9:.,])"
_ANY_CLOCK = rf"[0-9][0-9:.]*(?: ?{_HALF_OF_DAY})?"


def parse_offset_s(text: str, needs_sign: bool) -> float | None:
    """Parse an offset such as +5h or T+05:30, or return None if the text is not one."""
    match = re.fullmatch(r"(?:t|now)? ?([+-]?) ?(.{1,60})", plain_marks(text))
    if not match or (needs_sign and not match[1]):
        return None
    sign, amount = -1 if match[1] == "-" else 1, match[2]
    if amount == "0":
        return 0.0
    if clock := re.fullmatch(_CLOCK, amount):
        return sign * (int(clock[1]) * HOUR_S + int(clock[2]) * 60 + float(clock[3] or 0))
    if not re.fullmatch(f"(?:{_AMOUNT})+", amount):
        return None
    parts = re.findall(_AMOUNT, amount)
    return sign * sum(float(size.replace(",", ".")) * _UNITS_S[unit] for size, unit in parts)


def parse_moment_gps_s(text: str, zone: tzinfo, today: date, day_shown: date) -> GpsSeconds:
    """Parse a date and time. "tomorrow" counts from `today`; a bare time is on `day_shown`."""
    plain, in_gps_time = re.subn(_GPS_TIME, "", plain_marks(text).replace("—", "-"))
    if match := re.fullmatch(_WEEK_AND_SECOND, plain):
        return _week_and_second(text, match)
    try:
        day, rest = _split_day(text, plain, today, day_shown)
        _refuse_span(text, rest)
        clock, label = _split_clock(text, rest)
    except SkydopError:
        raise
    except (ValueError, OverflowError) as error:
        raise SkydopError(f"{quoted(text)} is not a time: {error}") from None
    moment = datetime.combine(day, clock)
    if not in_gps_time:
        return gps_from_utc(_in_zone(text, moment, parse_zone(label) if label else zone, label))
    if label:
        raise SkydopError(f"GPS time has no zone, but {quoted(text)} gives one")
    return GpsSeconds((moment.replace(tzinfo=UTC) - GPS_EPOCH).total_seconds())


def _week_and_second(text: str, match: re.Match[str]) -> GpsSeconds:
    week, second = int(match[1]), float(match[3])
    if week < ERA_WEEKS:
        raise SkydopError(
            f"GPS week {week} comes round every {ERA_WEEKS} weeks; give the full week, "
            f"such as {week + 2 * ERA_WEEKS}, or a date"
        )
    if second >= WEEK_S:
        raise SkydopError(f"{quoted(text)} is not a time: a GPS week has {WEEK_S:.0f} seconds")
    most_days = 366 if 1980 <= week < 2180 else 6  # Of a year, or else of a week.
    if match[3].isdigit() and 1 <= second <= most_days and not (match[2] or match[4]):
        raise SkydopError(
            f"{quoted(text)} could end in a day or a second; write a day of the year as "
            f"2025-107, or a second of the GPS week as {week} {match[3]}s"
        )
    return GpsSeconds(week * WEEK_S + second)


def _split_day(text: str, plain: str, today: date, day_shown: date) -> tuple[date, str]:
    """The day that a time begins with, and all that follows it."""
    word = plain.partition(" ")[0]
    if word in _DAYS:
        return today + timedelta(_DAYS[word]), plain.removeprefix(word)
    if re.match(r"[0-9]{1,2}[./-] ?[0-9]{1,2}[./-]", plain):
        raise SkydopError(
            f"day and month could be either way round in {quoted(text)}; "
            "write the year first, as in 2024-04-13 12:00"
        )
    if re.match(rf"[0-9]{{1,2}}:|{_12_HOURS}", plain):
        return day_shown, f" {plain}"
    follows = "(?=$|,? |t[0-9])"
    if match := re.match(f"(?:{_DATE}){follows}", plain):
        year, month, day = (int(part) for part in match.groups() if part)
        return date(year, month, day), plain[match.end() :].removeprefix(",")
    if match := re.match(_DAY_OF_YEAR + follows, plain):
        found = date(int(match[1]), 1, 1) + timedelta(int(match[2]) - 1)
        if found.year != int(match[1]):
            raise SkydopError(f"{quoted(text)} is not a time: {match[1]} has no day {match[2]}")
        return found, plain[match.end() :].removeprefix(",")
    raise SkydopError(f"cannot read {quoted(text)} as a time; try {EXAMPLES}")


def with_plain_offset(text: str) -> tuple[str, list[str]]:
    """Put a T into 2024-04-13 14:00-05:00, with a warning that it is not read as a span.

    Scripts in the Americas write --time so, and the flag has to go on taking it.
    """
    if not re.fullmatch(r"[0-9]{4}(-[0-9]{2}){2} [0-9]{2}:[0-9]{2}-(0[0-9]|1[01])(:[03]0)?", text):
        return text, []
    return text.replace(" ", "T"), [
        f"{text[16:]} in {quoted(text)} is taken as an offset from UTC, as a T before the hour "
        "confirms; for a span, give its start as --time and its length as --hours"
    ]


def _refuse_span(text: str, rest: str) -> None:
    """Refuse two times of day, unless the second is an offset from UTC as programs write it."""
    span = re.match(rf"[t ]{_ANY_CLOCK} ?(?:-+|to|until|till|/|\.\.|~) ?[0-9]", rest)
    offset = r"-(?:0?[0-9]|1[01])(?::?[0-9]{2})?"  # Nobody lives further behind UTC.
    as_programs_write = (
        rf"t[0-9:.,]+{offset}",
        rf"[t ]{_ANY_CLOCK} {offset}",
        rf"[t ](?:[0-9]+:[0-9]+:[0-9.,]+|[0-9]{{6}}) ?(?:{offset}|-12(?::?00)?)",
        r" [0-9]+:[0-9]+-(?:0[0-9]|1[01])[0-9]{2}",
    )
    if span and not any(re.fullmatch(form, rest) for form in as_programs_write):
        raise SkydopError(
            f"{quoted(text)} looks like a span of time; give its start as --time and its length "
            "as --hours, or write an offset as in 08:00 UTC-5"
        )


def _split_clock(text: str, rest: str) -> tuple[time, str]:
    """The time of day after a date, and the zone after that, if there is one."""
    rest = rest[1:]
    if match := re.match(_12_HOURS, rest):
        if not 1 <= int(match[1]) <= 12:
            raise SkydopError(f"{quoted(text)} is not a time: with AM or PM the hour is 1 to 12")
        hour = int(match[1]) % 12 + (12 if match[3] == "p" else 0)
        clock = f"{hour:02}{re.sub('^[.]', ':', match[2])}"
    elif match := re.match(_24_HOURS, rest):
        clock = re.sub("^(?=[0-9]:)", "0", match[0])
    elif not rest or re.fullmatch("(?:utc|gmt).*|z", rest):
        return time(), rest
    label = rest[match.end() :].strip() if match else ""
    if not match or not re.fullmatch(r"|z|[+-][0-9:]+|[a-z]{2}.+", label):
        raise SkydopError(f"cannot read the time of day in {quoted(text)}; write it as 14:30")
    return time.fromisoformat(clock), label


def _in_zone(text: str, moment: datetime, zone: tzinfo, label: str) -> datetime:
    first, second = (moment.replace(tzinfo=zone, fold=fold) for fold in (0, 1))
    if first.utcoffset() != second.utcoffset():
        fate = "comes twice" if first.timestamp() < second.timestamp() else "is skipped"
        raise SkydopError(
            f"{quoted(text)} {fate} when the clocks change in {zone}; "
            f"add the offset, as in {second.isoformat(timespec='minutes')}"
        )
    if label in ("wet", "cet", "met", "eet") and first.dst():
        # These name both a winter time and a zone that leaves it in summer.
        raise SkydopError(
            f"on that day {label.upper()} could be winter or summer time; write "
            f"{first.tzname()} for summer time, or an offset such as UTC+1"
        )
    return first
