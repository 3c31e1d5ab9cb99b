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

_UNIT = r"(ft|feet|foot|'|m)"


def parse_length_m(text: str, what: str) -> float:
    """A length in metres, or in feet if it ends in ft."""
    match = re.fullmatch(rf"([^°]*?) ?{_UNIT}?", plain_marks(text))
    if match is None or not is_number(match[1]):
        problem = f"not {quoted(text)}" if text.strip() else "and is empty"
        raise SkydopError(f"{what} must be a length such as 12.5 or 40ft, {problem}")
    if re.fullmatch(r"[1-9][0-9]?,[0-9]{3}", typed := match[1]):
        either = f"{typed.replace(',', '')} or {typed.replace(',', '.')}"
        raise SkydopError(f"{what} could be {either}; write it without the comma")
    return round(parse_number(typed, what) * (1 if match[2] in (None, "m") else FOOT_M), 9)


def parse_antenna_m(text: str) -> float:
    # No antenna is thousands high, and surveyors measure theirs to the millimetre.
    height_m = parse_length_m(text.replace(",", "."), "the antenna's height")
    require_between("the antenna's height", height_m, 0, HIGHEST_ANTENNA_M, " m")
    return height_m


def _named(text: str) -> tuple[str, str]:
    """The name before an equals sign, if there is one, and what follows."""
    name, _, rest = text.rpartition("=")
    return checked_name(name), rest


def _readings(text: str, counts: tuple[int, ...], form: str) -> list[str]:
    parts = split_list(re.sub(rf" (?={_UNIT}\b|°)", "", plain_marks(text)))
    if len(parts) not in counts:
        raise SkydopError(f"cannot read {quoted(text)} as {form}")
    return parts


def parse_wall(text: str) -> Wall | Facade:
    name, rest = _named(text)
    form = "a wall, which is AZ,DISTANCE,HEIGHT, and AZ,DISTANCE again for a second corner"
    readings = _readings(rest, (3, 5), form)
    try:
        return wall_of(name, *readings)
    except SkydopError as error:
        order = "; the order is AZ,DISTANCE,HEIGHT,AZ,DISTANCE" * (len(readings) == 5)
        raise SkydopError(f"{error}{order}") from None


def wall_of(
    name: str, bearing: str, distance: str, height: str, end: str = "", end_distance: str = ""
) -> Wall | Facade:
    """A wall from its typed readings. Without a second corner it is endless."""
    first = _sight("wall", bearing, distance, height)
    if not (end + end_distance).strip():
        return Wall(*first, name=name)
    end_deg = parse_number(end, "the second corner's bearing")
    end_m = parse_length_m(end_distance, "the second corner's distance")
    return Facade(*first, end_deg, end_m, name=name)


def parse_tree(text: str) -> Tree:
    name, rest = _named(text)
    return tree_of(name, *_readings(rest, (4,), "a tree, which is AZ,DISTANCE,HEIGHT,WIDTH"))


def tree_of(name: str, bearing: str, distance: str, height: str, width: str) -> Tree:
    sight = _sight("tree", bearing, distance, height)
    return Tree(*sight, parse_length_m(width, "a tree's width"), name=name)


def _sight(what: str, bearing: str, distance: str, height: str) -> tuple[float, float, float]:
    return (
        parse_number(bearing, f"a {what}'s bearing"),
        parse_length_m(distance, f"a {what}'s distance"),
        parse_length_m(height, f"a {what}'s height"),
    )


def parse_curtain(text: str) -> Curtain:
    name, rest = _named(text)
    form = "a curtain, which is FROM,TO,TOP or FROM,TO,BOTTOM,TOP in degrees"
    start_deg, end_deg, *elevations_deg = parse_numbers(rest, (3, 4), form)
    bottom_deg, top_deg = [0.0, *elevations_deg][-2:]
    return Curtain(start_deg, end_deg, bottom_deg, top_deg, name=name)


def compass_messages(declination: Declination) -> list[str]:
    """The declination in words, and a warning for each reason to doubt it."""
    east, year = format_declination(declination.east_deg), int(declination.year)
    messages: list[str] = [Remark(f"bearings are magnetic: the declination is {east} in {year}")]
    if declination.doubtful:
        trust = "of no use" if declination.useless else "unreliable"
        messages.append(f"a compass is {trust} this near a magnetic pole; give true bearings")
    first, beyond = MODEL_YEARS
    if not first <= declination.year < beyond:
        messages.append(
            f"the World Magnetic Model covers the years {first} to {beyond - 1}, so the "
            f"declination for {year} is extrapolated and may be degrees off"
        )
    return messages
