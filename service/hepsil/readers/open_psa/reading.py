"""A model in one or several files, as a `fault-tree` calculation for each top gate."""

from collections.abc import Iterable, Mapping
from typing import Any

import msgspec

from hepsil.core.arithmetic import HOURS_PER_YEAR
from hepsil.core.display import listed
from hepsil.core.errors import InputError, InvalidInputError, RuleError
from hepsil.core.jsontext import Json
from hepsil.core.limits import MAX_BATCH_BYTES
from hepsil.logic.tree import Node, Tree, bottom_up, inputs_in
from hepsil.protection.fault_tree.common_causes import OPEN_PSA_MODELS
from hepsil.protection.fault_tree.gates import check_no_cycle
from hepsil.readers.contents import Contents
from hepsil.readers.open_psa.document import content, only_child, parse, refuse, truth, whole_number
from hepsil.readers.open_psa.events import Events
from hepsil.readers.open_psa.expressions import Expressions
from hepsil.readers.open_psa.formulas import CONSTANTS, read_gates
from hepsil.readers.open_psa.model import Definition, Model
from hepsil.readers.open_psa.tabulation import TOLERANCE

MAX_TOPS = 1000


class _Leaves:
    """What stands under the gates, each read once, when a tree first needs it."""

    def __init__(self, model: Model, mission: float) -> None:
        self.expressions, self.events = Expressions(model), Events(mission)
        self.defined = {
            d.name: d for d in (*model.of_kind("basic-event"), *model.of_kind("house-event"))
        }
        self.members: dict[Definition | None, list[str]] = {}
        for event in model.of_kind("basic-event"):
            self.members.setdefault(event.group, []).append(event.name)
        self.read: dict[Definition, Any] = {}
        self.unset: list[str] = []
        for parameter in model.of_kind("parameter"):
            self.expressions.parameter(parameter)

    def fields(self, names: Iterable[str]) -> tuple[Json, bool]:
        """The request's fields that define these, and whether any varies with time."""
        fields: Json = {"events": {}}
        varies, constants = False, {name: value for value, name in CONSTANTS.items()}
        for name in names:
            if name not in self.defined:
                fields.setdefault("house_events", {})[name] = constants[name]
                continue
            leaf = self.defined[name].group or self.defined[name]
            field, reader = {
                "basic-event": ("events", self._event),
                "house-event": ("house_events", self._house_event),
                "CCF-group": ("common_causes", self._group),
            }[leaf.kind]
            if leaf not in self.read:
                self.read[leaf] = reader(leaf)
            fields.setdefault(field, {})[leaf.name] = self.read[leaf]
            varies = varies or leaf in self.events.varying
        return fields, varies

    def _event(self, event: Definition) -> Any:
        return self.events.event(self.expressions.inside(event.element, event), event)

    def _house_event(self, event: Definition) -> bool:
        if not content(event.element):
            self.unset.append(event.name)
            return False
        value = only_child(event.element, str(event), "<constant>")
        if value.tag not in ("constant", "bool"):
            refuse(f"<{value.tag}> in {event} is not supported. Give a <constant>.")
        return truth(value, str(event))

    def _group(self, group: Definition) -> Json:
        element, members = group.element, self.members.get(group, [])
        if (model := element.get("model", "").strip()) not in OPEN_PSA_MODELS:
            refuse(f"The model of {group} is '{model}'. Use one of: {', '.join(OPEN_PSA_MODELS)}.")
        parts = sorted(child.tag.replace("factors", "factor") for child in content(element))
        if parts != ["distribution", "factor", "members"]:
            refuse(f"Give {group} one each of <members>, <distribution> and <factors>.")
        field, first = OPEN_PSA_MODELS[model]
        levels = list(range(first or len(members), len(members) + 1))
        given: list[tuple[int, float]] = []
        for factor in (*element.iterfind("factor"), *element.iterfind("factors/*")):
            level = given[-1][0] + 1 if given else first or len(members)
            if first and "level" in factor.attrib:
                level = whole_number(factor, "level", str(group))
            term = self.expressions.inside(factor, group)
            given.append((level, self.events.number(term, group, "factor")))
        if sorted(level for level, _ in given) != levels:
            wanted = f"one for each level from {first} to {len(members)}" if first else "one"
            refuse(f"The factors of {group} do not fit its members and model. Give {wanted}.")
        factors = [value for _, value in sorted(given)]
        each = self.expressions.inside(element.findall("distribution")[0], group)
        probability = self.events.event(each, group)
        return {
            "members": members,
            "probability": probability,
            field: factors if first else factors[0],
        }

    def notes(self) -> list[str]:
        unused = [name for name, d in self.defined.items() if (d.group or d) not in self.read]
        remarks: dict[str, Iterable[str]] = {
            "No gate uses these events": unused,
            "These house events have no value, and count as false": self.unset,
            "A random deviate counts at its mean, with no uncertainty, in": self.events.at_mean,
            "A histogram's bins are read as the format defines them, a bound and a value, where "
            "SCRAM reads a bound and a weight, in": self.expressions.histograms,
            f"These follow none of the tree's laws, so each is a table over this mission, to "
            f"{TOLERANCE:.2%}": self.events.tabulated,
        }
        return [f"{remark}: {listed(names)}." for remark, names in remarks.items() if names]


def _tops(tree: Tree) -> list[str]:
    try:
        check_no_cycle(tree)
    except RuleError as cycle:
        refuse(str(cycle))
    used = {name for node in tree.values() for name in node.inputs}
    tops = [name for name in tree if name not in used]
    if not 0 < len(tops) <= MAX_TOPS:
        hint = "Split it." if tops else "If another file holds the tree, give that file too."
        refuse(f"The model has {len(tops)} top gates, where 1 to {MAX_TOPS} are read. {hint}")
    return tops


def _gate(node: Node) -> Json:
    return {"type": node.type, "inputs": node.inputs} | ({"min": node.min} if node.min else {})


def read(files: Mapping[str, bytes], mission_time_hours: float | None = None) -> Contents:
    roots = {}
    for name, data in files.items():
        try:
            roots[name] = parse(data)
        except InvalidInputError as error:
            refuse(f"{name}: {error}" if len(files) > 1 else str(error))
    model, mission = Model(roots), mission_time_hours or HOURS_PER_YEAR
    tree, leaves = read_gates(model), _Leaves(model, mission)
    contents, size = Contents(), 0
    for top in _tops(tree):
        names = list(bottom_up([top], inputs_in(tree)))
        fields, varies = leaves.fields(name for name in names if name not in tree)
        gates = {name: _gate(tree[name]) for name in reversed(names) if name in tree}
        request = {"method": "fault-tree", "tag": top, "top": top, "gates": gates, **fields}
        if varies or mission_time_hours:
            request["mission_time_hours"] = mission
        if (size := size + len(msgspec.json.encode(request))) > MAX_BATCH_BYTES:
            refuse("The trees are too large in all, as each holds all it uses. Split the model.")
        contents.add(request, lambda error: InputError(error.pointer, error.message))
        if contents.errors:
            break
    contents.notes = leaves.notes()
    if leaves.events.varying and not mission_time_hours:
        contents.notes.insert(0, f"No mission time was given, so it is {mission:g} hours.")
    return contents
