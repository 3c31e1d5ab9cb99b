"""Text in the cells of a grid."""

from skydop_tui.canvas.grid import Grid, cells_of, wrapped


def test_text_is_laid_out_by_cells_and_cannot_act():
    assert "".join(cells_of("a\x1b[2J\u202e\n")) == "a?[2J? "
    assert wrapped("屋上屋 ab", 5) == ["屋上", "屋 ab"]
    grid = Grid(5, 1)
    grid.write(0, 0, "屋上屋")
    grid.write(1, 0, "x")
    assert grid.characters == [[" ", "x", "上", "", " "]]
