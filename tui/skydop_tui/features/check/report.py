"""Prints a check as JSON or CSV."""

import numpy as np

from skydop_engine.receiver.checking.collector import Share, total_of
from skydop_tui.inputs.logs import Tallied
from skydop_tui.kit.cli.output import print_csv, print_json
from skydop_tui.verdicts.antenna import Assessment, format_finding

_COLUMNS = "system", "expected", "tracked", "completeness_percent"


def _counts(share: Share) -> dict[str, object]:
    return {**share._asdict(), "completeness_percent": share.percent}


def _systems(tallied: Tallied) -> list[dict[str, object]]:
    return [
        {"system": str(name), **_counts(share)} for name, share in tallied.tally.systems.items()
    ]


def print_systems(tallied: Tallied, assessment: Assessment) -> None:
    """Print a row for each system, and one for all. Without orbits that has empty cells."""
    total = _counts(assessment.total) if tallied.tally.compared_epochs else {}
    print_csv(_COLUMNS, [*_systems(tallied), {"system": "all", **total}])


def print_document(tallied: Tallied, assessment: Assessment) -> None:
    tally, setup = tallied.tally, tallied.setup

    def ends_json(period_s: tuple[float, float]) -> dict[str, object]:
        start, end = setup.calendar.format_zoned(np.array(period_s))
        return {"start": start, "end": end}

    total = _counts(assessment.total)
    document = {
        "verdict": assessment.verdict(),
        **ends_json(tally.period_s),
        "epochs": tally.epochs,
        "satellite_epochs": tally.satellite_epochs,
        "cutoff_deg": setup.scene.mask.cutoff_deg,
        **(total if tally.compared_epochs else dict.fromkeys(total)),
        "misjudged": tally.misjudged,
        "listed_percent": total_of(tally.listed).percent,
        "systems": _systems(tallied),
        "gaps": list(map(ends_json, tally.gaps_s)),
        "never_tracked": [satellite.id for satellite in tally.never_tracked],
        "without_orbit": [satellite.id for satellite in tally.without_orbit],
        "findings": [
            {
                "kind": finding.kind.value,
                "from_azimuth_deg": finding.from_azimuth_deg,
                "to_azimuth_deg": finding.to_azimuth_deg,
                "top_deg": finding.top_deg,
                "weaker_db": finding.weaker_db,
                "in_mask": finding not in assessment.surprises,
                "text": format_finding(finding),
            }
            for finding in assessment.findings.each
        ],
        "unknown": assessment.limits(),
        "orbits": setup.source() if setup.scene.orbits.satellites else None,
    }
    print_json(document)
