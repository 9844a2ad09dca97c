"""Holding what a scenario claims for its layers against what is verified of them."""

import math

from hepsil.core.arithmetic import at_most, below
from hepsil.core.display import figure
from hepsil.core.inputs import fold_tag
from hepsil.core.run import Run
from hepsil.one_plant.credits import Credit, Scenario
from hepsil.one_plant.demands import Demands
from hepsil.one_plant.independence import Counted, check_independence
from hepsil.one_plant.verified import Register, Verified

# A study's exact figure lies a little below that of the simplified equations for the same design.
_BETWEEN_MODELS = 1.05


def _source(verified: Verified) -> str:
    return f" in {source}" if (source := verified.calculation.source) else ""


def check_claims(scenario: Scenario, register: Register, demands: Demands) -> list[float]:
    """Gives the frequency of each cause, with its layers as verified."""
    run, frequencies = scenario.calculation.run, []
    for cause in scenario.causes:
        layers = [_check_claim(run, credit, register, demands) for credit in cause.credits]
        counted = [layer for layer in layers if layer.credit.credited < 1]
        lost = [layer.pfd / layer.credit.credited for layer in counted if layer.credit.credited]
        shared = check_independence(run, cause, counted)
        frequencies.append(cause.frequency * math.prod(lost) * shared)
    frequency = sum(frequencies)
    tolerable = scenario.result["tolerable_frequency_per_year"]
    if scenario.result["meets_target"] and not at_most(frequency, tolerable):
        message = (
            f"With its layers as verified, the scenario occurs {figure(frequency, tolerable)} "
            f"times a year, and misses its target of {figure(tolerable, digits=12)}."
        )
        run.find("target_missed", f"{scenario.at}/tolerable_frequency_per_year", message)
    return frequencies


def _check_claim(run: Run, credit: Credit, register: Register, demands: Demands) -> Counted:
    unverified = Counted(credit, [], credit.credited)
    sure, doubtful = register.named_by(credit)
    if not (sure or doubtful):
        if credit.kind == "sif" and register.by_name and not credit.nested:
            message = (
                f"Nothing here verifies '{credit.name}', so its PFD is taken as claimed. If one "
                "of these SIFs is meant, put its tag in the layer's name or uses."
            )
            run.find("claim_not_verified", credit.at, message, "info")
        return unverified
    rate = demands.on(credit)
    ranked = sorted(sure or doubtful, key=lambda verified: -verified.claimable(rate))
    worst = ranked[0]
    pfd, claimed = worst.claimable(rate), credit.claimed
    # A study holds a layer that bears the very tag of one of its functions to that function.
    own = (
        worst.calculation.run is run
        and worst.is_function
        and fold_tag(worst.name) == fold_tag(credit.name)
    )
    if own or not below(claimed * (_BETWEEN_MODELS if credit.is_function else 1), pfd):
        return Counted(credit, ranked, credit.credited) if sure else unverified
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
        return unverified
    message = f"{found} Claim no more than that, or improve the design."
    run.find("claim_exceeds_verified", credit.at, message)
    return Counted(credit, ranked if sure else [worst], max(pfd, credit.credited))
