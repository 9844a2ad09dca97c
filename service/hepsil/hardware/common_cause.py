"""Scaling the common-cause factor β, which is stated for 1oo2, to other votes."""

from hepsil.core.arithmetic import least
from hepsil.core.catalog import Catalog
from hepsil.core.run import Run
from hepsil.hardware.design import Design

_LEAST_TABULATED = 0.15
# By N: the factors for 1ooN, 2ooN and so on up to (N − 1)ooN.
_FACTORS = {
    "iec_61508": {2: (1.0,), 3: (0.5, 1.5), 4: (0.3, 0.6, 1.75), 5: (0.2, 0.4, 0.8, 2.0)},
    "pds": {
        2: (1.0,),
        3: (0.5, 2.0),
        4: (0.3, 1.1, 2.8),
        5: (0.2, 0.8, 1.6, 3.6),
        6: (0.15, 0.6, 1.2, 1.9, 4.5),
    },
}
SCALING = {
    scheme: {f"{m}oo{n}": factor for n, row in table.items() for m, factor in enumerate(row, 1)}
    for scheme, table in _FACTORS.items()
}
_ROWS = {
    scheme: [{"vote": vote, "factor": factor} for vote, factor in factors.items()]
    for scheme, factors in SCALING.items()
}
CATALOGS = {
    "iec_61508": Catalog(
        "beta-scaling-iec-61508",
        "Scaling of beta by vote, after IEC 61508",
        "IEC 61508-6 Table D.5, second-hand",
        "unchecked",
        _ROWS["iec_61508"],
    ),
    "pds": Catalog(
        "beta-scaling-pds",
        "Scaling of beta by vote, after PDS",
        "PDS data handbook 2021, second-hand",
        "one_source",
        _ROWS["pds"],
    ),
}


def scale(run: Run, at: str, design: Design, factor: str | float) -> None:
    """Scale the betas of a redundant design, by a table's name or by a number."""
    source, given = "your factor", (design.beta, design.beta_d)
    if isinstance(factor, str):
        run.rely_on(CATALOGS[factor], at, "beta_scaling")
        source, factor = CATALOGS[factor].source, SCALING[factor][f"{design.m}oo{design.n}"]
    elif run.point and factor < _LEAST_TABULATED:
        message = "This is lower than any table's factor. Is it beta itself?"
        run.find("implausible_value", at, message)
    scaled = run.cap(design.beta * factor, at), least(design.beta_d * factor, 1.0)
    for name, before, after in zip(("beta", "beta_d"), given, scaled, strict=True):
        inputs = {name: before, "factor": factor}
        run.step(at, f"Scaled {name}", f"min(1, {name} * factor)", inputs, after, source)
    design.beta, design.beta_d = scaled


def rise(design: Design, scaling: str | float) -> float:
    """How much more of a common cause the channels suffer that errors have not defeated."""
    if not isinstance(scaling, str):
        return max(1.0, 1 / scaling)
    table, left = SCALING[scaling], design.n - len(design.defeated)
    factor = table[f"{design.m}oo{design.n}"]
    return table.get(f"{design.m}oo{left}", max(1.0, factor)) / factor
