import random
from dataclasses import replace

import numpy as np
import pytest
from rich.color import ColorSystem

from driving import Dashboard
from skydop_engine import QUASI_GPS, Curtain, Mask, Model, Scene, sky_at
from skydop_engine.geodesy.observer import GEOCENTRE
from skydop_tui.canvas.backdrop import SHADE, backdrop, scale_labels
from skydop_tui.canvas.grid import Grid, cells_of, wrapped
from skydop_tui.canvas.labels import Label, LabelPlacer
from skydop_tui.canvas.projection import Projection
from skydop_tui.canvas.scale import Scale, usual_scale, whole_scale
from skydop_tui.canvas.skyplot import draw_satellites
from skydop_tui.canvas.sparkline import GUTTER, draw_pdop_bars
from skydop_tui.features.mask.editor import MaskEditor
from skydop_tui.features.mask.view import draw_mask_view
from skydop_tui.features.sky.view import draw_sky_view
from skydop_tui.storage.themes import built_in_theme, theme_files
from skydop_tui.terminal.palette import ROLES, Palette

THEMES = ("dark", "light", "mono", "night", "sunlight")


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


def test_bars_double_in_value_with_each_row_of_a_logarithmic_scale():
    pdops = np.array([2, 0.5, 2, 2**1.5, 8, 9, np.inf, np.nan])
    grid = draw_pdop_bars(pdops, 3, now_column=1, scale=Scale((1.0, 8.0)))
    assert [line[:GUTTER] for line in grid.lines()] == [
        " 5.7┤",
        " 2.8┤",
        "1.41┤",
    ]  # 2^2.5 and so on.
    columns = ["".join(row[x] for row in grid.characters) for x in range(GUTTER, grid.width)]
    assert columns == ["  ▓", "  ▁", "  █", " ▄█", "███", "▲██", "  ×", "   "]


def test_a_steady_dop_is_not_blown_up_and_a_whole_scale_clips_nothing():
    noise = np.linspace(1.5, 1.52, 100)
    assert np.ptp(usual_scale(noise).share(noise)) < 0.07  # ln(1.52 / 1.5) / ln(1.25) is 0.06.
    assert whole_scale(np.array([1.3, np.nan]), np.array([47.0])).dops == (1.2, 50)


def test_both_views_hold_their_essentials_at_every_size():
    frame = Dashboard(["--time", "+5h"]).session.frame(2.0, charts_ready=True)
    draft = MaskEditor(frame.scene.mask).draft()
    rng = random.Random(10)
    sizes = [(40, 16), (40, 70), (67, 16), (68, 16), (220, 16)]
    for size in sizes + [(rng.randint(40, 220), rng.randint(16, 70)) for _ in range(120)]:
        shaped = replace(frame, cell_aspect=rng.choice((1.0, 2.0, 2.0, 2.4, 4.0)))
        sky = "\n".join(draw_sky_view(shaped, *size, LabelPlacer()).lines())
        for text in ("PDOP 1.37", "paper", "T+05:00", "↑now", "● 06", "? help", "q quit"):
            assert text in sky, (size, sky)
        editor = "\n".join(draw_mask_view(shaped, draft, *size, LabelPlacer()).lines())
        for text in ("1.37", "paper", "PDOP after", "↑now", "enter apply", "esc cancel"):
            assert text in editor, (size, editor)
        assert "a curtain" in editor, (size, editor)


def test_text_is_laid_out_by_cells_and_cannot_act():
    assert "".join(cells_of("a\x1b[2J\u202e\n")) == "a?[2J? "
    assert wrapped("屋上屋 ab", 5) == ["屋上", "屋 ab"]
    grid = Grid(5, 1)
    grid.write(0, 0, "屋上屋")
    grid.write(1, 0, "x")
    assert grid.characters == [[" ", "x", "上", "", " "]]


def contrast(style):
    """The ratio that WCAG 2 defines."""

    def luminance(colour):
        channels = np.array(colour.get_truecolor()) / 255
        linear = np.where(
            channels <= 0.04045, channels / 12.92, ((channels + 0.055) / 1.055) ** 2.4
        )
        return linear @ (0.2126, 0.7152, 0.0722) + 0.05

    low, high = sorted((luminance(style.color), luminance(style.bgcolor)))
    return high / low


def test_the_built_in_themes_keep_their_promises():
    assert tuple(theme_files()) == THEMES
    looks = {name: Palette(built_in_theme(name), ColorSystem.TRUECOLOR) for name in THEMES}
    assert all(looks["mono"][role].color is None for role in ROLES)
    assert all(looks["night"][role].color.triplet[1:] == (0, 0) for role in ROLES)
    assert min(contrast(looks["sunlight"][role]) for role in ROLES if role != "mask") >= 7
    for name in ("dark", "light"):
        for role in (
            "text",
            "muted",
            "good",
            "fair",
            "poor",
            "gps",
            "glonass",
            "galileo",
            "beidou",
        ):
            assert contrast(looks[name][role]) >= 4.5, (name, role)


@pytest.mark.parametrize("name", ["dark", "light", "night", "sunlight"])
def test_nothing_vanishes_on_16_colours(name):
    palette = Palette(built_in_theme(name), ColorSystem.STANDARD)
    for role in (*ROLES, "gps+faint", "bar+muted", "mask+rim"):
        assert palette[role].color.number != palette[role].bgcolor.number


def test_a_narrow_scale_is_labelled_between_its_round_numbers():
    assert list(Scale((1.2, 1.5)).ticks(10).values()) == ["1.2", "1.3", "1.4", "1.5"]
