"""How an event is down over time, as the format's expressions. Each is exact."""

from collections.abc import Iterator
from dataclasses import astuple, replace
from itertools import pairwise
from xml.etree.ElementTree import Element

from hepsil.hardware.downtime import STEADY, Event, Failure, OutOfService, UntilFound
from hepsil.hardware.schedule import Schedule
from hepsil.protection.fault_tree.histories import Polyline, Repairable, Tested, Wear
from hepsil.protection.fault_tree.markov import MarkovTest

Operand = Element | float
Part = tuple[str, Element]

_SAME_INSTANT_HOURS = 1e-6


def number(value: float) -> Element:
    return Element("float", value=f"{value:.15g}")


def _op(tag: str, *operands: Operand) -> Element:
    element = Element(tag)
    element.extend(each if isinstance(each, Element) else number(each) for each in operands)
    return element


def _time(later: float = 0.0) -> Element:
    now = Element("system-mission-time")
    return _op("add", now, later) if later else now


def _latest(test: Schedule) -> Element:
    count = _op("floor", _op("div", _time(-test.offset), test.interval))
    return _op("add", _op("mul", count, test.interval), test.offset)


def _from(hours: float | None, value: Element) -> Element:
    return value if not hours else _op("ite", _op("geq", _time(), hours), value, 0.0)


def _includes(often: Schedule, seldom: Schedule) -> bool:
    return (
        not seldom.interval % often.interval and not (seldom.offset - often.offset) % often.interval
    )


def _unrevealed(rate: float, tests: list[Schedule], mrt: float, first: float | None) -> Element:
    """Failed since the latest of these tests, each taken to come its repair time later."""
    if not tests:
        return _op("exponential", rate, _time())
    if first is not None:
        return _op("periodic-test", rate, tests[0].interval, first + mrt, _time())
    distinct = sorted({test.later(mrt) for test in tests})
    # The format's law starts new, where these tests are already running. So its clock is put on.
    each = [
        _op("periodic-test", rate, test.interval, 0.0, _time(-test.offset % test.interval))
        for index, test in enumerate(distinct)
        if not any(_includes(other, test) for other in distinct[:index])
    ]
    return _op("min", *each) if each[1:] else each[0]


def _failure(law: Failure, values: tuple[float, ...], first: float | None = None) -> Iterator[Part]:
    rate, detected, *coverages = values
    renewal = [] if law.renewal is None else [Schedule(law.renewal)]
    repaired = 0.0
    for shallow, deep in pairwise(sorted({0.0, *coverages, 1.0}) if rate else ()):
        tests = [test for test, c in zip(law.tests, coverages, strict=True) if c >= deep]
        hours = " or ".join(f"{h:g}" for h in sorted({test.interval for test in tests}))
        name = f"found by the test every {hours} hours" if tests else "found by no test"
        share, found_by = rate * (deep - shallow), tests or renewal
        yield name, _unrevealed(share, found_by, law.mrt, first)
        repaired += share if found_by else 0.0
    if repaired and law.mrt:
        since = None if first is None else first + law.mrt
        yield "awaiting repair", _from(since, _op("exponential", repaired, law.mrt))
    if detected:
        yield "detected", number(detected / (1 + detected))


def _outage(law: OutOfService) -> Element:
    return _op("ite", _op("lt", _op("sub", _time(), _latest(law.test)), law.duration), 1.0, 0.0)


def _markov_test(law: MarkovTest, rate: float) -> Element:
    """SCRAM refuses a rate of 0, and in the long form a test that takes no time."""
    timing, rate = (law.repair_rate, law.interval, law.first_test), rate or 1e-300
    if not (law.duration or law.failure_by_test or law.bad_restart or law.detection < 1):
        return _op("periodic-test", rate, *timing, _time())
    fields = astuple(replace(law, duration=law.duration or _SAME_INSTANT_HOURS))
    return _op("periodic-test", rate, *fields, _time())


def _lines(law: Polyline) -> Element:
    cases = []
    for (start, p), (end, q) in pairwise(zip(law.hours, law.probabilities, strict=True)):
        if end > start:
            line = _op("add", p, _op("mul", (q - p) / (end - start), _time(-start)))
            cases.append(_op("case", _op("leq", _time(), end), line))
    # A tool may bound each line over the whole mission, and refuse what could leave 0 to 1.
    return _op("min", 1.0, _op("max", 0.0, _op("switch", *cases, law.probabilities[-1])))


def _parts(event: Event) -> Iterator[Part]:
    law, values = event
    match law:
        case Failure():
            yield from _failure(law, values)
        case Tested():
            yield from _failure(law.failure, values, law.first_test)
            if law.duration:
                yield "under test", _from(law.first_test, _outage(law.outage))
        case MarkovTest():
            yield "", _markov_test(law, values[0])
        case OutOfService():
            yield "", _outage(law)
        case UntilFound():
            lead = _op("sub", _latest(law.found_by), _latest(law.made_at))
            stands, coverage = values
            yield (
                "",
                _op("ite", _op("gt", lead, _SAME_INSTANT_HOURS), stands * (1 - coverage), stands),
            )
        case Repairable() if values[0] and (law.repair_rate or values[1]):
            yield "", _op("GLM", values[1], values[0], law.repair_rate, _time())
        case Repairable() if values[1]:  # Tools refuse that law with no failure rate.
            repaired = _op("exponential", law.repair_rate, _time())
            yield "", _op("mul", values[1], _op("sub", 1.0, repaired))
        case Repairable():
            yield "", _op("exponential", values[0], _time())
        case Wear():
            age = max(-law.start, 0.0)
            yield "", _op("Weibull", law.scale, law.shape, law.start + age, _time(age))
        case Polyline():
            yield "", _lines(law)
        case _:
            assert law == STEADY, law
            yield "", number(values[0])


def parts(event: Event) -> list[Part]:
    """Independent ways in which the event occurs, each with the words that tell it apart."""
    return list(_parts(event)) or [("", number(0.0))]


def whole(event: Event) -> Element:
    """The same in one expression."""
    ways = [expression for _, expression in parts(event)]
    if len(ways) == 1:
        return ways[0]
    return _op("sub", 1.0, _op("mul", *(_op("sub", 1.0, way) for way in ways)))
