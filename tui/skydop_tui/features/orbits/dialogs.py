"""Choosing orbits, downloading them, and choosing among their satellites."""

import asyncio
import threading
from collections import Counter
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from functools import cache
from typing import NamedTuple

from skydop_engine.errors import SkydopError
from skydop_engine.jobs import finished
from skydop_engine.orbits.circular import QUASI_GPS
from skydop_engine.orbits.combining import combine, sources_of
from skydop_engine.orbits.satellite import System
from skydop_engine.sky.selection import Selection
from skydop_engine.sky.snapshot import Status
from skydop_tui.kit.screens.dialogs import Form, Picker, PickerItem, open_dialog, starting_with
from skydop_tui.kit.screens.live import LiveScreen
from skydop_tui.kit.screens.paths import paths_from, unquoted
from skydop_tui.notation.selections import SYSTEM_NAMES, parse_selection
from skydop_tui.notation.text import counted, printable
from skydop_tui.notation.times import Calendar
from skydop_tui.storage.cache import NAMED_SOURCES, cached_names, is_url
from skydop_tui.storage.designs import designs_folder
from skydop_tui.storage.named import named_files
from skydop_tui.storage.orbits import BUILT_IN, Loaded, load_orbits, looks_like_orbits

_FETCH = "fetch "
_DOWNLOADS = ("every system, from CelesTrak", "GPS, from NAVCEN")  # In the order of NAMED_SOURCES.


class _Choice(NamedTuple):
    """The picker's answer. `loaded` is None while `name` has yet to be downloaded."""

    adding: bool
    name: str
    loaded: Loaded | None


async def do_orbits(screen: LiveScreen) -> None:
    named = [
        PickerItem(name, name, f"{_kind(name)}, {counted(len(orbits.satellites), 'satellite')}")
        for name, orbits in BUILT_IN.items()
    ]
    named += [PickerItem(name, name, "your design") for name in named_files(designs_folder())]
    named += [PickerItem(name, name, "downloaded earlier") for name in cached_names()]
    for name, what in zip(NAMED_SOURCES, _DOWNLOADS, strict=True):
        named.append(PickerItem(_FETCH + name, _FETCH + name, f"download {what}"))

    suits = cache(looks_like_orbits)

    def items_for(typed: str) -> list[PickerItem]:
        plus, rest = "+" * typed.startswith("+"), typed.removeprefix("+").lstrip()
        items = [*starting_with(rest, named), *paths_from(rest, suits)]
        return [item._replace(text=plus + item.text) for item in items]

    def interpret(typed: str) -> _Choice:
        text = unquoted(typed.removeprefix("+"))
        download = text.startswith(_FETCH) or is_url(text)
        name = text.removeprefix(_FETCH).strip() if download else text
        return _Choice(typed.startswith("+"), name, None if download else load_orbits([name]))

    def use(choice: _Choice) -> None:
        if choice.loaded is None:
            _download(screen, choice.name, lambda loaded: use(choice._replace(loaded=loaded)))
            return
        sources, warnings = choice.loaded
        session = screen.session
        in_use = session.scene.orbits
        kept = sources_of(in_use) if choice.adding and in_use.satellites else ()
        calendar = Calendar(sources[0].simulated, session.zone.tzinfo)
        near_s = session.time_s
        if calendar != session.calendar:
            near_s = calendar.now_s(session.real_time.utc_now())
        session.use_orbits(combine([*kept, *sources], near_s))
        session.notices.warn(warnings)
        if not kept:
            session.name_orbits([choice.name])
        elif session.scenario.orbit_names is not None:
            earlier = session.scenario.orbit_names or [QUASI_GPS.name]
            session.name_orbits([*earlier, choice.name])

    explanation = (
        "Pick one, or type a path (tab completes it) or an address. "
        "Begin with + to add to the orbits in use."
    )
    await open_dialog(screen, Picker("Orbits", explanation, items_for, interpret), use)


def _kind(name: str) -> str:
    return "the paper's" if name == QUASI_GPS.name else "nominal"


def _download(screen: LiveScreen, source: str, use: Callable[[Loaded], None]) -> None:
    """Download in a daemon thread, so that keys go on working and quitting does not wait."""
    from skydop_tui.downloads.orbits import fetch

    session, host, loop = screen.session, screen.host, asyncio.get_running_loop()
    if session.notices.activity:
        raise SkydopError("a download is under way already")

    def show(percent: int) -> None:
        session.notices.show_activity(f"fetching {percent} %")
        host.redraw()

    def end(loaded: Loaded | None, note: str | None) -> None:
        session.notices.show_activity(None)
        try:
            if loaded is not None:
                use(loaded)
        except SkydopError as error:
            note = str(error)
        session.notices.tell(note or f"Fetched {source}.", problem=note is not None)
        host.redraw()

    def run() -> None:
        shown, loaded = 0, None
        note: str | None = f"cannot fetch {source}"

        def report(share: float) -> None:
            nonlocal shown
            if (percent := int(20 * share) * 5) != shown:
                loop.call_soon_threadsafe(show, shown := percent)

        try:
            _, loaded, note = finished(fetch(source), report)
        except SkydopError as error:
            note = str(error)
        except Exception as error:  # noqa: BLE001 - a thread's traceback would spoil the screen
            note = f"cannot fetch {source}: {printable(str(error)) or type(error).__name__}"
        finally:
            with suppress(RuntimeError):  # The loop is closed if the user has quit.
                loop.call_soon_threadsafe(end, loaded, note)

    threading.Thread(target=run, name="download", daemon=True).start()
    show(0)


async def do_systems(screen: LiveScreen) -> None:
    """Show the counts of each system, and ask which systems and satellites to use."""
    session = screen.session
    scene, selection = session.scene.listed_for(session.time_s), session.scene.selection
    sightings = screen.frame().sky(scene).sightings
    satellites = scene.orbits.satellites or [s.satellite for s in sightings]
    known = Counter(satellite.system for satellite in satellites)
    up = Counter(s.satellite.system for s in sightings)
    used = Counter(s.satellite.system for s in sightings if s.status is Status.USED)
    present = [system for system in System if known[system]]
    table = [f"{'':10}{'known':>7}{'up':>6}{'used':>6}"]
    table += [f"{s} {SYSTEM_NAMES[s]:8}{known[s]:7}{up[s]:6}{used[s]:6}" for s in present]
    counting = {satellite.system for satellite in satellites if Selection().admits(satellite)}
    usual = [system for system in present if system in counting or selection.only]
    enabled = usual if selection.systems is None else selection.systems

    def interpret(typed: dict[str, str]) -> Selection:
        names, only, exclude = ([text] if text.strip() else [] for text in typed.values())
        chosen = parse_selection(scene.orbits, names, only, exclude, dashes="")
        # An unedited Systems field must not filter out the satellites that Only names.
        if chosen.systems == frozenset(usual) and selection.systems is None:
            chosen = replace(chosen, systems=None)
        return replace(chosen, include=selection.include)

    values = {
        "Systems": " ".join(system for system in present if system in enabled),
        "Only": " ".join(sorted(selection.only or ())),
        "Exclude": " ".join(sorted(selection.exclude)),
    }

    form = Form("Systems and satellites", "\n".join(table), values, interpret)
    await open_dialog(screen, form, session.use_selection)
