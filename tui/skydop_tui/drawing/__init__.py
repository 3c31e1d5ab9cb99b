"""Engine values in, a grid of cells out."""
