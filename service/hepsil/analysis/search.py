"""Finding the cheapest set of options that meets every target."""

import math
from collections.abc import Iterable, Iterator, Sequence
from itertools import combinations, groupby

from hepsil.analysis.changes import Change
from hepsil.analysis.model import Goal, Model, TargetStanding

MAX_EXACT_OPTIONS = 12
# What the exact search may spend before it gives way to the greedy one.
_TRIALS, _TRIALS_PER_GOAL, _LOOKUPS = 2**MAX_EXACT_OPTIONS, 20, 500_000

Chosen = frozenset[int]
_NONE: Chosen = frozenset()


class _TooLongError(Exception):
    pass


def _exclusions(options: Sequence[Sequence[Change]]) -> list[set[int]]:
    """For each option, the others that change a place that it changes, or one around it."""
    changing: dict[str, set[int]] = {}
    for index, changes in enumerate(options):
        for change in changes:
            changing.setdefault(change.pointer, set()).add(index)
    excluded: list[set[int]] = [set() for _ in options]
    for pointer, inner in changing.items():
        place = pointer.removesuffix("/-")  # Two appends to one list do not clash.
        while place:
            outer = changing.get(place, set())
            for these, those in ((inner, outer), (outer, inner)):
                for index in these:
                    excluded[index] |= those - {index}
            place = place.rpartition("/")[0]
    return excluded


class Trials:
    """How each goal stands under sets of options. Nothing is calculated twice."""

    def __init__(self, model: Model, start: list[TargetStanding]) -> None:
        self.model, self.options = model, list[Sequence[Change]]()
        self.reach: list[list[Goal]] = []
        self.moving: dict[Goal, set[int]] = {goal: set() for goal in model.goals}
        self.known: dict[tuple[Goal, Chosen], TargetStanding | None] = {
            (goal, _NONE): standing for goal, standing in zip(model.goals, start, strict=True)
        }

    def add(self, changes: Sequence[Change]) -> int:
        index = len(self.options)
        self.options.append(changes)
        self.reach.append(self.model.reach(changes))
        for goal in self.reach[index]:
            self.moving[goal].add(index)
        self.learn(self.reach[index], frozenset([index]))
        return index

    def is_valid(self, index: int) -> bool:
        return all(self.standing(goal, frozenset([index])) for goal in self.reach[index])

    def learn(self, goals: Iterable[Goal], chosen: Chosen) -> None:
        """Calculate in one pass those that are not known yet."""
        keys = ((goal, chosen & self.moving[goal]) for goal in goals)
        if new := [key for key in keys if key not in self.known]:
            changes = self.changes(_NONE.union(*(options for _, options in new)))
            tried = self.model.tried([goal for goal, _ in new], changes)
            self.known.update(zip(new, tried, strict=True))

    def changes(self, chosen: Iterable[int]) -> list[Change]:
        return [change for index in sorted(chosen) for change in self.options[index]]

    def standing(self, goal: Goal, chosen: Chosen) -> TargetStanding | None:
        key = goal, chosen & self.moving[goal]
        if key not in self.known:
            self.learn([goal], chosen)
        return self.known[key]

    def shortfall(self, goal: Goal, chosen: Chosen) -> float:
        """0 if the goal is met; it grows with the figure, and adds up over goals."""
        if (standing := self.standing(goal, chosen)) is None:
            return math.inf
        return 0.0 if standing.meets_target else 1e-9 + math.log1p(standing.load)


