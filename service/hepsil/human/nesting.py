"""The methods that may stand wherever a HEP is taken."""

from typing import Annotated

from typing_extensions import TypeAliasType

from hepsil.core.quantities import Value, quantity
from hepsil.human.judged import JUDGED_HEP_METHODS
from hepsil.human.site_hep import SiteHep

HEP_METHODS = (*JUDGED_HEP_METHODS, SiteHep)

Hep = TypeAliasType("Hep", Annotated[Value, quantity(1, *HEP_METHODS)])
