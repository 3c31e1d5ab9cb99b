"""What a file's words say about where azimuth 0 is, which way it turns, and its units."""

import re
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from skydop_engine.errors import SkydopError
from skydop_engine.masks.formats.options import HorizonOptions

_BEARINGS_DEG = {"n": 0, "e": 90, "s": 180, "w": 270}
_MOST_CHARACTERS = 500  # Only the start of a line is searched, which bounds the time taken.

_AZIMUTH = r"\b(?:az|azim\w*|bearings?|headings?|angles)\b"
_TURN = r"(?:anti|counter)?[- ]?clockwise|c?cw"
# A direction ends its phrase. Followed by a noun, as in "south wall", it is part of a remark.
_POINT = (
    r"(?:the |true |due |magnetic |grid |geographic )*(north|east|south|west|[nesw])\b"
    r"(?!-?(?:east|west))(?=\s*(?:$|[^\w\s'/]|[0-9]|(?:and|towards?|through|via|in|with|positive"
    rf"|negative|increasing|not|[nesw]|\w+wards?|{_TURN})\b|(?:north|east|south|west) ?=))"
)
_ANGLE = r"(?<![\w.])([-+]?(?:0|90|180|270|360)|zero)(?:\.0+)?(?![.,]?[0-9])"
_DEGREES = r"\s*(?:[°º\ufffd]+|deg\w*)?\s*"
_IS = r"\s*(?:=|:|->|\bis at\b|\bis\b|\bat\b)\s*"

# As in "0° = north".
_ANGLE_IS_POINT = re.compile(rf"{_ANGLE}{_DEGREES}(?:azimuth)?{_IS}{_POINT}")
# As in "S = 0", but not "S = 0 m/s".
_POINT_IS_ANGLE = re.compile(
    rf"(?<![\w-])(north|east|south|west|[nesw])\s*(?:=|\bis\b)\s*{_ANGLE}"
    r"(?! ?(?:%|(?:[ck]?m|ft|mph|kn)\b))"
)
_COUNTED = r"\b(?:is|are|measured|counted|counts?|reckoned|given|starts?|in|deg\w*|values)\b"
# As in "azimuths are counted from the south".
_ZERO_AT = re.compile(
    rf"(?:{_AZIMUTH}|^\W*|\b(?:measured|counted|degrees|{_TURN})\b)(?:\W|{_COUNTED}|{_TURN})*"
    rf"(?:from|relative to|(?:origin|reference)(?:{_IS}| ))\s*{_POINT}"
)
# As in "towards the west" or "east positive".
_POSITIVE = re.compile(
    r"(?:towards?|through|via|positive(?: to(?:wards?)?)?) (?:the )?(east|west)\b(?! negative)"
    r"|\b(east|west)(?:wards?| (?:is )?positive)"
)
_ABOUT_ZERO = re.compile(
    r"\b(0|zero|origin|reference|relative|based|convention|oriented|null|von|ab|depuis|desde)\b"
)
_SOUTH = re.compile(r"\b(south|southerly|s.d|s.{1,2}den)\b(?!-?(east|west))")
# As in "angles in gon", "zenith distance" or "heights are in metres".
_OTHER_UNIT = re.compile(
    r"(?:\bin |\bunits?\W+|[(\[])(?:gons?|grads|gradians|rad|radians?|mils|per ?cent|%)(?!\w)"
    r"|zenith (?:distance|angle)|from (?:the )?zenith"
    r"|(?:^\W*|[,;] *|and )(?:height|elevation|altitude)s? (?:are |is )?(?:in |[(\[])"
    r"(?:m|met(?:er|re)s|ft|feet)\b(?!.*[0-9])"
)


class Circle(NamedTuple):
    """How azimuths count: the true bearing of their 0, and the way that they grow."""

    zero_deg: float
    clockwise: bool

    def bearing_deg(self, azimuth_deg: float) -> float:
        """The true bearing of an azimuth, not yet brought within 0 to 360."""
        return self.zero_deg + (azimuth_deg if self.clockwise else -azimuth_deg)


FROM_NORTH = Circle(0, clockwise=True)
FROM_SOUTH = Circle(180, clockwise=True)
FROM_EAST = Circle(90, clockwise=False)
_CIRCLES = frozenset(
    Circle(zero_deg, clockwise)
    for zero_deg in _BEARINGS_DEG.values()
    for clockwise in (True, False)
)


def stated_circles(heading: str, prose: Iterable[str]) -> frozenset[Circle] | None:
    """The circles that fit what a column's heading says, or else what the prose says.

    The result is None if nothing is said, and empty if what is said is contradictory or unclear.
    """
    heading = heading.lower().replace("_", " ")
    statements = list(_statements(f"azimuth {heading}"))
    if not any(statements) and _SOUTH.search(heading):
        statements = [_circles_where(0, "south")]

    if not statements:
        for line in prose:
            statements += _statements(line[:_MOST_CHARACTERS].lower())
    if not statements:
        return None
    return _CIRCLES.intersection(*statements)


def says_where_zero_is(stated: frozenset[Circle] | None) -> bool:
    """Whether what a file states rules out any of the four places for azimuth 0."""
    if stated is None:
        return False
    zeros_deg = {circle.zero_deg for circle in stated}
    return len(zeros_deg) < len(_BEARINGS_DEG)


