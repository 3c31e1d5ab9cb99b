"""What the Compare view keeps and is drawn from, and the jobs that it asks for."""

from dataclasses import dataclass
from functools import lru_cache

from skydop_engine.planning.comparison import SiteComparison
from skydop_engine.planning.impasse import Impasse
from skydop_tui.features.compare.question import Question
from skydop_tui.features.compare.result import CompareResult
from skydop_tui.kit.state.job_cache import Cached, JobCache

_outcome = lru_cache(maxsize=1)(CompareResult)  # Its visits are too slow for every frame.


@dataclass
class Choices:
    """Kept while other views are open. `names` is None until the sites have been asked for."""

    names: tuple[str, ...] | None = None
    selected: str | None = None
    whole_span: bool = False


@dataclass(frozen=True)
class CompareViewState:
    """What the Compare view is to show. `result` is None until there is one."""

    result: CompareResult | None
    site: int
    whole_span: bool
    chosen: int
    saved: int
    caution: str


def outcome_of(question: Question, jobs: JobCache) -> CompareResult | None:
    """The result so far, or None without a comparison. It starts any job that is still wanted."""
    subject = question.scenes, question.span, question.terms
    compared: Cached[SiteComparison] = jobs.get(
        "compare", subject, None, lambda _: question.compare()
    )
    if not compared.fresh or (found := compared.value) is None:
        jobs.abandon("impasse")
        return None
    if found.visits:
        return _outcome(question, found)
    why: Cached[Impasse] = jobs.get(
        "impasse", (found, question.request), None, lambda _: question.explain(found)
    )
    return _outcome(question, found, why.value if why.fresh else None)
