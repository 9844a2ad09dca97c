"""Common-cause groups, each of which becomes an event for every set of members that fails as one.

The formulas are those of the Open-PSA Model Exchange Format.
"""

import math
from collections.abc import Iterator
from itertools import combinations
from typing import Annotated, Self

from pydantic import Field, model_validator

from hepsil.core.arithmetic import Number, is_sampled
from hepsil.core.errors import RuleError
from hepsil.core.inputs import Fraction, Input, Items, Name, present
from hepsil.core.limits import MAX_LIST_ITEMS
from hepsil.core.quantities import Probability
from hepsil.core.run import Run
from hepsil.core.sources import OPEN_PSA
from hepsil.hardware.checks import check_beta
from hepsil.protection.fault_tree.laws import EventProbability

# Beyond a beta factor, n members make up to 2ⁿ − 1 events.
MAX_MEMBERS_BY_LEVEL = 10

# By that format's name for a model: its field, and the level of its first factor if it has a list.
OPEN_PSA_MODELS = {
    "beta-factor": ("beta", None),
    "MGL": ("greek_letters", 2),
    "alpha-factor": ("alpha_factors", 1),
    "phi-factor": ("phi_factors", 1),
}

_ROUNDING = 0.005
_RULES = {
    "beta": "1 - beta for one member, and beta for all n",
    "greek_letters": "r(2) * ... * r(k) * (1 - r(k + 1)) / C(n - 1, k - 1)",
    "alpha_factors": "k * alpha(k) / sum(i * alpha(i)) / C(n - 1, k - 1)",
    "phi_factors": "phi(k)",
}


class CommonCauseGroup(Input):
    """Like events that may occur together. They are defined here, and not under `events`."""

    members: Annotated[list[Name], Field(min_length=2, max_length=MAX_LIST_ITEMS)]
    probability: EventProbability
    """Of each member, from all causes."""
    beta: Probability | None = None
    """The share of it that takes all members."""
    greek_letters: Items[Probability] | None = None
    """Beta, gamma, ...: that a failure which takes 1, 2, ... members takes at least one more."""
    alpha_factors: Items[Fraction] | None = None
    """The shares of failure events that take exactly 1, 2, ... members."""
    phi_factors: Items[Fraction] | None = None
    """The share of the probability that each set of 1, 2, ... members has."""

    @model_validator(mode="after")
    def _rules(self) -> Self:
        if (model := self.one_of(*_RULES)) == "beta":
            return self
        count, factors = len(self.members), getattr(self, model)
        if count > MAX_MEMBERS_BY_LEVEL:
            message = f"With {model}, the limit is {MAX_MEMBERS_BY_LEVEL} members. Use beta."
            raise RuleError("members", message)
        if len(factors) != (wanted := count - (model == "greek_letters")):
            raise RuleError(model, f"Give {wanted} factors for {count} members.")
        if model != "greek_letters" and abs(sum(factors) - 1) > _ROUNDING:
            raise RuleError(model, f"The factors add up to {sum(factors):.4g}. Make that 1.")
        return self

    @property
    def model(self) -> str:
        return self.one_of(*_RULES)

    def factors(self, run: Run, at: str) -> list[Number]:
        if self.beta is not None:
            return [run.probability(self.beta, f"{at}/beta")]
        if self.greek_letters is None:
            return self.alpha_factors or present(self.phi_factors)
        letters = enumerate(self.greek_letters)
        return [run.probability(letter, f"{at}/greek_letters/{i}") for i, letter in letters]

    def _shares(self, factors: list[Number]) -> dict[int, Number]:
        """By the size of a set, the share of a member's probability that each such set has."""
        count = len(self.members)
        if self.model == "beta":
            return {1: 1 - factors[0], count: factors[0]}
        if self.model == "phi_factors":
            return dict(enumerate(factors, 1))
        if self.model == "alpha_factors":
            total = sum(k * alpha for k, alpha in enumerate(factors, 1))
            levels = [k * alpha / total for k, alpha in enumerate(factors, 1)]
        else:
            levels = [math.prod(factors[:k]) * (1 - r) for k, r in enumerate([*factors, 0.0])]
        return {k + 1: level / math.comb(count - 1, k) for k, level in enumerate(levels)}

    def sets(self, run: Run, at: str) -> Iterator[tuple[tuple[str, ...], Number]]:
        """Each set of members that can fail as one, with its share of a member's probability."""
        factors = self.factors(run, at)
        if self.model in ("beta", "greek_letters"):
            check_beta(run, f"{at}/{self.model}", factors[0])
        shares = self._shares(factors)
        inputs = {self.model: factors, "n": len(self.members), "shares": list(shares.values())}
        label = "Share of the probability for each set of k members"
        run.step(at, label, f"rule: {_RULES[self.model]}", inputs, None, OPEN_PSA)
        for size, share in shares.items():
            if is_sampled(share) or share:
                run.spend(30 * math.comb(len(self.members), size))
                yield from ((members, share) for members in combinations(self.members, size))
