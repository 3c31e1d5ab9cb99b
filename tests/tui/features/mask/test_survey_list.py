"""The editor's footer, and the list that holds the survey keys."""

import pytest

from driving import dashboard
from terminals import Terminal, needs_posix

WALL_FORM = "For a long wall"


@pytest.mark.parametrize("size", [(40, 16), (80, 24), (200, 55)])
@pytest.mark.parametrize("flags", [(), ("--curtain", "100,150,40")])
async def test_the_footer_leads_with_curtains_and_the_cut_off(size, flags):
    async with dashboard("--paused", *flags, size=size) as board:
        await board.press("m")
        footer = " ".join(" ".join(board.lines[-3:]).split())
        assert "a curtain +/- cut-off o survey ←→↑↓ cursor" in footer
        for hint in ("w wall", "T tree", "R readings", "C compass", "A antenna", "i import"):
            assert hint not in footer


@pytest.mark.parametrize("keys", [("w",), ("o", "w"), ("o", "enter"), ("o", "down", "up", "enter")])
async def test_a_tool_opens_by_its_own_key_or_from_the_list(keys):
    async with dashboard("--paused") as board:
        await board.press("m", *keys)
        await board.until(WALL_FORM)


async def test_a_click_picks_a_tool():
    async with dashboard("--paused") as board:
        await board.press("m", "o")
        y = next(y for y, line in enumerate(board.lines) if "A  Select the antenna" in line)
        await board.pilot.click(offset=(40, y))
        await board.until("►antenna")


async def test_the_list_has_only_the_tools_that_can_act():
    async with dashboard("--paused", size=(40, 16)) as board:
        await board.press("m", "o")
        assert "h  Redraw the horizon" in board.text
        assert "Remove the horizon" not in board.text
        await board.press("h", "up", "enter", "o")
        assert "X  Remove the horizon" in board.text
        await board.press("escape")
        assert "Mask editor" in board.text


async def test_the_list_follows_the_users_keys(store):
    store("keys.toml", 'version = 1\n[keys]\nmask_wall = "#"\nmask_tree = "ctrl+t"\nmask_add = "R"')
    async with dashboard("--paused") as board:
        await board.press("m", "o")
        assert "ctrl+t  Add a tree" in board.text
        assert "        Add a round of readings" in board.text
        await board.press("#")
        await board.until(WALL_FORM)


async def test_a_users_file_may_have_taken_the_lists_key(store):
    store("keys.toml", 'version = 1\n[keys]\nmask_wall = "o"')
    async with dashboard("--paused") as board:
        assert "leaves no key" not in board.text
        await board.press("m", "o")
        await board.until(WALL_FORM)


@needs_posix
@pytest.mark.parametrize("opening", ["mow", "mo\r"])
def test_typing_ahead_passes_through_the_list(opening):
    with Terminal("--paused") as terminal:
        terminal.until("PDOP")
        terminal.send(f"{opening}180,10,20\r")
        terminal.until("wall 180° 10 m")
