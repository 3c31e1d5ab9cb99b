"""The dashboard's help, and that of the command line."""

from driving import command, dashboard
from skydop_tui import __version__
from skydop_tui.keymap import actions_of


async def test_help_lists_every_action():
    async with dashboard(size=(120, 40)) as board:
        await board.press("?")
        unlisted = [
            a.id
            for a in actions_of(board.app.screen_stack[0].GROUPS)
            if a.summary not in board.text
        ]
        keyless = [*(f"figure_{number}" for number in range(2, 8)), "tour", "tour_end"]
        assert unlisted == keyless
        await board.press("q", "1")
        assert "PDOP" in board.text


async def test_help_scrolls_on_a_small_screen():
    async with dashboard(size=(40, 16)) as board:
        await board.press("?")
        assert "one more satellite for each" not in board.text
        await board.press("end")
        await board.until("one more satellite for each")


async def test_help_explains_why_three_satellites_suffice():
    async with dashboard("--paused") as board:
        await board.press("?", "tab")
        await board.until("Dilution of precision")
        await board.until("east, north and up, and three satellites")
        await board.press("tab")
        await board.until("Pause or run")


def test_help_says_what_a_place_can_be():
    assert all(kind in " ".join(command("--help").out.split()) for kind in ("a city", "map link"))


def test_help_has_examples_and_version_is_given():
    for arguments in ([], ["sky"], ["dop"], ["site"]):
        assert "Examples:" in command(*arguments, "--help").out
    assert command("--version").out == f"skydop {__version__}\n"
