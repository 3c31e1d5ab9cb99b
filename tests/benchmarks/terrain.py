"""One skyline beside topocalc, its time and memory as the file grows, and its accuracy.

pip install -e '.[terrain]' setuptools setuptools_scm wheel cython
pip install --no-build-isolation --no-deps topocalc
python tests/benchmarks/terrain.py [folder of reference data]
"""

import json
import math
import os
import subprocess
import sys
import tempfile
import time
import zipfile
from pathlib import Path

os.environ["OPENBLAS_NUM_THREADS"] = "1"

import numpy as np

from skydop_engine.geodesy.observer import Observer
from skydop_engine.jobs import finished
from skydop_tui.inputs.surroundings import buildings_layer, terrain_layer

DATA = Path(__file__).resolve().parents[3] / "shared/data"
SITE, TILE = Observer(46.5, 9.5), 3601
AZIMUTHS_DEG = np.arange(720) / 2


def skyline(path, site=SITE, antenna_m=2.0):
    if str(path).endswith(".geojson"):
        return finished(buildings_layer(str(path), site, antenna_m, None)).layer
    return finished(terrain_layer([str(path)], site, antenna_m)).layer


def due_east_by_topocalc(path):
    """topocalc has no call for one place: it does one direction for every cell."""
    from topocalc.horizon import horizon

    heights_m = np.fromfile(path, ">i2").reshape(TILE, TILE).astype(float)
    cosine = horizon(90, heights_m, 21.32)[TILE // 2, TILE // 2]  # 1″ of longitude at the site.
    return 90 - math.degrees(math.acos(cosine))


def measure(job, path):
    """Run in a process of its own, whose peak memory is then that of the one job."""
    spans_s = []
    for _ in range(3 if job == "skydop" else 1):
        began = time.perf_counter()
        if job == "skydop":
            east_deg = float(skyline(path, antenna_m=0).top_deg(np.array(90.0), 0))
        else:
            east_deg = due_east_by_topocalc(path) if job == "topocalc" else 0
        spans_s.append(time.perf_counter() - began)
    peak_kb = int(Path("/proc/self/status").read_text().split("VmHWM:")[1].split()[0])
    print(json.dumps([min(spans_s), peak_kb / 1024, east_deg]))


def report(label, path, job="skydop"):
    words = [sys.executable, __file__, "--measure", job, str(path)]
    span_s, peak_mb, east_deg = json.loads(subprocess.check_output(words))
    print(f"{label:44}{path.stat().st_size / 1e6:6.0f} MB {span_s:7.2f} s {peak_mb:6.0f} MB peak")
    return east_deg


def mountains_m(rows, side):
    """Some rows of a square of 1″ cells, whose middle is in a valley."""
    north, east = rows[:, None] - side // 2, np.arange(side) - side // 2
    waves = ((900, 170, 230), (200, 37, 29), (20, 5, 7))
    return (2000 - sum(a * np.cos(north / b) * np.cos(east / c) for a, b, c in waves)).astype("i2")


def write_tiff(path, side):
    import rasterio

    half_deg = side / 7200
    transform = rasterio.Affine(1 / 3600, 0, 9.5 - half_deg, 0, -1 / 3600, 46.5 + half_deg)
    profile = {"crs": "EPSG:4326", "transform": transform, "tiled": True, "compress": "deflate"}
    with rasterio.open(
        path, "w", "GTiff", side, side, 1, dtype="int16", zlevel=1, **profile
    ) as tiff:
        for top in range(0, side, 256):
            rows = np.arange(top, min(top + 256, side))
            tiff.write(mountains_m(rows, side), 1, window=((top, rows[-1] + 1), (0, side)))


def write_grid(path, side):
    with path.open("w") as file:
        file.write(f"ncols {side}\nnrows {side}\ncellsize {1 / 3600}\n")
        file.write(f"xllcorner {9.5 - side / 7200}\nyllcorner {46.5 - side / 7200}\n")
        for row in range(side):
            print(*mountains_m(np.array([row]), side)[0].tolist(), file=file)


def write_town(path, side):
    """Blocks on a grid of streets, about 30 m apart, one to a line."""
    heights_m = np.random.default_rng(1).integers(5, 40, (side, side))
    square = 0.0002 * np.array([[0, 0], [1, 0], [1, 1], [0, 1], [0, 0]]) + 0.00005
    with path.open("w") as file:
        for place, height_m in np.ndenumerate(heights_m):
            ring = square + (9.5, 46.5) + 0.0003 * (np.array(place) - side // 2)
            geometry = {"type": "Polygon", "coordinates": [ring.round(7).tolist()]}
            tags = {"building": "yes", "height": f"{height_m} m"}
            print(
                json.dumps({"type": "Feature", "properties": tags, "geometry": geometry}), file=file
            )


def speed(folder):
    tile = folder / "N46E009.hgt"
    mountains_m(np.arange(TILE), TILE).astype(">i2").tofile(tile)
    report("Python with skydop imported", tile, "nothing")
    ours_deg = report("1″ tile, 720 directions from one place", tile)
    theirs_deg = report("topocalc, 1 direction from every cell", tile, "topocalc")
    print(f"  due east: skydop {ours_deg:.2f}°, topocalc {theirs_deg:.2f}°")
    assert abs(ours_deg - theirs_deg) < 0.5
    with zipfile.ZipFile(folder / "tile.zip", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.write(tile, tile.name)
    report("the same tile, zipped", folder / "tile.zip")
    for name, write, sides, things in (
        ("a.tif", write_tiff, (3601, 10_801, 21_601), "cells of GeoTIFF"),
        ("a.asc", write_grid, (1801, 3601, 7201), "cells of ESRI ASCII"),
        ("a.geojson", write_town, (32, 100, 400), "footprints"),
    ):
        for side in sides:
            write(folder / name, side)
            report(f"{side}² {things}", folder / name)


def accuracy(data):
    print("\nWorst site of each file: mean, 95th percentile and largest error; most points")
    for expected in sorted((data / "expected/horizon").glob("*.csv")):
        (path,) = data.glob(f"[tb]*/{expected.stem}.*")
        rows = np.loadtxt(expected, delimiter=",", skiprows=1)
        against, redrawn, points = [], [], 0
        for latitude_deg, longitude_deg in np.unique(rows[:, :2], axis=0).tolist():
            site = Observer(latitude_deg, longitude_deg)
            layer = skyline(path, site)
            azimuths_deg, elevations_deg = rows[rows[:, 0] == latitude_deg, 3:].T
            against.append(spread(layer.top_deg(azimuths_deg, 2) - elevations_deg))
            for antenna_m in (0, 0.3, 1.3, 3.5, 6.5, 10):
                afresh_deg = skyline(path, site, antenna_m).top_deg(AZIMUTHS_DEG, antenna_m)
                redrawn.append(spread(layer.top_deg(AZIMUTHS_DEG, antenna_m) - afresh_deg))
            points = max(points, len(layer.points))
        against, redrawn = (np.max(errors, axis=0).round(3) for errors in (against, redrawn))
        print(f"{path.name:30} reference {against}  redrawn {redrawn}  {points}")


def spread(errors_deg):
    errors_deg = np.abs(errors_deg)
    return errors_deg.mean(), np.percentile(errors_deg, 95), errors_deg.max()


if __name__ == "__main__":
    if sys.argv[1:2] == ["--measure"]:
        measure(*sys.argv[2:])
    else:
        with tempfile.TemporaryDirectory() as scratch:
            speed(Path(scratch))
        accuracy(Path(sys.argv[1]) if sys.argv[1:] else DATA)
