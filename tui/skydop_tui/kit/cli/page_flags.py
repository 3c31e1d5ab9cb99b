"""The flags of a command that can also give its result as a page, and where that page goes."""

import sys
from pathlib import Path

import click
from click.core import ParameterSource

from skydop_engine.errors import SkydopError
from skydop_engine.jobs import Job
from skydop_tui.kit.cli.completion import FILES
from skydop_tui.kit.cli.flags import options
from skydop_tui.kit.cli.output import complain
from skydop_tui.kit.cli.progress import with_progress
from skydop_tui.storage.files import exists, write_new
from skydop_tui.storage.page_files import SUFFIXES, page_path

page_format_options = options(
    click.option(
        "--format",
        "form",
        type=click.Choice(["table", "csv", "json", "html"], case_sensitive=False),
        default="table",
        help="How to print the result (default: table). html is a page to hand over.",
    ),
    click.option(
        "--output", metavar="FILE", shell_complete=FILES, help="Write the page to a new file."
    ),
)


def destination(form: str, output: str | None) -> tuple[str, Path | None]:
    """The format and the page's file, checked before any work is done. FILE.html implies html."""
    if output is None or output == "-":
        if form == "html" and output is None and sys.stdout.isatty():
            raise SkydopError("a page is for a browser; add --output FILE.html, or redirect it")
        return form, None
    if form != "html":
        source = click.get_current_context().get_parameter_source("form")
        if source is ParameterSource.COMMANDLINE:
            raise SkydopError(f"--output is for --format html; redirect {form} with > FILE")
        if not output.lower().endswith(SUFFIXES):
            raise SkydopError("--output writes a page; end its name in .html, or add --format html")
    path = page_path(output)
    if exists(path):
        raise SkydopError(f"{path} exists already; remove it first, or choose another name")
    return "html", path


def deliver(job: Job[str], path: Path | None) -> None:
    """Make a page, and write it to a new file, or to stdout if there is no path."""
    page = with_progress(job, "drawing")
    if path is None:
        sys.stdout.write(page)
    else:
        write_new(path, page)
        complain(f"wrote {path}")
