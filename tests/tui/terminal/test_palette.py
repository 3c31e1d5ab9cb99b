"""The built-in themes in the colours of a terminal."""

import numpy as np
import pytest
from rich.color import ColorSystem

from skydop_tui.storage.themes import built_in_theme, theme_files
from skydop_tui.terminal.palette import ROLES, Palette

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
