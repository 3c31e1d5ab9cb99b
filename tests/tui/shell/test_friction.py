"""The palette, help, zones, what is remembered, and what follows the user from place to place."""

import pytest

from driving import command, dashboard
from samples import ALMANAC_TIME
from skydop_engine import Mask


@pytest.mark.parametrize(
    ("typed", "first"),
    [
        ("curtain", "Edit the mask"),
        ("buildings", "Edit the mask"),
        ("zone", "Set the time zone"),
        ("why", "Why: best four"),
        ("mirror", "Mirror it (Lab view)"),
        ("qqq", "Nothing matches 'qqq'"),
    ],
)
async def test_the_palette_finds_actions_by_everyday_words(typed, first):
    async with dashboard("--paused") as board:
        await board.press("ctrl+p", *typed)
        assert first in board.text


async def test_the_palette_opens_the_view_that_an_action_belongs_to():
    async with dashboard("--paused") as board:
        await board.press("ctrl+p", *"add curtain", "enter")
        await board.until("az 120–150°")
        await board.press("ctrl+p", *"mirror", "enter")
        assert "Nothing matches" in board.text  # Leaving the editor that way would lose the draft.


async def test_help_explains_why_three_satellites_suffice():
    async with dashboard("--paused") as board:
        await board.press("?", "tab")
        await board.until("Dilution of precision")
        await board.until("east, north and up, and three satellites")
        await board.press("tab")
        await board.until("Pause or run")


async def test_the_zone_key_and_a_zone_that_follows_the_place(almanac_file):
    async with dashboard("--orbits", almanac_file, "--time", ALMANAC_TIME, "--paused") as board:
        for key, typed, shown in (
            ("z", "toky", "21:00:00 JST"),
            ("z", "-03:30", "08:30:00"),
            ("z", "site", "14:00:00 CEST"),
            ("l", "-33.87,151.21", "22:00:00 AEST"),
            ("z", "utc", "12:00:00 UTC"),
        ):
            await board.enter(key, typed)
            assert shown in board.lines[0]
    flags = ("sky", "--orbits", almanac_file, "--at", "35.7,139.7", "--tz", "site")
    assert (
        command(*flags, "--time", "2024-04-13 21:00", "--format", "json").json["time"]
        == "2024-04-13T12:00:00Z"
    )


async def test_the_dashboard_remembers_and_commands_do_not(almanac_file, monkeypatch):
    monkeypatch.chdir(almanac_file.parent)
    before = command("sky", "--format", "json").json
    async with dashboard("--paused") as board:
        await board.enter("o", almanac_file.name)
        await board.enter("z", "Asia/Tokyo")
        await board.press("R", "r")
    monkeypatch.chdir("/")
    async with dashboard("--paused") as board:
        assert "JST" in board.lines[0]
        assert "sample.alm" in board.lines[1]
    async with dashboard("--orbits", "gps-24") as board:
        assert "gps-24" in board.lines[1]
    assert command("sky", "--format", "json").json == before
    almanac_file.unlink()
    async with dashboard("--paused") as board:
        assert "quasi-gps" in board.lines[1]
        assert "there is no file" in board.session.notices.current.text
        await board.press("R", "f")
    async with dashboard("--paused") as board:
        assert board.session.notices.current is None


async def test_stored_preferences_open_whole(store):
    store("dashboard.toml", sample="dashboard-v1.toml")
    async with dashboard() as board:
        assert (str(board.session.zone.tzinfo), board.app.terminal.mouse) == (
            "Europe/Budapest",
            False,
        )
        assert board.session.scene.orbits.name == "gps-24 (nominal) + galileo-24 (nominal)"
        assert "only E" in board.lines[1]


async def test_obstacles_that_come_along_are_named_and_can_be_dropped(store):
    store("sites/roof.toml", sample="site-v1.toml")
    async with dashboard("--paused", "--at", "roof") as board:
        await board.enter("l", "10,20")
        assert "The obstacles of roof came along. D drops them." in board.text
        await board.press("D")
        assert (board.session.scene.mask, board.session.scenario.unsaved) == (Mask(10), False)


@pytest.mark.parametrize("keys", [["h"], ["o", *"gps-24", "enter"]])
async def test_a_figures_cut_off_does_not_stick(keys):
    async with dashboard("--paused") as board:
        await board.press("ctrl+p", *"figure 4", "enter")
        await board.until("cut-off 0°")
        await board.press(*keys)
        assert (board.session.scene.mask, board.session.scenario.unsaved) == (Mask(15), False)


async def test_the_designer_leaves_the_plot_visible_on_the_smallest_screen():
    async with dashboard("--paused", size=(40, 16)) as board:
        plot = [line[:23] for line in board.lines[2:-1]]
        await board.press("c", *["down"] * 10)
        await board.until("Save as")
        assert [line[:23] for line in board.lines[2:-1]] == plot


async def test_the_lab_offers_undo_only_after_a_change():
    async with dashboard("--paused", size=(160, 48)) as board:
        await board.press("4")
        assert "undo" not in board.lines[-1]
        await board.press("a")
        assert "undo" in board.lines[-1]


async def test_with_curtains_in_force_the_palette_still_offers_the_editor_first():
    async with dashboard("--paused", "--curtain", "10,50,40") as board:
        for typed in ("curtain", "building"):
            await board.press("ctrl+p", *typed)
            assert board.text.index("Edit the mask") < board.text.index("Drop all the obstacles")
            await board.press("escape")


async def test_the_zone_can_be_picked_by_any_city():
    async with dashboard("--paused") as board:
        await board.enter("z", "Portland")
        assert str(board.session.zone.tzinfo) == "America/Los_Angeles"


def test_help_says_what_a_place_can_be():
    assert all(kind in " ".join(command("--help").out.split()) for kind in ("a city", "map link"))
