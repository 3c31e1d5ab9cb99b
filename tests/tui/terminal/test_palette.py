"""The built-in themes in the colours of a terminal."""

import numpy as np
import pytest
from rich.color import Color, ColorSystem
from rich.style import Style

from skydop_tui.storage.themes import built_in_theme, load_theme, theme_files
from skydop_tui.terminal.palette import LAND_ROLES, ROLES, SEA_ROLES, Palette, colour_system
from terminals import needs_posix

THEMES = ("dark", "light", "mono", "night", "sunlight")
# The default colours of the Linux console (VGA's) and of xterm.
CONSOLE = (
    "000000 aa0000 00aa00 aa5500 0000aa aa00aa 00aaaa aaaaaa "
    "555555 ff5555 55ff55 ffff55 5555ff ff55ff 55ffff ffffff"
)
XTERM = (
    "000000 cd0000 00cd00 cdcd00 0000ee cd00cd 00cdcd e5e5e5 "
    "7f7f7f ff0000 00ff00 ffff00 5c5cff ff00ff 00ffff ffffff"
)


def contrast(style):
    """The ratio that WCAG 2 defines."""

    def luminance(colour):
        channels = np.array(colour.get_truecolor()) / 255
        linear = np.where(
            channels <= 0.04045, channels / 12.92, ((channels + 0.055) / 1.055) ** 2.4
        )
        return linear @ (0.2126, 0.7152, 0.0722) + 0.05

    low, high = sorted((luminance(style.color), luminance(style.bgcolor)))
    return high / low


def test_the_built_in_themes_keep_their_promises():
    assert tuple(theme_files()) == THEMES
    looks = {name: Palette(built_in_theme(name), ColorSystem.TRUECOLOR) for name in THEMES}
    assert all(looks["mono"][role].color is None for role in ROLES)
    assert all(looks["night"][role].color.triplet[1:] == (0, 0) for role in ROLES)
    assert min(contrast(looks["sunlight"][role]) for role in ROLES if role != "mask") >= 7
    for name in ("dark", "light"):
        for role in (
            "text",
            "muted",
            "good",
            "fair",
            "poor",
            "gps",
            "glonass",
            "galileo",
            "beidou",
        ):
            assert contrast(looks[name][role]) >= 4.5, (name, role)


@pytest.mark.parametrize("name", ["dark", "light", "night", "sunlight"])
def test_nothing_vanishes_on_16_colours(name):
    palette = Palette(built_in_theme(name), ColorSystem.STANDARD)
    for role in (*ROLES, "gps+faint", "bar+muted", "mask+rim"):
        assert palette[role].color.number != palette[role].bgcolor.number


def ground(style):
    """The colour that fills a cell."""
    if style.reverse:
        return style.color or "the terminal's foreground"
    return style.bgcolor


@pytest.mark.parametrize("colours", [ColorSystem.STANDARD, ColorSystem.EIGHT_BIT])
@pytest.mark.parametrize("name", THEMES)
def test_no_land_is_filled_like_any_sea(name, colours):
    palette = Palette(built_in_theme(name), colours)
    land = {ground(palette[role]) for role in LAND_ROLES}
    sea = {ground(palette[role]) for role in SEA_ROLES}
    assert land.isdisjoint(sea)
    assert len(sea) == 1  # Or else the PDOP's patches would look like continents.


def test_a_theme_that_colours_the_coast_fills_the_land_with_that_colour(store):
    store("themes/red.toml", 'version = 1\n[styles]\ncoast = "#d70000"\nland6 = "blue"\n')
    palette = Palette(load_theme("red"), ColorSystem.TRUECOLOR)
    assert [ground(palette[role]).name for role in LAND_ROLES[:5]] == ["#d70000"] * 5
    assert palette["land6"].color.name == "blue"


@pytest.mark.parametrize("colours", [CONSOLE, XTERM], ids=["console", "xterm"])
@pytest.mark.parametrize("attribute", ["none", "bold", "bold reverse", "underline"])
def test_any_two_of_16_colours_are_made_legible(colours, attribute):
    """As console_codes(4) has it: no bright backgrounds, bold is bright, underlining is cyan."""
    shown = [f"#{code}" for code in colours.split()]
    palette = Palette(built_in_theme("light"), ColorSystem.STANDARD)
    for ink, paper in np.ndindex(16, 16):
        wanted = Style.parse(attribute) + Style.parse(f"color({ink}) on color({paper})")
        style = palette.reduced(wanted)
        assert style.bgcolor.number < 8
        assert not style.reverse
        number = 6 if style.underline else style.color.number
        if style.bold:
            number |= 8
        assert contrast(Style(color=shown[number], bgcolor=shown[style.bgcolor.number])) >= 2


@pytest.mark.parametrize("name", ["dark", "light", "night", "sunlight"])
def test_a_selection_shows_on_16_colours(name):
    palette = Palette(built_in_theme(name), ColorSystem.STANDARD)
    for role in ("text", "muted", "accent", "good", "gps", "gps+faint"):
        assert palette[f"{role}+selected"].bgcolor != palette[role].bgcolor


def test_xterms_own_greys_stay_as_they_are():
    palette = Palette(built_in_theme("light"), ColorSystem.EIGHT_BIT)
    for step in range(24):
        level = 8 + 10 * step
        grey = Style(bgcolor=Color.from_rgb(level, level, level))
        assert palette.reduced(grey).bgcolor.number == 232 + step


@needs_posix
@pytest.mark.parametrize(
    ("environment", "colours"),
    [
        ({"TERM": "xterm-256color"}, ColorSystem.TRUECOLOR),
        ({"TERM": "screen-256color", "TMUX": "socket"}, ColorSystem.TRUECOLOR),
        ({"TERM": "screen.xterm-256color"}, ColorSystem.EIGHT_BIT),
        ({"TERM": "xterm-256color", "STY": "1.pts-0.host"}, ColorSystem.EIGHT_BIT),
        ({"TERM": "screen", "STY": "1.pts-0.host", "TMUX": "socket"}, ColorSystem.STANDARD),
        ({"TERM": "linux"}, ColorSystem.STANDARD),
    ],
)
def test_colorterm_is_believed_only_where_it_can_be_true(monkeypatch, environment, colours):
    for name, value in ({"COLORTERM": "truecolor", "STY": "", "TMUX": ""} | environment).items():
        monkeypatch.setenv(name, value)
    assert colour_system() is colours
