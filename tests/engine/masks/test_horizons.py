"""Horizon files, and skylines made from masks."""

import random

import numpy as np
import pytest

from samples import SHARED, needs_shared
from skydop_engine import Curtain, Horizon, Mask, SkydopError
from skydop_engine.masks.formats.options import HorizonOptions
from skydop_engine.masks.horizon_file import interpret_horizon
from skydop_engine.masks.skyline import by_whole_degrees, redrawn, skyline_of, stepped

POINTS = ((0, 5), (45.5, 12.5), (120, 30), (120, 8), (270, 20.25))


def table(form, points=POINTS, top="", comma=False):
    rows = [
        form.format(*(f"{v:g}".replace(".", ",") if comma else f"{v:g}" for v in p)) for p in points
    ]
    return top + "\n".join(rows) + "\n"


def read(text, **options):
    file = interpret_horizon(
        text if isinstance(text, bytes) else text.encode(), "h", HorizonOptions(**options)
    )
    return file.horizon, file.warnings


@pytest.mark.parametrize(
    "content",
    [
        table("{} {}", top="# my roof\n# Az Alt\n"),
        table("{}\t\t{}"),
        table("{} ,\t{}"),
        table("{};{}", comma=True, top="Azimut;Höhe\n").encode("cp1252"),
        table("{}°;{} °;;", comma=True).encode("cp1252"),
        table("{}° {}°", comma=True),
        table('"{}","{}"', comma=True, top='"Azimuth (°)","Elevation (°)"\n'),
        table("{}\t{}", comma=True, top="az\tel\n").encode("utf-16"),
        table("{1},{0}", top="Roof, 47.48, 19.06\n\nElevation,Azimuth\n,\n"),
        table("{1} {0}", top="alt az\n"),
        table("7,{1},oak,{0}", top="id,height (deg),note,bearing\n"),
        table("{} {} a tall tree", top="2024 survey of the roof\n")
        + "\nMeasured with a clinometer\n",
        table("{} {}", POINTS[::-1]),
        table("{} {}", (*POINTS[2:], *POINTS[:2])).replace("\n", "\r\n\r\n"),
        table("{} {}").replace("270", "W").replace("0 5", "N 5"),
        table("{};{}", [(az / 0.9, el / 0.9) for az, el in POINTS], "az (gon);el (gon)\n"),
    ],
    ids=range(16),
)
def test_ways_of_typing_and_saving_give_the_same_horizon(content):
    horizon, warnings = read(content)
    assert np.array(horizon.points_deg) == pytest.approx(np.array(POINTS), abs=1e-3)
    assert warnings == []


def test_pvgis_counts_from_south():
    text = (
        "Latitude (deg.): 45.000\nLongitude (deg.): 8.000\n\nA\t\tH_hor\t\tA_sun(w)\t\tH_sun(w)\n"
    )
    text += table("{}\t\t{}\t\t-180.0\t\t0.0", ((-180, 1), (-90, 2), (0, 3), (90, 4), (180, 1)))
    horizon, _ = read(text + "\nA: Azimuth (0 = S, 90 = W, -90 = E) (degree)\n")
    assert horizon.points_deg == ((0, 1), (90, 2), (180, 3), (270, 4), (360, 1))


def test_rtklib_files_are_steps_that_do_not_wrap():
    horizon, (warning,) = read("% mask\n10 30\n100 5\n200 40\n")
    assert horizon.elevation_deg(np.array([5, 11, 99, 101, 199, 201])).tolist() == [
        0,
        30,
        30,
        5,
        5,
        0,
    ]
    assert "no row at 360" in warning
    assert read("% mask\n10 30\n100 5\n", shape="lines")[0].elevation_deg(np.array([55])) == 17.5


