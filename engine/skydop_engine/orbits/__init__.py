"""Ways of moving satellites, one a module, all meeting `protocol.Orbits`."""
