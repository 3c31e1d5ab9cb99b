"""The place in a web map's address or in a geo: URI. Nothing is fetched."""

import re
from collections.abc import Sequence
from urllib.parse import unquote, unquote_plus

from skydop_engine.errors import SkydopError
from skydop_engine.geodesy.observer import Observer
from skydop_tui.notation.coordinates import parse_coordinates
from skydop_tui.notation.text import quoted

_NUMBER = r"[+-]?[0-9]+(?:\.[0-9]+)?"
_LATITUDE = f"(?P<latitude>{_NUMBER})"
_LONGITUDE = f"(?P<longitude>{_NUMBER})"

_LINK_START = r"[a-z]+://|geo:|#?map=|@[-0-9]|(?:[a-z0-9-]+\.)+[a-z]{2,}/"
_HOST = r"(?:[a-z]+://)?([^/?#]*)"
_ROUTE = r"/dir/[^?]|/directions"
_GEO_URI = (
    rf"geo: ?{_LATITUDE}, ?{_LONGITUDE}(?:, ?(?P<height>{_NUMBER}))?"
    r"(?P<parameters>;[^?]*)?(?P<query>\?.*)?"
)

# Only these are known to put latitude first in a bare pair. Yandex, for one, does not.
_LATITUDE_FIRST_HOSTS = (
    r"(?:.*\.)?(?:google(?:\.[a-z]{2,3}){1,2}|(?:apple|bing|waze)\.com|maps\.apple"
    r"|(?:osm|open[a-z]+map)\.[a-z]+)"
)
_MARKERS = (
    rf".*!3d{_LATITUDE}!4d{_LONGITUDE}",  # Google's last one. The others are of earlier searches.
    rf"[?&]sp=point\.{_LATITUDE}_{_LONGITUDE}",
)
_SEARCH = r"(?:[?&](?:q|query|coordinate|destination|daddr)=|/(?:place|search)/)([^&/?#]*)"
_VIEW_CENTRES = (
    rf"@{_LATITUDE},{_LONGITUDE}",
    rf"[?&](?:ll|center|viewpoint)={_LATITUDE}, ?{_LONGITUDE}",
    rf"[?&]cp={_LATITUDE}~{_LONGITUDE}",
    rf"\b(?:map|marker)=[0-9.]+/{_LATITUDE}/{_LONGITUDE}",
)


def read_link(text: str) -> Observer | None:
    """The place of a link, or None if the text is not a link."""
    link = text.strip().strip("<>").lower()
    if not re.match(_LINK_START, link):
        return None
    if link.startswith("geo:"):
        return _read_geo_uri(text, unquote(link))

    link = unquote_plus(link)
    if re.search(_ROUTE, link):
        raise SkydopError(f"{quoted(text)} is a route; give the link of one place")

    place = _place_in(link)
    if place is None:
        raise SkydopError(
            f"found no coordinates in {quoted(text)}; if it is a short link, open it and copy "
            "the full address, or else copy the coordinates from the map"
        )
    return place


def _place_in(link: str) -> Observer | None:
    """The link's marker, or else the coordinates searched for, or else the centre of its view."""
    place = _named_pair(link, "mlat", "mlon")
    if place is None and _puts_latitude_first(link):
        place = _bare_pair(link, _MARKERS) or _searched(link) or _bare_pair(link, _VIEW_CENTRES)
    if place is None:
        place = _named_pair(link, "lat(?:itude)?", "(?:lon|lng|longitude)")
    return place


def _puts_latitude_first(link: str) -> bool:
    if link.startswith(("@", "#", "map=")):  # The end of a link of Google's or OpenStreetMap's.
        return True
    host = re.findall(_HOST, link)[0]
    return bool(re.fullmatch(_LATITUDE_FIRST_HOSTS, host))


def _read_geo_uri(text: str, uri: str) -> Observer:
    """Read RFC 5870, and Android's form in which a query holds the place and the path is 0,0."""
    match = re.fullmatch(_GEO_URI, uri)
    if not match:
        raise SkydopError(f"cannot read {quoted(text)}; write it like geo:47.48,19.06")
    if re.search(";crs=(?!wgs84(;|$))", match["parameters"] or ""):
        raise SkydopError(f"{quoted(text)} is not on WGS 84")

    latitude_deg, longitude_deg = float(match["latitude"]), float(match["longitude"])
    in_path = Observer(latitude_deg, longitude_deg, float(match["height"] or 0))
    query = (match["query"] or "").replace("+", " ")
    in_query = _searched(query)

    if in_query is None and "q=" in query and in_path == Observer(0, 0):
        raise SkydopError(f"{quoted(text)} holds a search, and no coordinates")
    # Where the query only repeats the path, the path is better, since it may have a height.
    if in_query is None or in_query == Observer(latitude_deg, longitude_deg):
        return in_path
    return in_query


def _bare_pair(link: str, patterns: Sequence[str]) -> Observer | None:
    """The coordinates that the first matching pattern finds."""
    for pattern in patterns:
        if match := re.search(pattern, link):
            return Observer(float(match["latitude"]), float(match["longitude"]))
    return None


def _named_pair(link: str, latitude_key: str, longitude_key: str) -> Observer | None:
    """The coordinates in two parameters of a link. The keys are regular expressions."""
    latitude = re.search(rf"[?&#]{latitude_key}=({_NUMBER})(?![^&#])", link)
    longitude = re.search(rf"[?&#]{longitude_key}=({_NUMBER})(?![^&#])", link)
    if latitude is None or longitude is None:
        return None
    return Observer(float(latitude[1]), float(longitude[1]))


def _searched(link: str) -> Observer | None:
    """The coordinates that were typed into the map's search box, perhaps with a (label)."""
    for query in re.findall(_SEARCH, link):
        if not re.search("[.,°]", query):  # Two bare numbers are more likely a postcode.
            continue
        unlabelled = re.sub(r"^loc:|(?<=.)\(.*", "", query)
        try:
            return parse_coordinates(unlabelled)
        except SkydopError:
            continue
    return None
