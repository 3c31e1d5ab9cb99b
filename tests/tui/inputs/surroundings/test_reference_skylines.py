"""Real rasters and footprints against skylines that were computed by other code."""

import numpy as np
import pytest

from rasters import buildings, terrain, top_deg
from samples import SHARED, needs_shared
from skydop_engine.geodesy.observer import Observer


@needs_shared
@pytest.mark.parametrize(
    ("name", "mean_deg", "most_deg"),
    [
        ("terrain/N43E007.hgt.zip", 0.2, 1),
        ("terrain/colorado_srtm3.asc", 0.2, 1),
        ("terrain/davos_srtm1_utm32.tif", 0.2, 1),
        ("terrain/davos_srtm1_wgs84.tif", 0.2, 1),
        ("terrain/idaho_heights_in_feet.tif", 0.2, 1),
        ("terrain/sierra_nevada_albers.tif", 0.2, 1),
        ("terrain/bilbao_building_heights.tif", 1, 3),
        ("buildings/helsinki_osm.geojson", 0.2, 0.2),
        ("buildings/manhattan_overpass.geojson", 0.2, 0.2),
    ],
)
def test_the_mean_and_the_95th_percentile_of_the_error(name, mean_deg, most_deg):
    path = SHARED / "data" / name
    expected = SHARED / "data/expected/horizon" / f"{path.name.split('.')[0]}.csv"
    rows = np.loadtxt(expected, delimiter=",", skiprows=1)
    for latitude_deg, longitude_deg, antenna_m in np.unique(rows[:, :3], axis=0).tolist():
        skyline = terrain if name.startswith("terrain") else buildings
        found = skyline(path, site=Observer(latitude_deg, longitude_deg), antenna_m=antenna_m)
        azimuths_deg, elevations_deg = rows[rows[:, 0] == latitude_deg, 3:].T
        errors_deg = np.abs(top_deg(found, azimuths_deg) - elevations_deg)
        assert errors_deg.mean() < mean_deg
        assert np.percentile(errors_deg, 95) < most_deg
