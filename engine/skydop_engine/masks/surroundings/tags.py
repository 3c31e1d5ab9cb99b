"""What a feature's properties say: whether it is a building, and how high."""

import re
from typing import Any

FOOT_M = 0.3048
LEVEL_M = 3.0
TALLEST_M = 1000.0

# By name, in lower case and with "_" for ":". New York's roof heights are in feet.
_HEIGHTS_M = {
    **dict.fromkeys(("height", "building_height", "height_m", "render_height"), 1.0),
    "measuredheight": 1.0,
    **dict.fromkeys(("height_ft", "height_feet", "heightroof", "height_roof"), FOOT_M),
}
_LEVELS = ("building_levels", "levels", "num_floors", "floors", "storeys", "stories")
_OTHER_THINGS = {
    *("aeroway", "amenity", "barrier", "boundary", "highway", "landuse", "leisure", "natural"),
    *("landcover", "place", "public_transport", "railway", "tourism", "water", "waterway"),
}
_NUMBER = r"([0-9]+(?:\.[0-9]*|,[0-9]{1,2})?|\.[0-9]+)"  # 1,200 could be either, so is neither.
_LENGTH = re.compile(
    rf"{_NUMBER} ?(?:(m|met(?:er|re)s?)\.?"
    rf"|(ft\.?|feet|foot|['′’])(?: ?{_NUMBER} ?(?:[\"″”]|''|in))?)?"
)
_LIKE_HEIGHT = re.compile(r"height|hgt|h(oe|ö|o)he|hauteur|altura|altezza|hoogte|korkeus")


def tags_of(feature: dict[str, Any]) -> dict[str, Any]:
    """The properties that have a value, with those that converters nest under one of them."""
    given = feature.get("properties")
    tags = dict(given) if isinstance(given, dict) else {}
    if isinstance(nested := tags.get("tags"), dict):
        tags |= nested
    if isinstance(others := tags.get("other_tags"), str):  # GDAL's reader of OpenStreetMap.
        tags |= re.findall(r'"([^"]*)"=>"((?:[^"\\]|\\.)*)"', others.replace('\\"', "″"))
    return {
        key.lower().replace(":", "_"): value
        for key, value in tags.items()
        if value not in (None, "")
    }


def is_building(tags: dict[str, Any]) -> bool:
    """A city's export has no tag that says so, and so only what is tagged otherwise is not."""
    if tags.get("location") == "underground" or tags.get("is_underground") is True:
        return False
    kinds = [tags[key] for key in ("building", "building_part") if key in tags]
    return (
        any(kind not in ("no", False) for kind in kinds)
        if kinds
        else _OTHER_THINGS.isdisjoint(tags)
    )


def height_m(tags: dict[str, Any]) -> tuple[float | None, str | None]:
    """The height, or else that of the levels; and the first such value that makes no sense."""
    unreadable = None
    for key in (*_HEIGHTS_M, *_LEVELS):
        if key not in tags:
            continue
        metres = _length_m(tags[key], _HEIGHTS_M.get(key))
        if metres is not None and 0 < metres <= TALLEST_M:
            return metres, unreadable
        if metres is None or metres > 0:  # Exports write 0 or -1 for "not known".
            unreadable = unreadable or str(tags[key]).removesuffix(".0")
    return None, unreadable


def _length_m(value: object, unit_m: float | None) -> float | None:
    """A length in the unit that it names or else in `unit_m`. With None it counts levels."""
    if isinstance(value, float):
        return value * (unit_m or LEVEL_M)
    text = " ".join(str(value).lower().split())
    if re.fullmatch(r"-[0-9.]+", text):
        return 0.0
    if not (match := _LENGTH.fullmatch(text)) or (unit_m is None and match.lastindex != 1):
        return None
    whole, inches = (float((part or "0").replace(",", ".")) for part in (match[1], match[4]))
    if match[3]:
        return (whole + inches / 12) * FOOT_M
    return whole if match[2] else whole * (unit_m or LEVEL_M)


def is_unknown_height(key: str) -> bool:
    """Whether a property looks like a height, but of no known unit or base."""
    return key not in _HEIGHTS_M and bool(_LIKE_HEIGHT.search(key))
