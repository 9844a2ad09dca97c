"""What an assessor asks of a tree: of its people, and of names that were meant to be one."""

import re
from collections.abc import Collection, Mapping
from difflib import get_close_matches

from hepsil.core import customary
from hepsil.core.arithmetic import below
from hepsil.core.pointers import escape
from hepsil.core.run import Run
from hepsil.core.tags import likeness
from hepsil.human.chain import DependenceChain
from hepsil.human.checks import check_joint_hep, is_person
from hepsil.human.site_hep import SiteHep
from hepsil.logic.modules import flatten
from hepsil.logic.solver import Solver
from hepsil.logic.tree import Node, Tree, bottom_up, inputs_in
from hepsil.protection.fault_tree.common_causes import CommonCauseGroup
from hepsil.protection.fault_tree.expansion import Expansion
from hepsil.protection.fault_tree.gates import needed
from hepsil.protection.fault_tree.laws import TimeLaw
from hepsil.protection.sharing import Member
from hepsil.protection.tagged import equipment_in
from hepsil.protection.task_analysis import TaskAnalysis

_PERSON = re.compile(
    r"(?<!valve.)(?<!motor.)(?<![a-z])(operator|supervisor|technician|fitter|checker|crew|human)s?"
    r"(?![a-z])(?!.?(.?s.)?(station|workstation|console|panel|display|screen|machine|interface))"
)
_CHECKED_WITHIN = (DependenceChain, TaskAnalysis)


def _is_human(name: str, given: object) -> bool:
    """By its method; or for a plain figure, by its English name.

    >>> [_is_human(n, 0.1) for n in ("Operator_slips", "operator station", "valve operator stuck")]
    [True, False, False]
    """
    if is_person(given) or type(given) in (SiteHep, *_CHECKED_WITHIN):
        return True
    return _PERSON.search(name.casefold()) is not None and not isinstance(given, TimeLaw)


def _among(top: str, gates: Tree, events: Collection[str]) -> Tree:
    """The tree of these events alone: no gate waits for any other, or occurs through one."""
    tree: Tree = {}
    for name in bottom_up([top], inputs_in(gates)):
        if name in gates and gates[name].type != "not":
            inputs = [u for u in dict.fromkeys(gates[name].inputs) if u in tree or u in events]
            if (count := min(needed(gates[name]), len(inputs))) == len(inputs) > 0:
                tree[name] = Node("and", inputs)
            elif inputs:
                tree[name] = Node("or", inputs) if count == 1 else Node("atleast", inputs, count)
    return tree


def check_people(
    run: Run, at: str, top: str, whole: Expansion, leaves: Mapping[str, Member]
) -> None:
    """Each person, and each lowest gate that needs several, however likely its hardware is."""
    people = {name: leaf for name, leaf in leaves.items() if _is_human(name, leaf.given)}
    if not people:
        return
    limit, low = customary.LEAST_JOINT_HEP.limit, set[str]()
    for name, (here, given, chance) in people.items():
        if chance and below(chance, limit):
            low.add(name)
            if type(given) not in _CHECKED_WITHIN:
                check_joint_hep(run, here, chance)
    own = filter(whole.is_constant, bottom_up(people, inputs_in(whole.gates)))
    chances = {name: (p, 1.0 - p) for name in own for p in whole.events[name].values}
    tree = _among(top, whole.gates, chances)
    for name, gate in tree.items():
        if not low.isdisjoint(gate.inputs):
            low.add(name)
        elif needed(gate) > 1:
            joint = Solver(run, name, flatten(name, tree)).solve(chances)[name][0]
            if joint and below(joint, limit):
                low.add(name)
                check_joint_hep(run, f"{at}/gates/{escape(name)}", joint)


def check_spellings(run: Run, leaves: Mapping[str, Member]) -> None:
    """Two spellings of one tag make two independent events of one part."""
    first: dict[str, str] = {}
    for name, leaf in leaves.items():
        other = first.setdefault(likeness(name), name)
        if other != name and equipment_in(name):
            message = (
                f"'{other}' and '{name}' look like one tag, but count as two independent events. "
                "If they are one, spell it one way."
            )
            run.find("not_independent", leaf.at, message, "warning")


def check_members(
    run: Run,
    at: str,
    top: str,
    gates: Tree,
    groups: Mapping[str, CommonCauseGroup],
    events: Collection[str],
) -> None:
    """A member may lie outside the tree, so a misspelt one would drop its common cause unseen."""
    used = dict.fromkeys(bottom_up([top], inputs_in(gates)))
    plain = {likeness(name): name for name in used if name in events}
    for name, group in groups.items():
        inside = [member for member in group.members if member in used]
        for index, member in enumerate(group.members):
            if member in used:
                continue
            meant = plain.get(likeness(member))
            if meant is None and len(inside) == 1:
                # Such a group does nothing, so a like name is enough, if it backs the member up.
                run.spend(20 * len(used))
                backups = _backups(top, gates, inside[0])
                near = (key for key, event in plain.items() if event in backups)
                meant = next(
                    map(plain.get, get_close_matches(likeness(member), near, 1, 0.7)), None
                )
            if meant is not None:
                message = (
                    f"No gate under the top uses the member '{member}', while '{meant}' is in no "
                    "group. If they are one, spell it one way, and take it out of events."
                )
                here = f"{at}/common_causes/{escape(name)}/members/{index}"
                run.find("common_cause_incomplete", here, message)


def _backups(top: str, gates: Tree, event: str) -> set[str]:
    """What some gate needs at once with this event."""
    above, beside = {event}, list[str]()
    for name in bottom_up([top], inputs_in(gates)):
        if name in gates and not above.isdisjoint(gates[name].inputs):
            above.add(name)
            if needed(gates[name]) > 1:
                beside += [used for used in gates[name].inputs if used not in above]
    return set(bottom_up(beside, inputs_in(gates)))
