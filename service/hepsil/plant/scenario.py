"""A scenario of a study, as it is given: a LOPA whose layers may be the study's functions."""

from typing import Annotated, Any

from pydantic import Discriminator, Field, Tag
from typing_extensions import TypeAliasType

from hepsil.core.inputs import Name, SomeItems
from hepsil.core.unions import BRANCH
from hepsil.protection.lopa.causes import MAX_LAYERS, CauseFields
from hepsil.protection.lopa.credit import Layer
from hepsil.protection.lopa.scenario import ScenarioFields


def _form(given: Any) -> str:
    return f"{BRANCH}layer" if isinstance(given, dict | Layer) else f"{BRANCH}function"


ScenarioLayer = TypeAliasType(
    "ScenarioLayer",
    Annotated[
        Annotated[Name, Tag(f"{BRANCH}function")] | Annotated[Layer, Tag(f"{BRANCH}layer")],
        Discriminator(_form),
    ],
)


class ScenarioCause(CauseFields):
    """Give `frequency_per_year`, or `opportunities_per_year` and `hep`."""

    fails: Annotated[list[Name], Field(max_length=100)] = Field(default_factory=list)
    """The devices whose failure this cause is. They are down when the layers are called on."""
    layers: Annotated[list[ScenarioLayer], Field(max_length=MAX_LAYERS)] = Field(
        default_factory=list
    )
    """In the order in which they act: a function's tag, or a layer as in `lopa`."""

    def listed_layers(self) -> list[Layer | str]:
        return self.layers


class Scenario(ScenarioFields):
    """One consequence, with the causes that lead to it."""

    causes: SomeItems[ScenarioCause]
