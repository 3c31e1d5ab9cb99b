"""Cities by name, from cities.txt.gz, which is read on first use.

That file is an extract of GeoNames (https://www.geonames.org), under CC BY 4.0, made by
docs/make_cities.py. It is searched as text, since an object for each city would take 20 MB.

It has three parts, with a blank line between them: the credit, the areas, and the cities from the
largest down. A city gives its area by line number, and its names as `name_key` writes them:

    region <tab> country <tab> zone <tab> code <tab> ...
    name,area,latitude_cdeg,longitude_cdeg <tab><tab> own key <tab> other key <tab> ...
"""

import gzip
import re
import unicodedata
from collections.abc import Iterator, Sequence
from difflib import get_close_matches
from functools import cache
from itertools import islice
from typing import NamedTuple
lazy from importlib import resources  # Slow to import, and only a city needs it.

from skydop_engine.errors import SkydopError
from skydop_engine.geodesy.observer import Observer
from skydop_tui.notation.text import quoted

# Letters that Unicode does not take apart into a plain letter and an accent.
_PLAIN_LETTERS = str.maketrans(
    {"ł": "l", "ø": "o", "đ": "d", "ð": "d", "ı": "i", "ħ": "h", "æ": "ae", "œ": "oe"}
)
_ACCENTS_AND_APOSTROPHES = "[\u0300-\u036f.'‘’ʻʼ`]"
_ABBREVIATIONS = {"saint": "st", "sainte": "ste", "fort": "ft", "mount": "mt"}
_ABBREVIATED_WORD = rf"\b({'|'.join(_ABBREVIATIONS)})(?= )"
_MAX_WORDS_IN_NAME = 12

# Spelling is corrected only for long names of large cities, or any word would resemble some city.
_MIN_CORRECTED_LENGTH = 6
_CORRECTED_CITIES = 3000
_MIN_SIMILARITY = 0.83  # On difflib's scale from 0 to 1: about one wrong letter in six.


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
        """The region, if the city has one, and the country."""
        return f"{self.region}, {self.country}" if self.region else self.country

    @property
    def short_name(self) -> str:
        """The name with its region, or else its country, unless that only repeats the name."""
        within = self.country if self.region in ("", self.name) else self.region
        return self.name if within == self.name else f"{self.name}, {within}"

    @property
    def full_name(self) -> str:
        """The name that `find_city` takes for this city and no other."""
        return f"{self.name}, {self.whereabouts}"


class _Gazetteer(NamedTuple):
    """The content of cities.txt.gz. The cities' lines stay as one block, to be searched at once."""

    area_lines: list[str]
    city_lines: bytes


def name_key(name: str) -> str:
    """A name without its case, accents and punctuation, and with Saint as St, for comparison."""
    key = unicodedata.normalize("NFKD", " ".join(name.split())).casefold()
    key = re.sub(_ACCENTS_AND_APOSTROPHES, "", key)
    key = key.translate(_PLAIN_LETTERS)
    key = re.sub(r"[-–/,_() ]+", " ", key).strip(" ")
    return re.sub(_ABBREVIATED_WORD, lambda word: _ABBREVIATIONS[word[0]], key)


def find_city(text: str) -> City | None:
    """The largest city of a name. A region or country after the name has to match."""
    for name, area in _names_and_areas(text):
        cities = [city for city in cities_named(name) if area in _area_keys(city)]
        if not cities:
            continue

        for city in cities:
            if name_key(city.full_name) == name_key(text):
                return city

        largest = cities[0]
        rival = _rival(cities, name, area)
        if rival is not None:
            either = f"{quoted(largest.full_name)} or {quoted(rival.full_name)}"
            raise SkydopError(f"{quoted(text)} could be {either}; give one of those")
        return largest
    return None


def _rival(cities: Sequence[City], name: str, area: str) -> City | None:
    """A smaller city that is as likely to be meant as the first, if there is one."""
    largest = cities[0]
    for city in cities:
        # One code can stand for areas in two countries: CA is California and Canada.
        if area and city.country != largest.country:
            return city
        # The name is this city's own, and only a foreign or former name of the largest.
        if name_key(city.name) == name and name_key(largest.name) != name:
            return city
    return None


