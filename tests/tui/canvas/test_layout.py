"""The plot and its panels on screens of any size."""

import random
from dataclasses import replace

from driving import Dashboard
from skydop_tui.canvas.labels import LabelPlacer
from skydop_tui.features.mask.editor import MaskEditor
from skydop_tui.features.mask.view import draw_mask_view
from skydop_tui.features.sky.view import draw_sky_view


def test_both_views_hold_their_essentials_at_every_size():
    frame = Dashboard(["--time", "+5h"]).session.frame(2.0, charts_ready=True)
    draft = MaskEditor(frame.scene.mask).draft()
    rng = random.Random(10)
    sizes = [(40, 16), (40, 70), (67, 16), (68, 16), (220, 16)]
    for size in sizes + [(rng.randint(40, 220), rng.randint(16, 70)) for _ in range(120)]:
        shaped = replace(frame, cell_aspect=rng.choice((1.0, 2.0, 2.0, 2.4, 4.0)))
        sky = "\n".join(draw_sky_view(shaped, *size, LabelPlacer()).lines())
        for text in ("PDOP 1.37", "paper", "T+05:00", " now", "● 06", "? help", "q quit"):
            assert text in sky, (size, sky)
        editor = "\n".join(draw_mask_view(shaped, draft, *size, LabelPlacer()).lines())
        for text in ("1.37", "paper", "PDOP after", "now↑", "enter apply", "esc cancel"):
            assert text in editor, (size, editor)
        assert "a curtain" in editor, (size, editor)
