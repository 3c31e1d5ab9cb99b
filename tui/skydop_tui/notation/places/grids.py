"""Grid references: UTM, MGRS, Maidenhead locators and plus codes. A square means its middle.

Each reader returns None for text of another form.
"""

import re
import warnings

# Few runs need these, and mgrs loads a C library.
lazy import utm
lazy from maidenhead import to_location
lazy from mgrs import MGRS
lazy from mgrs.core import MGRSError

from skydop_engine.errors import SkydopError
from skydop_engine.geodesy.observer import Observer
from skydop_tui.notation.coordinates import without_feet
from skydop_tui.notation.numbers import plain_marks
from skydop_tui.notation.places.cities import find_city
from skydop_tui.notation.text import quoted

_UTM = (
    r"(?:utm:? ?)?(?:zone ?)?(?P<zone>[0-9]{1,2}) ?(?P<band>north|south|[a-z])[,;: ]+"
    r"(?:e:? ?)?(?P<easting>0?[0-9]{6}(?:\.[0-9]*)?) ?m? ?e?[,;/ ]+"
    r"(?:n:? ?)?(?P<northing>[0-9]{1,8}(?:\.[0-9]*)?) ?m? ?[ns]?"
    r"(?:[,; ]+(?P<height>[+-]?[0-9]+(?:\.[0-9]*)?) ?m?)?"
)
_EASTING_WITH_DECIMAL_COMMA = r"\b[0-9]{6},[0-9]{1,4}\b[^0-9]+[0-9]{5}"
_UTM_LATITUDES_DEG = (-80, 84)
_UTM_BANDS = "cdefghjklmnpqrstuvwx"  # From south to north. The last is higher, and ends at 84°.
_BAND_HEIGHT_DEG = 8
_BAND_MARGIN_DEG = 0.5  # A survey that crosses the edge of a band usually keeps one letter.
_BAND_S_NORTHINGS_M = (3.5e6, 4.48e6)  # From 32° to 40° north, with that margin.

_MGRS = (
    r"(?:(?:mgrs|usng):? ?)?(?P<zone>[0-9]{1,2} ?[c-x]|[abyz]) ?(?P<square>[a-z]{2}) ?"
    r"(?P<digits>[0-9]+)(?: (?P<northing>[0-9]+))?"
)
_MGRS_MAX_DIGITS = 5  # Of the easting or the northing. Five give a square of one metre.
_MGRS_MIN_POLAR_DIGITS = 6  # Of both together. ABC12 is more likely the name of a point.

_MAIDENHEAD = "[a-r]{2}[0-9]{2}([a-x]{2}([0-9]{2}([a-x]{2})?)?)?"

_PLUS_DIGITS = "23456789cfghjmpqrvwx"
_PLUS_DIGIT = f"[{_PLUS_DIGITS}]"
_FULL_PLUS_CODE = rf"{_PLUS_DIGIT}{{8}}\+{_PLUS_DIGIT}{{2,7}}"
_PADDED_PLUS_CODE = rf"(?=.{{8}}\+$)(?:{_PLUS_DIGIT}{{2}})+(?:00)*\+"
_SHORT_PLUS_CODE = rf"(?P<code>{_PLUS_DIGIT}{{4}}\+{_PLUS_DIGIT}{{2,3}})(?:[, ]+(?P<city>.*))?"
_FULL_CODE_SPAN_DEG = 400.0  # The side of the square that the first pair of digits divides.
_SHORT_CODE_SPAN_DEG = 1.0


def read_utm(text: str) -> Observer | None:
    """Read a zone, a latitude band or a hemisphere, an easting, a northing and perhaps a height."""
    plain, height_unit_m = without_feet(text)
    if re.search(_EASTING_WITH_DECIMAL_COMMA, plain):
        plain = re.sub("(?<=[0-9]),(?=[0-9])", ".", plain)
    match = re.fullmatch(_UTM, plain)
    if not match:
        return None

    zone = int(match["zone"])
    band = match["band"]
    easting_m, northing_m = float(match["easting"]), float(match["northing"])
    height_m = float(match["height"] or 0) * height_unit_m

    low_m, high_m = _BAND_S_NORTHINGS_M
    if band == "s" and low_m < northing_m < high_m:
        raise SkydopError(
            f"the S of {quoted(text)} could be the band at 32–40° north, as on a handheld, "
            f"or mean south; write the zone as {zone} north or {zone} south"
        )

    northern = band not in ("s", "south") and band >= "n"  # Band N starts at the equator.
    latitude_deg, longitude_deg = _utm_to_degrees(
        text, zone, easting_m, northing_m, northern=northern
    )
    observer = Observer(latitude_deg, longitude_deg, height_m)

    names_hemisphere = band in ("n", "s", "north", "south")
    if not names_hemisphere and not _is_in_band(latitude_deg, band):
        raise SkydopError(
            f"the northing of {quoted(text)} is not in a band {band.upper()}; "
            "give the zone, the easting and then the northing"
        )
    return observer


def _utm_to_degrees(
    text: str, zone: int, easting_m: float, northing_m: float, *, northern: bool
) -> tuple[float, float]:
    """The latitude and longitude of a UTM position. `text` is what was typed, for messages."""
    try:
        latitude_deg, longitude_deg = utm.to_latlon(easting_m, northing_m, zone, northern=northern)
    except utm.OutOfRangeError as error:
        raise SkydopError(f"{quoted(text)} is not UTM: {error}") from None

    south_deg, north_deg = _UTM_LATITUDES_DEG
    if not south_deg - _BAND_MARGIN_DEG <= latitude_deg <= north_deg + _BAND_MARGIN_DEG:
        raise SkydopError(f"{quoted(text)} is nearer to the pole than UTM reaches")
    return round(float(latitude_deg), 9), round(float(longitude_deg), 9)


