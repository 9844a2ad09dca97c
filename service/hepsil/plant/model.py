"""All that a study names, before it is checked as a whole or calculated."""

from typing import Annotated, Any

from pydantic import Field

from hepsil.core.inputs import Input, Name
from hepsil.core.pointers import escape
from hepsil.hardware.fields import Interval
from hepsil.plant.equipment import (
    MAX_DEVICES,
    CommonCause,
    DeviceType,
    StudyDevice,
    StudyError,
    StudyTest,
)
from hepsil.plant.function import StudyFunction
from hepsil.plant.scenario import Scenario

MAX_FUNCTIONS = 10_000

_MANY, _SOME = Field(max_length=MAX_DEVICES), Field(max_length=MAX_FUNCTIONS)


class PlantModel(Input):
    mission_time_hours: Interval
    """Until overhaul or replacement. Figures are averaged over it; ten years are 87600."""
    tests: Annotated[dict[Name, StudyTest], _MANY] = Field(default_factory=dict)
    device_types: Annotated[dict[Name, DeviceType], _MANY] = Field(default_factory=dict)
    devices: Annotated[dict[Name, StudyDevice], _MANY] = Field(default_factory=dict)
    """By tag. Devices and functions share one set of tags."""
    common_causes: Annotated[dict[Name, CommonCause], _MANY] = Field(default_factory=dict)
    human_errors: Annotated[dict[Name, StudyError], _MANY] = Field(default_factory=dict)
    functions: Annotated[dict[Name, StudyFunction], _SOME] = Field(default_factory=dict)
    """By tag."""
    scenarios: Annotated[dict[Name, Scenario], _SOME] = Field(default_factory=dict)
    curve: bool | None = None
    """Whether to give every function's PFD over the mission."""

    def device_fields(self, tag: str) -> dict[str, Any]:
        """What a device states, over what its type does."""
        device = self.devices[tag]
        kind = self.device_types.get(device.type or "")
        return {
            name: value
            for source in ((device,) if kind is None else (kind, device))
            for name in source.__pydantic_fields_set__
            if (value := source.__dict__[name]) is not None
        }

    def place_of(self, tag: str, field: str) -> str:
        """Where a device's field is given, or else would best be: on it, or on its type."""
        device = self.devices[tag]
        if device.type is None or device.__dict__[field] is not None:
            return f"/devices/{escape(tag)}/{field}"
        return f"/device_types/{escape(device.type)}/{field}"