def settled_circle(stated: frozenset[Circle] | None, options: HorizonOptions, name: str) -> Circle:
    """The one circle that the file and the options leave, or else a refusal."""
    circles = {FROM_NORTH} if stated is None else set(stated)
    if options.zero_deg is not None:
        circles = _with_zero(circles, options.zero_deg % 360)
    if options.clockwise is not None:
        circles = _with_turn(circles, clockwise=options.clockwise)

    if len(circles) == 1:
        return circles.pop()
    if FROM_NORTH in circles:
        return FROM_NORTH

    spelling = options.spelling
    zeros_deg = {circle.zero_deg for circle in circles}
    if len(zeros_deg) == 1:
        zero_deg = zeros_deg.pop()
        # From east or west, mathematicians count one way and navigators the other.
        if zero_deg not in (90, 270):
            return Circle(zero_deg, clockwise=True)
        raise SkydopError(
            f"{name} does not say which way its azimuths turn; "
            f"give {spelling.setting('clockwise', 'clockwise')} or "
            f"{spelling.literal('anticlockwise')}"
        )

    if circles == _circles_turning(clockwise=False):
        raise SkydopError(
            f"{name} counts anticlockwise, but from where? "
            f"Give {spelling.option('azimuth_zero_deg')}"
        )
    raise SkydopError(
        f"{name} is not clear about where azimuth 0 is; "
        f"give {spelling.setting('azimuth_zero_deg', 'north')} or {spelling.literal('south')}"
    )


def _with_zero(circles: set[Circle], zero_deg: float) -> set[Circle]:
    """Circles with a given zero. They turn as those do whose zero is near it, or else both ways."""
    turns = set()
    for circle in circles:
        apart_deg = abs((circle.zero_deg - zero_deg + 180) % 360 - 180)
        if apart_deg < 45:
            turns.add(circle.clockwise)
    if not turns:
        turns = {True, False}
    return {Circle(zero_deg, clockwise) for clockwise in turns}


def _with_turn(circles: set[Circle], *, clockwise: bool) -> set[Circle]:
    """The circles that turn a given way. If none does, all are made to."""
    agreeing = {circle for circle in circles if circle.clockwise == clockwise}
    if agreeing:
        return agreeing
    return {Circle(circle.zero_deg, clockwise) for circle in circles}


def line_about_units(prose: Iterable[str]) -> str | None:
    """A line that speaks of units other than degrees above the level, if there is one."""
    for line in prose:
        if _OTHER_UNIT.search(line[:_MOST_CHARACTERS].lower()):
            return line
    return None


def says_magnetic(prose: Iterable[str]) -> bool:
    """Whether a line calls the azimuths magnetic, without denying it or calling them corrected."""
    for line in prose:
        mentions = re.search(r"(?i)\bmagn.ti", line)
        if mentions and not re.search(r"not magn|(?<!not )\b(true|corrected)\b", line.lower()):
            return True
    return False


def _circles_where(azimuth_deg: float, compass_point: str) -> frozenset[Circle]:
    """The circles in which an azimuth points to north, east, south or west."""
    bearing_deg = _BEARINGS_DEG[compass_point[0]]
    return frozenset(
        circle for circle in _CIRCLES if circle.bearing_deg(azimuth_deg) % 360 == bearing_deg
    )


def _circles_turning(*, clockwise: bool) -> frozenset[Circle]:
    return frozenset(circle for circle in _CIRCLES if circle.clockwise == clockwise)


def _statements(line: str) -> Iterator[frozenset[Circle]]:
    """For each thing that a line states about azimuth, the circles of which it is true."""
    line = " ".join(line.split())
    line = re.sub(r"\bnot (measured |counted )?from \w+", "", line)
    about_azimuth = bool(re.search(_AZIMUTH, line))

    directions = _stated_directions(line)
    for azimuth_deg, compass_point in directions:
        yield _circles_where(azimuth_deg, compass_point)

    if directions:
        if positive := _POSITIVE.search(line):
            yield _circles_where(90, positive[1] or positive[2])
    elif about_azimuth and _SOUTH.search(line) and _ABOUT_ZERO.search(line):
        yield frozenset()  # It may put 0 at south, but in words that are not understood.

    turn = re.search(rf"\b({_TURN})\b", line)
    # The order in which someone walked round says nothing about the numbers.
    about_order = re.search(r"list|order|walk|sort", line)
    if turn and (directions or about_azimuth) and not about_order:
        yield _circles_turning(clockwise=turn[1].strip(" -") in ("clockwise", "cw"))


def _stated_directions(line: str) -> list[tuple[float, str]]:
    """Each azimuth that a line gives a compass point for, with that point."""
    pairs = _ANGLE_IS_POINT.findall(line)

    # In "N = 0 E = 90" and the like, each number is said of one direction only.
    rest = _ANGLE_IS_POINT.sub(";", line)
    pairs += [(angle, point) for point, angle in _POINT_IS_ANGLE.findall(rest)]

    pairs += [("0", point) for point in _ZERO_AT.findall(line)]
    return [(float(angle.replace("zero", "0")), point) for angle, point in pairs]
