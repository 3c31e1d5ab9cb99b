"""Dialogs for the time, its zone, the theme, and what the next start remembers."""

from contextlib import suppress
from dataclasses import replace
from zoneinfo import available_timezones

from skydop_engine.errors import SkydopError
from skydop_engine.orbits.satellite import System
from skydop_tui.inputs.scene import lasting_name, zone_named
from skydop_tui.kit.screens.dialogs import (
    Form,
    Picker,
    PickerItem,
    Question,
    open_dialog,
    starting_with,
)
from skydop_tui.kit.screens.live import LiveScreen
from skydop_tui.notation.ages import require_covered
from skydop_tui.notation.places.cities import cities_named
from skydop_tui.notation.text import folded
from skydop_tui.notation.zones import parse_zone
from skydop_tui.storage.preferences import Preferences, load_preferences, save_preferences
from skydop_tui.storage.settings import change_setting
from skydop_tui.storage.themes import load_theme, theme_files
from skydop_tui.terminal.capabilities import no_colour
from skydop_tui.terminal.palette import Theme


async def ask_time(screen: LiveScreen) -> None:
    session = screen.session
    calendar = session.calendar
    zone = "" if calendar.simulated else f" Times are in {session.zone.tzinfo}."

    def interpret(typed: dict[str, str]) -> float:
        time_s = calendar.parse(typed["Time"], session.real_time.utc_now(), session.time_s)
        require_covered(session.scene.orbits, time_s)
        return time_s

    def use(time_s: float) -> None:
        session.timekeeper.note_typed_time(time_s)
        session.timekeeper.jump_to(time_s)

    form = Form("Go to time", f"Like {calendar.examples}.{zone}", {"Time": ""}, interpret)
    await open_dialog(screen, form, use)


async def ask_theme(screen: LiveScreen) -> None:
    if no_colour():
        cause = "NO_COLOR is set, or the terminal has none"
        raise SkydopError(f"{cause}, so there are no colours to choose")
    current = screen.host.terminal.theme.name
    items = [PickerItem(name, name, "in use" if name == current else "") for name in theme_files()]

    def use(theme: Theme) -> None:
        screen.host.use_theme(theme)
        try:
            change_setting("theme", theme.name)
        except SkydopError as error:
            raise SkydopError(f"the theme is not remembered: {error}") from None

    picker = Picker("Theme", "", lambda typed: starting_with(typed, items), load_theme)
    await open_dialog(screen, picker, use)


async def ask_zone(screen: LiveScreen) -> None:
    session = screen.session
    meanings = {"UTC": "", "local": "this machine's", "site": "that of the place, wherever it is"}
    usual = [PickerItem(name, name, meaning) for name, meaning in meanings.items()]
    names = sorted(available_timezones() - {"UTC", "localtime"})

    def items_for(typed: str) -> list[PickerItem]:
        start = folded(typed).replace(" ", "_")
        with suppress(SkydopError):  # An abbreviation such as EST must not pick Estonia's zone.
            if typed.strip() and folded(typed) not in map(folded, meanings):
                return [PickerItem(typed, str(parse_zone(typed)))]
        by_name = [name for name in names if start and f"/{start}" in f"/{name.lower()}"]
        cities = [c for c in cities_named(typed) if c.zone not in by_name] if start else []
        return [
            *starting_with(typed, usual),
            *(PickerItem(name, name) for name in by_name),
            *(PickerItem(city.zone, city.zone, city.short_name) for city in cities),
        ]

    def interpret(typed: str) -> str:
        zone_named(typed, session.place)
        return typed.strip()

    def use(name: str) -> None:
        session.use_zone(name)
        later = " A simulated sky has no calendar, so that shows with real orbits."
        keep = f"{session.keymap.shown('remember')} keeps it."
        session.notices.tell(
            f"Times are in {session.zone.tzinfo}.{later * session.calendar.simulated} {keep}"
        )

    explanation = "Pick one, or type a zone, a city or an offset, as in Budapest or +02:00."
    await open_dialog(screen, Picker("Time zone", explanation, items_for, interpret), use)


async def ask_to_remember(screen: LiveScreen) -> None:
    session, old = screen.session, load_preferences()
    if session.scenario.orbit_names is None:
        key = session.keymap.shown("design")
        raise SkydopError(f"this design has no name to be remembered by; {key} saves it under one")
    systems = tuple(s.value for s in System if s in (session.scene.selection.systems or ()))
    orbits = tuple(map(lasting_name, session.scenario.orbit_names))
    new = replace(old, zone=session.zone.name, orbits=orbits, systems=systems)

    def use(answer: str) -> None:
        save_preferences(new if answer == "r" else Preferences(mouse=old.mouse))
        session.notices.tell(
            "Remembered. Flags still override it." if answer == "r" else "Forgotten."
        )

    summary = (
        f"Zone: {new.zone or 'UTC'}\nOrbits: {session.scene.orbits.name}\n"
        f"Systems: {', '.join(systems) or 'all'}\nCommands keep their own defaults."
    )
    answers = {"r": "Remember these for the dashboard", "f": "Forget, and start as when new"}
    await open_dialog(screen, Question("Next start", summary, answers), use)
