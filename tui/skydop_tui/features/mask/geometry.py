"""Moving and resizing a curtain, in angles that stay round through many steps."""

from skydop_engine.masks.mask import Curtain
from skydop_tui.canvas.projection import FINE_DEG


def moved(curtain: Curtain, clockwise_deg: float, up_deg: float) -> Curtain:
    start_deg = curtain.from_azimuth_deg + clockwise_deg
    bottom_deg, top_deg = curtain.bottom_deg + up_deg, curtain.top_deg + up_deg
    return curtain_from(start_deg, curtain.width_deg, bottom_deg, top_deg)


def with_top_corner_moved(curtain: Curtain, clockwise_deg: float, up_deg: float) -> Curtain:
    """The top corner is the one at the clockwise end."""
    least_width_deg, least_height_deg = _least_size_deg(curtain)
    width_deg = clamp(curtain.width_deg + clockwise_deg, least_width_deg, 360)
    top_deg = clamp(curtain.top_deg + up_deg, curtain.bottom_deg + least_height_deg, 90)
    return curtain_from(curtain.from_azimuth_deg, width_deg, curtain.bottom_deg, top_deg)


def with_bottom_corner_moved(curtain: Curtain, clockwise_deg: float, up_deg: float) -> Curtain:
    """The bottom corner is the one at the anticlockwise end."""
    least_width_deg, least_height_deg = _least_size_deg(curtain)
    end_deg = curtain.from_azimuth_deg + curtain.width_deg
    width_deg = clamp(curtain.width_deg - clockwise_deg, least_width_deg, 360)
    bottom_deg = clamp(curtain.bottom_deg + up_deg, 0, curtain.top_deg - least_height_deg)
    return curtain_from(end_deg - width_deg, width_deg, bottom_deg, curtain.top_deg)


def _least_size_deg(curtain: Curtain) -> tuple[float, float]:
    """The width and height to which a drag can shrink a curtain: a fine step, if it is that big."""
    height_deg = curtain.top_deg - curtain.bottom_deg
    return min(curtain.width_deg, FINE_DEG), min(height_deg, FINE_DEG)


def rounded(value: float) -> float:
    """Round away the errors that repeated steps would leave in a saved file."""
    return round(value, 9) + 0.0  # Adding zero turns -0 into 0.


def clamp(value: float, low: float, high: float) -> float:
    return rounded(min(max(value, low), high))


def curtain_from(start_deg: float, width_deg: float, bottom_deg: float, top_deg: float) -> Curtain:
    """A curtain by its width, with rounded angles. Its start may lie outside 0° to 360°."""
    if width_deg >= 360:
        from_deg, to_deg = 0.0, 360.0
    else:
        from_deg, to_deg = start_deg % 360, (start_deg + width_deg) % 360
    return Curtain(rounded(from_deg), rounded(to_deg), rounded(bottom_deg), rounded(top_deg))
