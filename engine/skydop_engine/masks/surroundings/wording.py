"""Distances and directions as the notes about a skyline give them."""

_COMPASS_POINTS = (
    "north",
    "north-east",
    "east",
    "south-east",
    "south",
    "south-west",
    "west",
    "north-west",
)


def rough_distance(distance_m: float) -> str:
    """A distance to two or three figures, as in "340 m" or "1.2 km"."""
    if distance_m <= 100:
        return f"{round(distance_m, 0):.0f} m"
    if distance_m < 995:
        return f"{round(distance_m, -1):.0f} m"
    if distance_m < 9950:
        return f"{distance_m / 1000:.1f} km"
    return f"{distance_m / 1000:,.0f} km"


def distance_and_direction(distance_m: float, azimuth_deg: float) -> str:
    """Where something lies, as in "1.2 km to the south-west"."""
    point = _COMPASS_POINTS[round(azimuth_deg / 45) % 8]
    return f"{rough_distance(distance_m)} to the {point}"
