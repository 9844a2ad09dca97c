"""What may give the probability of a whole layer or task, or of any part of one."""

from typing import Annotated

from typing_extensions import TypeAliasType

from hepsil.core.quantities import Value, quantity
from hepsil.protection.alarm_layer import AlarmLayer
from hepsil.protection.nesting.part_probability import PART_METHODS
from hepsil.protection.sif.verification import Sif
from hepsil.protection.task_analysis import TaskAnalysis

LAYER_METHODS = (*PART_METHODS, AlarmLayer, Sif, TaskAnalysis)

LayerProbability = TypeAliasType("LayerProbability", Annotated[Value, quantity(1, *LAYER_METHODS)])
