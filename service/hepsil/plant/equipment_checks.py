"""What an assessor asks of a study's tests, devices, common causes and errors."""

import re
from collections import defaultdict
from collections.abc import Container

from hepsil.core.arithmetic import HOURS_PER_YEAR
from hepsil.core.display import quoted
from hepsil.core.inputs import fold
from hepsil.core.pointers import escape
from hepsil.hardware import checks as hardware
from hepsil.hardware.schedule import part_interval
from hepsil.human import checks as human
from hepsil.human.dependence import BETA
from hepsil.plant.inventory import DEFAULT_MTTR_HOURS, Device, Inventory

_WORKED_WHOLLY = re.compile(r"sov|solenoid|relay|contactor|\b[a-z]{1,2}y[-_ ]?\d")
_STROKE = re.compile("stroke|partial|pst")
_ASSUMED = {
    "lambda_dd_per_hour": "No detected failures are counted for {}. Their repair time would add.",
    "mttr_hours": (
        f"Restoring {{}} is taken to need {DEFAULT_MTTR_HOURS:g} hours. Waiting for parts takes "
        "longer."
    ),
}


def _check_device(plant: Inventory, tag: str, device: Device) -> None:
    run, model = plant.run, plant.model

    def once(field: str) -> str | None:
        at = plant.at + model.place_of(tag, field)
        return at if plant.first_time(at) else None

    life = device.given.get("useful_life_hours")
    if life and (at := once("useful_life_hours")):
        hardware.check_life(run, at, model.mission_time_hours, life)
    elif not life and device.pfd is None and plant.first_time("life"):
        hardware.check_life(run, f"{plant.at}/mission_time_hours", model.mission_time_hours, None)
    if device.pfd is not None:
        return
    if at := once("lambda_du_per_hour"):
        hardware.check_high_rate(run, at, device.du)
        hardware.check_low_rate(run, at, device.du)
    if device.dd and (at := once("lambda_dd_per_hour")):
        hardware.check_high_rate(run, at, device.dd)
        hardware.check_diagnostics(run, at, device.given.get("type", tag), device.du, device.dd)
    if device.dd and (at := once("mttr_hours")):
        hardware.check_repair(run, at, device.mttr)
    if at := once("tests"):
        longest = max((model.tests[test].interval_hours for test in device.coverages), default=0)
        for test, coverage in device.coverages.items():
            frequent = model.tests[test].interval_hours < longest
            if frequent and _is_partial_stroke(plant, tag, device, test):
                hardware.check_partial_coverage(run, f"{at}/{escape(test)}", coverage)


def _is_partial_stroke(plant: Inventory, tag: str, device: Device, test: str) -> bool:
    """A stroke works a solenoid wholly; and a yearly test before an overhaul is a proof test."""
    solenoid = _WORKED_WHOLLY.search(fold(f"{tag} {device.given.get('type', '')}"))
    often = plant.model.tests[test].interval_hours < HOURS_PER_YEAR or _STROKE.search(fold(test))
    return bool(often) and not solenoid and tag in plant.final_elements


def _check_tests(plant: Inventory, used: set[str]) -> None:
    run, model, mission = plant.run, plant.model, plant.model.mission_time_hours
    proofs = set()
    for device in plant.devices.values():
        if device.coverages:
            proofs.add(max(device.coverages, key=lambda test: model.tests[test].interval_hours))
    for name, test in model.tests.items():
        if name in used:
            at, hours = f"{plant.at}/tests/{escape(name)}", test.interval_hours
            run.defaults(test, at)
            hardware.check_interval(run, f"{at}/interval_hours", hours, partial=name not in proofs)
            if message := part_interval(mission, hours):
                run.find("part_interval", f"{plant.at}/mission_time_hours", f"'{name}': {message}")
    if proofs:
        longest = max(model.tests[name].interval_hours for name in proofs)
        hardware.check_mission(run, f"{plant.at}/mission_time_hours", mission, longest)
    timeless = [
        n
        for n in model.tests
        if n in proofs and "duration_hours" not in model.tests[n].model_fields_set
    ]
    if timeless:
        message = f"No device is taken to be out of service during {quoted(timeless)}."
        run.find(
            "default_assumed", f"{plant.at}/tests/{escape(timeless[0])}/duration_hours", message
        )


