"""What a receiver reports: its sentences read, set against orbits, and learned from."""
