"""Walls, trees and skylines, against the design's formulae and against rays cast at a face."""

import math
from dataclasses import FrozenInstanceError, replace

import numpy as np
import pytest

from skydop_engine import Curtain, Mask, Observer, SkydopError
from skydop_engine.geodesy.magnetism import declination_at
from skydop_engine.masks.obstacles import OPEN_DEG, Facade, Layer, Origin, Tree, Wall
from skydop_engine.masks.skyline import joined, skyline_of
from skydop_engine.masks.surroundings.terrain import with_horizon

AROUND_DEG = np.arange(0.05, 360, 0.7)


def rise_deg(up_m, away_m):
    return math.degrees(math.atan2(up_m, away_m))


def test_an_endless_wall_sinks_to_nothing_at_its_sides():
    tops = Wall(180, 10, 20).top_deg(np.array([180, 240, 120, 269.999, 271, 0]), 2)
    assert tops == pytest.approx(
        [rise_deg(18, 10), *[rise_deg(18, 20)] * 2, 0, -90, -90], abs=0.002
    )


def test_a_tree_hides_its_crown_also_across_north():
    half_deg = math.degrees(math.asin(3 / 12))
    edges = np.array([half_deg - 1e-6, 360 - half_deg + 1e-6, half_deg + 1e-6, 180])
    assert Tree(0, 12, 15, 6).top_deg(edges, 3) == pytest.approx([45, 45, OPEN_DEG, OPEN_DEG])


@pytest.mark.parametrize("corners", [(150, 14, 230, 9), (230, 9, 150, 14), (340, 5, 75, 30)])
def test_a_facade_is_met_where_a_ray_cuts_the_line_between_its_corners(corners):
    def east_north(azimuth_deg, length):
        return length * np.array([f(math.radians(azimuth_deg)) for f in (math.sin, math.cos)])

    first, second = east_north(*corners[:2]), east_north(*corners[2:])
    expected = []
    for azimuth_deg in AROUND_DEG:
        away_m, along = np.linalg.solve(np.c_[east_north(azimuth_deg, 1), first - second], first)
        expected.append(rise_deg(18, away_m) if away_m > 0 and 0 <= along <= 1 else OPEN_DEG)
    facade = Facade(*corners[:2], 20, *corners[2:])
    assert facade.top_deg(AROUND_DEG, 2) == pytest.approx(expected)


def test_a_declination_turns_an_obstacle_clockwise():
    for magnetic, true in (Wall(355, 9, 20), Wall(5, 9, 20)), (Tree(0, 9, 9, 5), Tree(10, 9, 9, 5)):
        turned = replace(magnetic, declination_deg=10)
        assert turned.top_deg(AROUND_DEG, 2) == pytest.approx(true.top_deg(AROUND_DEG, 2))
    assert Curtain(355, 20, 0, 9).turned(10) == Curtain(5, 30, 0, 9)
    assert Curtain(0, 360, 0, 9).turned(10).width_deg == 360


def test_an_antenna_above_a_wall_sees_over_it():
    level = np.array([180.0]), np.array([0.0])
    masks = (Mask(-5, obstacles=(Wall(180, 10, 3),), antenna_m=height) for height in (2, 3.5))
    assert [mask.hides(*level)[0] for mask in masks] == [True, False]


def test_a_layer_sinks_with_the_antenna_only_where_it_has_distances():
    near, far = (90, 45, 10), (90, 30, 1000)
    layer = Layer(Origin.TERRAIN, ((0, 20), near, far), antenna_m=2)
    at = np.array([0, 90])
    assert layer.top_deg(at, 2) == pytest.approx([20, 45])
    assert layer.top_deg(at, 4) == pytest.approx([20, rise_deg(8, 10)])
    far_m = 1000 * math.tan(math.radians(30))
    assert layer.top_deg(at, 12) == pytest.approx([20, rise_deg(far_m - 10, 1000)])


@pytest.mark.parametrize(
    ("antenna_m", "top_deg"),
    [(2, rise_deg(20, 20)), (12, rise_deg(10, 20)), (21, 5), (22, 5), (1000, 5)],
)
def test_far_hills_show_once_the_antenna_rises_above_a_near_bank(antenna_m, top_deg):
    bank = Layer(Origin.TERRAIN, ((0, 45, 20), (180, 45, 20)), antenna_m=2)  # 22 m high.
    hills = Layer(Origin.TERRAIN, ((0, 5),), antenna_m=7)  # The same from any height.
    both = with_horizon(bank, hills)
    assert both.top_deg(np.array([0.0, 180.0]), antenna_m) == pytest.approx([top_deg] * 2)


