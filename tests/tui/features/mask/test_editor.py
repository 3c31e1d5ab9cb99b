import random
import re
from contextlib import suppress

from driving import command, dashboard
from skydop_engine import Curtain, Mask, Observer, SkydopError
from skydop_tui.features.mask.editor import MaskEditor
from skydop_tui.storage.settings import load_settings
from skydop_tui.storage.sites import Site, find_site

AT_FIVE = ("--time", "+5h", "--paused")
BUDAPEST = Observer(47.4809, 19.0565)


def row(board, name):
    return re.search(rf" {name} +(\S+) +(no fix|\S+)\n", board.text).groups()


async def test_the_cursor_moves_in_coarse_and_fine_steps():
    async with dashboard(*AT_FIVE) as board:
        await board.press("m")
        for keys, shown in (
            (["right", "up"], "az 125°  el 45°  step 5°"),
            (["left", "left", "down"], "az 115°  el 40°"),
            (["shift+right", "shift+up"], "az 116°  el 41°"),
            (["shift+left", "shift+left", "shift+down"], "az 114°  el 40°"),
            (["f", "right", "down"], "az 115°  el 39°  step 1°"),
        ):
            await board.press(*keys)
            assert shown in board.text


async def test_satellites_dop_and_sparkline_respond_before_the_mask_is_applied():
    async with dashboard(*AT_FIVE) as board:
        await board.press("m")
        shade = board.masked_cells()
        await board.press("a", "right", "right")  # 08 stands at azimuth 156, elevation 19.
        assert "az 120–160° el 0–40°" in board.text
        assert "○08" in board.text
        assert board.masked_cells() > shade
        assert row(board, "used") == ("5", "4")
        assert row(board, "PDOP")[0] == "1.37" != row(board, "PDOP")[1]
        bars = [line[48:] for line in board.lines if "┤" in line]
        assert bars[: len(bars) // 2] != bars[len(bars) // 2 :]
        assert board.session.scene.mask == Mask()

        await board.press("enter", "enter")
        assert board.session.scene.mask == Mask(15, (Curtain(120, 160, 0, 40),))
        assert "4 of 6 used" in board.text
        assert "(unsaved)" in board.text


async def test_a_curtain_is_moved_across_north_hung_overhead_and_deleted():
    async with dashboard(*AT_FIVE, "--curtain", "5,25,40", "--curtain", "200,220,20") as board:
        await board.press("m", "m", "left", "left", "left")
        assert "► 1. az 350–10° el 0–40°" in board.text
        await board.press("r", "up", "r", "up", "up", "left", "escape")
        assert "► 1. az 345–10° el 10–45°" in board.text
        await board.press("tab")
        assert "► 2. az 200–220°" in board.text
        await board.press("x", "x")
        assert "The cursor is on no obstacle" in board.text
        await board.press("enter")
        assert board.session.scene.mask.curtains == (Curtain(345, 10, 10, 45),)


async def test_exact_values_are_typed_and_bad_ones_refused():
    async with dashboard(*AT_FIVE) as board:
        await board.press("m", "t", *"350", "tab", *"10,5", "tab", *"50", "enter")
        assert "top (40) must be above its bottom (50)" in board.text
        await board.press("down", *"70", "enter")
        assert "► 1. az 350–10.5° el 50–70°" in board.text
        await board.press("c", *"13.5", "enter")
        assert row(board, "used") == ("5", "6")
        await board.press("+", "+", "-")
        assert row(board, "cut-off") == ("15°", "18.5°")
        await board.press("enter")
        assert board.session.scene.mask == Mask(18.5, (Curtain(350, 10.5, 50, 70),))


async def test_undo_redo_and_cancel():
    async with dashboard(*AT_FIVE) as board:
        await board.press("m", "a", "right", "right", "up", "u")
        assert "az 120–150° el 0–40°" in board.text
        await board.press("u", "u")
        assert "nothing to undo" in board.text
        await board.press("y", "y")
        assert "az 120–160° el 0–45°" in board.text
        await board.press("escape")
        assert board.session.scene.mask == Mask()
        assert "Edit cancelled" in board.text
        await board.press("m", "y")
        assert "az 120–160° el 0–45°" in board.text


async def test_time_and_help_work_in_the_editor():
    async with dashboard() as board:
        await board.press("m", "space", "]", "]", "[")
        assert "T+01:00:00  paused" in board.text
        await board.press("a", "?", "tab")
        assert "Resize; again: other corner" in board.text


def test_any_run_of_edits_can_be_undone_and_redone_whole():
    rng = random.Random(8)
    start = Mask(12.5, (Curtain(359.7, 0.1, 0.2, 0.6), Curtain(0, 360, 70, 90)))
    for _ in range(100):
        editor = MaskEditor(start)
        acts = [
            editor.add,
            editor.move,
            editor.resize,
            editor.delete,
            editor.next_part,
            editor.let_go,
            editor.undo,
            editor.redo,
        ]
        for _ in range(60):
            if rng.random() < 0.7:
                editor.nudge(rng.choice((-175, -5, 0, 1, 175)), rng.choice((-45, -1, 0, 5, 45)))
            else:
                with suppress(SkydopError):
                    rng.choice(acts)()
        end, steps = editor.mask, 0
        with suppress(SkydopError):
            while True:
                editor.undo()
                steps += 1
        assert editor.mask == start
        for _ in range(steps):
            editor.redo()
        assert editor.mask == end


async def test_a_site_is_saved_made_home_and_reopened():
    async with dashboard(*AT_FIVE) as board:
        await board.press("m", "+", "enter")
        await board.enter("s", "[red]Roof")
        assert "[red]Roof" in board.lines[1]
        assert "unsaved" not in board.text
        await board.press("H", "p", "m", "-", "enter", "h")
        assert "Unsaved mask" in board.text
        await board.press("d")
        assert (board.session.place.name, board.session.scene.mask) == ("[red]Roof", Mask(20))
        await board.press("p", "l", "enter")
        assert "[red]Roof" in board.lines[1]
    assert find_site("[red]roof") == Site("[red]Roof", BUDAPEST, Mask(20))
    assert load_settings() == {"home": "[red]Roof"}


async def test_version_1_settings_open_home_in_their_theme(store):
    store("settings.toml", sample="settings-v1.toml")
    store("sites/roof.toml", sample="site-v1.toml")
    async with dashboard() as board:
        assert "cut-off 10° + 2 curtains + horizon" in board.text
        assert board.app.terminal.palette.theme.name == "night"


async def test_making_an_unsaved_place_home_saves_it_first():
    async with dashboard("--at", "1,2") as board:
        await board.enter("H", "hut")
        assert "Home is now hut" in board.text
    assert (load_settings(), find_site("hut").observer) == ({"home": "hut"}, Observer(1, 2))


async def test_another_site_is_replaced_only_on_request_and_a_damaged_one_never(store):
    command("site", "save", "pier", "--at", "1,2")
    damaged = store("sites/bad.toml", "version = 3")
    async with dashboard() as board:
        await board.enter("s", "bad")
        assert "newer" in board.text
        await board.press("escape")
        await board.enter("s", "Pier")
        await board.press("escape")
        assert find_site("pier").observer == Observer(1, 2)
        await board.enter("s", "Pier")
        await board.press("r")
        assert find_site("pier").observer == BUDAPEST
    assert damaged.read_text() == "version = 3"


async def test_quitting_with_an_unsaved_mask_asks_first():
    async with dashboard() as board:
        await board.press("m", "+", "enter", "q")
        assert "Unsaved mask" in board.text
        await board.press("escape")
        assert board.app.return_code is None
        await board.pilot.press("q", "d")
        assert board.app.return_code == 0


async def test_quitting_inside_the_editor_can_save_the_draft():
    async with dashboard() as board:
        await board.press("m", "a", "q", "s", *"yard")
        await board.pilot.press("enter")
        assert board.app.return_code == 0
    assert find_site("yard").mask == Mask(15, (Curtain(120, 150, 0, 40),))


async def test_a_save_that_fails_does_not_quit(home):
    home.write_text("a file where the folder should be")
    async with dashboard() as board:
        await board.press("m", "+", "enter", "q", "s", "y", "enter")
        assert "Cannot write" in board.text
        assert (board.app.return_code, board.session.scene.mask) == (None, Mask(20))
