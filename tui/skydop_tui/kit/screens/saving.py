"""Saving the place and its mask as a site, and asking before an unsaved mask is dropped."""

from collections.abc import Callable
from functools import partial

from skydop_engine.errors import SkydopError
from skydop_engine.masks.mask import Mask
from skydop_tui.inputs.places import Place, checked_site_name
from skydop_tui.kit.screens.dialogs import Form, Question, open_dialog
from skydop_tui.kit.screens.live import LiveScreen
from skydop_tui.notation.coordinates import format_coordinates
from skydop_tui.notation.masks import format_mask
from skydop_tui.notation.text import quoted
from skydop_tui.storage.named import new_path
from skydop_tui.storage.sites import Site, save_site, site_to_replace, sites_folder

Step = Callable[[], object]


async def after_keeping_mask(
    screen: LiveScreen, verb: str, then: Step, mask: Mask | None = None
) -> None:
    """Call `then`, which drops the mask, but first offer to save the mask if it is unsaved."""
    mask = mask or screen.session.scene.mask
    if mask == screen.session.scenario.kept_mask:
        await screen.attempt(then)
        return
    answers = {"s": "Save it as a site first", "d": f"{verb} and discard it"}
    question = Question("Unsaved mask", f"The mask ({format_mask(mask)}) is not saved.", answers)

    def answered(key: str) -> object:
        return ask_site_name(screen, then, mask) if key == "s" else then()

    await open_dialog(screen, question, answered)


async def ask_site_name(
    screen: LiveScreen, then: Step | None = None, mask: Mask | None = None
) -> None:
    """Ask for a name, save the place and the mask under it, and call `then`."""
    session = screen.session
    observer = session.scene.observer
    mask = mask or session.scene.mask
    if observer.geocentric:
        key = session.keymap.shown("place")
        raise SkydopError(f"the geocentre cannot be saved as a site; {key} picks another place")
    site_name = session.place.name if session.place.mask is not None else None

    def interpret(typed: dict[str, str]) -> tuple[Site, Site | None]:
        """The site to save, and the one that it would replace."""
        name = checked_site_name(typed["Name"])
        new_path(sites_folder(), name)  # Refuses a name that no file can have.
        old = site_to_replace(name)
        return Site(old.name if old else name, observer, mask), old

    def save(site: Site) -> object:
        save_site(site)
        session.move_to(Place.of(site))
        session.notices.tell(
            f"Saved {site.name}. {session.keymap.shown('set_home')} makes it home."
        )
        return None if then is None else then()

    async def confirm(sites: tuple[Site, Site | None]) -> None:
        site, old = sites
        if old is None or old == site or Place.of(old) == session.place:
            await screen.attempt(lambda: save(site))
            return
        details = f"{format_coordinates(old.observer)}, {format_mask(old.mask)}"
        answers = {"n": "Choose another name", "r": "Replace it"}
        question = Question(
            "Name in use", f"There is a site {quoted(old.name)} ({details}).", answers
        )
        ask_again = partial(ask_site_name, screen, then, mask)
        await open_dialog(screen, question, lambda key: save(site) if key == "r" else ask_again())

    explanation = f"{format_coordinates(observer, 4)}, {format_mask(mask)}"
    form = Form("Save site", explanation, {"Name": site_name or ""}, interpret)
    await open_dialog(screen, form, confirm)
