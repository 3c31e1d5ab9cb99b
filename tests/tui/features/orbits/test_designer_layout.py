"""The designer on screen, beside the plot that it changes."""

from driving import dashboard


async def test_the_designer_leaves_the_plot_visible_on_the_smallest_screen():
    async with dashboard("--paused", size=(40, 16)) as board:
        plot = [line[:23] for line in board.lines[2:-1]]
        await board.press("c", *["down"] * 10)
        await board.until("Save as")
        assert [line[:23] for line in board.lines[2:-1]] == plot
