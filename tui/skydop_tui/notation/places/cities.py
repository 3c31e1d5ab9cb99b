"""Cities by name, from cities.txt.gz, which is read on first use.

That is an extract of GeoNames (https://www.geonames.org), under CC BY 4.0, made by
docs/make_cities.py. It is searched as text, since an object for each city would take 20 MB.
A blank line follows the credit, and another the areas. Then come the cities, from the largest down:

    name,area,latitude_cdeg,longitude_cdeg <tab><tab> own key <tab> other key <tab> ...
"""

import gzip
import re
import unicodedata
from collections.abc import Iterator
from functools import cache
from importlib.resources import files
from itertools import islice
from typing import NamedTuple

from skydop_engine.errors import SkydopError
from skydop_engine.geodesy.observer import Observer
from skydop_tui.notation.text import quoted

# Letters that Unicode does not take apart into a plain letter and an accent.
_LETTERS = {"ł": "l", "ø": "o", "đ": "d", "ð": "d", "ı": "i", "ħ": "h", "æ": "ae", "œ": "oe"}
_WORDS = {"saint": "st", "sainte": "ste", "fort": "ft", "mount": "mt"}


class City(NamedTuple):
    """A city. `codes` are the other ways to write its region and country, and `zone` is IANA's."""

    name: str
    region: str
    country: str
    codes: tuple[str, ...]
    observer: Observer
    zone: str

    @property
    def whereabouts(self) -> str:
        return f"{self.region}, {self.country}" if self.region else self.country

    @property
    def short_name(self) -> str:
        """The name with its region, or else its country, unless that only repeats it."""
        within = self.country if self.region in ("", self.name) else self.region
        return self.name if within == self.name else f"{self.name}, {within}"

    @property
    def full_name(self) -> str:
        """The name that `find_city` takes for this city and no other."""
        return f"{self.name}, {self.whereabouts}"


def name_key(name: str) -> str:
    """A name without its case, accents and punctuation, and with Saint as St, for comparison."""
    key = unicodedata.normalize("NFKD", " ".join(name.split())).casefold()
    key = re.sub("[\u0300-\u036f.'‘’ʻʼ`]", "", key)
    key = re.sub(f"[{''.join(_LETTERS)}]", lambda letter: _LETTERS[letter[0]], key)
    key = re.sub(r"[-–/,_() ]+", " ", key).strip(" ")
    return re.sub(rf"\b({'|'.join(_WORDS)})(?= )", lambda word: _WORDS[word[0]], key)


def find_city(text: str) -> City | None:
    """The largest city of a name. A region or country after the name has to match."""
    for name, rest in _splits(text):
        cities = [city for city in cities_named(name) if _lies_in(city, rest)]
        if not cities:
            continue
        if own := [city for city in cities if name_key(city.full_name) == name_key(text)]:
            return own[0]
        # CA is California and Canada, and one city's name may be another's in a foreign language.
        rivals = [
            city
            for city in cities
            if (rest and city.country != cities[0].country)
            or name_key(city.name) == name != name_key(cities[0].name)
        ]
        if rivals:
            names = " or ".join(quoted(city.full_name) for city in (cities[0], rivals[0]))
            raise SkydopError(f"{quoted(text)} could be {names}; give one of those")
        return cities[0]
    return None


def cities_named(name: str) -> list[City]:
    """The cities that have a name, as their own or in another language, from the largest down."""
    key = name_key(name)
    return list(_cities_matching(f"\t{re.escape(key)}\t")) if key else []


def cities_starting(text: str, most: int) -> list[City]:
    """The cities that half-typed text could mean: those with just that name, then the largest."""
    start = name_key(text)
    if not start:
        return []
    starts = (start, *(f"{short} " for word, short in _WORDS.items() if word.startswith(start)))
    whole = [
        city
        for half_typed in (False, True)  # MI is Michigan before it is the start of Mississippi.
        for name, rest in _splits(text)
        for city in cities_named(name)
        if _lies_in(city, rest, half_typed)
    ]
    begun = _cities_matching(f"\t\t(?:{'|'.join(map(re.escape, starts))})")
    return list(dict.fromkeys([*whole, *islice(begun, most)]))[:most]


def city_hint(text: str, by_spelling: bool) -> str:
    """A sentence that offers a city of that name elsewhere, or a large one spelt alike."""
    from difflib import get_close_matches

    cities = cities_named(text.partition(",")[0])
    if not cities and by_spelling and len(text) > 5:
        own_keys = (match[1].decode() for match in re.finditer(b"\t\t(.+?)\t", _extract()[1]))
        close = get_close_matches(name_key(text), islice(own_keys, 3000), n=1, cutoff=0.83)
        cities = cities_named(close[0]) if close else []
    return f" Did you mean {quoted(cities[0].full_name)}?" if cities else ""


def _splits(text: str) -> list[tuple[str, str]]:
    """Each way to read text as a name and its whereabouts, the longest name first."""
    name, comma, rest = text.partition(",")
    if comma:
        return [(name_key(name), name_key(rest))]
    words = name_key(text).split()
    ends = range(min(len(words), 12), 0, -1)
    return [(" ".join(words[:end]), " ".join(words[end:])) for end in ends]


def _lies_in(city: City, typed: str, half_typed: bool = False) -> bool:
    keys = [name_key(name) for name in (city.region, city.country, *city.codes) if name]
    ways = ["", *keys, *(f"{first} {second}" for first in keys for second in keys)]
    return any(way.startswith(typed) for way in ways) if half_typed else typed in ways


def _cities_matching(pattern: str) -> Iterator[City]:
    """The cities whose keys match a regular expression, from the largest down."""
    areas, lines = _extract()
    for match in re.finditer(f"{pattern}.*".encode(errors="surrogatepass"), lines):
        line = lines[lines.rfind(b"\n", 0, match.start()) + 1 : match.end()].decode()
        name, area, latitude_cdeg, longitude_cdeg = line.partition("\t")[0].split(",")
        region, country, zone, *codes = areas[int(area)].split("\t")
        where = Observer(int(latitude_cdeg) / 100, int(longitude_cdeg) / 100)
        yield City(name, region, country, tuple(codes), where, zone)


@cache
def _extract() -> tuple[list[str], bytes]:
    """The line of each area, and all the lines of cities."""
    text = gzip.decompress(files(__package__).joinpath("cities.txt.gz").read_bytes())
    _credit, areas, lines = text.split(b"\n\n")
    return areas.decode().split("\n"), lines
