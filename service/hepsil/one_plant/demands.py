"""The demands on each layer, added up over every scenario that credits it."""

from collections import defaultdict
from collections.abc import Hashable
from dataclasses import dataclass, field

from hepsil.core.arithmetic import at_most
from hepsil.core.display import figure
from hepsil.core.tags import tags_in
from hepsil.one_plant.credits import Credit, Scenario
from hepsil.one_plant.names import name_key
from hepsil.one_plant.verified import Register, Verified


@dataclass
class _Load:
    per_year: float = 0.0
    verified: list[Verified] = field(default_factory=list)
    credited: dict[int, tuple[Scenario, Credit]] = field(default_factory=dict)
    """The first place in each scenario."""


class Demands:
    def __init__(self, scenarios: list[Scenario], register: Register) -> None:
        self._register = register
        self._loads: dict[Hashable, _Load] = defaultdict(_Load)
        counted, stated = set(), dict[tuple[str, str, int], float]()
        # A worksheet that restates a study's cause adds only what it has more of.
        for scenario in sorted(scenarios, key=lambda scenario: not scenario.at):
            calculation = scenario.calculation
            for cause, credit in ((c, credit) for c in scenario.causes for credit in c.credits):
                load = self._load(credit)
                key = name_key(scenario.name), name_key(cause.request["name"]), id(load)
                if scenario.at:
                    stated[key] = credit.demands
                if not credit.is_function:
                    load.per_year += max(
                        credit.demands - (0 if scenario.at else stated.pop(key, 0)), 0
                    )
                elif (id(calculation), credit.name) not in counted:
                    counted.add((id(calculation), credit.name))
                    function = calculation.result["functions"][credit.name]
                    load.per_year += function["demands_per_year"]
                if credit.credited < 1:
                    load.credited.setdefault(id(scenario), (scenario, credit))

    def _load(self, credit: Credit) -> _Load:
        """A layer is known by what verifies it, or else by its tags, or else by its name."""
        sure, _ = self._register.named_by(credit)
        if sure:
            load = self._loads[name_key(sure[0].name)]
            load.verified = sure
            return load
        tags = tags_in(credit.name) or [tag for name in credit.uses for tag in tags_in(name)]
        return self._loads[
            (credit.kind, frozenset(tag[1:] for tag in tags)) if tags else name_key(credit.name)
        ]

    def on(self, credit: Credit) -> float:
        return self._load(credit).per_year

    def check(self) -> None:
        for load in self._loads.values():
            if load.credited and not at_most(load.per_year, 1.0):
                _warn(load)


def _said_already(places: list[tuple[Scenario, Credit]]) -> bool:
    calculation, first = places[0][0].calculation, places[0][1]
    return all(scenario.calculation is calculation for scenario, _ in places) and any(
        finding["code"] == "high_demand_on_layer" and f"'{first.name}'" in finding["message"]
        for finding in calculation.findings
    )


def _warn(load: _Load) -> None:
    places = list(load.credited.values())
    first, count = places[0][1], len(places)
    name = load.verified[0].name if load.verified else first.name
    over = f" over {count} scenarios" if count > 1 else ""
    message = f"'{name}' is demanded {figure(load.per_year)} times a year{over}"
    unsure = False
    if load.verified and all(verified.pfh_per_hour is not None for verified in load.verified):
        stated = min(verified.demands_per_year or load.per_year for verified in load.verified)
        if at_most(load.per_year, stated) or all(credit.is_function for _, credit in places):
            return
        message += f", but is verified for {figure(stated)}. Verify it for the whole rate."
    elif _said_already(places):
        return
    else:
        message += ", and a PFD holds only in low demand. Assess it by its failure rate."
        if not (load.verified or any(map(tags_in, (first.name, *first.uses)))):
            message += " If these are different layers of one name, give each its tag."
            unsure = first.kind != "sif"  # Many a plant has fifty of "relief valve".
    for scenario, credit in places:
        run = scenario.calculation.run
        run.find("high_demand_on_layer", credit.at, message, "info" if unsure else None)
