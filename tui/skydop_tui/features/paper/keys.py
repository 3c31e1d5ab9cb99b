"""The paper's figures, which the palette offers. They have no keys unless the user gives some."""

from skydop_tui.keymap import actions

_FIGURES = actions(
    ("figure_2", "", "Paper, figure 2: a station"),
    ("figure_3", "", "Paper, figure 3: 12 h later"),
    ("figure_4", "", "Paper, figure 4: the North Pole"),
    ("figure_5", "", "Paper, figure 5: the equator"),
    ("figure_6", "", "Paper, figure 6: geocentre, polar axes"),
    ("figure_7", "", "Paper, figure 7: geocentre, equatorial axes"),
    module="actions",
)
SHARED = {"Program": _FIGURES}
