"""Starting a tour from the dashboard, and moving through it."""

from skydop_engine.errors import SkydopError
from skydop_tui.features.tour.running import BACK, ONWARD, RunningTour
from skydop_tui.features.tour.tour_file import read_tour
from skydop_tui.kit.screens.live import LiveScreen
from skydop_tui.kit.screens.saving import after_keeping_mask


async def do_tour(screen: LiveScreen) -> None:
    session = screen.session
    if session.receiver is not None:
        raise SkydopError("the tour would close the receiver; run 'skydop tour' by itself")

    # A tour that is started again still ends in the scene from before the first start.
    running = session.guide
    bookmark = running.bookmark if isinstance(running, RunningTour) else session.bookmark()
    tour = RunningTour(read_tour(None), session)

    async def start() -> None:
        tour.start(bookmark)
        await _open_wanted_view(screen)

    await after_keeping_mask(screen, "Start the tour", start)


async def do_tour_next(screen: LiveScreen) -> None:
    await _turn(screen, ONWARD)


async def do_tour_back(screen: LiveScreen) -> None:
    await _turn(screen, BACK)


def do_tour_end(screen: LiveScreen) -> None:
    tour = screen.session.guide
    if isinstance(tour, RunningTour):
        tour.end()


async def _turn(screen: LiveScreen, by: int) -> None:
    tour = screen.session.guide
    if not isinstance(tour, RunningTour):
        return

    async def turn() -> None:
        tour.turn(by)
        await _open_wanted_view(screen)

    if tour.replaces_scene(by) and not tour.loop:
        await after_keeping_mask(screen, "Go on" if by == ONWARD else "Go back", turn)
    else:
        await turn()


async def _open_wanted_view(screen: LiveScreen) -> None:
    """Open a new step's view, or the sky if the tour has ended, before the next key is read."""
    guide = screen.session.guide
    if guide is None:
        await screen.host.show_view("sky_view")
    elif view_id := guide.take_view_to_open():
        await screen.host.show_view(view_id)
