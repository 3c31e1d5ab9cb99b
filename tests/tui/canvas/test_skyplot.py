"""The skyplot: its projection, backdrop, markers and labels."""

import numpy as np
import pytest

from skydop_engine import QUASI_GPS, Curtain, Mask, Model, Scene, sky_at
from skydop_engine.geodesy.observer import GEOCENTRE
from skydop_tui.canvas.backdrop import SHADE, backdrop, scale_labels
from skydop_tui.canvas.grid import Grid
from skydop_tui.canvas.labels import Label, LabelPlacer
from skydop_tui.canvas.projection import Projection
from skydop_tui.canvas.skyplot import draw_satellites


@pytest.mark.parametrize("aspect", [1.6, 2.0, 2.4])
def test_the_plot_is_round_and_as_large_as_fits(aspect):
    for width in range(20, 130, 7):
        for height in range(9, 60, 4):
            polar = Projection.within(width, height, aspect, whole_sphere=False)
            x, y = polar.arc(0)
            assert np.ptp(x) == pytest.approx(np.ptp(y) * aspect)
            assert 0 <= x.min() < x.max() < polar.width <= width
            assert 0 <= y.min() < y.max() < polar.height <= height
            assert width - polar.width < 2 or height - polar.height < 2


def test_north_is_up_east_is_right_and_the_geocentres_rim_is_the_nadir():
    polar = Projection(10, 2.0)
    assert [polar.cell(0, 90), polar.cell(0, 0), polar.cell(90, 45)] == [
        (20, 10),
        (20, 0),
        (30, 10),
    ]
    sphere = Projection(10, 2.0, -90)
    assert [sphere.cell(270, 0), sphere.cell(180, -90)] == [(10, 10), (20, 20)]


def test_scale_labels_are_whole_at_every_size():
    for rows in range(9, 70, 2):
        for aspect in (1.0, 1.6, 2.0, 2.4):
            polar = Projection.within(400, rows, aspect, whole_sphere=False)
            lines = backdrop(polar, Mask()).lines()
            for x, y, text in scale_labels(polar):
                assert lines[y][x : x + len(text)] == text, (rows, aspect)


@pytest.mark.parametrize("curtain", [Curtain(46, 47, 20, 70), Curtain(20, 70, 44, 45)])
def test_a_curtain_thinner_than_a_cell_still_shows(curtain):
    assert "".join(backdrop(Projection(10, 2.0), Mask(0, (curtain,))).lines()).count(SHADE) >= 5


def test_markers_sit_on_their_satellites_and_labels_do_not_cover_each_other():
    scene, placer, polar = (
        Scene(QUASI_GPS, GEOCENTRE, Model.PAPER),
        LabelPlacer(),
        Projection(10.3, 2.0, -90),
    )
    for time_s in range(0, 43_200, 600):
        sky, grid = sky_at(scene, time_s), Grid(polar.width, polar.height)
        draw_satellites(grid, polar, sky.sightings, placer)
        for sighting in sky.sightings:
            x, y = polar.cell(sighting.azimuth_deg, sighting.elevation_deg)
            assert grid.characters[y][x] == "●"
            assert sighting.satellite.id in "".join(grid.lines()[max(y - 1, 0) : y + 2])


def test_a_label_that_moved_aside_stays_there():
    placer = LabelPlacer()
    starts = []
    for neighbour_x in (30, 12, 30, 12):
        labels = [Label("a", "G01", (10, 5), ""), Label("b", "G02", (neighbour_x, 5), "")]
        starts.append(placer.place(labels, [], 40, 10)[0][1])
    assert starts == [(11, 5), (7, 5), (7, 5), (7, 5)]
