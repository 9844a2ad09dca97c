"""One cause of a study's scenario: which layers it credits, and what they are worth together."""

import math
from collections import Counter

from hepsil.core.arithmetic import HOURS_PER_YEAR, Number, below, greatest, least
from hepsil.core.display import quoted
from hepsil.core.inputs import fold_tag
from hepsil.core.sources import BRIDGES_2023, OWN
from hepsil.plant.joint import Credited, Joint, Question
from hepsil.plant.scenario import ScenarioCause
from hepsil.plant.tree import State
from hepsil.protection.lopa.causes import CauseResult
from hepsil.protection.lopa.credit import FLOORS, Credit, CreditLimits, Layer
from hepsil.protection.lopa.ledger import Ledger
from hepsil.protection.tagged import equipment_in, pieces_of

_ONE_CREDIT = ("bpcs", "alarm")
_NOTABLE_DIFFERENCE = 0.01
_TOGETHER = (
    "rule: the time average of the chance that these functions are all down, by their floors"
)


class CausePlan:
    """Made before the joint chances are solved, and read after."""

    def __init__(self, joint: Joint, at: str, cause: ScenarioCause, limits: CreditLimits) -> None:
        self.joint, self.at, self.cause, self.limits = joint, at, cause, limits
        self.plant = plant = joint.plant
        self.onset = cause.onset(plant.run, at)
        self.state = State(frozenset([*cause.fails, *plant.named_in(cause.used())]))
        self.listed = {
            index: Credited(tag, getattr(limits, plant.model.functions[tag].kind))
            for index, tag in enumerate(cause.layers)
            if isinstance(tag, str)
        }
        self.credited = self._independent()
        plain = {i: layer for i, layer in enumerate(cause.layers) if not isinstance(layer, str)}
        self.relied_on = {index: self._tags_of(layer) for index, layer in plain.items()}
        """For each plain layer, the devices and functions of the study that it needs."""
        self.plain = self._plain(plain) if plain or equipment_in(cause.name) else {}
        functions = list(self.credited.values())
        self.prefixes = [self._ask(functions[:count]) for count in range(len(functions) + 1)]
        self.without = {
            function.tag: self._ask([other for other in functions if other != function])
            for function in functions
            if plant.model.functions[function.tag].kind == "sif"
        }

    def _ask(self, functions: list[Credited]) -> Question:
        return self.joint.ask(self.at, functions, self.state)

    def _tags_of(self, layer: Layer) -> list[str]:
        nested = [tag.text for piece in pieces_of(layer.pfd) for tag in piece.tags]
        named = self.plant.named_in([*layer.uses, *nested])
        named += filter(None, [self.plant.spellings.get(fold_tag(layer.name))])
        return [each for tag in named for each in (tag, *self.plant.parts.get(tag, ()))]

    def _independent(self) -> dict[int, Credited]:
        """Floors must not multiply: of loops and alarms that share a device, the first counts."""
        plant, credited, users = self.plant, {}, dict[str, str]()
        for index, function in self.listed.items():
            tag, shared = function.tag, []
            if plant.model.functions[tag].kind in _ONE_CREDIT:
                shared = [f"'{d}' with '{users[d]}'" for d in plant.parts[tag] if d in users]
                users = dict.fromkeys(plant.parts[tag], tag) | users
            if not shared:
                credited[index] = function
                continue
            here = f"{self.at}/layers/{index}"
            message = (
                f"'{tag}' shares {' and '.join(shared)}, so it gets no credit. Give it its own "
                "person or equipment."
            )
            plant.run.find("not_independent", here, message)
            rule = "rule: a layer that is not independent gets no credit"
            plant.run.step(here, "Credited PFD", rule, {"shares": shared}, 1.0, BRIDGES_2023)
        return credited

    def _plain(self, layers: dict[int, Layer]) -> dict[int, Credit]:
        """They come after every function, so that what they share costs them their credit."""
        plant, at, cause = self.plant, f"{self.at}/layers", self.cause
        ledger = Ledger(plant.run, self.limits, cause.name, [*cause.uses, *self.state.failed])
        for index, (tag, _) in self.listed.items():
            ledger.reserve_function(f"{at}/{index}", tag, plant.parts[tag])
        for index, layer in layers.items():
            if self.relied_on[index]:
                uses = list(dict.fromkeys([*layer.uses, *self.relied_on[index]]))
                layers[index] = layer.model_copy(update={"uses": uses})
        counted = ledger.credit(at, layers)
        for index, credit in counted.items():
            # A layer that bears a function's tag is that function, whatever figure it is given.
            tag = plant.spellings.get(fold_tag(credit.name), "")
            if tag in plant.model.functions:
                verified = self.joint.floored(Credited(tag, getattr(self.limits, credit.kind)))
                counted[index] = credit._replace(pfd=greatest(credit.pfd, verified))
                if plant.run.point and below(credit.claimed, verified):
                    message = (
                        f"'{credit.name}' claims {credit.claimed:.3g}, but the study gives it "
                        f"{verified:.3g}. List it by its tag alone."
                    )
                    plant.run.find("claim_exceeds_verified", f"{at}/{index}/pfd", message)
        return counted

    @property
    def bare(self) -> Number:
        """The frequency with the plain layers, and none of the functions."""
        return self.onset.unprotected * math.prod(credit.pfd for credit in self.plain.values())

    def if_independent(self) -> Number:
        return self.bare * math.prod(map(self.joint.floored, self.listed.values()))

    def result(self) -> CauseResult:
        run, counted = self.plant.run, dict(self.plain)
        chances = [self.joint[question] for question in self.prefixes]
        pairs = zip(self.credited, chances, chances[1:], strict=False)
        given = {
            index: least(both / greatest(before, 1e-300), 1.0) for index, before, both in pairs
        }
        for index, function in self.listed.items():
            kind, alone = self.plant.model.functions[function.tag].kind, self.joint.alone
            pfd, shown = alone[function.tag].figures.pfd, bool(self.state.failed)
            counted[index] = Credit(
                function.tag, kind, pfd, given.get(index, 1.0), False, shown, True
            )
        if run.point and len(self.cause.fails) == 1:
            self._check_frequency(self.cause.fails[0])
        if run.point and self.credited:
            self._explain(given, chances[-1])
            self._check_floors()
        ordered = [counted[index] for index in sorted(counted)]
        return self.cause.conclude(run, self.at, self.limits, self.onset, ordered)

    def _check_frequency(self, tag: str) -> None:
        """One way of failing may be a part of a device's rate, but hardly under a tenth."""
        yearly, frequency = self.plant.device(tag).du * HOURS_PER_YEAR, self.onset.initiating
        if self.cause.hep is None and frequency and below(frequency, yearly / 10):
            message = (
                f"'{tag}' is taken to cause this {frequency:.3g} times a year, but by its own rate "
                f"it fails dangerously {yearly:.3g} times. Check the unit."
            )
            self.plant.run.find("low_cause_frequency", f"{self.at}/frequency_per_year", message)

    def _explain(self, given: dict[int, float], together: float) -> None:
        run, joint, functions = self.plant.run, self.joint, list(self.credited.values())
        for index, function in self.credited.items():
            here, floor = f"{self.at}/layers/{index}", joint.floor(function)
            if below(pfd := joint.alone[function.tag].figures.pfd, floor):
                inputs = {"claimed": pfd, "floor": floor}
                run.step(here, "Credit limit", "max(claimed, floor)", inputs, floor, FLOORS.source)
                kind = self.plant.model.functions[function.tag].kind
                reason = kind if floor == function.limit else "its architecture or capability"
                message = (
                    f"'{function.tag}' calculates to {pfd:.3g}; {reason} limits it to {floor:g}."
                )
                run.find("credit_limited", here, message, "info")
            if given[index] > 1 - _NOTABLE_DIFFERENCE > joint.floored(function):
                message = (
                    f"'{function.tag}' is down whenever it is called on by '{self.cause.name}', "
                    "so it gives no protection. Give it its own devices."
                )
                run.find("shared_by_layers", here, message, "warning")
        apart = math.prod(map(joint.floored, functions))
        working = {
            "functions": [function.tag for function in functions],
            "floored_averages": [*map(joint.floored, functions)],
            "failed": sorted(self.state.failed),
        }
        run.step(f"{self.at}/layers", "Functions down together", _TOGETHER, working, together, OWN)
        if apart and abs(together / apart - 1) > _NOTABLE_DIFFERENCE:
            message = (
                f"Against '{self.cause.name}' the functions fail {together / apart:.3g} times as "
                f"often as their averages multiply to, because of {'; '.join(self._shared())}."
            )
            run.find("shared_by_layers", f"{self.at}/layers", message)

    def _check_floors(self) -> None:
        """A floor stands for faults that the figures leave out, and shared devices share those."""
        joint, earlier = self.joint, dict[str, set[str]]()
        for index, function in self.credited.items():
            if not below(joint.alone[function.tag].figures.pfd, joint.floor(function)):
                continue
            devices = set(self.plant.parts[function.tag])
            for other, others in earlier.items():
                if shared := devices & others:
                    message = (
                        f"'{function.tag}' and '{other}' are each held to a limit, and the two "
                        f"limits are multiplied though both rest on {quoted(sorted(shared))}. "
                        "Credit one of them, or give each its own devices."
                    )
                    whole = shared in (devices, others)
                    here = f"{self.at}/layers/{index}"
                    self.plant.run.find(
                        "not_independent", here, message, None if whole else "warning"
                    )
                    break
            earlier[function.tag] = devices

    def _shared(self) -> list[str]:
        """What links the functions to each other or to the cause, in words."""
        plant, counts = self.plant, Counter[tuple[str, str]]()
        for function in self.credited.values():
            tags = plant.parts[function.tag]
            links: list[tuple[str, str]] = [*self.joint.alone[function.tag].case.sources.values()]
            links += [("test", test) for tag in tags for test in plant.device(tag).coverages]
            counts.update(dict.fromkeys(links, 1))
        for tag in sorted(self.state.failed):
            counts.update([("device", tag), *(("common_cause", g) for g in plant.groups_of[tag])])
        words = {"device": "the device", "common_cause": "the common cause"}
        words |= {"human_error": "the error", "test": "the test"}
        shared = sorted(
            (list(words).index(k), f"{words[k]} '{n}'") for (k, n), c in counts.items() if c > 1
        )
        return [text for _, text in shared[:10]] or ["the timing of their tests"]
