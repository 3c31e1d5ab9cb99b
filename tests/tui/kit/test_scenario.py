"""What becomes of the mask when the place or the orbits change."""

import pytest

from driving import dashboard
from skydop_engine import Mask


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
