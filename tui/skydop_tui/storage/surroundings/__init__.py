"""Reading height rasters and footprints piece by piece, so that any size fits in memory."""
