"""Shell completion of flag values. The lists of names are made only when the shell asks."""

from collections.abc import Callable, Iterable
from contextlib import suppress
lazy from glob import escape, glob
lazy from zoneinfo import available_timezones

import click
lazy from click.shell_completion import CompletionItem

from skydop_engine.errors import SkydopError
from skydop_tui.inputs.places import PRESETS
from skydop_tui.storage.named import named_files
from skydop_tui.storage.orbits import known_names
from skydop_tui.storage.sites import sites_folder
lazy from skydop_tui.storage.themes import theme_files  # It loads Rich, which is slow to import.

type Completer = Callable[[click.Context, click.Parameter, str], list[CompletionItem]]


def _completer(names: Callable[[], Iterable[str]], or_files: bool = False) -> Completer:
    """A completer of `names` and, with `or_files`, of paths too."""

    def complete(_: click.Context, __: click.Parameter, typed: str) -> list[CompletionItem]:
        matches = set()
        with suppress(SkydopError):
            matches = {name for name in names() if name.lower().startswith(typed.lower())}
        if or_files:
            # A shell completes either from our list or from its own files, but not from both.
            if not typed or not matches:
                return [CompletionItem(typed, type="file")]
            matches.update(glob(f"{escape(typed)}*"))  # noqa: PTH207 - keeps it as typed
        return [CompletionItem(name) for name in sorted(matches)]

    return complete


def _sites() -> Iterable[str]:
    return named_files(sites_folder())


def _themes() -> Iterable[str]:
    """Stands in for `theme_files`, so that it is imported only when the shell asks."""
    return theme_files()


FILES = _completer(list, or_files=True)
ORBITS = _completer(known_names, or_files=True)
RECEIVERS = _completer(lambda: ["gpsd"], or_files=True)
SITES = _completer(_sites)
PLACES = _completer(lambda: [*_sites(), *PRESETS, "home"])
THEMES = _completer(_themes)
ZONES = _completer(lambda: [*available_timezones(), "local", "site"])
COMPASS_POINTS = _completer(lambda: ["north", "east", "south", "west"])
