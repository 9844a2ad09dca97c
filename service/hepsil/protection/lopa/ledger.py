"""Walking a cause's layers in order, so that nobody and nothing is counted twice."""

from collections.abc import Iterable, Mapping
from typing import NamedTuple

from hepsil.core.arithmetic import Number, below, greatest, least
from hepsil.core.bands import PFD_BOUNDS
from hepsil.core.inputs import fold_tag
from hepsil.core.run import Run
from hepsil.core.sources import BRIDGES_2023, KOSMOWSKI, OWN
from hepsil.core.tags import Tag
from hepsil.human.dependence import BETA, after_error, resolve
from hepsil.logic.solver import Solver
from hepsil.logic.tree import Node
from hepsil.protection.alarm_layer import LOWEST_ADVISED_OPERATOR_PFD, AlarmLayer
from hepsil.protection.lopa.credit import FLOORS, Credit, CreditLimits, Layer
from hepsil.protection.sharing import Member, Sharing, check_averages, sharing_of
from hepsil.protection.tagged import equipment_in, pieces_of

_FOR_MORE_CREDIT = "design it to IEC 61511 as a sif or an alarm-layer, or justify limits"


class _Use(NamedTuple):
    tag: Tag
    user: str
    nested: bool
    """Whether it stands in a nested calculation, which says how often it fails."""
    in_function: bool = False


def _uses(user: str, names: Iterable[str], given: object = 0.0) -> list[_Use]:
    nested = [_Use(tag, user, True) for piece in pieces_of(given) for tag in piece.tags]
    listed = (tag for name in names for tag in equipment_in(name))
    plain = (tag for tag in listed if not any(tag.matches(use.tag) for use in nested))
    return nested + [_Use(tag, user, False) for tag in plain]


