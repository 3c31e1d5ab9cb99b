"""Shell completion of flag values. The lists of names are loaded only when the shell asks."""

from collections.abc import Callable, Iterable
from contextlib import suppress
from typing import TYPE_CHECKING

import click

from skydop_engine.errors import SkydopError

if TYPE_CHECKING:
    from click.shell_completion import CompletionItem

Completer = Callable[[click.Context, click.Parameter, str], list["CompletionItem"]]


def _completer(names: Callable[[], Iterable[str]] = tuple, or_files: bool = False) -> Completer:
    """Complete `names`, or else files: a shell takes one kind or the other, but not both."""

    def complete(_: click.Context, __: click.Parameter, typed: str) -> list["CompletionItem"]:
        from glob import escape, glob

        from click.shell_completion import CompletionItem

        matches = []
        with suppress(SkydopError):
            matches = [name for name in names() if name.lower().startswith(typed.lower())]
        if or_files and not (typed and matches):
            return [CompletionItem(typed, type="file")]
        files = glob(f"{escape(typed)}*") if or_files else []  # noqa: PTH207 - keeps it as typed
        return [CompletionItem(name) for name in sorted({*matches, *files})]

    return complete


def _sites() -> Iterable[str]:
    from skydop_tui.storage.named import named_files
    from skydop_tui.storage.sites import sites_folder

    return named_files(sites_folder())


def _places() -> Iterable[str]:
    from skydop_tui.inputs.places import PRESETS

    return [*_sites(), *PRESETS, "home"]


def _orbits() -> Iterable[str]:
    from skydop_tui.storage.orbits import known_names

    return known_names()


def _themes() -> Iterable[str]:
    from skydop_tui.storage.themes import theme_files

    return theme_files()


def _zones() -> Iterable[str]:
    from zoneinfo import available_timezones

    return [*available_timezones(), "local", "site"]


FILES = _completer(or_files=True)
ORBITS = _completer(_orbits, or_files=True)
RECEIVERS = _completer(lambda: ["gpsd"], or_files=True)
PLACES, SITES, THEMES, ZONES = map(_completer, (_places, _sites, _themes, _zones))
