"""Orbits by name or from files."""

import os
import re
from collections.abc import Sequence

from skydop_engine.errors import SkydopError
from skydop_engine.formats.text import decode
from skydop_engine.formats.yuma import read_yuma
from skydop_engine.orbits.circular import QUASI_GPS
from skydop_engine.orbits.combined import Combined
from skydop_engine.orbits.nominal import GALILEO_24, GLONASS_24, GPS_24
from skydop_engine.orbits.protocol import Orbits
from skydop_tui.notation.designs import WALKER_EXAMPLE, parse_walker
from skydop_tui.notation.text import folded, quoted, suggestion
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
_LIMIT_MB = 16


def is_reserved(name: str) -> bool:
    """Whether --orbits would never look for a design of this name."""
    return folded(name) in BUILT_IN or folded(name).startswith("walker:")


def load_orbits(names: Sequence[str]) -> tuple[list[Orbits], list[str]]:
    """Each source, and the warnings that reading them gave."""
    loaded = [_load(name) for name in dict.fromkeys(names or [QUASI_GPS.name])]
    return [source for source, _ in loaded], [text for _, texts in loaded for text in texts]


def _load(name: str) -> tuple[Orbits, list[str]]:
    path = expanded(name)
    if folded(name) in BUILT_IN:
        return BUILT_IN[folded(name)], []
    if folded(name).startswith("walker:"):
        return parse_walker(name), []
    if not (name and os.path.isfile(path)) and (design := find_design(name)):  # noqa: PTH113
        return design, []
    if not name or not exists(path):
        known = [*BUILT_IN, *named_files(designs_folder())]
        advice = f" Give a file, a saved design, {', '.join(BUILT_IN)} or {WALKER_EXAMPLE}"
        raise SkydopError(f"there is no file {quoted(name)}.{suggestion(name, known) or advice}")
    content = read_bytes(path, _LIMIT_MB)
    if path.suffix.lower() == ".toml" or re.search(
        r"(?m)^\s*orbit_radius_km\s*=", decode(content[:4000])
    ):
        return read_design(path.stem, path), []
    return read_yuma(content, path.name)


def combine(sources: Sequence[Orbits], near_s: float) -> Orbits:
    return sources[0] if len(sources) == 1 else Combined(sources, near_s)
