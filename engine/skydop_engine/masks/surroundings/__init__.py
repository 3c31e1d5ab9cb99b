"""Skylines from height rasters and from the footprints of buildings."""
