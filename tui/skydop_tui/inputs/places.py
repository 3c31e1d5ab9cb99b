"""What a typed place means: a preset, a saved site, a position or a city, in that order."""

from dataclasses import dataclass

from skydop_engine.errors import SkydopError
from skydop_engine.geodesy import observer
from skydop_engine.masks.mask import Mask
from skydop_tui.notation import coordinates
from skydop_tui.notation.text import folded, quoted, suggestion
from skydop_tui.storage.named import named_files
from skydop_tui.storage.settings import load_settings, settings_path
from skydop_tui.storage.sites import Site, find_site, sites_folder


@dataclass(frozen=True)
class Place:
    """An observer, perhaps with a name. Only a saved site has a mask of its own."""

    name: str | None
    observer: observer.Observer
    mask: Mask | None = None

    def __str__(self) -> str:
        return f"{self.name or ''} {coordinates.format_observer(self.observer)}".strip()

    @property
    def label(self) -> str:
        """Its name or, if it has none, its coordinates."""
        return self.name or coordinates.format_coordinates(self.observer, 4)

    @classmethod
    def of(cls, site: Site) -> "Place":
        return cls(site.name, site.observer, site.mask)


PRESETS = {
    "budapest": Place("Budapest", observer.BUDAPEST),
    "pole": Place("North Pole", observer.POLE),
    "equator": Place("Equator", observer.EQUATOR),
    "geocentre": Place("Geocentre", observer.GEOCENTRE),
    "geocentre-equator": Place("Geocentre", observer.GEOCENTRE_EQUATOR),
}


def preset_of(where: observer.Observer) -> Place:
    return next(place for place in PRESETS.values() if place.observer == where)


def preset_key(text: str) -> str:
    """Typed text as it would be spelt in `PRESETS`."""
    key = folded(text).replace("center", "centre").replace(" ", "-").replace("_", "-")
    return "pole" if key == "north-pole" else key


def find_place(text: str) -> Place:
    key = preset_key(text)
    if key == "home":
        return home()
    if key in PRESETS:
        return PRESETS[key]
    if site := find_site(text):
        return Place.of(site)

    from skydop_tui.notation.places.positions import read_position

    if position := read_position(text):
        return Place(position.name, position.observer)

    from skydop_tui.notation.places.cities import city_hint, find_city

    if city := find_city(text):
        return Place(city.short_name, city.observer)
    close = suggestion(text, [*PRESETS, *named_files(sites_folder())])
    choices = f"one of {', '.join(PRESETS)}, or coordinates like {coordinates.EXAMPLES}"
    advice = city_hint(text, by_spelling=not close) or close
    advice = advice or f" Give a saved site, a city, a map's link, {choices}"
    raise SkydopError(f"there is no place {quoted(text)}.{advice}")


def find_places(text: str) -> list[Place]:
    """The places between plus signs. One may have its own, as a plus code or +47.5,+19 has."""
    pieces, places = text.split("+"), []
    while pieces:
        if not pieces[0].strip():
            pieces.pop(0)
            continue
        for count in range(len(pieces), 0, -1):
            typed = "+".join(pieces[:count]).strip()
            try:
                if count == 1 or " + " not in typed or find_site(typed):
                    places.append(find_place(typed))
                    break
            except SkydopError:
                if count == 1:
                    raise
        pieces = pieces[count:]
    return places


def home() -> Place:
    name = load_settings().get("home")
    if not name:
        return PRESETS["budapest"]
    if preset_key(name) in PRESETS:
        return PRESETS[preset_key(name)]
    if site := find_site(name):
        return Place.of(site)
    raise SkydopError(f"{settings_path()} gives {quoted(name)} as home, but no such site is saved")


def checked_site_name(typed: str) -> str:
    """Tidy a site's name, and refuse a preset or plain coordinates, which it would hide.

    Any other name is free, since points are often called after a town or like a grid square.
    """
    name = " ".join(typed.split())
    if preset_key(name) in (*PRESETS, "home"):
        raise SkydopError(f"{quoted(name)} already has a meaning as a place; choose another name")
    try:
        coordinates.parse_coordinates(name)
    except SkydopError:
        return name
    if coordinates.without_feet(name)[1] == coordinates.FOOT_M:
        return name
    raise SkydopError(f"{quoted(name)} reads as coordinates; choose another name")
