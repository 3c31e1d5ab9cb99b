"""Themes, and the style of each role in the colours that the terminal has."""

import os
import sys
from collections.abc import Mapping
from dataclasses import dataclass

from rich.color import Color, ColorSystem, blend_rgb
from rich.style import Style

from skydop_tui.terminal.capabilities import has_true_colour
from skydop_tui.terminal.sixteen_colours import legible_in_sixteen

SEA_ROLES = ("map1", "map2", "map3", "map4", "map5", "map6")
LAND_ROLES = ("land1", "land2", "land3", "land4", "land5", "land6")
ROLES = (
    "text", "strong", "muted", "heading", "accent", "bar", "bold", "selected", "faint",
    "grid", "rim", "compass", "mask", "good", "fair", "poor", "warning",
    "pdop", "hdop", "vdop", "tdop", "gdop",
    "gps", "glonass", "galileo", "beidou", "qzss", "navic", "sbas", "other",
    *SEA_ROLES, *LAND_ROLES,
)  # fmt: skip
_FADE_SHARE = 0.45  # How far a faint colour lies from its own towards the background.
_EIGHT_BIT_ENDINGS = ("256color", "kitty", "direct", "ghostty")  # Of TERM, after any hyphen.
# Rich takes many of xterm's own greys for their neighbours. A dialog's colours are reduced twice,
# so its paper would differ from the view's.
_XTERM_GREYS = {Color.from_ansi(number).get_truecolor(): number for number in range(232, 256)}


def colour_system() -> ColorSystem:
    """How many colours the environment says that the terminal has."""
    if has_true_colour() or sys.platform == "win32":
        return ColorSystem.TRUECOLOR

    _, _, ending = os.environ.get("TERM", "").rpartition("-")
    if ending in _EIGHT_BIT_ENDINGS:
        return ColorSystem.EIGHT_BIT
    return ColorSystem.STANDARD


@dataclass(frozen=True, eq=False)
class Theme:
    """A name, and a style for each of `ROLES`."""

    name: str
    styles: Mapping[str, Style]


class Palette:
    """Maps a role, or several joined by `+`, to a theme's style in the terminal's colours."""

    def __init__(self, theme: Theme, colours: ColorSystem, colourless: bool = False) -> None:
        self.theme = theme
        self.colours = colours
        self.colourless = colourless
        self._cache: dict[str, Style] = {}

    def __getitem__(self, role: str) -> Style:
        if role not in self._cache:
            self._cache[role] = self.reduced(self._layered(role))
        return self._cache[role]

    def _layered(self, role: str) -> Style:
        """Lay the theme's style for each part of a role over that of plain text."""
        styles = self.theme.styles
        style = styles["text"]
        for layer in role.split("+"):
            # A theme that gives `faint` no style has it fade towards the background.
            if layer == "faint" and not styles[layer]:
                style = _faded(style)
            style += styles[layer]
        return style

    def reduced(self, style: Style) -> Style:
        """Reduce a style to the terminal's colours, replacing a foreground that would vanish."""
        if self.colours is ColorSystem.STANDARD and not self.colourless:
            style = legible_in_sixteen(style)
        background = self._downgraded(style.bgcolor)
        foreground = self._downgraded(style.color)
        for fallback_role in ("muted", "text"):
            if _vanishes(foreground, background):
                foreground = self._downgraded(self.theme.styles[fallback_role].color)
        return style + Style(color=foreground, bgcolor=background)

    def _downgraded(self, colour: Color | None) -> Color | None:
        if colour is None:
            return None
        if self.colours is ColorSystem.EIGHT_BIT and colour.triplet in _XTERM_GREYS:
            return Color.from_ansi(_XTERM_GREYS[colour.triplet])
        return colour.downgrade(self.colours)


def _faded(style: Style) -> Style:
    """A style whose colour is blended towards its background, if it has both."""
    if style.color is None or style.bgcolor is None:
        return style
    blend = blend_rgb(style.color.get_truecolor(), style.bgcolor.get_truecolor(), _FADE_SHARE)
    return style + Style(color=Color.from_triplet(blend))


def _vanishes(foreground: Color | None, background: Color | None) -> bool:
    if foreground is None or background is None:
        return False
    return foreground.get_ansi_codes() == background.get_ansi_codes()
