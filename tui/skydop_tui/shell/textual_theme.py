"""Converts a skydop theme for Textual's own widgets. `app.tcss` uses its variables."""

from rich.color import ANSI_COLOR_NAMES, Color, ColorType
from textual.theme import BUILTIN_THEMES, Theme

from skydop_tui.terminal.palette import Palette


def textual_theme(palette: Palette) -> Theme:
    paper = _css(palette["text"].bgcolor)
    text = _css(palette["text"].color)
    accent = _css(palette["accent"].color)
    # Textual's lists cannot show reverse video, so without colours a choice is underlined.
    coloured = "ansi_default" not in (paper, accent)
    variables = BUILTIN_THEMES["ansi-dark"].variables | {
        "paper": paper,
        "ink": text,
        "ink-muted": _css(palette["muted"].color),
        "ink-accent": accent,
        "ink-warning": _css(palette["warning"].color),
        "paper-chosen": accent if coloured else paper,
        "ink-chosen": paper if coloured else accent,
        "style-chosen": "bold" if coloured else "bold underline",
        "paper-field": _css(palette["bar"].bgcolor),
    }
    return Theme(
        f"skydop-{palette.theme.name}",
        primary=accent,
        foreground=text,
        background=paper,
        surface=paper,
        panel=paper,
        ansi=True,
        variables=variables,
    )


def _css(colour: Color | None) -> str:
    """A colour as Textual's style sheets name it."""
    if colour is None or colour.is_default:
        return "ansi_default"
    if colour.type is ColorType.STANDARD:
        return next(f"ansi_{name}" for name, n in ANSI_COLOR_NAMES.items() if n == colour.number)
    return colour.get_truecolor().hex
