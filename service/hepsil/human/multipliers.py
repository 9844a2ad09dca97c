"""What the multiplier methods share: reading levels off a table, and the SPAR-H adjustment."""

from collections.abc import Mapping
from typing import Annotated, Any

from hepsil.core.arithmetic import Number
from hepsil.core.run import Run
from hepsil.core.unions import Keys, Level

Table = Mapping[str, Mapping[str, float]]
Ratings = dict[str, str | float]

ADJUSTED = "nominal * composite / (nominal * (composite - 1) + 1)"


def rated_by(table: Table) -> Keys:
    """The annotation of a dict that gives some of a table's factors a level or a multiplier."""
    return Keys({name: Annotated[str | float, Level(levels)] for name, levels in table.items()})


def adjusted(nominal: Number, composite: float) -> Number:
    """N·C / (N·(C − 1) + 1), which stays below 1 (Kosmowski, Eq. 4).

    >>> round(adjusted(0.01, 400), 3)
    0.802
    """
    scaled = nominal * composite
    return scaled / (scaled + (1.0 - nominal))


def read_multipliers(run: Run, at: str, table: Table, ratings: Ratings) -> dict[str, float]:
    """The multiplier of each rated factor, in the table's order. The others are nominal."""
    multipliers, omitted = {}, []
    for factor, levels in table.items():
        rating = ratings.get(factor)
        if rating is None:
            omitted.append(factor)
        elif isinstance(rating, str):
            multipliers[factor] = levels[rating]
        else:
            multipliers[factor] = rating
            if rating < (best := min(levels.values())):
                message = f"{rating:g} is better than the table's best level, {best:g}. Justify it."
                run.find("extrapolated", f"{at}/{factor}", message)
    if omitted:
        message = f"Taken as nominal (a multiplier of 1): {', '.join(omitted)}."
        run.find("default_assumed", at, message)
        run.omitted(at, dict.fromkeys(omitted, "nominal"))
    return multipliers


def table_rows(table: Table, **constant: str) -> list[dict[str, Any]]:
    """Catalog rows. A multiplier of null marks a level at which the task fails outright."""
    return [
        {**constant, "factor": factor, "level": level, "multiplier": m if m < 1e9 else None}
        for factor, levels in table.items()
        for level, m in levels.items()
    ]
