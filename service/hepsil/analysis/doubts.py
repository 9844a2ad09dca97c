"""The doubts of an assessor, each as the changes that it makes throughout a model."""

import math
from collections.abc import Iterator
from functools import cached_property
from typing import Any, NamedTuple

from hepsil.analysis.cautious import CautiousValues
from hepsil.analysis.changes import Change, objects
from hepsil.analysis.extract import devices
from hepsil.analysis.model import Goal, Model, TargetStanding
from hepsil.analysis.people import LEVELS, PEOPLE, level_of, multipliers
from hepsil.analysis.probe import Probe
from hepsil.analysis.schedules import interval_of
from hepsil.core.arithmetic import below
from hepsil.core.jsontext import Json
from hepsil.core.pointers import escape
from hepsil.hardware.common_cause import SCALING
from hepsil.hardware.fields import HardwareFields
from hepsil.human import baseline
from hepsil.plant.parts import VotedPart, tags_in
from hepsil.plant.study import Study

_DEFAULT_MTTR_HOURS = HardwareFields.model_fields["mttr_hours"].default


class Supposition(NamedTuple):
    name: str
    cautious_value: str
    """The field of `CautiousValues` that it rests on."""
    description: str
    changes: list[Change]


def scaling_factor(table: str, vote: str) -> float:
    """A table's factor for beta. Past its end, that of its largest vote of the same tolerance.

    >>> scaling_factor("pds", "2oo3"), scaling_factor("pds", "7oo8"), scaling_factor("pds", "2oo2")
    (2.0, 4.5, 1.0)
    """
    m, n = (int(number) for number in vote.removesuffix("D").split("oo"))
    factors = SCALING.get(table, {})
    smaller = (f"{m - fewer}oo{n - fewer}" for fewer in range(m))
    return next((factors[each] for each in smaller if each in factors), 1.0)


