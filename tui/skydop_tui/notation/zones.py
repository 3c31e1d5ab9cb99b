"""Time zones: as people type them, of this machine, and of a place."""

import re
from datetime import UTC, timedelta, timezone, tzinfo
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError, available_timezones

from skydop_engine.errors import SkydopError
from skydop_engine.geodesy.observer import Observer
from skydop_tui.notation.numbers import plain_marks
from skydop_tui.notation.text import quoted

# Abbreviations with one usual meaning. CET, EET, WET, EST, MST and HST are IANA names already.
_HOURS_AHEAD = {
    "nst": -3.5, "ndt": -2.5, "adt": -3, "edt": -4, "cdt": -5, "mdt": -6, "pst": -8, "pdt": -7,
    "akst": -9, "akdt": -8, "brt": -3, "art": -3, "west": 1, "bst": 1, "cest": 2, "mez": 1,
    "mesz": 2, "mest": 2, "eest": 3, "msk": 3, "wat": 1, "cat": 2, "sast": 2, "eat": 3, "idt": 3,
    "pkt": 5, "npt": 5.75, "ict": 7, "wib": 7, "wita": 8, "wit": 9, "hkt": 8, "sgt": 8, "pht": 8,
    "jst": 9, "kst": 9, "awst": 8, "acst": 9.5, "acdt": 10.5, "aest": 10, "aedt": 11, "nzst": 12,
    "nzdt": 13,
}  # fmt: skip
# Abbreviations that are no one offset, and the zones that they may stand for.
_SHARED = {
    "ist": "Asia/Kolkata, Europe/Dublin or Asia/Jerusalem",
    "cst": "America/Chicago or Asia/Shanghai",
    "ast": "America/Halifax, America/Puerto_Rico or Asia/Riyadh",
    "gst": "Asia/Dubai or Atlantic/South_Georgia",
    "et": "America/New_York",
    "ct": "America/Chicago",
    "mt": "America/Denver",
    "pt": "America/Los_Angeles",
}


def parse_zone(text: str) -> tzinfo:
    """An IANA name such as Europe/Budapest, an offset, an abbreviation such as CEST, or local."""
    plain = plain_marks(text)
    if plain in ("utc", "z", "gmt", "zulu"):
        return UTC
    if plain == "local":
        return _local_zone()
    if match := re.fullmatch(r"(?:utc|gmt)? ?([+-]) ?(1[0-4]|0?[0-9])(?::?([0-5][0-9]))?", plain):
        offset = timedelta(hours=int(match[2]), minutes=int(match[3] or 0))
        return timezone(-offset if match[1] == "-" else offset)
    if plain in _HOURS_AHEAD:
        return timezone(timedelta(hours=_HOURS_AHEAD[plain]), plain.upper())
    if plain in _SHARED:
        raise SkydopError(f"{quoted(text.upper())} is not one offset; give {_SHARED[plain]}")
    if plain in ("gps", "gpst"):
        raise SkydopError("GPS time is not a zone; write GPST after the time, as in 12:00 GPST")

    try:
        return ZoneInfo(text.strip())
    except (ZoneInfoNotFoundError, ValueError, OSError):
        known = sorted(available_timezones())
    for name in known:
        if name.lower() == plain.replace(" ", "_"):
            return ZoneInfo(name)
    raise SkydopError(
        f"there is no time zone {quoted(text)}; give one like Europe/Budapest, local, UTC or "
        f"+02:00.{_hint(plain, known)}"
    )


def zone_at(observer: Observer) -> tzinfo:
    """The zone that the clocks of a place keep: nautical time at sea, and UTC at the geocentre."""
    from tzfpy import get_tz  # Heavy: its map of the zones takes about 34 MB.

    if observer.geocentric:
        return UTC
    name = get_tz(observer.longitude_deg, observer.latitude_deg)
    if not name:  # The map of zones ends just short of the poles and the date line.
        return timezone(timedelta(hours=round(observer.longitude_deg / 15)))
    try:
        return ZoneInfo(name)
    except ZoneInfoNotFoundError:
        raise SkydopError(
            f"the zone of this place, {name}, is newer than the installed tzdata; "
            "upgrade that, or give an offset such as +02:00"
        ) from None


def _local_zone() -> tzinfo:
    from tzlocal import reload_localzone

    try:
        return reload_localzone()
    except (LookupError, ValueError, OSError):
        raise SkydopError(
            "cannot tell this machine's time zone; give one like Europe/Budapest"
        ) from None


def _hint(plain: str, known: list[str]) -> str:
    """A sentence that offers a zone by its city. One that is merely spelt alike is hours off."""
    from difflib import get_close_matches

    from skydop_tui.notation.places.cities import cities_named

    place = plain.rpartition("/")[2].replace("_", " ")
    if (len(place) < 5 and "/" not in plain) or re.search("[0-9]", place):
        return ""
    places = {name.rpartition("/")[2].replace("_", " ").lower(): name for name in known}
    if place not in places and (cities := cities_named(place)):
        return f" {cities[0].short_name} is in {cities[0].zone}."
    close = get_close_matches(place, places, n=1, cutoff=0.85)
    return f" Did you mean {quoted(places[close[0]])}?" if close else ""
