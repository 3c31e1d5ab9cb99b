"""The keys of the mask editor."""

from skydop_tui.keymap import View, actions

_CURSOR = actions(
    ("mask_left", "left", "Azimuth down"),
    ("mask_right", "right", "Azimuth up"),
    ("mask_up", "up", "Elevation up"),
    ("mask_down", "down", "Elevation down"),
    ("mask_step", "f", "Steps of 1° or 5°"),
    ("mask_fine_left", "shift+left", "Azimuth down by 1°"),
    ("mask_fine_right", "shift+right", "Azimuth up by 1°"),
    ("mask_fine_up", "shift+up", "Elevation up by 1°"),
    ("mask_fine_down", "shift+down", "Elevation down by 1°"),
    ("mask_next", "tab n", "Select the next obstacle"),
)
_CHANGES = actions(
    ("mask_add", "a", "Add a curtain at the cursor"),
    ("mask_raise", "+ =", "Raise cut-off or antenna"),
    ("mask_lower", "-", "Lower cut-off or antenna"),
    ("mask_cutoff", "c", "Type the cut-off"),
    ("mask_move", "m", "Move the curtain"),
    ("mask_resize", "r", "Resize; again: other corner"),
    ("mask_delete", "x delete", "Delete the obstacle"),
    ("mask_type", "t", "Type its values and name"),
    ("mask_undo", "u ctrl+z", "Undo"),
    ("mask_redo", "y ctrl+y", "Redo"),
    ("mask_save", "s", "Apply, and save as a site"),
    ("mask_apply", "enter", "Let go; then apply"),
    ("mask_cancel", "escape", "Let go; then cancel"),
)
SURVEY_TOOLS = actions(
    ("mask_wall", "w", "Add a wall"),
    ("mask_tree", "T", "Add a tree"),
    ("mask_readings", "R", "Add a round of readings"),
    ("mask_compass", "C", "Magnetic or true bearings"),
    ("mask_antenna", "A", "Select the antenna's height"),
    ("mask_import", "i", "Horizon, terrain or buildings"),
    ("mask_learn", "l", "Learn horizon from a receiver"),
    ("mask_evidence", "e", "Its evidence on or off"),
    ("mask_draw", "h", "Redraw the horizon"),
    ("mask_clear", "X", "Remove the horizon"),
)
"""The footer offers these behind one key, which lists them."""
_SURVEY = actions(("mask_survey", "o", "List the survey tools")) + SURVEY_TOOLS
SHARED = {
    "Program": actions(("restore_mask", "U", "Restore an unsaved mask"), module="restore_dialog")
}
VIEW = View(
    ("mask", "m", "Edit the mask"),
    "MaskScreen",
    {"Changes": _CHANGES, "Cursor": _CURSOR, "Survey": _SURVEY},
    shares="pause hour_back hour_on palette help quit",
    listed_under="Place",
    overlay=True,
)


WORDS = {
    "mask": "curtain building wall tree obstacle obstruction horizon cut-off cutoff elevation "
    "terrain antenna",
    "mask_add": "obstacle obstruction",
    "mask_wall": "building house facade obstacle",
    "mask_readings": "compass clinometer skyline table",
    "mask_compass": "declination north",
    "mask_antenna": "pole tripod mast",
    "mask_cutoff": "cutoff elevation angle",
    "mask_import": "import file skyline profile load raster srtm geojson pvgis",
    "restore_mask": "rescue recover crash",
}
