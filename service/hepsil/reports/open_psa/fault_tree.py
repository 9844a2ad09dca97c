"""A `fault-tree`, with its house events and its common-cause groups as the format's own."""

from xml.etree.ElementTree import SubElement

from hepsil.core.run import Run
from hepsil.logic.tree import bottom_up, inputs_in
from hepsil.protection.fault_tree.common_causes import OPEN_PSA_MODELS, CommonCauseGroup
from hepsil.protection.fault_tree.gates import as_tree
from hepsil.protection.fault_tree.laws import as_event
from hepsil.protection.fault_tree.top_event import FaultTree
from hepsil.reports.open_psa.document import Document, TreeWriter
from hepsil.reports.open_psa.expressions import number, whole


def _group(writer: TreeWriter, name: str, group: CommonCauseGroup, hours: float | None) -> None:
    model, first = next((m, k) for m, (field, k) in OPEN_PSA_MODELS.items() if field == group.model)
    element = writer.define("CCF-group", name, model=model)
    members = SubElement(element, "members")
    for member in group.members:
        SubElement(members, "basic-event", name=writer.declare("basic-event", member))
    SubElement(element, "distribution").append(whole(as_event(Run(), "", group.probability, hours)))
    factors = SubElement(element, "factors")
    for level, factor in enumerate(group.factors(Run(), ""), first or len(group.members)):
        SubElement(factors, "factor", level=str(level)).append(number(factor))


def add(document: Document, tree: FaultTree) -> list[str]:
    """Gives the notes on what the format does not carry."""
    gates, hours = as_tree(tree.gates), tree.mission_time_hours
    used = set(bottom_up([tree.top], inputs_in(gates)))
    writer, notes = document.fault_tree(tree.top, {}, private=False), []
    for name, state in (tree.house_events or {}).items():
        if name in used:
            SubElement(writer.leaf("house-event", name), "constant", value=str(state).lower())
    groups = {n: g for n, g in (tree.common_causes or {}).items() if used.intersection(g.members)}
    for name, group in groups.items():
        _group(writer, name, group, hours)
    events = {n: as_event(Run(), "", given, hours) for n, given in tree.events.items() if n in used}
    # An event that shares a part with another is written as the gate that it is solved as.
    solved = tree.expanded(Run(), "")
    split = {name: gate for name, gate in solved.gates.items() if name in events}
    events = {name: event for name, event in events.items() if name not in split}
    events |= {name: solved.events[name] for gate in split.values() for name in gate.inputs}
    writer.write(tree.top, gates | split, events)
    if hours is not None:
        notes.append(
            f"The format holds no mission time. Give the tool {hours:.12g} hours: with less, its "
            "figures are too low as a rule."
        )
    if any(getattr(given, "bad_restart_probability", 0) for _, given in tree.leaves()):
        notes.append("SCRAM counts a bad restart only after a repair, so its figures are lower.")
    if groups:
        notes.append("Give SCRAM --ccf true. Without it, redundancy looks better than it is.")
    return notes
