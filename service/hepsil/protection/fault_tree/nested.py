"""Nested calculations in a tree that are not independent: they share a part, or their tests."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping
from typing import Any, NamedTuple

from hepsil.core.display import listed
from hepsil.core.inputs import fold_tag
from hepsil.core.method import Method
from hepsil.core.run import Run
from hepsil.core.sources import OWN
from hepsil.core.tags import Tag
from hepsil.hardware.downtime import steady
from hepsil.hardware.subsystem import Subsystem
from hepsil.logic.modules import flatten
from hepsil.logic.tree import Node, Tree, bottom_up, inputs_in
from hepsil.protection.alarm_layer import AlarmLayer
from hepsil.protection.fault_tree.expansion import Expansion
from hepsil.protection.fault_tree.gates import needed
from hepsil.protection.fault_tree.laws import TestedEvent
from hepsil.protection.sharing import Member, Sharing, check_averages, sharing_of
from hepsil.protection.sif.verification import Sif
from hepsil.protection.tagged import Path, equipment_in, pieces_of, tested_parts

_MOST_PRODUCTS_SAID = 10


class _Named(NamedTuple):
    """An event with no parts of its own, which is the part that its name tags."""

    tag: str


def _multiplied(top: str, gates: Tree, names: Collection[str]) -> list[list[str]]:
    """These events in groups, joined where some gate needs one of them and another at once."""
    under: dict[str, frozenset[str]] = {}
    groups: list[frozenset[str]] = []
    for name in bottom_up([top], inputs_in(gates)):
        branches = [under[used] for used in inputs_in(gates)(name) if under[used]]
        under[name] = frozenset([name] if name in names else []).union(*branches)
        if branches[1:] and needed(gates[name]) > 1:
            joined = under[name].union(*(g for g in groups if not g.isdisjoint(under[name])))
            groups = [*(group for group in groups if group.isdisjoint(joined)), joined]
    return [[name for name in names if name in group] for group in groups]


def _negated(gates: Tree) -> set[str]:
    roots = [name for name, gate in gates.items() if gate.type in ("not", "xor")]
    return set(bottom_up(roots, inputs_in(gates)))


def _linked(members: Mapping[str, Member]) -> dict[str, Member]:
    """The events that hold a tag of another, nested one. Two plain events of one tag are two ways
    for it to fail."""
    holders: dict[Any, list[tuple[str, Tag]]] = defaultdict(list)
    for name, member in members.items():
        for tag in (tag for piece in pieces_of(member.given) for tag in piece.tags):
            holders[tag.key].append((name, tag))
    linked: set[str] = set()
    for found in holders.values():
        for name, tag in found:
            if not isinstance(members[name].given, _Named):
                others = {other for other, its in found if other != name and its.matches(tag)}
                linked |= others and {name, *others}
    return {name: member for name, member in members.items() if name in linked}


def _described(given: Any, path: Path) -> Any:
    """A piece as it was given, but for the spelling of its name."""
    for key in path:
        given = given[key] if isinstance(key, int) else getattr(given, key)
    return given.model_dump() | {"name": fold_tag(getattr(given, "name", None) or "")}


def _is_exact(members: Mapping[str, Member], sharing: Sharing) -> bool:
    """Whether each shared part is the same equipment, at the same chance, wherever it stands.
    A tag alone does not show that: two errors, or two votes, may have one in common."""
    if not all(
        isinstance(member.given, Subsystem | Sif | AlarmLayer) for member in members.values()
    ):
        return False
    first: dict[Any, list[Any]] = {}
    for member in members.values():
        pieces = defaultdict(list)
        for piece in pieces_of(member.given):
            for tag in piece.tags:
                pieces[tag.key].append(_described(member.given, piece.path))
        if any(first.setdefault(key, described) != described for key, described in pieces.items()):
            return False
    return len(sharing.events) == len({part for each in sharing.tags_of.values() for part in each})


def _split(run: Run, whole: Expansion, members: Mapping[str, Member], sharing: Sharing) -> None:
    """Each event that shares becomes a gate over its shared parts and the rest of it."""
    shared = {name: whole.add(name, steady(chance)) for name, chance in sharing.events.items()}
    for name, rest in sharing.rest.items():
        parts, (at, _, chance) = " and ".join(sharing.tags_of[name]), members[name]
        own = whole.add(f"{name}, apart from {parts}", steady(rest))
        del whole.events[name]
        whole.gates[name] = Node("or", [own, *(shared[each] for each in sharing.events_of[name])])
        inputs = {"whole": chance, "shared": [sharing.events[e] for e in sharing.events_of[name]]}
        run.step(at, f"'{own}'", "1 - (1 - whole) / prod(1 - shared)", inputs, rest, OWN)


def count_parts_once(run: Run, top: str, whole: Expansion, leaves: Mapping[str, Member]) -> None:
    if not any(
        isinstance(leaf.given, Method) and pieces_of(leaf.given) for leaf in leaves.values()
    ):
        return
    members = {
        name: leaf._replace(given=_Named(name))
        if name not in whole.events or not pieces_of(leaf.given)
        else leaf
        for name, leaf in leaves.items()
        if equipment_in(name) or pieces_of(leaf.given)
    }
    if not (members := _linked(members)):
        return
    run.spend(2000 * len(members))
    constant = _linked({name: m for name, m in members.items() if whole.is_constant(name)})
    sharing = sharing_of(run, constant)
    if exact := _is_exact(constant, sharing):
        found = [sharing]
    else:
        # The most that they can share is cautious only where they must occur together.
        constant = {name: constant[name] for name in constant.keys() - _negated(whole.gates)}
        groups = _multiplied(top, whole.gates, [name for name in members if name in constant])
        found = [sharing_of(run, _linked({name: members[name] for name in g})) for g in groups]
    at_once = (_linked({n: members[n] for n in g}) for g in _multiplied(top, whole.gates, members))
    if missed := [name for group in at_once for name in group if name not in constant]:
        message = (
            f"A tagged part of a nested calculation also stands in {listed(missed)}, where it "
            "cannot be counted once. Give the part one event of its own, and use that throughout."
        )
        run.find("not_independent", members[missed[0]].at, message)
    for sharing in (each for each in found if each.events):
        _split(run, whole, members, sharing)
        parts = dict.fromkeys(part for each in sharing.tags_of.values() for part in each)
        message = f"{listed(parts)} is counted once, in {listed(map(repr, sharing.rest))}."
        if not exact:
            message += (
                " They describe it differently, so they are taken to share all that they can. "
                "For the exact figure, give the part one event of its own, or use a study."
            )
        at = members[next(iter(sharing.rest))].at
        run.find("shared_by_layers", at, message, "info" if exact else "warning")


def _products(top: str, gates: Tree, weights: Mapping[str, float]) -> Iterator[frozenset[str]]:
    """For each gate that needs several of these events at once, the weightiest under each input."""
    heaviest: dict[str, list[str]] = {}
    for name in bottom_up([top], inputs_in(gates)):
        if name not in gates:
            heaviest[name] = [name] if name in weights else []
            continue
        branches = filter(None, (heaviest[used] for used in gates[name].inputs))
        ranked = sorted(branches, key=lambda events: -min(map(weights.__getitem__, events)))
        taken = ranked[: needed(gates[name])]
        heaviest[name] = list(dict.fromkeys(event for events in taken for event in events))
        if taken[1:]:
            yield frozenset(heaviest[name])


def check_products(run: Run, top: str, gates: Tree, leaves: Mapping[str, Member]) -> None:
    """A nested calculation counts at its average, where a law is followed from hour to hour."""
    averaged = {
        n
        for n, leaf in leaves.items()
        if isinstance(leaf.given, Method) and tested_parts(leaf.given)
    }
    if not averaged:
        return
    laws = [name for name, leaf in leaves.items() if isinstance(leaf.given, TestedEvent)]
    weights = dict.fromkeys(laws, 0.0) | {name: leaves[name].chance for name in averaged}
    said: list[frozenset[str]] = []
    for product in reversed(list(_products(top, flatten(top, gates), weights))):
        new = product & averaged and not any(product <= other for other in said)
        if new and len(said) < _MOST_PRODUCTS_SAID:
            said.append(product)
            # Several laws are multiplied exactly, so one stands for them all.
            names = [*sorted(product & averaged), *sorted(product - averaged)[:1]]
            check_averages(run, leaves[names[0]].at, {n: leaves[n] for n in names}, laws)
