"""The scene of each of the paper's figures, and what to notice in it."""

import secrets

from skydop_engine.paper.figures import FIGURES
from skydop_tui.inputs.masks import MaskChanges
from skydop_tui.inputs.places import preset_of
from skydop_tui.inputs.scene import Setup
from skydop_tui.kit.state.session import Session
from skydop_tui.notation.times import Calendar

FIGURE_CAPTIONS = {
    2: "Figure 2: an ordinary station at T+5 h, with all that is above its horizon.",
    3: "Figure 3: 12 h after figure 2. The satellites are back where they were in space, but the "
    "Earth has made half a turn.",
    4: "Figure 4: the North Pole. Orbits inclined 55° leave the sky empty above 45°.",
    5: "Figure 5: the equator. Satellites pass overhead, and only due north and south stay empty.",
    6: "Figure 6: the geocentre, with the axes of the pole. All 18 count, and no DOP changes "
    "with time.",
    7: "Figure 7: the geocentre, with the axes of 0 N 0 E. HDOP and VDOP differ a little from "
    "figure 6, and PDOP not at all.",
}


def figure_setup(number: int, seed: int | None = None) -> Setup:
    """The scene and time of a figure. Figures 4 to 7 are at a random time, which `seed` fixes."""
    figure = FIGURES[number]
    time_s = figure.time_s(secrets.randbits(32) if seed is None else seed)
    return Setup(
        figure.scene,
        time_s,
        Calendar(simulated=True),
        preset_of(figure.observer),
        warnings=[],
        mask_changes=MaskChanges(cutoff_deg=figure.scene.mask.cutoff_deg),
    )


def begin_figure(number: int, session: Session) -> None:
    """Give a figure's caption. Its cut-off lasts only until the place or the orbits change."""
    session.lend_mask()
    session.notices.tell(FIGURE_CAPTIONS[number])