def cities_named(name: str) -> list[City]:
    """The cities that have a name, as their own or in another language, from the largest down."""
    key = name_key(name)
    if not key:
        return []
    return list(_cities_matching(f"\t{re.escape(key)}\t"))


def cities_starting(text: str, most: int) -> list[City]:
    """The cities that half-typed text could mean: those with just that name, then the largest."""
    prefix = name_key(text)
    if not prefix:
        return []

    # A whole area comes before a half-typed one: MI is Michigan before it starts Mississippi.
    in_whole_area = []
    in_half_typed_area = []
    for name, area in _names_and_areas(text):
        for city in cities_named(name):
            area_keys = _area_keys(city)
            if area in area_keys:
                in_whole_area.append(city)
            elif any(key.startswith(area) for key in area_keys):
                in_half_typed_area.append(city)

    half_typed_names = islice(_cities_with_prefix(prefix), most)
    distinct = dict.fromkeys([*in_whole_area, *in_half_typed_area, *half_typed_names])
    return list(distinct)[:most]


def _cities_with_prefix(prefix: str) -> Iterator[City]:
    """The cities whose own name starts with a prefix. "sain" also finds those stored under "st"."""
    prefixes = [prefix]
    for word, abbreviation in _ABBREVIATIONS.items():
        if word.startswith(prefix):
            prefixes.append(f"{abbreviation} ")
    any_prefix = "|".join(map(re.escape, prefixes))
    return _cities_matching(f"\t\t(?:{any_prefix})")


def city_hint(text: str, by_spelling: bool) -> str:
    """A sentence that offers a city of that name elsewhere, or a large one spelt alike."""
    name = text.partition(",")[0]
    cities = cities_named(name)
    if not cities and by_spelling:
        cities = _cities_spelt_like(text)
    if not cities:
        return ""
    return f" Did you mean {quoted(cities[0].full_name)}?"


def _cities_spelt_like(text: str) -> list[City]:
    if len(text) < _MIN_CORRECTED_LENGTH:
        return []

    own_keys = re.finditer(b"\t\t(.+?)\t", _gazetteer().city_lines)
    largest = [match[1].decode() for match in islice(own_keys, _CORRECTED_CITIES)]
    closest = get_close_matches(name_key(text), largest, n=1, cutoff=_MIN_SIMILARITY)
    return cities_named(closest[0]) if closest else []


def _names_and_areas(text: str) -> list[tuple[str, str]]:
    """Each way to split text into the keys of a city's name and of its area, longest name first."""
    name, comma, area = text.partition(",")
    if comma:
        return [(name_key(name), name_key(area))]

    words = name_key(text).split()
    longest = min(len(words), _MAX_WORDS_IN_NAME)
    return [(" ".join(words[:end]), " ".join(words[end:])) for end in range(longest, 0, -1)]


def _area_keys(city: City) -> list[str]:
    """What may follow a city's name: nothing, or one or two of its region, country and codes."""
    singles = [name_key(name) for name in (city.region, city.country, *city.codes) if name]
    pairs = [f"{first} {second}" for first in singles for second in singles]
    return ["", *singles, *pairs]


def _cities_matching(pattern: str) -> Iterator[City]:
    """The cities whose keys match a regular expression, from the largest down."""
    lines = _gazetteer().city_lines
    to_line_end = f"{pattern}.*".encode(errors="surrogatepass")
    for match in re.finditer(to_line_end, lines):
        line_start = lines.rfind(b"\n", 0, match.start()) + 1
        yield _parse_city(lines[line_start : match.end()].decode())


def _parse_city(line: str) -> City:
    name, area_number, latitude_cdeg, longitude_cdeg = line.partition("\t")[0].split(",")
    area_line = _gazetteer().area_lines[int(area_number)]
    region, country, zone, *codes = area_line.split("\t")
    observer = Observer(int(latitude_cdeg) / 100, int(longitude_cdeg) / 100)
    return City(name, region, country, tuple(codes), observer, zone)


@cache
def _gazetteer() -> _Gazetteer:
    packed = resources.files().joinpath("cities.txt.gz").read_bytes()
    _credit, areas, cities = gzip.decompress(packed).split(b"\n\n")
    return _Gazetteer(areas.decode().split("\n"), cities)
