"""The dialog that filters the systems and satellites in use."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

from skydop_engine.orbits.satellite import Satellite, System
from skydop_engine.sky.selection import Selection
from skydop_engine.sky.snapshot import Sighting, Status
from skydop_tui.kit.screens.dialogs import Form, open_dialog
from skydop_tui.kit.screens.live import LiveScreen
from skydop_tui.notation.selections import SYSTEM_NAMES, parse_selection


async def do_systems(screen: LiveScreen) -> None:
    """Show the counts of each system, and ask which systems and satellites to use."""
    session = screen.session
    selection = session.scene.selection
    scene = session.scene.listed_for(session.time_s)
    sightings = screen.frame().sky(scene).sightings
    # A receiver without orbits knows only the satellites that it sees.
    satellites = scene.orbits.satellites or [sighting.satellite for sighting in sightings]

    present = _systems_of(satellites)
    unfiltered = present  # The systems that count while none is named.
    if not selection.only:
        unfiltered = _systems_of([one for one in satellites if Selection().admits(one)])
    enabled = unfiltered if selection.systems is None else selection.systems

    def interpret(typed: dict[str, str]) -> Selection:
        systems, only, exclude = [_as_flag_values(text) for text in typed.values()]
        chosen = parse_selection(scene.orbits, systems, only, exclude, dashes="")
        # An unedited Systems field must not filter out the satellites that Only names.
        if selection.systems is None and chosen.systems == frozenset(unfiltered):
            chosen = replace(chosen, systems=None)
        return replace(chosen, include=selection.include)

    values = {
        "Systems": " ".join(system for system in present if system in enabled),
        "Only": " ".join(sorted(selection.only or ())),
        "Exclude": " ".join(sorted(selection.exclude)),
    }
    form = Form("Systems and satellites", _table(satellites, sightings), values, interpret)
    await open_dialog(screen, form, session.use_selection)


def _systems_of(satellites: Sequence[Satellite]) -> list[System]:
    """The systems that satellites belong to, in their usual order."""
    found = {satellite.system for satellite in satellites}
    return [system for system in System if system in found]


def _as_flag_values(text: str) -> list[str]:
    """A field's text as the values of a flag. An empty field is a flag that was not given."""
    return [text] if text.strip() else []


def _table(satellites: Sequence[Satellite], sightings: Sequence[Sighting]) -> str:
    """How many satellites of each system are known, up and used."""
    known = Counter(satellite.system for satellite in satellites)
    up = Counter(sighting.satellite.system for sighting in sightings)
    used = Counter(
        sighting.satellite.system for sighting in sightings if sighting.status is Status.USED
    )

    lines = [f"{'':10}{'known':>7}{'up':>6}{'used':>6}"]
    for system in _systems_of(satellites):
        counts = f"{known[system]:7}{up[system]:6}{used[system]:6}"
        lines.append(f"{system} {SYSTEM_NAMES[system]:8}{counts}")
    return "\n".join(lines)
