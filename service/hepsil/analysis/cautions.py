"""What must be said of a recommended change, beyond the figure that it gives."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from hepsil.analysis.changes import Change, lookup, objects
from hepsil.analysis.extract import devices
from hepsil.analysis.intervals import IntervalRange
from hepsil.analysis.model import Model
from hepsil.analysis.people import PEOPLE
from hepsil.analysis.probe import Probe
from hepsil.analysis.remedies import (
    IS_A_POSITION,
    human_errors,
    resists_detection,
)
from hepsil.analysis.schedules import (
    duration_field,
    interval_of,
    retimed,
    schedules,
    takes_devices_out,
)
from hepsil.analysis.wording import listing, owner_name
from hepsil.core.arithmetic import HOURS_PER_YEAR
from hepsil.core.display import figure
from hepsil.core.findings import Finding, Severity
from hepsil.core.jsontext import Json
from hepsil.core.method import Method
from hepsil.core.pointers import escape, segments
from hepsil.core.result import Result
from hepsil.core.run import Run
from hepsil.core.sources import BRIDGES_2023, OWN
from hepsil.plant.study import Study

# The longest that a device is left untested without a word, where no life is given.
CUSTOMARY_LIFE_HOURS = 87600.0
# A given PFD that would use less than this share of the limit in growing is only noted.
_MATERIAL_SHARE = 0.01
_OF_THE_MODEL_AS_IT_STANDS = ("target_missed", "differs_from_stated")
_FIGURE = re.compile(r"\d[\d.,]*(e[-+]?\d+)?")


@dataclass
class DesignFinding(Result):
    """A finding of a changed model. Its pointer leads into that model."""

    code: str
    severity: Severity
    message: str
    pointer: str


def _gist(finding: Finding | DesignFinding, at: str = "") -> tuple[str, ...]:
    """The same for one remark whose figures have moved."""
    words = _FIGURE.sub("", finding.message)
    return finding.code, finding.severity, finding.pointer.removeprefix(at), words


class Adviser:
    """Raises the findings of advice on the model at `at`. `lead` opens each message."""

    def __init__(self, run: Run, at: str, model: Model, known: Sequence[Finding]) -> None:
        self.run, self.at, self.model = run, at, model
        self.known = {_gist(finding, at) for finding in known}
        self.schedules = schedules(model.document)

    def _place(self, pointer: str) -> str:
        """In the request: the field itself, or the nearest thing that a change has not added."""
        while lookup(self.model.document, pointer.rpartition("/")[0]) is None or (
            pointer.rpartition("/")[2].isdigit() and lookup(self.model.document, pointer) is None
        ):
            pointer = pointer.rpartition("/")[0]
        return self.at + pointer

    def repeat(self, lead: str, findings: Sequence[Finding | DesignFinding]) -> None:
        """The warnings and violations of a changed model that the model itself does not have."""
        for f in findings:
            new = _gist(f) not in self.known
            if new and f.severity != "info" and f.code not in _OF_THE_MODEL_AS_IT_STANDS:
                self.run.find(f.code, self._place(f.pointer), f"{lead}: {f.message}", f.severity)

    def on_design(self, lead: str, changes: Sequence[Change]) -> None:
        """By comparing the two designs, since a change may replace a whole thing at once."""
        after = self.model.changed(changes)
        self._on_detection(lead, after)
        self._on_missions(lead, after)
        self._on_capabilities(lead, after)
        self.on_intervals(lead, changes)

    def _on_detection(self, lead: str, after: Json) -> None:
        stated = {
            (at.rpartition("/")[0], name): error.get("detection_failure")
            for at, name, error in human_errors(self.model.document)
        }
        for at, name, error in human_errors(after):
            before = stated.get((at.rpartition("/")[0], name))
            if error.get("detection_failure") in (None, 1, before):
                continue
            if resists_detection(name):
                doubt = f"Such an error resists detection ({BRIDGES_2023})."
            elif not IS_A_POSITION.search(name):
                doubt = "An alarm or a switch sees a valve or a bypass, but no wrong setting."
            else:
                continue
            message = f"{lead}, '{name}' is taken to be detected. {doubt} Show what would see it."
            self.run.find("detection_assumed", self._place(f"{at}/detection_failure"), message)

    def _on_capabilities(self, lead: str, after: Json) -> None:
        before = _equipment(self.model.document)
        for at, part in _equipment(after).items():
            had = before.get(at, {}).get("systematic_capability")
            if had is not None and part.get("systematic_capability") is None:
                message = (
                    f"{lead}, '{owner_name(after, at)}' states no systematic_capability in the "
                    f"place of {had}, so that check is skipped. Give one in the option."
                )
                self.run.find("capability_not_checked", self._place(at), message, "warning")

    def _on_missions(self, lead: str, after: Json) -> None:
        for at, node in objects(after):
            here, hours = f"{at}/mission_time_hours", node.get("mission_time_hours")
            if hours and hours < (before := lookup(self.model.document, here) or 0):
                message = (
                    f"{lead}, the mission is cut from {before:g} to {hours:g} hours. That counts "
                    "on every device in it being made as new so often, in no time. Plan that "
                    "overhaul, or keep the mission."
                )
                self.run.find("renewal_assumed", self.at + here, message)

    def on_intervals(self, lead: str, changes: Sequence[Change]) -> None:
        after = self.model.changed(changes)
        moved, testing = schedules(after), takes_devices_out(after)
        stretches, untimed = {}, {}
        for at, before in self.schedules.items():
            if at in testing:
                ratio = interval_of(moved[at]) / interval_of(before)
                if ratio > 1:
                    stretches[at] = ratio
                    self._on_life(lead, at, after, interval_of(moved[at]))
                field = duration_field(before)
                if ratio < 1 and before.get(field) is None:
                    untimed[at] = "tests come more often, and each is"
                elif before.get(field) and moved[at].get(field) is None:
                    untimed[at] = "the test's duration is left out, so it is"
        for at, why in untimed.items():
            field = duration_field(moved[at])
            hours = moved[at].get(field)
            message = (
                f"{lead}, {why} taken to need "
                f"{f'{hours:g} hours' if hours else 'no time'} in bypass. Give {field}."
            )
            self.run.find("test_time_assumed", f"{self.at}{at}/{field}", message)
        if stretches:
            self._on_given_pfds(lead, changes, stretches)

    def on_range(self, lead: str, name: str, found: IntervalRange) -> None:
        at = f"/tests/{escape(name)}"
        test = self.schedules[at]
        if found.longest_hours is None:
            return
        self.on_intervals(f"{lead} '{name}'", retimed(at, test, found.longest_hours))
        if test.get("duration_hours") is None and at in takes_devices_out(self.model.document):
            message = f"The range of '{name}' takes a test to need no time. Give duration_hours."
            self.run.find("test_time_assumed", f"{self.at}{at}/duration_hours", message, "info")
        if found.uneven:
            message = (
                f"What '{name}' does depends on the days that it shares with other tests. "
                "Within its range, calculate the interval that you choose."
            )
            self.run.find("uneven_interval_range", self.at + at, message)

    def _on_life(self, lead: str, at: str, after: Json, hours: float) -> None:
        """A subsystem checks a stated life against its interval; a study, against its mission."""
        tested = {owner_name(after, at): lookup(after, at)}
        if self.model.is_study:
            test = segments(at)[1]
            tested = {tag: d for tag, d in devices(after) if test in (d.get("tests") or ())}
            worn = [t for t, d in tested.items() if hours > (d.get("useful_life_hours") or hours)]
            if worn:
                message = (
                    f"{lead}, {listing(worn)} would go {hours / HOURS_PER_YEAR:.3g} years "
                    "untested, which is past useful_life_hours. Test sooner."
                )
                self.run.find("beyond_useful_life", self.at + at, message)
        unstated = [name for name, device in tested.items() if not device.get("useful_life_hours")]
        said = any(
            f.code == "beyond_useful_life" and f.message.startswith(lead) and at in f.pointer
            for f in self.run.findings
        )
        if unstated and hours > CUSTOMARY_LIFE_HOURS and not said:
            message = (
                f"{lead}, {listing(unstated) or 'a subsystem'} would go "
                f"{hours / HOURS_PER_YEAR:.3g} years untested. Many devices wear out in ten "
                f"({OWN}; unchecked). Test sooner, or give useful_life_hours."
            )
            self.run.find("beyond_useful_life", self.at + at, message)

    def _on_given_pfds(
        self, lead: str, changes: Sequence[Change], stretches: dict[str, float]
    ) -> None:
        model, changed = self.model, {change.pointer for change in changes}
        after = model.changed(changes)
        valid, probe, grown = model.valid(after), Probe(), dict[str, float]()
        if not (beside := list(_beside(valid, after, stretches))):
            return
        result = valid.evaluate(probe, "")
        for pointer, ratio in beside:
            if pointer in probe.readings and pointer not in changed:
                pfd = min(probe.readings[pointer].value * ratio, 1.0)
                grown[pointer] = max(pfd, grown.get(pointer, 0.0))
        if not grown:
            return
        alike = valid.evaluate(Probe(grown), "")
        share = max(goal.standing(alike).load - goal.standing(result).load for goal in model.goals)
        frozen = sorted(grown, key=grown.__getitem__, reverse=True)
        message = (
            f"{lead}, the given PFD of {listing(owner_name(after, each) for each in frozen)} stays "
            "as it is, though it holds for one interval. Stretched alike, the first would be about "
            f"{figure(grown[frozen[0]])}. Keep their own tests as they are, or give their rates."
        )
        severity: Severity = "warning" if share > _MATERIAL_SHARE else "info"
        self.run.find("given_pfd_frozen", self._place(frozen[0]), message, severity)


def _equipment(document: Json) -> dict[str, Json]:
    """By pointer, each device of a study and each subsystem of a SIF."""
    found = {at: node for at, node in objects(document) if "role" in node}
    return found | {f"/devices/{escape(tag)}": device for tag, device in devices(document)}


def _beside(
    model: Method, document: Json, stretches: dict[str, float]
) -> Iterator[tuple[str, float]]:
    """Where a PFD may be given for equipment beside a stretched test, with the stretch."""
    if isinstance(model, Study):
        fields = dict(devices(document))
        for function in model.functions.values():
            tags = function.devices()
            tests = {f"/tests/{escape(t)}" for tag in tags for t in fields[tag].get("tests") or ()}
            for at in tests & stretches.keys() if function.kind not in PEOPLE else ():
                constant = (tag for tag in tags if fields[tag].get("pfd") is not None)
                yield from ((model.place_of(tag, "pfd"), stretches[at]) for tag in constant)
    for at, node in objects(document):
        if node.get("method") == "sif" and node.get("mode", "low_demand") == "low_demand":
            own = [
                ratio for here, ratio in stretches.items() if here.startswith(f"{at}/subsystems/")
            ]
            for index in range(len(node["subsystems"])) if own else ():
                yield f"{at}/subsystems/{index}/pfd", max(own)
