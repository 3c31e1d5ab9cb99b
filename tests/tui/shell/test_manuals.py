"""Libraries work without their help, which only the versions that were tried go without."""

import subprocess
import sys

import pytest

SCRIPT = """
import sys
from skydop_tui.shell import manuals
manuals._TRIED.update(dict.fromkeys(manuals._TRIED, {tried!r}))
sys.meta_path.insert(0, manuals.EmptyManuals())
import numpy.ma, numpy.polynomial, numpy.random, numpy.typing, plotext, rasterio
print(numpy.ma.arange(4).sum(), bool(numpy.ndarray.sum.__doc__), plotext.doc is not None)
"""


@pytest.mark.parametrize(("tried", "whole"), [(("",), False), (("0.",), True)])
def test_help_is_skipped_only_in_a_version_that_was_tried(tried, whole):
    command = [sys.executable, "-W", "error::UserWarning", "-c", SCRIPT.format(tried=tried)]
    assert subprocess.check_output(command, text=True).split() == ["6", str(whole), str(whole)]