def _is_in_band(latitude_deg: float, band: str) -> bool:
    if band not in _UTM_BANDS:
        return False
    south_deg, north_deg = _UTM_LATITUDES_DEG
    bottom_deg = south_deg + _BAND_HEIGHT_DEG * _UTM_BANDS.index(band)
    top_deg = north_deg if band == _UTM_BANDS[-1] else bottom_deg + _BAND_HEIGHT_DEG
    return bottom_deg - _BAND_MARGIN_DEG <= latitude_deg <= top_deg + _BAND_MARGIN_DEG


def read_mgrs(text: str) -> Observer | None:
    """Read an MGRS or USNG reference, with or without spaces."""
    match = re.fullmatch(_MGRS, plain_marks(text))
    if not match:
        return None

    digits = match["digits"]
    if match["northing"]:
        easting, northing = digits, match["northing"]
    else:
        half = len(digits) // 2
        easting, northing = digits[:half], digits[half:]

    is_polar = match["zone"].isalpha()
    if is_polar and len(easting + northing) < _MGRS_MIN_POLAR_DIGITS:
        return None
    if len(easting) != len(northing) or len(easting) > _MGRS_MAX_DIGITS:
        raise SkydopError(f"{quoted(text)} needs 1 to 5 digits east, and as many north")

    square = (match["zone"] + match["square"]).replace(" ", "").upper()
    middle = _mgrs_middle(square, easting, northing)
    if middle is None:
        raise SkydopError(f"MGRS has no square {square}, as in {quoted(text)}")
    return middle


def _mgrs_middle(square: str, easting: str, northing: str) -> Observer | None:
    """The middle of the cell that digits pick in a 100 km square, or None if there is no such."""
    # The digits give the south-west corner, and a 5 after them is half a cell further.
    middle_easting = f"{easting}5000"[:_MGRS_MAX_DIGITS]
    middle_northing = f"{northing}5000"[:_MGRS_MAX_DIGITS]
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("error")  # The library only warns of a square outside its band.
            MGRS().toLatLon(square + easting + northing)
            warnings.simplefilter("ignore")  # The middle may lie just over the band's edge.
            latitude_deg, longitude_deg = MGRS().toLatLon(square + middle_easting + middle_northing)
    except MGRSError, RuntimeWarning:
        return None
    return Observer(round(latitude_deg, 9), round(longitude_deg, 9))


def read_maidenhead(text: str) -> Observer | None:
    """Read a radio amateur's locator, such as JN97ml."""
    plain = plain_marks(text)
    if not re.fullmatch(_MAIDENHEAD, plain):
        return None

    latitude_deg, longitude_deg = to_location(plain, center=True)
    return Observer(latitude_deg, longitude_deg)


def read_plus_code(text: str) -> Observer | None:
    """Read a full Open Location Code, which zeros may pad to a larger square."""
    code = plain_marks(text)
    if not re.fullmatch(f"{_FULL_PLUS_CODE}|{_PADDED_PLUS_CODE}", code):
        return None

    # A full code counts from the South Pole and from 180° west.
    north_deg, east_deg = _plus_code_offset_deg(code, _FULL_CODE_SPAN_DEG)
    if north_deg > 180 or east_deg > 360:
        raise SkydopError(f"the plus code {quoted(text)} is not on the Earth")
    return Observer(round(north_deg - 90, 10), round(east_deg - 180, 10))


def read_short_plus_code(text: str) -> tuple[Observer, str] | None:
    """Read a plus code that lacks its first four digits and has a city after it.

    The result is the position and the city's name.
    """
    match = re.fullmatch(_SHORT_PLUS_CODE, plain_marks(text))
    if not match:
        return None

    city = find_city(match["city"] or "")
    if city is None:
        raise SkydopError(
            f"the short plus code {quoted(text)} needs a known city within 40 km after it; "
            "or give the full code, which has eight characters before the +"
        )

    # The code repeats every degree, and the one nearest to the city is meant.
    north_deg, east_deg = _plus_code_offset_deg(match["code"], _SHORT_CODE_SPAN_DEG)
    latitude_deg = north_deg + round(city.observer.latitude_deg - north_deg)
    longitude_deg = east_deg + round(city.observer.longitude_deg - east_deg)
    longitude_deg = (longitude_deg + 180) % 360 - 180
    return Observer(round(latitude_deg, 10), round(longitude_deg, 10)), city.short_name


def _plus_code_offset_deg(code: str, span_deg: float) -> tuple[float, float]:
    """How far north and east the middle of a code's cell is, within a square of `span_deg`.

    Down to cells of 1/8000°, each pair of digits picks one of 20 × 20 cells. From there on, each
    single digit picks one of 5 rows of 4.
    """
    digits = re.sub("[0+]", "", code)
    values = map(_PLUS_DIGITS.index, digits)

    north_deg = east_deg = 0.0
    height_deg = width_deg = span_deg
    for value in values:
        if height_deg > 0.001:
            rows, columns = 20, 20
            row, column = value, next(values)
        else:
            rows, columns = 5, 4
            row, column = divmod(value, columns)
        height_deg /= rows
        width_deg /= columns
        north_deg += row * height_deg
        east_deg += column * width_deg
    return north_deg + height_deg / 2, east_deg + width_deg / 2
