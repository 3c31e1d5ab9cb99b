"""`skydop site`: saved places with their masks."""

from collections.abc import Sequence
from datetime import UTC, datetime

import click

from skydop_engine.errors import SkydopError
from skydop_engine.masks.mask import Mask
from skydop_engine.receiver.wording import format_distance
from skydop_tui.canvas.grid import cells_of, padded
from skydop_tui.features.sites.mending import mended
from skydop_tui.inputs.masks import MaskRequest, is_computed
from skydop_tui.inputs.places import Place, checked_site_name, find_place
from skydop_tui.kit.cli.completion import SITES
from skydop_tui.kit.cli.flags import gathered
from skydop_tui.kit.cli.output import format_option, print_csv, print_json, print_lines, warn
from skydop_tui.kit.cli.scene_flags import at_option, mask_options
from skydop_tui.notation.coordinates import format_coordinates
from skydop_tui.notation.masks import (
    describe,
    format_mask,
    format_readings,
    format_unknown,
    kind_of,
    name_of,
)
from skydop_tui.notation.text import counted, folded, quoted
from skydop_tui.storage import sites
from skydop_tui.storage.documents import Table
from skydop_tui.storage.settings import change_setting, load_settings

_MASK_COLUMNS = ("cutoff_deg", "curtains", "horizon_points", "antenna_m", "obstacles", "layers")
_NEWER_LISTS = ("obstacles", "layers")
_SAME_SPOT_M, _ANOTHER_SITE_M = 1.0, 50.0
_COLUMNS = ("name", "home", "latitude_deg", "longitude_deg", "height_m", *_MASK_COLUMNS)
_EXAMPLES = """\b
Examples:
  skydop site save roof --at 47.48,19.06,130 --mask 10 --curtain 100,150,40
  skydop site save P1 --at 47.5,19.1 --compass --wall barn=180,10,20 --tree 90,12,15,6
  skydop site save P1 --terrain N47E019.hgt --antenna 3
  skydop site save roof --home
  skydop --at roof
"""


@click.group("site", epilog=_EXAMPLES)
def command() -> None:
    """List, show, save and remove sites: places with their masks."""


@command.command("list")
@format_option
def list_sites(form: str) -> None:
    """List the saved sites."""
    saved, problems = sites.all_sites()
    warn(problems)
    home = _home_name()
    if form == "json":
        print_json({"sites": [_document(site, home) for site in saved]})
    elif form == "csv":
        print_csv(_COLUMNS, [_row(site, home) for site in saved])
    elif saved:
        width = max(len(cells_of(site.name)) for site in saved)
        print_lines(f"{padded(site.name, width)}  {_summary(site, home)}" for site in saved)
    else:
        print_lines(["No sites yet. Save one with: skydop site save NAME --at LAT,LON"])


@command.command()
@click.argument("name", shell_complete=SITES)
@format_option
def show(name: str, form: str) -> None:
    """Show one site, and where its file is."""
    site, path = sites.require_site(name)
    home = _home_name()
    if form == "json":
        print_json(_document(site, home))
    elif form == "csv":
        print_csv(_COLUMNS, [_row(site, home)])
    else:
        lines = [f"{site.name}  {_summary(site, home)}"]
        for number, part in enumerate(site.mask.parts, 1):
            lines.append(f"{number:3}. {describe(part)}")
            if readings := format_readings(part):
                lines.append(f"     {readings}")
        if site.mask.horizon is not None and site.mask.horizon.unknown_deg:
            lines.append(f"    unknown at {format_unknown(site.mask.horizon)}")
        print_lines([*lines, f"  in {path}"])


