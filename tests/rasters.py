"""Rasters and footprints of our own making, with skylines that plain arithmetic gives."""

import json
import math

import numpy as np
import pymap3d

from skydop_engine.geodesy.observer import Observer
from skydop_engine.jobs import finished
from skydop_tui.inputs.surroundings import buildings_layer, terrain_layer

SITE = Observer(46.5, 9.5)
AZIMUTHS_DEG = np.arange(0, 360, 7.5)
SLOPE, UPHILL_DEG, GROUND_M = 0.2, 60, 3000


def terrain(*sources, site=SITE, antenna_m=0.0):
    return finished(terrain_layer(list(map(str, sources)), site, antenna_m))


def buildings(source, site=SITE, antenna_m=2.0, unknown_height_m=None):
    return finished(buildings_layer(str(source), site, antenna_m, unknown_height_m))


def top_deg(found, azimuth_deg, antenna_m=None):
    antenna_m = found.layer.antenna_m if antenna_m is None else antenna_m
    return found.layer.top_deg(np.array(azimuth_deg, dtype=float), antenna_m)


def east_north_m(latitudes_deg, longitudes_deg, site=SITE):
    places = np.broadcast_arrays(latitudes_deg, longitudes_deg)
    origin = site.latitude_deg, site.longitude_deg, 0
    return pymap3d.geodetic2enu(*places, np.zeros(places[0].shape), *origin)[:2]


def hillside_m(latitudes_deg, longitudes_deg, site=SITE):
    """An even slope through the site, which levels out 5 km from it."""
    east_m, north_m = east_north_m(latitudes_deg, longitudes_deg, site)
    uphill = math.radians(UPHILL_DEG)
    along_m = east_m * math.sin(uphill) + north_m * math.cos(uphill)
    return GROUND_M + SLOPE * along_m.clip(-5000, 5000)


def assert_hillside(found, within_deg=0.05):
    """From the ground, the skyline up a hillside is its slope in each direction."""
    azimuths_deg = (UPHILL_DEG + np.arange(-85, 86, 5)) % 360
    slopes = SLOPE * np.cos(np.radians(azimuths_deg - UPHILL_DEG))
    expected_deg = np.degrees(np.arctan(slopes))
    np.testing.assert_allclose(top_deg(found, azimuths_deg), expected_deg, rtol=0, atol=within_deg)


def centres_deg(site=SITE, count=41, cell_deg=0.001):
    """The latitudes, from the north, and the longitudes of a square of cells round a site."""
    offsets_deg = (np.arange(count) - count // 2 + 0.3) * cell_deg
    return site.latitude_deg - offsets_deg[:, None], site.longitude_deg + offsets_deg


def ascii_grid(heights, west, south, cell, more=""):
    """An ESRI ASCII grid, by the centre of its south-west cell."""
    header = (
        f"ncols {heights.shape[1]}\nnrows {heights.shape[0]}\nxllcorner {west - cell / 2:.9f}\n"
        f"yllcorner {south - cell / 2:.9f}\ncellsize {cell}\n{more}"
    )
    return header + "".join(" ".join(f"{value:.3f}" for value in row) + "\n" for row in heights)


def grid_in_degrees(heights_of=hillside_m, site=SITE, count=41, cell_deg=0.001, more=""):
    latitudes, longitudes = centres_deg(site, count, cell_deg)
    heights = heights_of(latitudes, longitudes, site)
    return ascii_grid(heights, longitudes[0], latitudes[-1, 0], cell_deg, more)


def projected(crs, site=SITE, cell=30.0, count=60, turn_deg=0, south_up=False):
    """A hillside's heights on a grid in any coordinate system, and the grid's transform."""
    from rasterio import Affine, warp

    (x,), (y,) = warp.transform("EPSG:4326", crs, [site.longitude_deg], [site.latitude_deg])
    along = cell * np.exp(1j * math.radians(turn_deg))  # A step along a row, as x + iy.
    down = along * (1j if south_up else -1j)
    corner = complex(x, y) - along * (count / 2 - 0.2) - down * (count / 2 - 0.3)
    transform = Affine(along.real, down.real, corner.real, along.imag, down.imag, corner.imag)
    centres = corner + along * (np.arange(count) + 0.5) + down * (np.arange(count)[:, None] + 0.5)
    xs, ys = centres.real, centres.imag
    longitudes, latitudes = warp.transform(crs, "EPSG:4326", xs.ravel(), ys.ravel())
    return hillside_m(latitudes, longitudes, site).reshape(count, count), transform


def write_tiff(path, heights, transform, crs, tags=None, band=None, **profile):
    """`band` holds attributes such as `units` and `scales`."""
    import rasterio

    bands = heights.reshape(-1, *heights.shape[-2:])
    shape = dict(zip(("count", "height", "width"), bands.shape, strict=True))
    profile |= {"dtype": bands.dtype, "crs": crs, "transform": transform, **shape}
    with rasterio.open(path, "w", driver="GTiff", **profile) as tiff:
        tiff.update_tags(**tags or {})
        for name, value in (band or {}).items():
            setattr(tiff, name, [value])
        tiff.write(bands)
    return path


def box(west_m, south_m, east_m, north_m, site=SITE):
    """The ring of a rectangle, by its sides' distances east and north of a site."""
    easts = np.array([west_m, east_m, east_m, west_m, west_m], dtype=float)
    norths = np.array([south_m, south_m, north_m, north_m, south_m], dtype=float)
    origin = site.latitude_deg, site.longitude_deg, 0
    latitudes, longitudes, _ = pymap3d.enu2geodetic(easts, norths, np.zeros(5), *origin)
    return np.column_stack([longitudes, latitudes]).tolist()


def feature(*rings, **properties):
    geometry = {"type": "Polygon", "coordinates": list(rings)}
    return {"type": "Feature", "properties": properties, "geometry": geometry}


def collection(*features, **more):
    return json.dumps({"type": "FeatureCollection", **more, "features": features})
