"""Files: settings, sites, themes, keys and orbits."""
