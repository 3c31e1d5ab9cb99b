"""Latitude, longitude and height, in the forms that maps and receivers show."""

import re

from skydop_engine.errors import SkydopError
from skydop_engine.geodesy.observer import Observer
from skydop_tui.notation.numbers import plain_marks
from skydop_tui.notation.text import quoted

EXAMPLES = """47.48,19.06  or  47.48N 19.06E  or  47°28'51"N 19°03'23"E"""
FOOT_M = 0.3048

_NUMBER = r"(?:[0-9]+(?:\.[0-9]*)?|\.[0-9]+)"
_MARKED_ANGLE = (  # 47.48, 47°28'51" or 47:28:51.
    rf"""{_NUMBER}(?: ?°(?: ?{_NUMBER} ?'(?: ?{_NUMBER} ?")?)?|(?::{_NUMBER}){{1,2}})?"""
)
_SPACED_ANGLE = (  # Next to a hemisphere letter, 47 28 51 is clear too.
    rf"""{_NUMBER}(?:(?: ?° ?|[: ]){_NUMBER}(?:(?: ?' ?|[: ]){_NUMBER} ?"?| ?')?| ?°)?"""
)
_GAP = r"(?: ?[,;/] ?| )"
_HEIGHT = rf"([+-]?{_NUMBER}) ?m?"
_FEET = r"(?:ft\.?|feet|foot)(?= ?\)?$)"

# Each form has three groups: two angles and perhaps a height.
_SIGNED = rf"([+-]?{_MARKED_ANGLE}){_GAP}([+-]?{_MARKED_ANGLE})(?:{_GAP}{_HEIGHT})?"
_LETTERS_AFTER = (
    rf"({_SPACED_ANGLE} ?[nsew]){_GAP}?({_SPACED_ANGLE} ?[nsew])"
    rf"(?:{_GAP}{_HEIGHT})?"
)
_LETTERS_BEFORE = (  # After only a space, a height needs its unit, or it would be minutes.
    rf"([nsew] ?{_SPACED_ANGLE}){_GAP}?([nsew] ?{_SPACED_ANGLE})"
    rf"(?:(?: ?[,;] ?| (?=\S+ ?m$)){_HEIGHT})?"
)
_MAX_LENGTH = 99  # In characters. It bounds the time that these patterns can take.


def looks_like_coordinates(text: str) -> bool:
    """Whether text has a digit, and only characters that coordinates are written with."""
    plain = re.sub(_FEET, "m", plain_marks(text))
    return bool(re.search("[0-9]", plain) and re.fullmatch(r"""[-+0-9.,;:/°'"()nsewdm ]+""", plain))


def without_feet(text: str) -> tuple[str, float]:
    """Plain text in which a closing unit of feet is changed to m, and the typed unit in metres."""
    plain = plain_marks(text)
    if re.search(rf"[ ;][0-9]{{1,2}},[0-9]{{3}} ?{_FEET}", plain):
        raise SkydopError(f"write the height in {quoted(text)} without a comma, as in 5280ft")

    plain, is_in_feet = re.subn(_FEET, "m", plain)
    unit_m = FOOT_M if is_in_feet else 1.0
    return plain, unit_m


def parse_coordinates(text: str) -> Observer:
    """Parse a position. Commas may be separators or decimal; ambiguous text is refused."""
    plain, height_unit_m = without_feet(text)
    matches = _matching_forms(_without_letter_units(plain.strip("() ")))
    if len(matches) > 1:
        raise SkydopError(
            f"the commas in {quoted(text)} could be decimal or part the values; "
            "use decimal points, or a semicolon as in 47,48; 19,06"
        )
    if not matches:
        raise SkydopError(f"cannot read {quoted(text)} as a place; write it like {EXAMPLES}")

    latitude, longitude, height = matches[0].groups()
    if re.search("[ew]", latitude):
        latitude, longitude = longitude, latitude
    if re.search("[ew]", latitude) or re.search("[ns]", longitude):
        raise SkydopError(f"{quoted(text)} needs one of N and S, and one of E and W")

    longitude_deg = _parse_angle_deg(longitude)
    if 180 < longitude_deg <= 360:
        longitude_deg -= 360
    latitude_deg = _parse_angle_deg(latitude)
    height_m = round(float(height or 0) * height_unit_m, 9)
    return Observer(latitude_deg, longitude_deg, height_m)


def _without_letter_units(plain: str) -> str:
    """Turn 47d28m51sN into 47:28:51N, and 47d into 47°, so that m and s have one meaning each."""
    plain = re.sub(rf"([0-9])d ?([0-9]+)m ?({_NUMBER})s(?= ?[nsew])", r"\1:\2:\3", plain)
    return re.sub(r"(?<=[0-9])d", "°", plain)


def _matching_forms(plain: str) -> list[re.Match[str]]:
    """Every way to read the text, with its commas as separators or as decimal marks."""
    if len(plain) > _MAX_LENGTH:
        return []

    with_decimal_points = re.sub(r"(?<=[0-9]),(?=[0-9])", ".", plain)
    if ";" in plain:
        spellings = {with_decimal_points}
    elif "." in plain:
        spellings = {plain}
    else:
        spellings = {plain, with_decimal_points}

    matches = []
    for spelling in spellings:
        for form in (_SIGNED, _LETTERS_AFTER, _LETTERS_BEFORE):
            if match := re.fullmatch(form, spelling):
                matches.append(match)
    return matches


def _parse_angle_deg(written: str) -> float:
    """Degrees, and perhaps minutes and seconds, with a sign or a hemisphere letter."""
    parts = re.findall(_NUMBER, written)
    if any("." in part for part in parts[:-1]):
        raise SkydopError(f"in {quoted(written.upper())} only the last number may have decimals")
    if any(float(part) >= 60 for part in parts[1:]):
        raise SkydopError(f"minutes and seconds must be below 60 in {quoted(written.upper())}")

    size_deg = sum(float(part) / 60**index for index, part in enumerate(parts))
    is_negative = size_deg > 0 and re.search("[-sw]", written)  # Zero never gets a sign.
    return -size_deg if is_negative else size_deg


def format_observer(observer: Observer) -> str:
    """An observer's coordinates or, at the geocentre, the place whose axes it uses."""
    if observer.geocentric:
        return f"axes of {format_coordinates(observer, 0)}"
    return format_coordinates(observer)


def format_coordinates(observer: Observer, decimals: int = 2) -> str:
    """The latitude and the longitude, as in 47.48N 19.06E."""
    latitude_deg, longitude_deg = observer.latitude_deg, observer.longitude_deg
    north_or_south = "S" if latitude_deg < 0 else "N"
    east_or_west = "W" if longitude_deg < 0 else "E"
    return (
        f"{abs(latitude_deg):.{decimals}f}{north_or_south} "
        f"{abs(longitude_deg):.{decimals}f}{east_or_west}"
    )
