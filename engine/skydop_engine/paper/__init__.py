"""The experiments of A. Krauter, Role of the Geometry in GPS Positioning (1999)."""
