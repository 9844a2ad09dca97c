"""A file's one fault tree or study as Open-PSA."""

from hepsil.core.errors import InvalidInputError
from hepsil.core.jsontext import Json
from hepsil.engine import read_request
from hepsil.plant.study import Study
from hepsil.protection.fault_tree.top_event import FaultTree
from hepsil.reports.open_psa import fault_tree, study
from hepsil.reports.open_psa.document import Document


def write(calculations: list[Json]) -> tuple[bytes, list[str]]:
    """The XML, and notes on what it cannot carry."""
    model, document = read_request(calculations[0]) if len(calculations) == 1 else None, Document()
    if isinstance(model, FaultTree):
        notes = fault_tree.add(document, model)
    elif isinstance(model, Study):
        notes = study.add(document, model)
    else:
        message = "Only a file that holds one fault-tree or one study can be written as Open-PSA."
        raise InvalidInputError.at("", message)
    return document.finished(notes), notes