@command.command(epilog=_EXAMPLES)
@click.argument("name", shell_complete=SITES)
@at_option
@mask_options
@click.option("--home", is_flag=True, help="Also make it the place that skydop opens at.")
@click.option(
    "--remove",
    metavar="OBSTACLE",
    multiple=True,
    help="Remove one, by its name or its number in 'site show'; or all. Repeatable.",
)
@gathered(request=MaskRequest)
def save(
    name: str, at: str | None, request: MaskRequest, home: bool, remove: Sequence[str]
) -> None:
    """Save a site. One that exists keeps whatever is not given.

    An obstacle replaces one of the same name or, if both have none, at the same bearing and
    distance. The skylines of --terrain and --buildings are kept in the site, which then needs
    neither the files nor a network.
    """
    name = checked_site_name(name)
    old = sites.site_to_replace(name)
    if at is not None:
        place = find_place(at)
    elif old is not None:
        place = Place.of(old)
    else:
        raise SkydopError(f"{quoted(name)} is a new site, so it needs --at")
    saved = _without(place.mask or (old.mask if old else Mask()), remove)
    changes, warnings = request.mask_changes(place.observer, saved, datetime.now(UTC))
    mask, of_mends = mended(saved, changes)
    warnings += of_mends
    moved_m = old.observer.distance_m(place.observer) if old and place.mask is None else 0
    left = [part for part in mask.parts if part in saved.parts and part not in changes.parts]
    count = sum(not is_computed(part) for part in left)
    if old and count and moved_m > _ANOTHER_SITE_M:
        warnings.append(
            f"the site has moved {format_distance(old.observer, place.observer)}, and keeps "
            f"{counted(count, 'obstacle')} from before; --remove all drops them"
        )
    if moved_m > _SAME_SPOT_M:
        warnings += [
            f"the skyline {quoted(name_of(part))} is that of the site's old position; "
            f"give --{kind_of(part)} again, or --remove it"
            for part in filter(is_computed, left)
        ]
    warn(warnings)
    site = sites.Site(old.name if old else name, place.observer, mask)
    if home:
        load_settings()  # Fail before the site is written, not after.
    sites.save_site(site)
    if home:
        change_setting("home", site.name)
    title = site.name if place.name in (None, site.name) else f"{site.name} at {place.name}"
    print_lines([f"{'Updated' if old else 'Saved'} {title}  {_summary(site, _home_name())}"])


def _without(mask: Mask, typed: Sequence[str]) -> Mask:
    """A mask less the parts that are named or numbered."""
    unwanted = set()
    names = [folded(name_of(part)) for part in mask.parts]
    for text in map(folded, typed):
        found = {n for n, name in enumerate(names) if name == text}
        found = found or {n for n in range(len(names)) if text in (str(n + 1), "all")}
        if not found and text != "all":
            listed = ", ".join(f"{n} {name_of(part)}" for n, part in enumerate(mask.parts, 1))
            raise SkydopError(
                f"there is no obstacle {quoted(text)}; the site has {listed or 'none'}"
            )
        unwanted |= found
    return mask.with_parts([part for n, part in enumerate(mask.parts) if n not in unwanted])


@command.command()
@click.argument("name", shell_complete=SITES)
def remove(name: str) -> None:
    """Remove a site."""
    site = sites.remove_site(name)
    print_lines([f"Removed {site.name}  {_summary(site, '')}"])


def _home_name() -> str:
    """The home site's name, folded for comparing; empty if there is none or it is unreadable."""
    try:
        return folded(load_settings().get("home", ""))
    except SkydopError as error:
        warn([str(error)])
        return ""


def _summary(site: sites.Site, home: str) -> str:
    where = f"{format_coordinates(site.observer, 5)} {site.observer.height_m:g} m"
    return f"{where}  {format_mask(site.mask)}{'  (home)' if folded(site.name) == home else ''}"


def _document(site: sites.Site, home: str) -> Table:
    table = sites.site_table(site)
    mask = {"cutoff_deg": None, "curtains": [], "horizon": []} | table["mask"]
    mask |= {"antenna_m": site.mask.antenna_m} | {key: mask.get(key, []) for key in _NEWER_LISTS}
    return {"name": site.name, "home": folded(site.name) == home, **table, "mask": mask}


def _row(site: sites.Site, home: str) -> Table:
    """A site as a flat CSV row, with counts in place of its lists."""
    document = _document(site, home)
    mask: Table = document["mask"]
    counts = {key: len(mask[key]) for key in ("curtains", *_NEWER_LISTS)}
    return document | mask | counts | {"horizon_points": len(mask["horizon"])}


COMMANDS = [command]
