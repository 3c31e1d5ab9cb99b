"""Keeping text legible on a terminal that claims no more than 16 colours.

It may be the Linux console, or GNU screen on it, so styles are held to what that can show. By
console_codes(4) it has only the eight dark backgrounds, and shows bold as a bright colour and
underlining as cyan. In reverse video the brightness stays with the foreground.
"""

from rich.color import Color, ColorSystem
from rich.style import Style

_BLACK = 0
_CYAN = 6
_GREY = 7
_DARK_GREY = 8
_BRIGHT = 8  # The bit that makes a colour's number that of its bright twin.
# The relative luminance of each colour, as WCAG 2 defines it. Text must be legible in both
# palettes: colour 3, for one, is brown on the console and yellow in xterm.
_CONSOLE_LUMINANCES = (
    0.000, 0.085, 0.287, 0.150, 0.029, 0.114, 0.317, 0.402,
    0.091, 0.284, 0.741, 0.934, 0.156, 0.350, 0.807, 1.000,
)  # fmt: skip
_XTERM_LUMINANCES = (
    0.000, 0.130, 0.437, 0.566, 0.062, 0.174, 0.481, 0.783,
    0.212, 0.213, 0.715, 0.928, 0.171, 0.285, 0.787, 1.000,
)  # fmt: skip
_NEARLY_BLACK = 0x40  # Such text, made dark grey, would be faint on grey paper.
_FLARE = 0.05  # WCAG 2 adds this to both luminances of a contrast ratio.
_LEAST_CONTRAST = 2.0  # Dark grey on black, for the grid, has 2.8; green on grey has 1.3.


def legible_in_sixteen(style: Style) -> Style:
    """The nearest style that is legible. One that leaves a colour to the terminal is kept."""
    ink = _number(style.color)
    paper = _number(style.bgcolor)
    if ink is None or paper is None:
        return style

    paper = _dark(paper)
    if style.reverse:
        ink, paper = _reversed(ink, paper)
    ink = _legible_ink(ink, paper)
    bold_is_fainter = _contrast(ink | _BRIGHT, paper) < _contrast(ink, paper)
    return style + Style(
        color=Color.from_ansi(ink),
        bgcolor=Color.from_ansi(paper),
        reverse=False,
        bold=style.bold and not bold_is_fainter,
        underline=style.underline and _contrast(_CYAN, paper) >= _LEAST_CONTRAST,
    )


def _number(colour: Color | None) -> int | None:
    """Which of the 16 a colour is nearest to. None for the terminal's default."""
    if colour is None:
        return None
    if colour.triplet is not None and max(colour.triplet) < _NEARLY_BLACK:
        return _BLACK
    return colour.downgrade(ColorSystem.STANDARD).number


def _dark(number: int) -> int:
    return number & ~_BRIGHT


def _reversed(ink: int, paper: int) -> tuple[int, int]:
    """The ink and paper of reverse video. Its paper must differ from that around it."""
    if _dark(ink) != paper:
        return paper, _dark(ink)
    return paper, _GREY if paper == _BLACK else _BLACK


def _legible_ink(wanted: int, paper: int) -> int:
    """The wanted colour, or its twin of the other brightness, or else black or grey."""
    choices = [wanted, wanted ^ _BRIGHT]
    if _dark(wanted) == _GREY:
        choices.append(_DARK_GREY)  # What is meant to be faint stays so.
    choices += [_BLACK, _GREY]
    return next(ink for ink in choices if _contrast(ink, paper) >= _LEAST_CONTRAST)


def _contrast(ink: int, paper: int) -> float:
    """The contrast ratio of WCAG 2, in the palette where it is lower."""
    ratios = []
    for luminances in (_CONSOLE_LUMINANCES, _XTERM_LUMINANCES):
        darker, lighter = sorted((luminances[ink], luminances[paper]))
        ratios.append((lighter + _FLARE) / (darker + _FLARE))
    return min(ratios)
