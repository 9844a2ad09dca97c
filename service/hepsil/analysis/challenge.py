"""The challenge method."""

import math
from dataclasses import dataclass
from typing import Annotated, Any, ClassVar, Literal, Self

from pydantic import Field, model_validator

from hepsil.analysis.cautious import CAUTIOUS_VALUES, CUSTOMARY, SOURCES, CautiousValues
from hepsil.analysis.changes import Change
from hepsil.analysis.doubts import Doubter, Supposition
from hepsil.analysis.margins import Margin, Margins
from hepsil.analysis.model import Judged, Model, TargetStanding, need_target, worst
from hepsil.analysis.wording import listing
from hepsil.core.display import figure, label
from hepsil.core.errors import InvalidInputError
from hepsil.core.inputs import WHOLE
from hepsil.core.method import Method
from hepsil.core.result import Result
from hepsil.core.run import Run


@dataclass
class Doubt(Result):
    """One kind of optimism, taken out everywhere in the model at once."""

    name: str
    description: str
    """What is supposed, as a sentence."""
    source: str
    changes: list[Change]
    """Apply these to the model and resubmit it to get `value`."""
    value: float | None
    """Null where the changed model cannot be calculated; the target then counts as missed."""
    meets_target: bool
    """In a study, every target."""
    target: str | None
    """In a study, the function or scenario that then stands worst, whose figure `value` is."""
    lost: list[TargetStanding]
    """The targets that are met as the model stands, and missed under this doubt."""


@dataclass
class ChallengeResult(Result):
    robust: bool
    """Whether the model has no violation, and meets its target as it stands and in each doubt."""
    meets_target: bool
    """As the model stands. In a study, every target."""
    measure: str
    value: float
    limit: float
    """For a SIL, the top of its band."""
    target: str | None
    """In a study, the function or scenario that stands worst, whose figure `value` is."""
    doubts: list[Doubt]
    """Those that apply to the model, the most harmful first."""
    all_doubts: Doubt | None
    """Every doubt at once, where there are several. It has no bearing on `robust`."""
    margins: list[Margin]
    """Least factor first."""
    without_break_even: list[str]
    """Pointers to the inputs that cannot turn the verdict alone, whatever their value. Where
    `max_margins` cuts the list short, some may be left out."""


class Challenge(Method):
    """What the verdict of a SIF, a LOPA or a study rests on.

    Recalculates each optimistic default or credit at a customary cautious value, and finds for
    each input the value at which the target is lost.
    """

    catalogs = (CAUTIOUS_VALUES,)
    example: ClassVar[dict[str, Any]] = {
        "model": {
            "method": "sif",
            "target": {"sil": 2},
            "subsystems": [
                {"name": "transmitter", "role": "sensor", "pfd": 0.0005},
                {"name": "safety PLC", "role": "logic_solver", "pfd": 0.0001},
                {
                    "name": "valve",
                    "role": "final_element",
                    "vote": "1oo1",
                    "lambda_du_per_hour": 1.2e-6,
                    "proof_test_interval_hours": 8760,
                },
            ],
            "human_errors": [{"name": "left in bypass", "hep": 0.02, "detection_failure": 0.1}],
        }
    }

    method: Literal["challenge"]
    model: Judged
    cautious_values: CautiousValues | None = None
    """Your own, in the place of those of the catalog `cautious-values`."""
    max_margins: Annotated[int, Field(ge=0, le=1_000_000), WHOLE] = 200
    """How many of the least margins to list. 0 skips their search, which is most of the work."""

    @model_validator(mode="after")
    def _rules(self) -> Self:
        need_target(self.model, "there must be a verdict to challenge")
        return self

    def _source(self, supposition: Supposition) -> tuple[str, str]:
        field = supposition.cautious_value
        own = self.cautious_values is not None and field in self.cautious_values.model_fields_set
        return ("your cautious_values", "own") if own else SOURCES[field]

    def evaluate(self, run: Run, at: str) -> ChallengeResult:
        run.spend(math.inf)
        run.defaults(self, at)
        cautious, here = self.cautious_values or CUSTOMARY, f"{at}/model"
        result, model = self.model.evaluate(run, here), Model(self.model)
        start = [goal.standing(result) for goal in model.goals]
        sound = not any(f.severity == "violation" for f in run.findings)
        run.defaults(cautious, f"{at}/cautious_values")
        supposed = Doubter(model, start, cautious).suppositions()
        if unchecked := [s.cautious_value for s in supposed if self._source(s)[1] == "unchecked"]:
            message = (
                f"These of the table '{CAUTIOUS_VALUES.name}' are customary, and were checked "
                f"against no source: {', '.join(unchecked)}. Give your own in cautious_values."
            )
            run.find("unchecked_table", f"{at}/cautious_values", message, "info")

        if not supposed:
            message = "No doubt applies to this model, so robust says little. Read the margins."
            run.find("nothing_to_doubt", here, message)

        tried = [
            _try(run, here, model, start, s.name, s.description, self._source(s)[0], s.changes)
            for s in supposed
        ]
        doubts = [doubt for _, doubt in sorted(tried, key=lambda pair: pair[0], reverse=True)]
        for doubt in doubts:
            _report(run, here, doubt)
        together = None
        if len(supposed) > 1:
            changes = [change for supposition in supposed for change in supposition.changes]
            _, together = _try(run, here, model, start, "all", "Every doubt holds.", "", changes)

        margins = Margins(model, start, self.max_margins) if self.max_margins else None
        now = worst(start)
        return ChallengeResult(
            robust=sound and now.meets_target and all(doubt.meets_target for doubt in doubts),
            meets_target=now.meets_target,
            measure=now.measure,
            value=now.value,
            limit=now.limit,
            target=now.name,
            doubts=doubts,
            all_doubts=together,
            margins=margins.least(here) if margins else [],
            without_break_even=margins.without_break_even(here) if margins else [],
        )


def _try(
    run: Run,
    at: str,
    model: Model,
    start: list[TargetStanding],
    name: str,
    description: str,
    source: str,
    changes: list[Change],
) -> tuple[tuple[int, float], Doubt]:
    """The harm that a doubt does, and the doubt."""
    try:
        after = model.standings(model.goals, changes)
    except InvalidInputError as error:
        run.find("figure_not_available", at, f"{description} That cannot be calculated. {error}")
        return (0, math.inf), Doubt(name, description, source, changes, None, False, None, [])
    lost = [b for a, b in zip(start, after, strict=True) if a.meets_target and not b.meets_target]
    lost.sort(key=lambda standing: -standing.load)
    now, rule = worst(after), "rule: the steps above, with the doubt's changes made"
    inputs = (
        {"changes": len(changes), "target": now.name} if now.name else {"changes": len(changes)}
    )
    run.step(at, f"{label(now.measure)} in doubt: {description}", rule, inputs, now.value, source)
    doubt = Doubt(name, description, source, changes, now.value, now.meets_target, now.name, lost)
    return (len(lost), now.load), doubt


def _report(run: Run, at: str, doubt: Doubt) -> None:
    if doubt.lost:
        first = doubt.lost[0]
        which = f"of {names} " if (names := listing(each.name for each in doubt.lost)) else ""
        effect = f"the target {which}is lost, at {figure(first.value, first.limit)}"
        effect += f" against {figure(first.limit, digits=12)}"
    elif doubt.value is None:
        effect = "the target cannot be shown to hold"
    else:
        return
    supposed = doubt.description[0].lower() + doubt.description[1:-1]
    message = f"If {supposed}, {effect}. Show evidence for what is claimed, or add margin."
    run.find("target_in_doubt", at + doubt.changes[0].pointer, message)