def _check_defaults(plant: Inventory) -> None:
    """Each default once, with all that took it."""
    run, omitted = plant.run, defaultdict[str, dict[str, str]](dict)
    for tag, device in plant.devices.items():
        if device.pfd is None:
            taken = {"lambda_dd_per_hour": 0.0, "mttr_hours": device.mttr, "mrt_hours": device.mrt}
            taken = {field: value for field, value in taken.items() if field not in device.given}
            if run.tracing:
                run.omitted(f"{plant.at}/devices/{escape(tag)}", taken)
            for field in taken.keys() & _ASSUMED:
                omitted[field].setdefault(device.given.get("type", tag), tag)
    for field, message in _ASSUMED.items():
        if names := omitted[field]:
            at = plant.at + plant.model.place_of(next(iter(names.values())), field)
            run.find("default_assumed", at, message.format(quoted(list(names))))


def _check_errors(plant: Inventory) -> None:
    run = plant.run
    for name, error in plant.mistakes.items():
        at, given = f"{plant.at}/human_errors/{escape(name)}", plant.model.human_errors[name]
        by_person = human.is_person(given.detection_failure)
        here = f"{at}/detection_failure"
        human.check_detection(run, here, error.detection_failure, by_person=by_person)
        if given.compared:
            here = f"{at}/comparison_failure"
            human.check_detection(run, here, error.comparison_failure, by_person=False)
            if not given.separate_calibrators:
                # An error that sets all of its channels wrong at once stands for the calibrator.
                others = plant.errors_on[given.defeats[0]]
                levels = [plant.mistake(n).dependence for n, _ in others if human.is_calibration(n)]
                level = "complete" if "complete" in levels else error.dependence
                human.check_calibrator(run, here, name, BETA[level])
        if given.found_by is not None:
            here, missed = f"{at}/found_by/coverage", 1.0 - error.stands.values[1]
            human.check_detection(run, here, missed, by_person=True)
            if not missed:
                run.find("zero_value", here, "1 claims that a round never misses. Claim less.")


def _check_unused(plant: Inventory, tests: set[str]) -> None:
    model, serving = plant.model, {tag for tags in plant.parts.values() for tag in tags}
    for scenario in model.scenarios.values():
        for cause in scenario.causes:
            uses = [name for x in (cause, *cause.layers) for name in getattr(x, "uses", ())]
            serving.update(cause.fails, plant.named_in(uses))
    used: dict[str, Container[str | None]] = {
        "tests": tests,
        "device_types": {device.type for device in model.devices.values()},
        # A group's other members set its rate.
        "devices": serving | plant.devices.keys(),
        "common_causes": plant.groups,
        "human_errors": plant.mistakes,
    }
    for section, names in used.items():
        for name in getattr(model, section):
            if name not in names:
                message = (
                    f"'{name}' plays no part in any function or scenario. Use it or remove it."
                )
                plant.run.find("unused_input", f"{plant.at}/{section}/{escape(name)}", message)


def check_betas(plant: Inventory) -> None:
    """A beta of 0 is the way to state that there is no common cause, so it stays a warning."""
    for name, group in plant.groups.items():
        at = f"{plant.at}/common_causes/{escape(name)}/beta"
        hardware.check_beta(plant.run, at, group.beta)
        if not group.beta:
            message = "0 claims that these never fail together. Justify it; 0.02 to 0.1 is usual."
            plant.run.find("zero_value", at, message)


def check_equipment(plant: Inventory) -> None:
    model = plant.model
    tests = {test for tag in model.devices for test in model.device_fields(tag).get("tests", ())}
    for error in model.human_errors.values():
        if error.found_by is not None:
            tests |= {error.found_by.test, error.made_at}
    _check_tests(plant, tests)
    for tag, device in plant.devices.items():
        _check_device(plant, tag, device)
    _check_errors(plant)
    _check_defaults(plant)
    _check_unused(plant, tests)
