"""Starting a tour from the dashboard, and moving through it."""

from collections.abc import Callable
from functools import partial

from skydop_engine.errors import SkydopError
from skydop_tui.features.tour.running import RunningTour
from skydop_tui.features.tour.tour_file import read_tour
from skydop_tui.kit.screens.live import LiveScreen
from skydop_tui.kit.screens.saving import after_keeping_mask


async def do_tour(screen: LiveScreen) -> None:
    session = screen.session
    if session.receiver is not None:
        raise SkydopError("the tour would close the receiver; run 'skydop tour' by itself")
    running = session.guide
    bookmark = running.bookmark if isinstance(running, RunningTour) else session.bookmark()
    start = partial(RunningTour(read_tour(None), session).start, bookmark)
    await after_keeping_mask(screen, "Start the tour", partial(_move, screen, start))


async def _turn(by: int, screen: LiveScreen) -> None:
    tour = screen.session.guide
    if not isinstance(tour, RunningTour):
        return
    move = partial(_move, screen, partial(tour.turn, by))
    if tour.replaces_scene(by) and not tour.loop:
        await after_keeping_mask(screen, "Go on" if by > 0 else "Go back", move)
    else:
        await move()


do_tour_next, do_tour_back = partial(_turn, 1), partial(_turn, -1)


def do_tour_end(screen: LiveScreen) -> None:
    if isinstance(tour := screen.session.guide, RunningTour):
        tour.end()


async def _move(screen: LiveScreen, change: Callable[[], None]) -> None:
    """Make a change, and open the view that it asks for before the next key is read."""
    change()
    guide, view_id = screen.session.guide, None
    if guide is not None:
        view_id, guide.view_to_open = guide.view_to_open, None
    if view_id is not None or guide is None:
        await screen.host.show_view(view_id or "sky_view")
