"""What may give a probability or a frequency in a scenario: any lower calculation."""

from typing import Annotated

from typing_extensions import TypeAliasType

from hepsil.core.method import Method
from hepsil.core.quantities import MAX_PER_YEAR, Value, quantity
from hepsil.protection.fault_tree.top_event import FaultTree
from hepsil.protection.nesting.layer_probability import LAYER_METHODS
from hepsil.protection.operational_sil import OperationalSil
from hepsil.protection.task_analysis import TaskAnalysis

SYSTEM_METHODS: tuple[type[Method], ...] = (*LAYER_METHODS, FaultTree, OperationalSil)

AnyProbability = TypeAliasType("AnyProbability", Annotated[Value, quantity(1, *SYSTEM_METHODS)])
CauseFrequency = TypeAliasType(
    "CauseFrequency", Annotated[Value, quantity(MAX_PER_YEAR, TaskAnalysis)]
)
