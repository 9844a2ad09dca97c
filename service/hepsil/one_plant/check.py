"""Adding to separate answers what shows only when they are read together."""

from collections.abc import Sequence

import msgspec

from hepsil.core.jsontext import Json
from hepsil.one_plant.causes import check_split_scenarios
from hepsil.one_plant.claims import check_claims
from hepsil.one_plant.credits import Calculation, scenarios_of
from hepsil.one_plant.demands import Demands
from hepsil.one_plant.verified import Register


def as_one_plant(
    requests: Sequence[Json], answers: Sequence[Json], sources: Sequence[str] = ()
) -> None:
    """Add to each answer's findings, and so to its outcome. `sources` names each one's file."""
    triples = zip(sources or [""] * len(requests), requests, answers, strict=True)
    answered = [
        (Calculation(source, request, answer["result"], answer["findings"]), answer)
        for source, request, answer in triples
        if "result" in answer
    ]
    calculations = [calculation for calculation, _ in answered]
    scenarios = [scenario for each in calculations for scenario in scenarios_of(each)]
    register = Register(calculations, scenarios)
    demands = Demands(scenarios, register)
    check_split_scenarios([(each, check_claims(each, register, demands)) for each in scenarios])
    demands.check()
    for calculation, answer in answered:
        findings = calculation.run.findings
        answer["findings"] += msgspec.to_builtins(findings)
        if answer["outcome"] != "misses_target" and any(
            f.severity == "violation" for f in findings
        ):
            answer["outcome"] = "violation"