class Search:
    """Nothing is assumed of how options interact, save that they move only what they reach."""

    def __init__(self, trials: Trials, costs: dict[int, float]) -> None:
        self.trials, self.costs, self.proven = trials, costs, True
        self.excluded = _exclusions(trials.options)
        self.most_trials = len(trials.known) + _TRIALS + _TRIALS_PER_GOAL * len(trials.moving)
        self.lookups = 0

    def cost(self, chosen: Iterable[int]) -> float:
        """At 12 digits, so that 0.1 + 0.2 ties with 0.3."""
        return float(f"{math.fsum(self.costs[index] for index in chosen):.12g}")

    def cheapest(self) -> Chosen:
        """The cheapest set that meets every goal, or else the one that comes nearest."""
        goals, chosen = self.trials.model.goals, _NONE
        watched: set[Goal] = set()
        # Goals that are met play no part, and so tie no options together, until a set loses one.
        while lost := {g for g in goals if g not in watched and self.trials.shortfall(g, chosen)}:
            watched |= lost
            chosen, self.proven = _NONE, True
            groups = self._groups([g for g in goals if g in watched], frozenset(self.costs))
            for group, options in sorted(groups, key=lambda each: len(each[1])):
                try:
                    chosen |= self._exact(group, options, _NONE)
                except _TooLongError:
                    chosen, self.proven = chosen | self._greedy(group, options), False
            self.trials.learn(goals, chosen)
        return chosen

    def _groups(self, goals: list[Goal], free: Chosen) -> Iterator[tuple[list[Goal], Chosen]]:
        """Goals that share no option can be met one group at a time."""
        left = dict.fromkeys(goals)
        while left:
            group, options = [left.popitem()[0]], set[int]()
            for goal in group:  # It grows as it is walked.
                for index in sorted((free & self.trials.moving[goal]) - options):
                    options.add(index)
                    group += [g for g in self.trials.reach[index] if left.pop(g, 0) is None]
            yield group, frozenset(options)

    def _shortfall(self, goals: list[Goal], chosen: Chosen) -> float:
        self.lookups += len(goals)
        if len(self.trials.known) > self.most_trials or self.lookups > _LOOKUPS:
            raise _TooLongError
        if any(self.excluded[index] & chosen for index in chosen):
            return math.inf
        self.trials.learn(goals, chosen)
        return math.fsum(self.trials.shortfall(goal, chosen) for goal in goals)

    def _price(self, chosen: Chosen) -> tuple[float, int]:
        return self.cost(chosen), len(chosen)

    def _exact(self, goals: list[Goal], free: Chosen, taken: Chosen) -> Chosen:
        """Decide the option that most goals share, both ways, until the rest fall into groups."""
        if not self._shortfall(goals, taken):
            return taken
        if any(len(free & self.trials.moving[goal]) > MAX_EXACT_OPTIONS for goal in goals):
            raise _TooLongError
        if len(free) <= MAX_EXACT_OPTIONS:
            return self._every_set(goals, free, taken)
        widest = max(sorted(free), key=lambda i: len(set(self.trials.reach[i]) & set(goals)))

        def rest(decided: Chosen, gone: set[int]) -> Chosen:
            groups = self._groups(goals, free - gone - {widest})
            return decided.union(*(self._exact(*group, decided) for group in groups))

        ways = [rest(taken, set())]
        cheaper = self.cost(ways[0] - taken) < self.costs[widest]
        if not cheaper or self._shortfall(goals, ways[0]):
            ways.append(rest(taken | {widest}, self.excluded[widest]))
        return min(ways, key=lambda way: (self._shortfall(goals, way), self._price(way)))

    def _every_set(self, goals: list[Goal], free: Chosen, taken: Chosen) -> Chosen:
        """In order of cost. Among equal costs the fewest options win, then the lowest figures."""

        def loads(chosen: Chosen) -> float:
            return sum(s.load for goal in goals if (s := self.trials.standing(goal, chosen)))

        ordered = sorted(free)
        sets = [frozenset(s) for n in range(len(free) + 1) for s in combinations(ordered, n)]
        self.lookups += len(sets)
        misses = []
        for _, equals in groupby(sorted(sets, key=self._price), key=self._price):
            tried = [(self._shortfall(goals, taken | more), taken | more) for more in equals]
            if hits := [chosen for shortfall, chosen in tried if not shortfall]:
                return min(hits, key=loads)
            misses += tried
        return min(misses, key=lambda pair: pair[0])[1]

    def _greedy(self, goals: list[Goal], options: Chosen) -> Chosen:
        """Add the best gain for the money while there is one, then drop what is not needed.

        An option takes the place of any that it excludes, so a weak one cannot block a strong one.
        """
        watched, shortfall = set(goals), self.trials.shortfall
        reach = {i: [goal for goal in self.trials.reach[i] if goal in watched] for i in options}

        def gain(before: Chosen, after: Chosen, moved: Iterable[int]) -> float:
            touched = {goal for index in moved for goal in reach[index]}
            self.trials.learn(sorted(touched), after)
            return math.fsum(shortfall(goal, before) - shortfall(goal, after) for goal in touched)

        def move(index: int) -> tuple[float, int, Chosen]:
            ousted = chosen & self.excluded[index]
            gained = gain(chosen, larger := chosen - ousted | {index}, ousted | {index})
            return gained / max(self.costs[index], 1e-12), -index, larger

        chosen = _NONE
        while True:
            missed = [goal for goal in goals if shortfall(goal, chosen)]
            useful = options.intersection(i for goal in missed for i in self.trials.moving[goal])
            best, _, larger = max(map(move, useful - chosen), default=(0.0, 0, chosen))
            if best <= 0:
                break
            chosen = larger
        for index in sorted(chosen, key=lambda i: (-self.costs[i], i)):
            if gain(chosen, chosen - {index}, [index]) >= 0:
                chosen -= {index}
        return chosen
