"""The keys that the Lab's footer offers."""

from driving import dashboard


async def test_the_lab_offers_undo_only_after_a_change():
    async with dashboard("--paused", size=(160, 48)) as board:
        await board.press("4")
        assert "undo" not in board.lines[-1]
        await board.press("a")
        assert "undo" in board.lines[-1]
