"""A layer, and the limits on its credit."""

from dataclasses import dataclass
from typing import Annotated, Literal, NamedTuple

from pydantic import Field

from hepsil.core.arithmetic import Number
from hepsil.core.bands import PFD_BOUNDS
from hepsil.core.catalog import Catalog
from hepsil.core.inputs import WHOLE, Fraction, Input, Name
from hepsil.core.limits import MAX_TEXT_LENGTH
from hepsil.core.result import Result
from hepsil.core.sources import AHMAD, BRIDGES_2023, KOSMOWSKI
from hepsil.human.dependence import Dependence
from hepsil.protection.nesting.any_probability import AnyProbability

LayerKind = Literal["bpcs", "alarm", "human", "loto", "sif", "relief", "passive", "other"]
Uses = Annotated[
    list[Annotated[str, Field(max_length=MAX_TEXT_LENGTH, pattern=r"\S")]], Field(max_length=100)
]


class CreditLimits(Input):
    """The lowest PFD that each kind of layer may claim."""

    bpcs: Fraction = 0.1
    alarm: Fraction = 0.1
    loto: Fraction = 1e-3
    sif: Fraction = PFD_BOUNDS[4]
    human: Fraction | None = None
    relief: Fraction | None = None
    passive: Fraction | None = None
    other: Fraction | None = None
    control_system_layers: Annotated[int, Field(ge=0, le=100), WHOLE] = 2
    """How often one cause may lean on the control system, as the cause or as a layer."""


DEFAULT_LIMITS = CreditLimits.model_construct()
FLOORS = Catalog(
    "lopa-credit-limits",
    "The lowest PFD that a kind of layer may claim",
    f"{AHMAD}, Table 8; {BRIDGES_2023}; {KOSMOWSKI}, Table 1",
    "paper",
    [{"kind": kind, "lowest_pfd": pfd} for kind, pfd in DEFAULT_LIMITS if isinstance(pfd, float)],
)
CONTROL_LAYERS = Catalog(
    "lopa-control-layers",
    "Control-system layers per cause; one fewer where the control system is the cause",
    "common LOPA practice",
    "unchecked",
    [{"control_system_layers": DEFAULT_LIMITS.control_system_layers}],
)


class Layer(Input):
    name: Name
    kind: LayerKind
    pfd: AnyProbability
    uses: Uses = Field(default_factory=list)
    """The people and equipment that it relies on, whatever their case, spacing or hyphens."""
    dependence: Dependence | None = None
    """On the cause and the layers before it. Above zero, it lets a shared person count."""


@dataclass
class LayerResult(Result):
    name: str
    kind: LayerKind
    claimed_pfd: float
    pfd: float
    """As credited."""
    frequency_after_per_year: float
    demands_per_year: float
    """From this cause: its frequency, its enabling modifiers, and the layers before."""


class Credit(NamedTuple):
    name: str
    kind: LayerKind
    claimed: Number
    pfd: Number
    dependence_stated: bool
    apart_from_bpcs: bool
    """Whether the input shows that it does not run on a control system that has failed."""
    people: bool
    """Whether it names whom or what it relies on."""
