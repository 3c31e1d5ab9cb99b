"""What the Plan view is drawn from, besides the frame, and the jobs that it asks for."""

from dataclasses import dataclass, replace
from functools import lru_cache

from skydop_engine.jobs import Job
from skydop_engine.planning.costs import Costs, costs
from skydop_engine.planning.plan import Plan, plan_job
from skydop_engine.planning.remedies import remedies
from skydop_engine.planning.span import Span
from skydop_engine.planning.windows import Limits
from skydop_engine.sky.scene import Scene
from skydop_tui.inputs.plan import PlanRequest
from skydop_tui.kit.state.job_cache import Cached, JobCache
from skydop_tui.notation.times import Calendar
from skydop_tui.verdicts.plan import Verdict

_verdict = lru_cache(maxsize=1)(Verdict)  # Its days and best stretch are too slow for every frame.


@dataclass(frozen=True)
class PlanViewState:
    """What the Plan view is to show. The first scene is the session's."""

    scenes: tuple[Scene, ...]
    site_names: tuple[str, ...]
    span: Span
    request: PlanRequest
    cursor_s: float
    bars: bool
    page: int
    problem: str = ""
    """Why the daily hours are not kept to."""

    @property
    def obstructed(self) -> bool:
        return any(scene.mask.parts and not scene.whole_sphere for scene in self.scenes)

    def verdict(self, jobs: JobCache, calendar: Calendar, columns: int) -> Verdict | None:
        """The verdict so far, or None without a plan. It starts any job that is still wanted."""
        arguments = self.scenes, self.span, self.request.limits, columns
        planned: Cached[Plan] = jobs.get("plan", arguments, None, lambda _: plan_job(*arguments))
        if not planned.fresh or (result := planned.value) is None:
            return None
        costed: Cached[Costs] = jobs.get("costs", result, None, lambda _: costs(result), "always")
        others: Cached[list[Limits]] = jobs.get(
            "remedies", result, None, lambda _: remedies(result), "always"
        )
        return _verdict(
            result,
            self.request,
            calendar,
            self.site_names,
            costed.value if costed.fresh else None,
            tuple(others.value or ()) if others.fresh else None,
        )

    def whole_verdict(self, calendar: Calendar, begun: Verdict | None) -> Job[Verdict]:
        """The verdict with its costs and remedies. It reuses what one that was begun has."""
        if begun is None:
            result = yield from plan_job(self.scenes, self.span, self.request.limits)
            begun = Verdict(result, self.request, calendar, self.site_names)
        costed = begun.costs or (yield from costs(begun.plan))
        others = (yield from remedies(begun.plan)) if begun.remedies is None else begun.remedies
        return replace(begun, costs=costed, remedies=tuple(others))
