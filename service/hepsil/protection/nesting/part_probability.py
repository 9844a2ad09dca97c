"""What may give the probability of one part of a layer: a HEP method, a chain or a subsystem."""

from typing import Annotated

from typing_extensions import TypeAliasType

from hepsil.core.quantities import Value, quantity
from hepsil.hardware.subsystem import Subsystem
from hepsil.human.chain import DependenceChain
from hepsil.human.nesting import HEP_METHODS

PART_METHODS = (*HEP_METHODS, DependenceChain, Subsystem)

PartProbability = TypeAliasType("PartProbability", Annotated[Value, quantity(1, *PART_METHODS)])