class Doubter:
    def __init__(self, model: Model, start: list[TargetStanding], cautious: CautiousValues) -> None:
        self.model, self.cautious = model, cautious
        self.start = dict(zip(model.goals, start, strict=True))
        self.objects = list(objects(model.document))
        self.subsystems = [(at, x) for at, x in self.objects if x.get("proof_test_interval_hours")]

    def suppositions(self) -> list[Supposition]:
        """Those that find something to change."""
        cautious, levels = self.cautious, self.cautious.dependence_levels
        more = "one level" if levels == 1 else f"{levels} levels"
        factors = ", ".join(f"{f.replace('_', ' ')} ×{m:g}" for f, m in self._site.items())
        missed = 100 * cautious.comparison_failure
        every = [
            Supposition(
                "imperfect_proof_test",
                "proof_test_coverage",
                f"No test reveals more than {100 * cautious.proof_test_coverage:g}% of hidden "
                "failures.",
                list(self._imperfect_tests()),
            ),
            Supposition(
                "scaled_beta",
                "beta_scaling",
                "Common cause is likelier in a vote such as 2oo3 than in a pair.",
                list(self._scaled_betas()),
            ),
            Supposition(
                "comparison_can_miss",
                "comparison_failure",
                f"A comparison of channels misses {missed:g}% of errors.",
                list(self._comparisons()),
            ),
            Supposition(
                "more_dependence",
                "dependence_levels",
                f"Errors depend on one another {more} more than is stated.",
                [change for change in self._dependences() if not self._flatters(change)],
            ),
            Supposition(
                "detected_failures_do_not_trip",
                "trips_on_detected_failure",
                "A detected failure raises an alarm, but does not trip the process.",
                list(self._trips()),
            ),
            Supposition(
                "slow_repair",
                "mttr_hours",
                f"A repair whose time is not stated takes {cautious.mttr_hours:g} hours.",
                list(self._repairs()),
            ),
            Supposition(
                "normal_site_factors",
                "site_factors",
                f"The site's human factors are no better than: {factors}.",
                list(self._site_factors()),
            ),
        ]
        return [supposition for supposition in every if supposition.changes]

    @cached_property
    def _probe(self) -> Probe:
        probe = Probe()
        self.model.given.evaluate(probe, "")
        return probe

    def _number(self, given: Any, at: str, unread: float) -> float:
        """The point value of what may be a distribution or a nested calculation."""
        if isinstance(given, dict):
            reading = self._probe.readings.get(at)
            return reading.value if reading else unread
        return unread if given is None else float(given)

    def _things(self, *sections: str) -> Iterator[tuple[str, Json]]:
        """The entries of a study's sections; none for another model."""
        for section in sections if self.model.is_study else ():
            for name, thing in (self.model.document.get(section) or {}).items():
                yield f"/{section}/{escape(name)}", thing

    def _imperfect_tests(self) -> Iterator[Change]:
        most = self.cautious.proof_test_coverage
        for at, node in self.subsystems:
            if (coverage := node.get("proof_test_coverage", 1.0)) > most:
                yield Change(f"{at}/proof_test_coverage", most)
            yield from self._longer_mission(at, node, [(coverage, interval_of(node))])
            if (node.get("partial_test") or {}).get("coverage", 0.0) > most:
                yield Change(f"{at}/partial_test/coverage", most)
            if node.get("model") == "kosmowski" and most < 1:  # It knows only perfect tests.
                yield Change(f"{at}/model", "iec_61508")
        for at, event in self.objects:
            tested, here = event.get("method") == "periodic-test", f"{at}/coverage"
            if tested and self._number(event.get("coverage"), here, 1.0) > most:
                yield Change(here, most)
        study, tests = self.model.document, []
        for at, device in self._things("device_types", "devices"):
            for test, given in (device.get("tests") or {}).items():
                coverage = self._number(given, here := f"{at}/tests/{escape(test)}", 0.0)
                tests.append((coverage, interval_of(study["tests"][test])))
                if coverage > most:
                    yield Change(here, most)
        yield from self._longer_mission("", study, tests)

    def _longer_mission(
        self, at: str, node: Json, tests: list[tuple[float, float]]
    ) -> Iterator[Change]:
        """`tests` are coverages with their intervals. Beside a perfect test, a mission makes no
        claim of how long the rest stays; and one that ends with a test makes that test perfect."""
        mission, least = node.get("mission_time_hours") or 0.0, self.cautious.mission_time_hours
        perfect = any(coverage == 1 or hours >= mission for coverage, hours in tests)
        if perfect and mission < least and self.cautious.proof_test_coverage < 1:
            # Whole intervals, since a part of one would lower the average.
            longest = max(hours for _, hours in tests)
            yield Change(f"{at}/mission_time_hours", math.ceil(least / longest) * longest)

    def _scaled_betas(self) -> Iterator[Change]:
        table = self.cautious.beta_scaling
        for at, node in self.subsystems:
            given, factor = node.get("beta_scaling", "none"), scaling_factor(table, node["vote"])
            taken = scaling_factor(given, node["vote"]) if isinstance(given, str) else given
            if factor > max(taken, 1.0):
                yield Change(f"{at}/beta_scaling", factor)
        study, voting = self.model.given, dict[str, list[VotedPart]]()
        for function in study.functions.values() if isinstance(study, Study) else ():
            for part, _, _ in function.parts():
                if isinstance(part, VotedPart):
                    for tag in set(tags_in(part)):
                        voting.setdefault(tag, []).append(part)
        for at, group in self._things("common_causes"):
            members, factor = set(group["devices"]), 1.0
            for vote in (vote for tag in members for vote in voting.get(tag, ())):
                if sum(not members.isdisjoint(tags_in(branch)) for branch in vote.of) > 1:
                    factor = max(factor, scaling_factor(table, vote.vote))
            for field in ("beta", "beta_d") if factor > 1 else ():
                if beta := self._number(group.get(field), f"{at}/{field}", 0.0):
                    yield Change(f"{at}/{field}", min(1.0, beta * factor))

    def _comparisons(self) -> Iterator[Change]:
        least = self.cautious.comparison_failure
        for at, node in self.objects:
            given, here = node.get("comparison_failure"), f"{at}/comparison_failure"
            if self._number(given, here, 0.0 if node.get("comparison_checking") else 1.0) < least:
                yield Change(here, least)

    def _dependences(self) -> Iterator[Change]:
        places = {
            at: node["dependence"]
            for at, node in self.objects
            # The first step of a chain has nothing to depend on.
            if node.get("dependence") is not None and not at.endswith("/steps/0")
        }
        for at, cause in self.objects:
            # A person who follows another is taken as independent unless the layer says otherwise.
            after_person = cause.get("hep") is not None
            for index, layer in enumerate(cause.get("layers") or ()):
                if isinstance(layer, dict) and layer["kind"] in PEOPLE:
                    if after_person:
                        places.setdefault(f"{at}/layers/{index}", "zero")
                    after_person = True
        for at, given in places.items():
            level = level_of(given)
            if (raised := min(level + self.cautious.dependence_levels, len(LEVELS) - 1)) > level:
                yield Change(f"{at}/dependence", LEVELS[raised])

    def _flatters(self, change: Change) -> bool:
        """Where one error is enough, dependence lowers the figure, and must not offset a doubt."""

        def compared(goal: Goal) -> tuple[bool, bool]:
            (standing,), before = self.model.tried([goal], [change]), self.start[goal].value
            after = before if standing is None else standing.value
            return below(before, after), below(after, before)

        lowers = False
        for higher, lower in map(compared, self.model.reach([change])):
            if higher:
                return False
            lowers |= lower
        return lowers

    def _trips(self) -> Iterator[Change]:
        """This bears on a PFH alone. A SIF takes the trip for granted; a study does not."""
        for at, owner in () if self.cautious.trips_on_detected_failure else self.objects:
            if owner.get("mode") in ("high_demand", "continuous"):
                for here, node in objects(owner, at):
                    given = node.get("trips_on_detected_failure")
                    if given or (given is None and node.get("method") == "sif"):
                        yield Change(f"{here}/trips_on_detected_failure", False)

    def _repairs(self) -> Iterator[Change]:
        hours, places = self.cautious.mttr_hours, list(self.subsystems)
        for tag, device in devices(self.model.document):
            if device.get("pfd") is None:
                places.append((f"/devices/{escape(tag)}", device))
        for at, node in places if hours > _DEFAULT_MTTR_HOURS else ():
            if node.get("mttr_hours") is None:
                yield Change(f"{at}/mttr_hours", hours)

    @cached_property
    def _site(self) -> dict[str, float]:
        ratings: dict[str, Any] = self.cautious.site_factors
        return {name: baseline.TABLE[name].get(level, level) for name, level in ratings.items()}

    def _site_factors(self) -> Iterator[Change]:
        for at, node in self.objects:
            for here, factor, multiplier in multipliers(at, node):
                if multiplier < self._site.get(factor, 0.0):
                    yield Change(here, self._site[factor])
