"""The longest proof-test interval at which a SIF still meets its target."""

import math
from dataclasses import dataclass
from typing import Any, Literal

from hepsil.analysis.changes import Change, Model, Trial
from hepsil.core.bands import PFD_BOUNDS, PFH_BOUNDS, sil_of
from hepsil.core.inputs import present
from hepsil.core.result import Result
from hepsil.hardware.fields import MAX_HOURS
from hepsil.protection.sif.result import SifResult
from hepsil.protection.sif.verification import Sif

Limit = Literal[
    "target",
    "mission_time",
    "human_error",
    "architecture",
    "systematic_capability",
    "other_contributions",
    "no_failure_rates",
]


@dataclass
class LongestInterval(Result):
    """One interval, in whole hours, for every subsystem that is given by failure rates."""

    hours: float | None
    """Null where no interval meets the target."""
    limited_by: Limit
    """What keeps it from being longer, or why there is none."""
    value: float | None
    changes: list[Change]


def retimed(at: str, hardware: dict[str, Any], hours: float) -> list[Change]:
    """The changes that move a subsystem to another interval, keeping its stagger."""
    changes = [Change(f"{at}/proof_test_interval_hours", hours)]
    if offsets := hardware.get("test_offsets_hours"):
        scale = hours / hardware["proof_test_interval_hours"]
        changes.append(Change(f"{at}/test_offsets_hours", [offset * scale for offset in offsets]))
    if (partial := hardware.get("partial_test")) and partial["interval_hours"] >= hours:
        changes.append(Change(f"{at}/partial_test", None))
    return changes


def longest_interval(sif: Sif, result: SifResult, model: Model) -> LongestInterval:
    places = {}
    for index, subsystem in enumerate(sif.subsystems):
        given = model.document["subsystems"][index]
        if subsystem.hardware() is subsystem:
            places[f"/subsystems/{index}"] = given
        elif subsystem.hardware() is not None:
            places[f"/subsystems/{index}/pfd"] = given["pfd"]
    human, bounds = result.pfd_human, PFD_BOUNDS
    if result.pfh_human_per_hour is not None:
        human, bounds = result.pfh_human_per_hour, PFH_BOUNDS
    if not present(sif.target).is_met(human, sil_of(human, bounds)):
        return LongestInterval(None, "human_error", None, [])
    required = present(sif.target).required_sil()
    if result.sil_by_architecture is not None and result.sil_by_architecture < required:
        return LongestInterval(None, "architecture", None, [])
    if result.sil_by_capability is not None and result.sil_by_capability < required:
        return LongestInterval(None, "systematic_capability", None, [])
    if not places:
        return LongestInterval(None, "no_failure_rates", None, [])

    def changes(hours: int) -> list[Change]:
        return [c for at, hardware in places.items() for c in retimed(at, hardware, float(hours))]

    def passing(hours: int) -> Trial | None:
        trial = model.trial_or_none(changes(hours))
        return trial if trial and trial.meets_target else None

    longest = max(1, int(min(h.get("mission_time_hours") or MAX_HOURS for h in places.values())))
    # Halve until one passes, since a very short interval is costly to evaluate. Then bisect.
    good, bad = longest, longest + 1
    while not (best := passing(good)):
        if good == 1:
            return LongestInterval(None, "other_contributions", None, [])
        good, bad = math.ceil(good / 2), good
    while bad - good > 1:
        middle = (good + bad) // 2
        if trial := passing(middle):
            good, best = middle, trial
        else:
            bad = middle
    limit: Limit = "mission_time" if good == longest else "target"
    return LongestInterval(float(good), limit, best.value, changes(good))
