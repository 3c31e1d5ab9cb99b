"""Parsing and wording of obstacles: measurements, rounds of readings and horizon files."""
