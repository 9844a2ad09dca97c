"""Probabilities, rates and frequencies: a number, a distribution or a lower calculation."""

from typing import Annotated, Any

from pydantic import Field
from typing_extensions import TypeAliasType

from hepsil.core.distributions import DISTRIBUTIONS, Distribution
from hepsil.core.errors import RuleError
from hepsil.core.method import Method
from hepsil.core.site_rate import SiteRate
from hepsil.core.unions import Nested

MAX_RATE_PER_HOUR = 1e-2
MAX_PER_YEAR = 1e9


def quantity(limit: float, *methods: type[Method]) -> Nested:
    """The annotation of a value from 0 to `limit` that these methods may also give."""

    def check(given: Any) -> Any:
        if isinstance(given, Distribution | SiteRate):
            field, largest = given.largest()
            if largest > limit:
                message = (
                    f"The {field or 'value'} is {largest:.4g}, but here the most is {limit:g}."
                )
                raise RuleError(field, f"{message} Check its unit.")
        elif limit == 1 and given.measure().endswith("_per_hour"):
            raise RuleError("mode", "This gives a rate per hour, but a probability is needed.")
        return given

    return Nested(Annotated[float, Field(ge=0, le=limit)], (*DISTRIBUTIONS, *methods), check)


Value = float | Distribution | Method

Probability = TypeAliasType("Probability", Annotated[Value, quantity(1)])
Rate = TypeAliasType("Rate", Annotated[Value, quantity(MAX_RATE_PER_HOUR, SiteRate)])
Frequency = TypeAliasType("Frequency", Annotated[Value, quantity(MAX_PER_YEAR)])
