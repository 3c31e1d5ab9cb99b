"""The flags that describe a span of time and its limit, shared by plans and maps."""

from collections.abc import Callable, Mapping
from typing import Any

import click
from click.core import ParameterSource

from skydop_engine.accuracy.dop import USABLE_PDOP
from skydop_engine.errors import SkydopError
from skydop_tui.inputs.plan import PLAN_STEP_S, USUAL_HOURS, PlanRequest, Survey, resolve_survey
from skydop_tui.inputs.scene import SceneRequest
from skydop_tui.inputs.working_hours import parse_working_hours
from skydop_tui.kit.cli.flags import Command, options


def span_options(step_s: float) -> Callable[[Command], Command]:
    return options(
        _number_option("--hours", "H", USUAL_HOURS, "The span"),
        _number_option("--step", "SECONDS", step_s, "Between epochs"),
        _number_option("--max-pdop", "X", USABLE_PDOP, "The limit"),
    )


def _number_option(
    flag: str, metavar: str, default: float, meaning: str
) -> Callable[[Command], Command]:
    text = f"{meaning} (default {default:g})."
    return click.option(flag, type=float, default=default, metavar=metavar, help=text)


plan_options = options(
    span_options(PLAN_STEP_S),
    click.option("--days", type=int, metavar="N", help="The span in days, with a row for each."),
    click.option(
        "--daily",
        metavar="HH:MM-HH:MM|daylight",
        help="Plan only these hours of each day, in the zone of --tz.",
    ),
    click.option("--min-satellites", type=int, default=0, metavar="N", help="The fewest in use."),
)


def survey_of(flags: Mapping[str, Any]) -> Survey:
    """Resolve the scene flags for several sites, `plan_options` and a command's --min-minutes."""
    hours_given = click.get_current_context().get_parameter_source("hours")
    if flags["days"] is not None and hours_given is ParameterSource.COMMANDLINE:
        raise SkydopError("give --hours or --days, not both; --daily sets the hours of each day")
    limits = flags["max_pdop"], flags["min_satellites"], flags["min_minutes"]
    daily = None if flags["daily"] is None else parse_working_hours(flags["daily"])
    request = PlanRequest(flags["hours"], *limits, days=flags["days"], daily=daily)
    return resolve_survey(SceneRequest.among(flags), flags["at"], request, flags["step"])
