"""Adding up the causes of a scenario that stands in several places."""

from collections import defaultdict

from hepsil.core.arithmetic import at_most
from hepsil.core.display import figure
from hepsil.one_plant.credits import Scenario
from hepsil.one_plant.names import name_key

_CODE = "missed_with_other_causes"


def check_split_scenarios(frequencies: list[tuple[Scenario, list[float]]]) -> None:
    """Each scenario comes with the frequencies of its causes, as verified."""
    by_name = defaultdict(list)
    for scenario, causes in frequencies:
        if scenario.name:
            project = scenario.calculation.request.get("project")
            by_name[project, name_key(scenario.name)].append((scenario, causes))
    for places in (places for places in by_name.values() if len(places) > 1):
        worst: dict[str, float] = defaultdict(float)  # A cause that is restated counts once.
        for scenario, causes in places:
            for cause, frequency in zip(scenario.causes, causes, strict=True):
                name = name_key(cause.request["name"])
                worst[name] = max(worst[name], frequency)
        total = sum(worst.values())
        for scenario, causes in places:
            tolerable = scenario.result["tolerable_frequency_per_year"]
            said = any(finding["code"] == _CODE for finding in scenario.calculation.findings)
            own = {name_key(cause.request["name"]) for cause in scenario.causes}
            if said or tolerable is None or len(own) == len(worst):
                continue
            if at_most(sum(causes), tolerable) and not at_most(total, tolerable):
                message = (
                    f"'{scenario.name}' stands {len(places)} times, with other causes. Together "
                    f"they give {figure(total, tolerable)} a year, and miss its target of "
                    f"{figure(tolerable, digits=12)}. Join them, or give each its own name."
                )
                at = f"{scenario.at}/tolerable_frequency_per_year"
                scenario.calculation.run.find(_CODE, at, message)
