"""The flags that describe a span of time and its limit, shared by plans and maps."""

from collections.abc import Sequence
from dataclasses import dataclass

import click
from click.core import ParameterSource

from skydop_engine.accuracy.dop import USABLE_PDOP
from skydop_engine.errors import SkydopError
from skydop_engine.planning.span import USUAL_HOURS
from skydop_tui.inputs.plan import PLAN_STEP_S, PlanRequest, Survey, resolve_survey
from skydop_tui.inputs.scene import SceneRequest
from skydop_tui.inputs.working_hours import parse_working_hours
from skydop_tui.kit.cli.flags import Decorator, options


def span_options(step_s: float) -> Decorator:
    return options(
        _number_option("--hours", "hours", "H", USUAL_HOURS, "The span"),
        _number_option("--step", "step_s", "SECONDS", step_s, "Between epochs"),
        _number_option("--max-pdop", "max_pdop", "X", USABLE_PDOP, "The limit"),
    )


def _number_option(
    flag: str, argument: str, metavar: str, default: float, meaning: str
) -> Decorator:
    text = f"{meaning} (default {default:g})."
    return click.option(flag, argument, type=float, default=default, metavar=metavar, help=text)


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


@dataclass(frozen=True)
class PlanFlags:
    """The values of `plan_options`, with the command's own --at and --min-minutes."""

    sites: Sequence[str]
    hours: float
    step_s: float
    max_pdop: float
    days: int | None
    daily: str | None
    min_satellites: int
    min_minutes: float

    def survey(self, request: SceneRequest) -> Survey:
        """Resolve these flags and those of the scene, at each of the sites."""
        hours_source = click.get_current_context().get_parameter_source("hours")
        if self.days is not None and hours_source is ParameterSource.COMMANDLINE:
            raise SkydopError(
                "give --hours or --days, not both; --daily sets the hours of each day"
            )
        plan_request = PlanRequest(
            hours=self.hours,
            max_pdop=self.max_pdop,
            min_satellites=self.min_satellites,
            min_minutes=self.min_minutes,
            days=self.days,
            daily=None if self.daily is None else parse_working_hours(self.daily),
        )
        return resolve_survey(request, self.sites, plan_request, self.step_s)
