"""Holding what a scenario claims for its layers against what is verified of them."""

import math
from itertools import combinations

from hepsil.core.arithmetic import at_most, below
from hepsil.core.display import figure
from hepsil.core.inputs import fold_tag
from hepsil.core.run import Run
from hepsil.core.tags import tags_in
from hepsil.one_plant.credits import Cause, Credit, Scenario
from hepsil.one_plant.demands import Demands
from hepsil.one_plant.names import name_key
from hepsil.one_plant.verified import Register, Verified

# A study's exact figure lies a little below that of the simplified equations for the same design.
_BETWEEN_MODELS = 1.05

_Counted = tuple[Credit, Verified, float]


def _source(verified: Verified) -> str:
    return f" in {source}" if (source := verified.calculation.source) else ""


def check_claims(scenario: Scenario, register: Register, demands: Demands) -> None:
    run, frequency = scenario.calculation.run, 0.0
    for cause in scenario.causes:
        counted = [
            found
            for credit in cause.credits
            if (found := _check_claim(run, credit, register, demands)) and credit.credited < 1
        ]
        _check_independence(run, cause, counted)
        lost = [pfd / credit.credited for credit, _, pfd in counted if credit.credited]
        frequency += cause.frequency * math.prod(lost)
    tolerable = scenario.result["tolerable_frequency_per_year"]
    if scenario.result["meets_target"] and not at_most(frequency, tolerable):
        message = (
            f"With its layers as verified, the scenario occurs {figure(frequency, tolerable)} "
            f"times a year, and misses its target of {figure(tolerable, digits=12)}."
        )
        run.find("target_missed", f"{scenario.at}/tolerable_frequency_per_year", message)


def _check_claim(run: Run, credit: Credit, register: Register, demands: Demands) -> _Counted | None:
    """The worst verification of a layer, if there is one, and the PFD that it leaves it."""
    sure, doubtful = register.named_by(credit)
    if not (sure or doubtful):
        if credit.kind == "sif" and register.by_name and not credit.nested:
            message = (
                f"Nothing here verifies '{credit.name}', so its PFD is taken as claimed. If one "
                "of these SIFs is meant, put its tag in the layer's name or uses."
            )
            run.find("claim_not_verified", credit.at, message, "info")
        return None
    rate = demands.on(credit)
    worst = max(sure or doubtful, key=lambda verified: verified.claimable(rate))
    pfd, claimed = worst.claimable(rate), credit.claimed
    # A study holds a layer that bears the very tag of one of its functions to that function.
    own = (
        worst.calculation.run is run
        and worst.is_function
        and fold_tag(worst.name) == fold_tag(credit.name)
    )
    if own or not below(claimed * (_BETWEEN_MODELS if credit.is_function else 1), pfd):
        return (credit, worst, credit.credited) if sure else None
    shown = figure(pfd, claimed)
    if worst.pfd is None:
        shown = (
            f"a PFH of {figure(worst.pfh_per_hour or 0.0)} per hour, as good as a PFD of {shown}"
        )
    found = (
        f"'{credit.name}' claims a PFD of {figure(claimed, pfd)}, but '{worst.name}' is verified "
        f"at {shown}{_source(worst)}."
    )
    # Where the name fits several trips and the claim beats them all, it is wrong whichever it is.
    if not sure and (
        len({verified.name for verified in doubtful}) == 1
        or not all(below(claimed, verified.claimable(rate)) for verified in doubtful)
    ):
        message = f"{found} If that is this layer, name it by that tag and claim no more."
        run.find("claim_not_verified", credit.at, message)
        return None
    message = f"{found} Claim no more than that, or improve the design."
    run.find("claim_exceeds_verified", credit.at, message)
    return credit, worst, max(pfd, credit.credited)


def _check_independence(run: Run, cause: Cause, counted: list[_Counted]) -> None:
    """A worksheet does not show what its SIFs are made of, and their register does."""
    failed = {tag for name in cause.request.get("uses", ()) for tag in tags_in(name)}
    for credit, verified, _ in (found for found in counted if not found[0].nested):
        for part in (part for part in verified.parts if part.is_among(failed)):
            harm = "weakens" if part.redundant else "defeats"
            message = (
                f"The cause '{cause.request['name']}' uses '{part.name}' of '{verified.name}', and "
                f"so {harm} that layer. State the plant as a study to see what credit is left."
            )
            run.find("not_independent", credit.at, message, "warning" if part.redundant else None)
    for (first, one, _), (second, other, _) in combinations(counted, 2):
        if first.is_function and second.is_function:
            continue
        both = f"'{first.name}' and '{second.name}'"
        if name_key(one.name) == name_key(other.name):
            message = f"{both} are both '{one.name}', which is credited twice. Remove one."
            run.find("not_independent", second.at, message)
        elif not (first.nested and second.nested):  # Then the LOPA itself sees what they share.
            tags = [tag for part in other.parts for tag in tags_in(part.name)]
            shared = {part.name: part for part in one.parts if part.is_among(tags)}
            product = first.credited * second.credited
            together = sum(part.pfd for part in shared.values())
            if below(product, together):
                message = (
                    f"{both} share '{', '.join(shared)}', which fails with {figure(together)}; "
                    f"multiplied, they claim {figure(product, together)}. State the plant as a "
                    "study, which counts a shared device once."
                )
                run.find("not_independent", second.at, message)
