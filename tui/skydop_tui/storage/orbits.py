"""Orbits by name, from the cache or from files."""

import os
import re
from collections.abc import Sequence
from pathlib import Path

from skydop_engine.errors import SkydopError
from skydop_engine.orbits.circular import QUASI_GPS
from skydop_engine.orbits.formats.orbit_file import LIMIT_MB, may_hold_orbits, read_orbit_sources
from skydop_engine.orbits.nominal import GALILEO_24, GLONASS_24, GPS_24
from skydop_engine.orbits.protocol import Orbits
from skydop_engine.text import decode
from skydop_tui.notation.designs import WALKER_EXAMPLE, parse_walker
from skydop_tui.notation.text import folded, quoted, suggestion
from skydop_tui.storage.cache import (
    METADATA,
    NAMED_SOURCES,
    cache_name,
    cached_names,
    cached_path,
    is_url,
)
from skydop_tui.storage.designs import designs_folder, find_design, read_design
from skydop_tui.storage.files import exists, read_bytes
from skydop_tui.storage.folders import expanded
from skydop_tui.storage.named import named_files

BUILT_IN = {
    "quasi-gps": QUASI_GPS,
    "gps-24": GPS_24,
    "galileo-24": GALILEO_24,
    "glonass-24": GLONASS_24,
}
_SNIFFED_BYTES = 8192
_DESIGN_KEY = re.compile(r"(?m)^ *orbit_radius_km *=")
Loaded = tuple[list[Orbits], list[str]]
"""Sources, and the warnings that reading them gave."""


def is_reserved(name: str) -> bool:
    """Whether --orbits gives this name a meaning of its own."""
    return folded(name) in (*BUILT_IN, *NAMED_SOURCES) or folded(name).startswith("walker:")


def known_names() -> list[str]:
    return [*BUILT_IN, *NAMED_SOURCES, *named_files(designs_folder())]


def looks_like_orbits(path: Path) -> bool:
    """Whether a file is worth offering as orbits, by its first bytes."""
    try:
        with path.open("rb") as file:
            head = file.read(_SNIFFED_BYTES)
    except OSError:
        return False
    text = decode(head)
    return may_hold_orbits(head) or bool(_DESIGN_KEY.search(text))


def load_orbits(names: Sequence[str]) -> Loaded:
    loaded = [_load(name) for name in dict.fromkeys(names or [QUASI_GPS.name])]
    sources = [source for file_sources, _ in loaded for source in file_sources]
    return sources, [warning for _, warnings in loaded for warning in warnings]


def _load(name: str) -> Loaded:
    path = expanded(name)
    if folded(name) in BUILT_IN:
        return [BUILT_IN[folded(name)]], []
    if folded(name).startswith("walker:"):
        return [parse_walker(name)], []
    if not os.path.isfile(path):  # noqa: PTH113 - Path.is_file raises for a long name
        if cache_name(name) in cached_names():
            return with_metadata(name, load_cached(name))
        if design := find_design(name):
            return [design], []
        if is_url(name) or folded(name) in (*NAMED_SOURCES, METADATA):
            advice = f"'skydop fetch {name}' does it"
            raise SkydopError(f"{quoted(name)} has not been downloaded; {advice}")
    if not name or not exists(path):
        choices = f"a file, a saved design, gnss, gps, {', '.join(BUILT_IN)} or {WALKER_EXAMPLE}"
        advice = suggestion(name, known_names()) or f" Give {choices}"
        raise SkydopError(f"there is no file {quoted(name)}.{advice}")
    content = read_bytes(path, LIMIT_MB)
    if path.suffix.lower() == ".toml" or _DESIGN_KEY.search(decode(content[:4000])):
        return [read_design(path.stem, path)], []
    return read_orbit_sources(content, path.name)


def load_cached(source: str) -> Loaded:
    return read_orbit_sources(read_bytes(cached_path(source), LIMIT_MB), cache_name(source))


def with_metadata(source: str, loaded: Loaded) -> Loaded:
    """Add the cached satellite metadata to the catalogue `gnss`, which also works without it."""
    if cache_name(source) != "gnss" or not exists(cached_path(METADATA)):
        return loaded
    try:
        return loaded[0] + load_cached(METADATA)[0], loaded[1]
    except SkydopError as error:
        advice = f"some satellites go by catalogue numbers until 'skydop fetch {METADATA} --force'"
        return loaded[0], [*loaded[1], f"{error}; {advice}"]