def test_far_hills_show_behind_a_cliff_that_only_the_highest_antenna_overlooks():
    cliff = Layer(Origin.TERRAIN, ((0, 45, 990),), antenna_m=2)  # 992 m high.
    hills = Layer(Origin.TERRAIN, ((0, 1),), antenna_m=2)
    assert with_horizon(cliff, hills).top_deg(np.array([0.0]), 1000) == pytest.approx([1])


def test_readings_are_joined_across_north_and_step_at_a_repeated_bearing():
    layer = Layer(Origin.READINGS, ((20, 10), (100, 10), (100, 40), (340, 20)))
    assert layer.top_deg(np.array([0, 99.99, 100.0001, 220]), 2) == pytest.approx(
        [15, 10, 40, 30], 1e-4
    )


def test_an_exported_skyline_hides_what_the_mask_does():
    readings = Layer(Origin.READINGS, ((20, 0), (20, 30), (50, 0)), declination_deg=-25)
    obstacles = Wall(200, 3, 20), Facade(260, 14, 20, 330, 9), Tree(90, 12, 15, 6), readings
    mask = Mask(5, obstacles=obstacles, antenna_m=1.5)
    highest_deg = np.max([one.top_deg(AROUND_DEG, 1.5) for one in obstacles], axis=0)
    exported_deg = skyline_of(mask)[0].elevation_deg(AROUND_DEG)
    assert exported_deg == pytest.approx(np.maximum(highest_deg, 5), abs=0.01)


def test_joined_masks_hide_what_either_does():
    masks = Mask(20, (Curtain(0, 50, 40, 60),)), Mask(5, obstacles=(Wall(90, 9, 20),), antenna_m=4)
    directions = np.random.default_rng(1).uniform([0, 0], [360, 90], (2000, 2)).T
    either = masks[0].hides(*directions) | masks[1].hides(*directions)
    assert (joined(masks).hides(*directions) == either).all()


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda: Wall(361, 1, 1), "bearing"),
        (lambda: Wall(0, 0, 1), "distance"),
        (lambda: Wall(0, 1, math.nan), "height"),
        (lambda: Facade(10, 5, 9, 190, 5), "in line"),
        (lambda: Facade(0, 5, 9, 360, 8), "in line"),
        (lambda: Tree(0, 2, 9, 5), "under its crown"),
        (lambda: Layer(Origin.TERRAIN, ((5, 1), (4, 1))), "in order"),
        (lambda: Layer(Origin.TERRAIN, ((5,),)), "needs points"),
        (lambda: Mask(antenna_m=-1), "antenna"),
    ],
)
def test_impossible_measurements_are_refused(make, cause):
    with pytest.raises(SkydopError, match=cause):
        make()


@pytest.mark.parametrize(
    ("make", "argument"),
    [
        (lambda: Wall("south", 10, 20), "bearing_deg"),
        (lambda: Wall(180, None, 20), "distance_m"),
        (lambda: Wall(180, 10, "20 m"), "height_m"),
        (lambda: Wall(180, 10, 20, name=3), "name"),
        (lambda: Tree(90, 12, 15, [6]), "width_m"),
        (lambda: Tree(90, 12, 15, 6, declination_deg="5E"), "declination_deg"),
        (lambda: Mask(obstacles=Wall(180, 10, 20)), "obstacles"),
        (lambda: Mask(obstacles=[Curtain(0, 10, 0, 20)]), "each of obstacles"),
        (lambda: Mask(antenna_m="2"), "antenna_m"),
    ],
)
def test_an_argument_of_the_wrong_type_is_named(make, argument):
    with pytest.raises(TypeError, match=f"^{argument} must be") as refusal:
        make()
    assert isinstance(refusal.value, SkydopError)


def test_a_mask_and_its_obstacles_are_frozen_values():
    curtain = Curtain(0, 10, 0, 20)
    wall = Wall(180, 10, 20)
    from_lists = Mask(curtains=[curtain], obstacles=[wall])
    assert {from_lists} == {Mask(curtains=(curtain,), obstacles=(Wall(180, 10, 20),))}
    with pytest.raises(FrozenInstanceError):
        wall.height_m = 3


@pytest.mark.parametrize(
    ("year", "latitude", "longitude", "east_deg"),
    [
        (2025.0, 80, 0, 1.28),
        (2025.0, 0, 120, -0.16),
        (2025.0, -80, -120, 68.78),
        (2020.0, 80, 0, -1.28),
        (2020.0, -80, -120, 69.36),
    ],
)
def test_the_declination_is_that_of_the_models_published_test_values(
    year, latitude, longitude, east_deg
):
    assert declination_at(Observer(latitude, longitude), year).east_deg == east_deg