@pytest.mark.parametrize(
    ("text", "cause", "flags", "first"),
    [
        ("-90 7\n0 5\n", "--azimuth-zero", {"zero_deg": 180}, (90, 7)),
        ("-90 7\n10 5\n", "--azimuth-zero", {"zero_deg": 0}, (10, 5)),
        ("1,10,5\n2,20,6\n", "--mask-columns", {"columns": (2, 3)}, (10, 5)),
        ("az,p,q\n10,5,6\n", "--mask-columns", {"columns": (1, 3)}, (10, 6)),
    ],
)
def test_what_is_ambiguous_names_the_flag_that_settles_it(text, cause, flags, first):
    with pytest.raises(SkydopError, match=cause):
        read(text)
    assert read(text, **flags)[0].points_deg[0] == first


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("0 5\n9O 10\n180 5\n", "line 2: cannot read '9O 10'"),
        ("O 5\n90 10\n180 5\n", "line 1: cannot read"),
        ("az,el\nNaN,5\n90,10\n180,5\n", "line 2: cannot read"),
        ("#DIV/0!,5\n90,10\n180,5\n", "line 1: cannot read"),
        ("0 5\n90 10\n180\n", "line 3: cannot read"),
        ("0;5\n90;n/a\n180;5\n", "line 2: cannot read"),
        ("az,el\n0,5,5\n", "line 2: more values than the header"),
        ("0 5\n90 100\n180 5\n", "line 2: the elevation 100"),
        ("0 5\n400 10\n", "line 2: the azimuth 400"),
        ("3\n1.5\n2.5\n3.5\n", "one column"),
        ("", "is empty"),
    ],
)
def test_a_slip_is_refused_by_its_line(text, cause):
    with pytest.raises(SkydopError, match=cause):
        read(text)


def test_a_mutated_file_gives_a_horizon_or_our_own_error():
    rng, outcomes = random.Random(4), set()
    for _ in range(2500):
        content = bytearray(
            table(rng.choice(["{} {}", "{};{}", '"{}",{}']), top="az,el\n").encode()
        )
        for _ in range(rng.randint(1, 5)):
            content[rng.randrange(len(content))] = rng.choice(b'0123456789eN-.,;"|%#\t\n \xb0\x00')
        try:
            outcomes.add(type(read(bytes(content))[0]))
        except SkydopError:
            outcomes.add("refused")
    assert outcomes == {Horizon, "refused"}


@needs_shared
@pytest.mark.parametrize(
    ("name", "azimuth_deg", "elevation_deg"),
    [
        ("astroplanner.csv", 2.5, 13.5),
        ("nina_mixed.hrz", 117.5, 17),
        ("rtklib_elmask_sample.txt", 100, 45),
        ("dem_south_zero.csv", 0.5, 14.0111),
        ("other/nina_mw4.hpts", 29.4803149606299, 2.46575342465754),
        ("other/stk_maskfile.aem", 105, 15),
    ],
)
def test_real_files(name, azimuth_deg, elevation_deg):
    horizon, _ = read(
        (SHARED / "data/masks" / name).read_bytes(),
        zero_deg=180 if "south" in name else None,
    )
    assert horizon.elevation_deg(np.array(azimuth_deg)) == pytest.approx(elevation_deg)


def test_a_skyline_hides_what_its_mask_hides_and_whole_degrees_never_hide_less():
    rng = np.random.default_rng(2)
    azimuth_deg, elevation_deg = rng.uniform(0, 360, 5000), rng.uniform(0, 90, 5000)
    for _ in range(20):
        curtains = tuple(Curtain(*rng.uniform(0, 360, 2), 0, rng.uniform(5, 70)) for _ in range(3))
        horizon = Horizon(
            tuple(zip(np.sort(rng.uniform(0, 360, 9)), rng.uniform(-5, 50, 9), strict=True))
        )
        mask = Mask(rng.uniform(0, 30), curtains, horizon)
        line, overhead = skyline_of(mask)
        hidden = mask.hides(azimuth_deg, elevation_deg)
        assert overhead == []
        assert ((elevation_deg < line.elevation_deg(azimuth_deg)) == hidden).all()
        coarse = elevation_deg < stepped(by_whole_degrees(line)).elevation_deg(azimuth_deg)
        assert (coarse >= hidden).all()
        assert (coarse > hidden).mean() < 0.02


def test_only_a_curtain_with_open_sky_beneath_is_overhead():
    bridge = Curtain(350, 30, 16, 40)
    mask = Mask(15, (bridge, Curtain(100, 120, 15, 30), Curtain(105, 110, 30, 50)))
    line, overhead = skyline_of(mask)
    assert (overhead, line.elevation_deg(np.array([0, 102, 107])).tolist()) == (
        [bridge],
        [15, 30, 50],
    )


def test_redrawing_across_north_leaves_the_rest():
    horizon = redrawn(Horizon(((0, 0), (180, 36))), 350, 20, 40)
    assert horizon.elevation_deg(np.array([349, 351, 9, 11, 90])) == pytest.approx(
        [2.2, 40, 40, 2.2, 18]
    )
