"""Themes: the built-in ones, and the user's in the same format."""

from importlib.util import find_spec
from pathlib import Path

from rich.errors import StyleSyntaxError
from rich.style import Style

from skydop_engine.errors import SkydopError
from skydop_tui.notation.text import choice, folded, quoted
from skydop_tui.storage.documents import Table, as_text, check_keys, read_document
from skydop_tui.storage.folders import settings_folder
from skydop_tui.storage.named import named_files
from skydop_tui.terminal.palette import LAND_ROLES, ROLES, Theme

DEFAULT_THEME = "dark"
COLOURLESS_THEME = "mono"
_COAST = "coast"  # The role of the coastlines in themes that were written before land was filled.


def _built_in_files() -> dict[str, Path]:
    spec = find_spec("skydop_themes")
    assert spec is not None
    assert spec.submodule_search_locations
    folder = next(iter(spec.submodule_search_locations))
    return named_files(Path(folder))


def theme_files() -> dict[str, Path]:
    """The file of each theme. A user's theme replaces a built-in one of the same name."""
    custom = named_files(settings_folder() / "themes")
    return _built_in_files() | {folded(name): path for name, path in custom.items()}


def load_theme(name: str) -> Theme:
    """A built-in theme or one of the user's, by its name in any letter case."""
    return _read_theme(name, theme_files(), "theme")


def built_in_theme(name: str) -> Theme:
    """A theme as it comes with skydop, even if the user has one of that name."""
    return _read_theme(name, _built_in_files(), "built-in theme")


def _read_theme(typed: str, files: dict[str, Path], what: str) -> Theme:
    name = choice(typed, files, what)
    return Theme(name, read_document(files[name], _interpret))


def _interpret(table: Table) -> dict[str, Style]:
    """The style of every role. Those that a theme leaves out come from its base."""
    check_keys(table, ("base", "styles"), "the theme")
    written = check_keys(table.get("styles", {}), (*ROLES, _COAST), "styles")
    styles = {role: _style(as_text(text, role), role) for role, text in written.items()}
    if _COAST in styles:
        coast = styles.pop(_COAST)
        filled = Style(color=coast.color, reverse=True)
        styles = dict.fromkeys(LAND_ROLES, filled) | styles
    if len(styles) == len(ROLES):
        return styles
    base = built_in_theme(as_text(table.get("base", DEFAULT_THEME), "base"))
    return {**base.styles, **styles}


def _style(text: str, role: str) -> Style:
    try:
        style = Style.parse(text.lower())
    except StyleSyntaxError:
        style = None
    if style is None or style.link:
        raise SkydopError(
            f"{role} is {quoted(text)}, which is not a style like 'bold #5fd7ff' or 'red on black'"
        )
    return style
