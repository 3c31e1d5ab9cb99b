"""The built-in themes in the colours of a terminal."""

import numpy as np
import pytest
from rich.color import ColorSystem

from skydop_tui.storage.themes import built_in_theme, load_theme, theme_files
from skydop_tui.terminal.palette import LAND_ROLES, ROLES, SEA_ROLES, Palette

THEMES = ("dark", "light", "mono", "night", "sunlight")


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
