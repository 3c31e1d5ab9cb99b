"""Downloads: orbits, and horizons from PVGIS."""
