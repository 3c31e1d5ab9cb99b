"""Dialogs for the time, the orbits and the theme."""

import os
from contextlib import suppress
from pathlib import Path

from skydop_engine.errors import SkydopError
from skydop_engine.orbits.circular import QUASI_GPS
from skydop_engine.orbits.protocol import Orbits
from skydop_tui.notation.text import counted
from skydop_tui.screens.dialogs import Form, Offer, Picker, open_dialog, starting_with
from skydop_tui.screens.live import LiveScreen
from skydop_tui.storage.designs import designs_folder
from skydop_tui.storage.folders import expanded
from skydop_tui.storage.named import named_files
from skydop_tui.storage.orbits import BUILT_IN, load_orbits
from skydop_tui.storage.settings import change_setting
from skydop_tui.storage.themes import load_theme, theme_files
from skydop_tui.terminal.capabilities import no_colour
from skydop_tui.terminal.palette import Theme

_MOST_FILES = 200


async def ask_time(screen: LiveScreen) -> None:
    session = screen.session
    calendar = session.calendar
    zone = "" if calendar.simulated else f" Times are in {session.zone}."
    form = Form(
        "Go to time",
        f"Like {calendar.examples}.{zone}",
        {"Time": ""},
        lambda typed: calendar.parse(typed["Time"], session.wall_clock_s(), session.time_s),
    )
    await open_dialog(screen, form, session.go_to)


async def ask_orbits(screen: LiveScreen) -> None:
    session = screen.session
    built_in = [
        Offer(name, name, f"{_kind(name)}, {counted(len(orbits.satellites), 'satellite')}")
        for name, orbits in BUILT_IN.items()
    ]
    built_in += [Offer(name, name, "your design") for name in named_files(designs_folder())]

    def use(loaded: tuple[list[Orbits], list[str]]) -> None:
        session.use_orbits(loaded[0][0])
        session.warn(loaded[1])

    picker = Picker(
        "Orbits",
        "Pick one, or type the path of a YUMA almanac. Tab completes it.",
        lambda typed: [*starting_with(typed, built_in), *_paths_from(typed)],
        lambda typed: load_orbits([typed.strip().strip("'\"")]),
    )
    await open_dialog(screen, picker, use)


def _kind(name: str) -> str:
    return "the paper's" if name == QUASI_GPS.name else "nominal"


def _paths_from(typed: str) -> list[Offer]:
    """The files and folders whose paths begin with the text."""
    cut = max(typed.rfind("/"), typed.rfind(os.sep)) + 1
    folder, start = typed[:cut], typed[cut:]
    offers = []
    if "..".startswith(start):
        offers.append(Offer(f"{folder}../", "../", final=False))
    with (
        suppress(OSError, ValueError),
        os.scandir(expanded(folder) if folder else Path()) as entries,
    ):
        for entry in entries:
            name = entry.name
            if name.lower().startswith(start.lower()) and (start or name[0] != "."):
                if entry.is_dir():
                    offers.append(Offer(f"{folder}{name}/", f"{name}/", final=False))
                elif entry.is_file():
                    offers.append(Offer(folder + name, name))
    offers.sort(key=lambda offer: (offer.text != typed, offer.label == "../", offer.label.lower()))
    return offers[:_MOST_FILES]


async def ask_theme(screen: LiveScreen) -> None:
    if no_colour():
        raise SkydopError("NO_COLOR is set, so there are no colours to choose")
    current = screen.host.palette.theme.name
    offers = [Offer(name, name, "in use" if name == current else "") for name in theme_files()]

    def use(theme: Theme) -> None:
        screen.host.use_theme(theme)
        try:
            change_setting("theme", theme.name)
        except SkydopError as error:
            raise SkydopError(f"the theme is not remembered: {error}") from None

    picker = Picker("Theme", "", lambda typed: starting_with(typed, offers), load_theme)
    await open_dialog(screen, picker, use)
