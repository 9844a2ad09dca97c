"""A study's functions and scenario causes, from the very trees that its figures come from."""

from typing import NamedTuple

from hepsil.core.display import listed
from hepsil.core.run import Run
from hepsil.hardware.downtime import Event, OutOfService, UntilFound, steady
from hepsil.logic.tree import Node, Tree
from hepsil.plant.assessment import Assessment
from hepsil.plant.batches import gates_of
from hepsil.plant.causes import CausePlan
from hepsil.plant.study import Study
from hepsil.plant.tree import Case
from hepsil.reports.open_psa.document import Document

_SOURCES = {
    "device": "{} failed",
    "common_cause": "common cause {}",
    "human_error": "{} goes unnoticed",
    "test": "test {} in progress",
}
# So many steps keep a tool's sum within 1% of a ramp, and of an outage, which they divide exactly.
_STEPS_IN_AN_INTERVAL, _STEPS_IN_AN_OUTAGE = 100, 10


class _Labelled(NamedTuple):
    top: str
    gates: Tree
    events: dict[str, Event]
    labels: dict[str, str]


def _labelled(case: Case) -> _Labelled:
    labels = {node: _SOURCES[kind].format(name) for node, (kind, name) in case.sources.items()}
    for chain in case.shape.chains:
        error, tags = case.sources[chain.stands].name, [case.subjects[g] for g in chain.defeats]
        for nodes, words, subjects in (
            (chain.defeats, "{}: {}", tags),
            (chain.fresh, "{}: {} made anew", tags),
            (chain.repeats, "{}: {} depends on the one before", tags[1:]),
        ):
            labels |= {n: words.format(tag, error) for n, tag in zip(nodes, subjects, strict=True)}
        if chain.unseen:
            labels[chain.unseen] = f"comparison misses {error}"
    return _Labelled(case.shape.top, gates_of(case.shape), dict(case.events), case.labels | labels)


def _cause(plan: CausePlan) -> _Labelled:
    """That the cause, once it arises, leads to the consequence."""
    tree, inputs = _Labelled("", {}, {}, {}), []
    if plan.credited:
        tree = _labelled(plan.joint.case(plan.at, plan.credited.values(), plan.state))
        inputs.append(tree.top)
    factors = [(modifier.name, modifier.probability) for modifier in plan.onset.modifiers]
    factors += [(f"{credit.name} fails", credit.pfd) for credit in plan.plain.values()]
    for index, (label, probability) in enumerate(factors or [("no layer", 1.0)] * (not inputs)):
        inputs.append(name := f"factor {index}")
        tree.events[name], tree.labels[name] = steady(probability), label
    tree.gates["consequence"] = Node("and", inputs)
    return tree._replace(top="consequence")


def _time_step(study: Study, events: list[Event]) -> float:
    intervals = [study.mission_time_hours, *(test.interval_hours for test in study.tests.values())]
    outages = [law.duration for law, _ in events if isinstance(law, OutOfService)]
    for law in (law for law, _ in events if isinstance(law, UntilFound)):
        outages.append((law.found_by.offset - law.made_at.offset) % law.found_by.interval)
    steps = [hours / _STEPS_IN_AN_OUTAGE for hours in outages if hours]
    return min(1.0, min(intervals) / _STEPS_IN_AN_INTERVAL, *steps)


def add(document: Document, study: Study) -> list[str]:
    """Gives the notes on what the format does not carry."""
    found, events = Assessment(Run(), "", study, frozenset()), list[Event]()

    def write(name: str, label: str, tree: _Labelled) -> None:
        document.fault_tree(name, tree.labels, private=True).write(*tree[:3], label)
        events.extend(tree.events.values())

    for tag, alone in found.alone.items():
        write(tag, f"{tag} is down. hepsil's PFD: {alone.figures.pfd:.6g}", _labelled(alone.case))
    for scenario, plans in found.scenarios.plans.items():
        for plan, cause in zip(plans, found.scenarios.results[scenario].causes, strict=True):
            label = (
                f"{scenario} follows from {cause.name}, which arises {plan.onset.initiating:.6g} "
                f"times a year. hepsil's frequency: {cause.frequency_per_year:.6g} a year"
            )
            write(f"{scenario} {cause.name}", label, _cause(plan))

    hours, step = study.mission_time_hours, _time_step(study, events)
    notes = [
        f"The format holds no mission time. Run: scram --bdd -l 1 --sil true --mission-time "
        f"{hours:.12g} --time-step {step:.6g} FILE, and read each tree's PFD-avg. A shorter "
        "mission gives too low a figure. So may the probability at its end.",
        "It holds no fault tolerance or systematic capability, so a SIL read from a PFD-avg may "
        "be too high. A tool's PFH, taken from the PFD, is not the study's and may err either way.",
        "A distribution stands at its mean, and a nested calculation at its value. The figures are "
        "the same, but look surer than they are.",
    ]
    if found.scenarios.plans:
        notes.append(
            "It holds no frequency. Multiply a cause's PFD-avg by the times a year in its label, "
            "and add a scenario's causes; alone, the figure is too low for a cause that arises "
            "more than once a year. Credit limits are constants, worked out by hepsil."
        )
    if often := [tag for tag, function in study.functions.items() if not function.low_demand]:
        notes.append(f"These are judged by their PFH, which no tree confirms: {listed(often)}.")
    return notes
