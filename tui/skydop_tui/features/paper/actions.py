"""Showing the paper's figures on the dashboard."""

from functools import partial

from skydop_tui.features.paper.figures import begin_figure, figure_setup
from skydop_tui.kit.screens.live import LiveScreen
from skydop_tui.kit.screens.saving import after_keeping_mask


async def _show_figure(number: int, screen: LiveScreen) -> None:
    async def show() -> None:
        screen.session.start_paused(figure_setup(number))
        begin_figure(number, screen.session)
        await screen.host.show_view("sky_view")

    await after_keeping_mask(screen, f"Show figure {number}", show)


do_figure_2 = partial(_show_figure, 2)
do_figure_3 = partial(_show_figure, 3)
do_figure_4 = partial(_show_figure, 4)
do_figure_5 = partial(_show_figure, 5)
do_figure_6 = partial(_show_figure, 6)
do_figure_7 = partial(_show_figure, 7)