class Ledger:
    def __init__(self, run: Run, limits: CreditLimits, cause: str, uses: list[str]) -> None:
        self.run, self.limits, self.cause = run, limits, f"the cause '{cause}'"
        self.users = {fold_tag(name): self.cause for name in uses}
        self.tagged = _uses(self.cause, uses)
        self.named = [(tag, self.cause) for tag in equipment_in(cause) if tag.is_instrument()]
        """Tags that only a name holds. They may be no more than a mention."""

    def reserve_function(self, at: str, tag: str, devices: list[str]) -> None:
        """A study's function, which is credited before any plain layer."""
        first = len(self.tagged)
        self.reserve(tag, [tag, *devices])
        self.tagged[first:] = [use._replace(in_function=True) for use in self.tagged[first:]]
        self._check_names(at, tag, self.tagged[first:], [])

    def _check_names(self, at: str, name: str, uses: list[_Use], mentioned: list[Tag]) -> None:
        """A tag in a cause's or a layer's name says that it may be shared, where no `uses` does."""
        own = f"the layer '{name}'"
        others = [(use.tag, use.user) for use in self.tagged if use.user != own]
        unlisted = [use.tag for use in uses if not any(use.tag.matches(t) for t, _ in others)]
        pairs = [(tag, other) for tag in unlisted for other in self.named]
        pairs += [(tag, other) for tag in mentioned for other in (*others, *self.named)]
        for tag, (other, user) in pairs:
            if tag.matches(other):
                message = (
                    f"Going by the names, '{name}' shares {tag.text} with {user}, yet it is "
                    "credited in full. If it does, list that tag in the uses of both."
                )
                self.run.find("independence_not_shown", at, message)
                break
        self.named += [(tag, own) for tag in mentioned]

    def reserve(self, name: str, uses: list[str], given: object = 0.0) -> None:
        """Count these, and the tags within what is `given`, as used by the layer of this name."""
        for used in uses:
            self.users.setdefault(fold_tag(used), f"the layer '{name}'")
        self.tagged += _uses(f"the layer '{name}'", uses, given)

    def credit(self, at: str, layers: Mapping[int, Layer]) -> dict[int, Credit]:
        """By each layer's place in the list at `at`."""
        credited, members = {}, {}
        for index, layer in layers.items():
            here = f"{at}/{index}"
            claimed = self.run.probability(layer.pfd, f"{here}/pfd")
            pfd = self._depend(here, layer, self._floor(here, layer, claimed))
            first = len(self.tagged)
            self.reserve(layer.name, layer.uses, layer.pfd)
            if self.run.point and pfd < 1:
                uses = self.tagged[first:]
                mentioned = [
                    tag
                    for tag in equipment_in(layer.name)
                    if tag.is_instrument() and not any(tag.matches(use.tag) for use in uses)
                ]
                self._check_names(here, layer.name, uses, mentioned)
            shown = (
                layer.dependence is not None,
                isinstance(layer.pfd, AlarmLayer),
                bool(layer.uses),
            )
            credited[index] = Credit(layer.name, layer.kind, claimed, pfd, *shown)
            members[layer.name] = Member(f"{here}/pfd", layer.pfd, pfd)
        if len(layers) < 2:
            return credited
        if (sharing := sharing_of(self.run, members)).events:
            given = self._count_once(sharing, members)
            credited = {i: c._replace(pfd=given.get(c.name, c.pfd)) for i, c in credited.items()}
        if self.run.point:
            counted = {name: member for name, member in members.items() if member.chance < 1}
            trips = [layer.name for layer in layers.values() if layer.kind == "sif"]
            check_averages(self.run, at, counted, trips)
        return credited

    def _count_once(self, sharing: Sharing, members: dict[str, Member]) -> dict[str, Number]:
        """Each layer that shares a part, given that the ones before it have failed."""
        run, names = self.run, [name for name in members if name in sharing.rest]
        events = {f"part {name}": chance for name, chance in sharing.events.items()}
        events |= {f"rest {name}": chance for name, chance in sharing.rest.items()}
        chances = {name: (chance, 1.0 - chance) for name, chance in events.items()}
        tree, given, before = {}, {}, members[names[0]].chance
        for count, name in enumerate(names):
            parts = [f"part {event}" for event in sharing.events_of[name]]
            tree[f"layer {name}"] = Node("or", [f"rest {name}", *parts])
            if not count:
                continue
            solver = Solver(run, "all", tree | {"all": Node("and", list(tree))})
            together, (at, _, alone) = solver.solve(chances)["all"][0], members[name]
            given[name] = greatest(least(together / greatest(before, 1e-300), 1.0), alone)
            inputs = {"together": together, "before": before}
            if run.point and below(alone, given[name]):
                label = "PFD, given that the layers it shares a part with have failed"
                run.step(at, label, "together / before", inputs, given[name], OWN)
                message = (
                    f"'{name}' shares {' and '.join(sharing.tags_of[name])} with another layer. "
                    f"Counted once, that leaves it a PFD of {given[name]:.3g}, not {alone:.3g}."
                )
                run.find(
                    "shared_by_layers", at, message, "warning" if given[name] > 2 * alone else None
                )
            before = together
        return given

    def _floor(self, at: str, layer: Layer, claimed: Number) -> Number:
        run, here = self.run, f"{at}/pfd"
        floor: float | None = getattr(self.limits, layer.kind)
        # An alarm-layer has applied its own floor, but a company's own limit binds it too.
        own_limit = layer.kind in self.limits.model_fields_set
        if isinstance(layer.pfd, AlarmLayer) and layer.kind == "alarm" and not own_limit:
            return claimed
        pfd = claimed if floor is None else greatest(claimed, floor)
        if not run.point:
            return pfd
        if floor is not None and below(claimed, floor):
            mend = "justify limits" if layer.kind == "sif" else _FOR_MORE_CREDIT
            message = (
                f"'{layer.name}' claims {claimed:.3g}, but {layer.kind} is limited to {floor:g}. "
                f"For more, {mend}."
            )
            run.find("credit_limited", here, message)
            inputs = {"claimed": claimed, "floor": floor}
            run.step(here, "Credit limit", "max(claimed, floor)", inputs, pfd, FLOORS.source)
        if layer.kind in ("human", "alarm") and below(pfd, LOWEST_ADVISED_OPERATOR_PFD):
            message = f"'{layer.name}' claims less than 0.01 for a person. Show the evidence."
            run.find("low_operator_claim", here, message)
        if pfd and below(pfd, PFD_BOUNDS[4]):
            message = f"'{layer.name}' claims more than SIL 4 can give. Show the evidence."
            run.find("beyond_sil_4", here, message)
        return pfd

    def _shared(self, layer: Layer) -> tuple[list[str], list[str]]:
        """In words: its instruments that may have failed by now, and all that it shares."""
        users = self.users
        shared = {
            fold_tag(n): f"'{n.strip()}' with {users[fold_tag(n)]}"
            for n in layer.uses
            if fold_tag(n) in users
        }
        failed: dict[str, None] = {}
        for use in _uses("", layer.uses, layer.pfd):
            for other in self.tagged:
                if use.tag.matches(other.tag) and not (use.nested and other.nested):
                    words = f"'{use.tag.text}' with {other.user}"
                    shared.setdefault(fold_tag(use.tag.text), words)
                    # A part of a calculated layer is much of the reason that it has failed.
                    if other.user == self.cause or use.nested or other.nested or other.in_function:
                        failed[words] = None
        return list(failed), list(shared.values())

    def _depend(self, at: str, layer: Layer, pfd: Number) -> Number:
        run, (failed, shared) = self.run, self._shared(layer)
        level = resolve(run, layer.dependence or "zero", f"{at}/dependence")
        if failed or (shared and level == "zero"):
            mend = "Give it its own person or equipment, or state its dependence."
            if failed:
                mend = (
                    "That may be what has failed, which no dependence can undo. Give it its own; "
                    "or, if it has other channels, state it as a study."
                )
            shares = " and ".join(failed or shared)
            message = f"'{layer.name}' shares {shares}, so it gets no credit. {mend}"
            run.find("not_independent", f"{at}/uses" if layer.uses else f"{at}/pfd", message)
            rule = "rule: a layer that is not independent gets no credit"
            run.step(at, "Credited PFD", rule, {"shares": shared}, 1.0, BRIDGES_2023)
            return 1.0
        if level == "zero":
            return pfd
        conditional = after_error(pfd, BETA[level])
        inputs, source = {"pfd": pfd, "beta": BETA[level]}, f"{KOSMOWSKI}, Eq. 11"
        run.step(at, "Conditional PFD", "beta + (1 - beta) * pfd", inputs, conditional, source)
        sharing = f", as it shares {' and '.join(shared)}" if shared else ""
        message = (
            f"'{layer.name}' counts with {level} dependence{sharing}. "
            "Full independence would restore its credit."
        )
        run.find("dependent_layer", f"{at}/dependence", message)
        return conditional
