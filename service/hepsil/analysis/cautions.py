"""What must be said of a recommended change, beyond the figure that it gives."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from hepsil.analysis.changes import Change, lookup, objects
from hepsil.analysis.extract import devices
from hepsil.analysis.model import Goal, Model
from hepsil.analysis.probe import Probe
from hepsil.analysis.remedies import (
    IS_A_POSITION,
    human_errors,
    resists_detection,
)
from hepsil.analysis.schedules import duration_field, interval_of, schedules, takes_devices_out
from hepsil.analysis.wording import listing, owner_name
from hepsil.core.arithmetic import HOURS_PER_YEAR
from hepsil.core.display import figure
from hepsil.core.findings import Finding, Severity
from hepsil.core.jsontext import Json
from hepsil.core.pointers import escape, segments
from hepsil.core.result import Result
from hepsil.core.run import Run
from hepsil.core.sources import BRIDGES_2023, OWN

# The longest that a device is left untested without a word, where no life is given.
CUSTOMARY_LIFE_HOURS = 87600.0
# A given PFD that would use less than this share of the limit in growing is only noted.
_MATERIAL_SHARE = 0.01


@dataclass
class DesignFinding(Result):
    """A finding of a changed model. Its pointer leads into that model."""

    code: str
    severity: Severity
    message: str
    pointer: str


class Adviser:
    """Raises the findings of advice on the model at `at`. `lead` opens each message."""

    def __init__(self, run: Run, at: str, model: Model, known: Sequence[Finding]) -> None:
        self.run, self.at, self.model = run, at, model
        self.known = {(f.code, f.severity, f.pointer.removeprefix(at)) for f in known}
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
            new = (f.code, f.severity, f.pointer) not in self.known
            if new and f.severity != "info" and f.code != "target_missed":
                self.run.find(f.code, self._place(f.pointer), f"{lead}: {f.message}", f.severity)

    def on_detection(self, lead: str, changes: Sequence[Change]) -> None:
        changed = {change.pointer for change in changes if change.value is not None}
        for at, name, _ in human_errors(self.model.document):
            if (here := f"{at}/detection_failure") not in changed:
                continue
            if resists_detection(name):
                doubt = f"Such an error resists detection ({BRIDGES_2023})."
            elif not IS_A_POSITION.search(name):
                doubt = "An alarm or a switch sees a valve or a bypass, but no wrong setting."
            else:
                continue
            message = f"{lead}, '{name}' is taken to be detected. {doubt} Show what would see it."
            self.run.find("detection_assumed", self.at + here, message)

    def on_intervals(self, lead: str, changes: Sequence[Change]) -> None:
        after = self.model.changed(changes)
        retimed, testing = schedules(after), takes_devices_out(after)
        stretches, untimed = {}, []
        for at, before in self.schedules.items():
            if at in testing:
                ratio = interval_of(retimed[at]) / interval_of(before)
                if ratio > 1:
                    stretches[at] = ratio
                    self._on_life(lead, at, after, interval_of(retimed[at]))
                elif ratio < 1 and before.get(duration_field(before)) is None:
                    untimed.append(at)
        for at in untimed:
            field = duration_field(retimed[at])
            hours = retimed[at].get(field)
            message = (
                f"{lead}, tests come more often, and each is taken to need "
                f"{f'{hours:g} hours' if hours else 'no time'} in bypass. Give {field}."
            )
            self.run.find("test_time_assumed", f"{self.at}{at}/{field}", message)
        if stretches:
            self._on_given_pfds(lead, changes, stretches)

    def _on_life(self, lead: str, at: str, after: Json, hours: float) -> None:
        """A life that is stated, the model checks for itself."""
        tested = {owner_name(after, at): lookup(after, at)}
        if self.model.is_study:
            test = segments(at)[1]
            tested = {tag: d for tag, d in devices(after) if test in (d.get("tests") or ())}
        unstated = [name for name, device in tested.items() if not device.get("useful_life_hours")]
        if unstated and hours > CUSTOMARY_LIFE_HOURS:
            message = (
                f"{lead}, {listing(unstated) or 'a subsystem'} would go "
                f"{hours / HOURS_PER_YEAR:.3g} years untested. Many devices wear out in ten "
                f"({OWN}; unchecked). Test sooner, or give useful_life_hours."
            )
            self.run.find("beyond_useful_life", self.at + at, message)

    def _given_pfds(self, goal: Goal, part: Json, stretched: str) -> Iterator[str]:
        """The pointers of the given PFDs of equipment that works beside a stretched test."""
        if self.model.is_study:
            kinds = {function["kind"] for function in (part.get("functions") or {}).values()}
            if goal.measure == "pfd" and kinds.isdisjoint(("human", "alarm", "loto")):
                for tag, device in part["devices"].items():
                    own, kind = device.get("pfd") is not None, device.get("type")
                    place = (
                        f"/devices/{escape(tag)}" if own else f"/device_types/{escape(kind or '')}"
                    )
                    yield f"{place}/pfd"
            return
        for at, node in objects(part):
            if stretched.startswith(f"{at}/subsystems/") and goal.measure != "pfh_per_hour":
                yield from (f"{at}/subsystems/{i}/pfd" for i in range(len(node["subsystems"])))

    def _on_given_pfds(
        self, lead: str, changes: Sequence[Change], stretches: dict[str, float]
    ) -> None:
        model, changed = self.model, {change.pointer for change in changes}
        probe = Probe()
        model.valid(model.changed(changes)).evaluate(probe, "")
        growth: dict[str, tuple[float, float]] = {}
        for at, ratio in stretches.items():
            for goal in model.reach([Change(at, None)]):
                for pointer in self._given_pfds(goal, model.part([goal], changes), at):
                    if pointer in probe.readings and pointer not in changed:
                        pfd = probe.readings[pointer].value
                        # In a LOPA the limit is a frequency, so only the stretch can be judged.
                        share = (ratio - 1) * (pfd / goal.limit if goal.measure == "pfd" else 1)
                        growth[pointer] = max(growth.get(pointer, (0, 0)), (share, pfd * ratio))
        if growth:
            frozen = sorted(growth, key=growth.__getitem__, reverse=True)
            (share, grown), names = (
                growth[frozen[0]],
                [owner_name(model.document, p) for p in frozen],
            )
            message = (
                f"{lead}, the given PFD of {listing(names)} stays as it is, though it holds for "
                f"one interval. Stretched alike, the first would be about {figure(min(grown, 1))}. "
                "Keep their own tests as they are, or give their failure rates."
            )
            material = sum(share for share, _ in growth.values()) if not model.is_study else share
            severity: Severity = "warning" if material > _MATERIAL_SHARE else "info"
            self.run.find("given_pfd_frozen", self._place(frozen[0]), message, severity)
