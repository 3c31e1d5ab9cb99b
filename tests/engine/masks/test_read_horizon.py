"""The library's `read_horizon`: what it takes, its keywords, and how its messages name them."""

import bz2
import gzip
import io
import lzma
import math
import zipfile
from pathlib import Path

import numpy as np
import pytest

from skydop_engine import Horizon, Mask, SkydopError
from skydop_engine.masks.horizon_file import read_horizon

TEXT = "Azimut (°),Höhe (°)\n0,5\n90,30\n180,10\n270,20\n"
POINTS = ((0, 5), (90, 30), (180, 10), (270, 20))
ROWS = "0 5\n90 30\n180 10\n270 20\n"
HALF_ROUND = "0 10\n30 10\n60 10\n90 10\n120 10\n"


def zipped(**files):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        for name, text in files.items():
            archive.writestr(name, text)
    return buffer.getvalue()


@pytest.mark.parametrize(
    "content",
    [
        pytest.param(TEXT, id="text"),
        pytest.param("\ufeff" + TEXT.replace("\n", "\r\n"), id="text from Windows"),
        pytest.param(TEXT.encode("cp1252"), id="code page"),
        pytest.param(bytearray(TEXT, "utf-16"), id="bytearray"),
        pytest.param(gzip.compress(TEXT.encode()), id="gzip"),
        pytest.param(bz2.compress(TEXT.encode()), id="bzip2"),
        pytest.param(lzma.compress(TEXT.encode()), id="xz"),
        pytest.param(zipped(roof=TEXT), id="zip"),
    ],
)
def test_text_bytes_and_packed_bytes_give_the_same_horizon(content):
    assert read_horizon(content) == (Horizon(POINTS), [])


def test_the_horizon_hides_the_sky_in_a_mask():
    horizon, _ = read_horizon(TEXT)
    hidden = Mask(0, horizon=horizon).hides(np.array([45, 45]), np.array([17, 18]))
    assert hidden.tolist() == [True, False]  # Half way from 5° to 30° is 17.5°.


@pytest.mark.parametrize(
    ("text", "keywords", "azimuth_deg", "elevation_deg"),
    [
        (ROWS, {"azimuth_zero_deg": 180}, 270, 30),
        (ROWS, {"azimuth_zero_deg": 0, "clockwise": False}, 270, 30),
        ("1 5 0\n2 30 90\n3 10 180\n4 20 270\n", {"columns": [3, 2]}, 90, 30),
        ("100 140 25\n", {"columns": (1, 2, 3)}, 120, 25),
        ("0 0\n100 100\n200 0\n300 0\n", {"units": ("gon", "percent")}, 90, 45),
        (ROWS, {"shape": "steps"}, 179, 30),
        (HALF_ROUND, {"gap": "join"}, 240, 10),
        (HALF_ROUND, {"gap": "open"}, 240, -90),
    ],
)
def test_each_keyword_changes_how_the_file_is_read(text, keywords, azimuth_deg, elevation_deg):
    horizon, _ = read_horizon(text, **keywords)
    assert horizon.elevation_deg(np.array([azimuth_deg])) == pytest.approx([elevation_deg])


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("-90 5\n0 9\n90 5\n", "give azimuth_zero_deg=0 for north or 180 for south"),
        ("0 0.1\n2 0.2\n4 0.1\n", "give units=('rad', 'rad')"),
        ("1 5 0\n2 30 90\n", "columns=(AZ, EL) gives the numbers of the two columns"),
        ("# azimuth 0 = east\n" + ROWS, "give clockwise=True or False"),
        ("", "roof is empty"),
        (zipped(a=TEXT, b=TEXT), "roof holds 2 files"),
        (gzip.compress(TEXT.encode())[:-12], "cut off"),
        (b"\xd0\xcf\x11\xe0" + bytes(100), "roof is a spreadsheet"),
    ],
    ids=["zero", "units", "columns", "turn", "empty", "two files", "cut off", "Excel"],
)
def test_a_refusal_names_the_file_and_keywords_but_no_flag(content, message):
    with pytest.raises(SkydopError, match="roof") as refusal:
        read_horizon(content, "roof")
    assert message in str(refusal.value)
    assert "--" not in str(refusal.value)


def test_a_warning_names_the_keyword_that_settles_it():
    _, (warning,) = read_horizon(HALF_ROUND)
    assert "gap='open' leaves open sky there, and gap='join' confirms the line" in warning


@pytest.mark.parametrize(
    ("keywords", "message"),
    [
        ({"azimuth_zero_deg": math.nan}, "azimuth_zero_deg must be from -360 to 360"),
        ({"columns": (0, 1)}, "columns must be two different numbers from 1"),
        ({"columns": (1, 1)}, "columns must be two different"),
        ({"columns": ()}, "columns must be two different"),
        ({"units": ("deg",)}, "units must be those of azimuth and elevation"),
        ({"units": ("percent", "deg")}, "first of units must be 'deg' or 'rad' or 'gon' or 'mil',"),
        ({"units": ("deg", "m")}, "second of units must be"),
        ({"shape": "curves"}, "shape must be 'lines' or 'steps', not 'curves'"),
        ({"gap": ""}, "gap must be 'join' or 'open'"),
    ],
)
def test_a_keyword_with_a_bad_value_is_refused(keywords, message):
    with pytest.raises(SkydopError, match=message):
        read_horizon(ROWS, **keywords)


@pytest.mark.parametrize(
    ("argument", "value"),
    [
        ("content", Path("roof.hrz")),
        ("name", None),
        ("azimuth_zero_deg", "south"),
        ("clockwise", "no"),
        ("columns", "2,1"),
        ("columns", (1.5, 2)),
        ("units", "deg"),
        ("shape", 1),
    ],
)
def test_an_argument_of_the_wrong_type_is_named(argument, value):
    with pytest.raises(TypeError, match=f"{argument} must be") as refusal:
        read_horizon(**{"content": ROWS, argument: value})
    assert isinstance(refusal.value, SkydopError)
