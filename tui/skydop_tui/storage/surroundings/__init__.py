"""Reading height rasters and footprints a part at a time, so that any size fits in memory."""
