"""The palette finds actions by their words, and runs them."""

import pytest

from driving import dashboard

AT_FIVE = ("--time", "+5h", "--paused")


async def test_the_palette_runs_an_action():
    async with dashboard(*AT_FIVE) as board:
        await board.press("ctrl+p", *"north")
        await board.until("Observe from the North Pole")
        await board.press("enter")
        await board.until("PDOP 1.77")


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


async def test_with_curtains_in_force_the_palette_still_offers_the_editor_first():
    async with dashboard("--paused", "--curtain", "10,50,40") as board:
        for typed in ("curtain", "building"):
            await board.press("ctrl+p", *typed)
            assert board.text.index("Edit the mask") < board.text.index("Drop all the obstacles")
            await board.press("escape")
