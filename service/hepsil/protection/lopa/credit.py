"""How much credit each layer of one cause gets."""

from dataclasses import dataclass
from typing import Annotated, Literal, NamedTuple

from pydantic import Field

from hepsil.core.arithmetic import Number, below, greatest
from hepsil.core.bands import PFD_BOUNDS
from hepsil.core.catalog import Catalog
from hepsil.core.inputs import WHOLE, Fraction, Input, Name, fold_tag
from hepsil.core.limits import MAX_TEXT_LENGTH
from hepsil.core.result import Result
from hepsil.core.run import Run
from hepsil.core.sources import AHMAD, BRIDGES_2023, KOSMOWSKI
from hepsil.human.dependence import BETA, Dependence, after_error, resolve
from hepsil.protection.alarm_layer import LOWEST_ADVISED_OPERATOR_PFD, AlarmLayer
from hepsil.protection.nesting.any_probability import AnyProbability

LayerKind = Literal["bpcs", "alarm", "human", "loto", "sif", "relief", "passive", "other"]
Uses = Annotated[
    list[Annotated[str, Field(max_length=MAX_TEXT_LENGTH, pattern=r"\S")]], Field(max_length=100)
]

_FOR_MORE_CREDIT = "design it to IEC 61511 as a sif or an alarm-layer, or justify limits"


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
    """On the cause and the layers before it. Above zero, it lets a shared layer count."""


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


class Ledger:
    """Walks a cause's layers in order, remembering who and what is already counted."""

    def __init__(self, run: Run, limits: CreditLimits, cause: str, uses: list[str]) -> None:
        self.run, self.limits = run, limits
        self.users = {fold_tag(name): f"the cause '{cause}'" for name in uses}

    def reserve(self, name: str, uses: list[str]) -> None:
        """Count these as used by the layer of this name."""
        for used in uses:
            self.users.setdefault(fold_tag(used), f"the layer '{name}'")

    def credit(self, at: str, layer: Layer) -> Credit:
        claimed = self.run.probability(layer.pfd, f"{at}/pfd")
        pfd = self._depend(at, layer, self._floor(at, layer, claimed))
        self.reserve(layer.name, layer.uses)
        shown = layer.dependence is not None, isinstance(layer.pfd, AlarmLayer), bool(layer.uses)
        return Credit(layer.name, layer.kind, claimed, pfd, *shown)

    def _floor(self, at: str, layer: Layer, claimed: Number) -> Number:
        run, here = self.run, f"{at}/pfd"
        floor: float | None = getattr(self.limits, layer.kind)
        # An alarm-layer has applied its own floor, but a company's own limit binds it too.
        own_limit = layer.kind in self.limits.model_fields_set
        if isinstance(layer.pfd, AlarmLayer) and layer.kind == "alarm" and not own_limit:
            return claimed
        pfd = claimed if floor is None else greatest(claimed, floor)
        if not run.point:
            return pfd
        if floor is not None and below(claimed, floor):
            mend = "justify limits" if layer.kind == "sif" else _FOR_MORE_CREDIT
            message = (
                f"'{layer.name}' claims {claimed:.3g}, but {layer.kind} is limited to {floor:g}. "
                f"For more, {mend}."
            )
            run.find("credit_limited", here, message)
            inputs = {"claimed": claimed, "floor": floor}
            run.step(here, "Credit limit", "max(claimed, floor)", inputs, pfd, FLOORS.source)
        if layer.kind in ("human", "alarm") and below(pfd, LOWEST_ADVISED_OPERATOR_PFD):
            message = f"'{layer.name}' claims less than 0.01 for a person. Show the evidence."
            run.find("low_operator_claim", here, message)
        if pfd and below(pfd, PFD_BOUNDS[4]):
            message = f"'{layer.name}' claims more than SIL 4 can give. Show the evidence."
            run.find("beyond_sil_4", here, message)
        return pfd

    def _depend(self, at: str, layer: Layer, pfd: Number) -> Number:
        run = self.run
        level = resolve(run, layer.dependence or "zero", f"{at}/dependence")
        shared = [
            f"'{name.strip()}' with {self.users[fold_tag(name)]}"
            for name in layer.uses
            if fold_tag(name) in self.users
        ]
        if level != "zero":
            conditional = after_error(pfd, BETA[level])
            inputs, source = {"pfd": pfd, "beta": BETA[level]}, f"{KOSMOWSKI}, Eq. 11"
            run.step(at, "Conditional PFD", "beta + (1 - beta) * pfd", inputs, conditional, source)
            sharing = f", as it shares {' and '.join(shared)}" if shared else ""
            message = (
                f"'{layer.name}' counts with {level} dependence{sharing}. "
                "Full independence would restore its credit."
            )
            run.find("dependent_layer", f"{at}/dependence", message)
            return conditional
        if shared:
            message = (
                f"'{layer.name}' shares {' and '.join(shared)}, so it gets no credit. Give it "
                "its own person or equipment, or state its dependence."
            )
            run.find("not_independent", f"{at}/uses", message)
            rule = "rule: a layer that is not independent gets no credit"
            run.step(at, "Credited PFD", rule, {"shares": shared}, 1.0, BRIDGES_2023)
            return 1.0
        return pfd
