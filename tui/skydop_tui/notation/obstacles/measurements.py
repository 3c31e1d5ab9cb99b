"""Walls, trees and curtains as they are typed, and the compass that took their bearings."""

import re

from skydop_engine.errors import SkydopError, require_between
from skydop_engine.geodesy.magnetism import MODEL_YEARS, Declination
from skydop_engine.masks.mask import Curtain
from skydop_engine.masks.obstacles import HIGHEST_ANTENNA_M, Facade, Tree, Wall
from skydop_tui.notation.coordinates import FOOT_M
from skydop_tui.notation.masks import checked_name, format_declination
from skydop_tui.notation.numbers import (
    is_number,
    parse_number,
    parse_numbers,
    plain_marks,
    split_list,
)
from skydop_tui.notation.text import Remark, quoted

_UNIT = r"(?:ft|feet|foot|'|m)"
_LENGTH = rf"(?P<number>[^°]*?) ?(?P<unit>{_UNIT})?"
_THOUSANDS_OR_DECIMAL = r"[1-9][0-9]?,[0-9]{3}"


def parse_length_m(text: str, what: str) -> float:
    """A length in metres, typed in metres or with a unit of feet. `what` names it in messages."""
    match = re.fullmatch(_LENGTH, plain_marks(text))
    if match is None or not is_number(match["number"]):
        problem = f"not {quoted(text)}" if text.strip() else "and is empty"
        raise SkydopError(f"{what} must be a length such as 12.5 or 40ft, {problem}")

    number = match["number"]
    if re.fullmatch(_THOUSANDS_OR_DECIMAL, number):
        either = f"{number.replace(',', '')} or {number.replace(',', '.')}"
        raise SkydopError(f"{what} could be {either}; write it without the comma")

    unit_m = 1 if match["unit"] in (None, "m") else FOOT_M
    return round(parse_number(number, what) * unit_m, 9)


def parse_antenna_m(text: str) -> float:
    """An antenna's height above the ground."""
    # A comma is always decimal here: 1,652 is a height to the millimetre, and not over a kilometre.
    height_m = parse_length_m(text.replace(",", "."), "the antenna's height")
    require_between("the antenna's height", height_m, 0, HIGHEST_ANTENNA_M, " m")
    return height_m


def parse_wall(text: str) -> Wall | Facade:
    """Parse [NAME=]AZ,DISTANCE,HEIGHT[,AZ,DISTANCE]."""
    name, rest = _split_name(text)
    form = "a wall, which is AZ,DISTANCE,HEIGHT, and AZ,DISTANCE again for a second corner"
    values = _split_values(rest, (3, 5), form)
    try:
        return wall_of(name, *values)
    except SkydopError as error:
        if len(values) == 3:
            raise
        raise SkydopError(f"{error}; the order is AZ,DISTANCE,HEIGHT,AZ,DISTANCE") from None


def wall_of(
    name: str, bearing: str, distance: str, height: str, end: str = "", end_distance: str = ""
) -> Wall | Facade:
    """A wall from its typed values. It is endless unless `end` gives a second corner's bearing."""
    bearing_deg = parse_number(bearing, "a wall's bearing")
    distance_m = parse_length_m(distance, "a wall's distance")
    height_m = parse_length_m(height, "a wall's height")
    if not end.strip() and not end_distance.strip():
        return Wall(bearing_deg, distance_m, height_m, name=name)

    end_bearing_deg = parse_number(end, "the second corner's bearing")
    end_distance_m = parse_length_m(end_distance, "the second corner's distance")
    return Facade(bearing_deg, distance_m, height_m, end_bearing_deg, end_distance_m, name=name)


def parse_tree(text: str) -> Tree:
    """Parse [NAME=]AZ,DISTANCE,HEIGHT,WIDTH."""
    name, rest = _split_name(text)
    form = "a tree, which is AZ,DISTANCE,HEIGHT,WIDTH"
    bearing, distance, height, width = _split_values(rest, (4,), form)
    return tree_of(name, bearing, distance, height, width)


def tree_of(name: str, bearing: str, distance: str, height: str, width: str) -> Tree:
    """A tree from its typed values."""
    return Tree(
        parse_number(bearing, "a tree's bearing"),
        parse_length_m(distance, "a tree's distance"),
        parse_length_m(height, "a tree's height"),
        parse_length_m(width, "a tree's width"),
        name=name,
    )


def parse_curtain(text: str) -> Curtain:
    """Parse [NAME=]FROM,TO[,BOTTOM],TOP."""
    name, rest = _split_name(text)
    form = "a curtain, which is FROM,TO,TOP or FROM,TO,BOTTOM,TOP in degrees"
    start_deg, end_deg, *elevations_deg = parse_numbers(rest, (3, 4), form)
    bottom_deg = elevations_deg[0] if len(elevations_deg) == 2 else 0.0
    top_deg = elevations_deg[-1]
    return Curtain(start_deg, end_deg, bottom_deg, top_deg, name=name)


def _split_name(text: str) -> tuple[str, str]:
    """The name before an equals sign, if there is one, and what follows."""
    name, _, rest = text.rpartition("=")
    return checked_name(name), rest


def _split_values(text: str, counts: tuple[int, ...], form: str) -> list[str]:
    """Split a list whose values may have units. `form` says what it should be, for the message."""
    units_attached = re.sub(rf" (?={_UNIT}\b|°)", "", plain_marks(text))
    values = split_list(units_attached)
    if len(values) not in counts:
        raise SkydopError(f"cannot read {quoted(text)} as {form}")
    return values


def compass_messages(declination: Declination) -> list[str]:
    """The declination in words, and a warning for each reason to doubt it."""
    angle = format_declination(declination.east_deg)
    year = int(declination.year)
    messages: list[str] = [Remark(f"bearings are magnetic: the declination is {angle} in {year}")]

    if declination.doubtful:
        trust = "of no use" if declination.useless else "unreliable"
        messages.append(f"a compass is {trust} this near a magnetic pole; give true bearings")

    first_year, end_year = MODEL_YEARS
    if not first_year <= declination.year < end_year:
        messages.append(
            f"the World Magnetic Model covers the years {first_year} to {end_year - 1}, so the "
            f"declination for {year} is extrapolated and may be degrees off"
        )
    return messages
