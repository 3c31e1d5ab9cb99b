"""Orbits by name or from files."""

from collections.abc import Sequence

from skydop_engine.errors import SkydopError
from skydop_engine.formats.yuma import read_yuma
from skydop_engine.orbits.circular import QUASI_GPS
from skydop_engine.orbits.combined import Combined
from skydop_engine.orbits.protocol import Orbits
from skydop_tui.notation.text import folded, quoted, suggestion
from skydop_tui.storage.files import exists, read_bytes
from skydop_tui.storage.folders import expanded

BUILT_IN = {QUASI_GPS.name: QUASI_GPS}
_LIMIT_MB = 16


def load_orbits(names: Sequence[str]) -> tuple[list[Orbits], list[str]]:
    """Each source, and the warnings that reading them gave."""
    sources: list[Orbits] = []
    warnings = []
    for name in dict.fromkeys(names or [QUASI_GPS.name]):
        path = expanded(name)
        if folded(name) in BUILT_IN:
            sources.append(BUILT_IN[folded(name)])
        elif not exists(path) or not name:
            raise SkydopError(
                f"there is no file {quoted(name)}; orbits are a YUMA file or "
                f"{', '.join(BUILT_IN)}.{suggestion(name, BUILT_IN)}"
            )
        else:
            almanac, skipped = read_yuma(read_bytes(path, _LIMIT_MB), path.name)
            sources.append(almanac)
            warnings += skipped
    return sources, warnings


def combine(sources: Sequence[Orbits], near_s: float) -> Orbits:
    return sources[0] if len(sources) == 1 else Combined(sources, near_s)
