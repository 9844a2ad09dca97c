"""One study from SIFs, LOPAs and other studies, and the list of what it still lacks."""

from collections.abc import Iterator

from hepsil.core.errors import InputError, InvalidInputError
from hepsil.core.inputs import fold_tag
from hepsil.core.jsontext import Json
from hepsil.engine import calculate
from hepsil.one_plant.credits import Calculation, Scenario, scenarios_of
from hepsil.one_plant.verified import Register
from hepsil.readers.as_study.functions import Functions
from hepsil.readers.as_study.gaps import as_lines
from hepsil.readers.as_study.plant import Plant
from hepsil.readers.as_study.scenarios import Scenarios

_MOST_IN_NOTES = 20_000
_HEADING = "Converted from separate calculations. Still to do:"
_JOINED = ("sif", "lopa", "study")


def _calculated(request: Json) -> Calculation:
    answer = calculate(request, trace=False).to_dict()
    return Calculation("", request, answer["result"], answer["findings"])


def as_study(requests: list[Json], notes: list[str]) -> tuple[Json, list[str]]:
    """The study, and what the user must still add. Its `notes` hold that list, and these notes."""
    if [request["method"] for request in requests] == ["study"]:
        return requests[0], []
    if not any(request["method"] in _JOINED for request in requests):
        raise InvalidInputError.at("", "There is no SIF, LOPA or study here to make a study of.")
    plant, calculations = Plant(), list(map(_calculated, requests))
    names = _join(plant, calculations)
    mission = plant.settle_mission()
    plant.gather_types()
    projects = {request.get("project") for request in requests}
    study: Json = {"method": "study"}
    if len(projects) == 1 and (project := projects.pop()):
        study["project"] = project
    body = {"mission_time_hours": mission} | {k: v for k, v in plant.sections.items() if v}
    _compare(plant, calculations, names, study | body)
    lines = as_lines(plant.gaps)
    text = "\n".join([_HEADING, *(f"- {line}" for line in lines), *notes])
    return study | {"notes": text[:_MOST_IN_NOTES]} | body, lines


def _join(plant: Plant, calculations: list[Calculation]) -> dict[int, str]:
    """Fill the plant, and give the name that each SIF has in it, by the `id` of its request."""
    by_method: dict[str, list[Calculation]] = {method: [] for method in _JOINED}
    for number, calculation in enumerate(calculations, 1):
        request = calculation.request
        label = request.get("tag") or f"{request['method']} {number}"
        by_method.get(request["method"], []).append(calculation)
        if request["method"] not in _JOINED:
            plant.gaps["left_out"].append(label)
        elif request.get("notes"):
            plant.gaps["notes"].append(label)
    for calculation in by_method["study"]:
        plant.take_study(calculation.request)
    scenarios = [scenario for each in by_method["lopa"] for scenario in scenarios_of(each)]
    names, sifs = _name_functions(plant, by_method["sif"], scenarios)
    functions = Functions(plant)
    for tag, calculation in sifs.items():
        functions.add(tag, calculation.request, calculation.result)
    adder = Scenarios(plant, Register(calculations, scenarios), names)
    for number, scenario in enumerate(scenarios, 1):
        adder.add(scenario.calculation.request.get("tag") or f"scenario {number}", scenario)
    plant.gaps["links"] = list(sifs)
    return names


def _nested_sifs(scenarios: list[Scenario]) -> Iterator[tuple[str, Json]]:
    for credit in (c for scenario in scenarios for cause in scenario.causes for c in cause.credits):
        if credit.nested.get("method") == "sif":
            yield credit.nested.get("tag") or credit.name, credit.nested


def _name_functions(
    plant: Plant, sifs: list[Calculation], scenarios: list[Scenario]
) -> tuple[dict[int, str], dict[str, Calculation]]:
    """Before any device is named, since devices and functions share one set of tags."""
    names: dict[int, str] = {}
    found: dict[str, Calculation] = {}
    listed = [(c.request.get("tag") or f"SIF {n}", c.request) for n, c in enumerate(sifs, 1)]
    done = {id(calculation.request): calculation for calculation in sifs}
    for wanted, request in (*listed, *_nested_sifs(scenarios)):
        known = plant.names("functions").get(fold_tag(wanted))
        if known in found and _design(found[known].request) == _design(request):
            names[id(request)] = known
        elif known and request.get("tag"):
            message = f"'{wanted}' is described twice, in two ways. Keep one, or rename one."
            raise InvalidInputError.at("", message)
        else:
            name = names[id(request)] = plant.add("functions", wanted, {})
            found[name] = done.get(id(request)) or _calculated(request)
    return names, found


def _design(request: Json) -> Json:
    return {k: v for k, v in request.items() if k not in ("tag", "project", "notes")}


def _compare(
    plant: Plant, calculations: list[Calculation], names: dict[int, str], study: Json
) -> None:
    """Calculate the study, so that it is known to be sound and no bad news is lost on the way."""
    try:
        now = _calculated(study)
    except InvalidInputError as refusal:
        errors = refusal.problem.errors
        raise InvalidInputError.of(
            [InputError(e.pointer, f"In the study that this makes: {e.message}") for e in errors]
        ) from None
    codes = {f["code"] for f in now.findings if f["severity"] == "violation"} | {"target_missed"}
    functions, scenarios = now.result["functions"], now.result["scenarios"]
    for calculation in (c for c in calculations if c.request["method"] in ("sif", "lopa")):
        name = names.get(id(calculation.request)) or calculation.request.get("tag") or ""
        for finding in calculation.findings:
            if finding["severity"] == "violation" and finding["code"] not in codes:
                plant.gaps["findings_lost"].append(f"{finding['code']} in {name}")
        after = (functions if calculation.request["method"] == "sif" else scenarios).get(name, {})
        if calculation.result["meets_target"] is False and after.get("meets_target"):
            plant.gaps["verdict_turned"].append(name)
    plant.gaps["no_scenario"] = [
        tag for tag, f in functions.items() if f["kind"] == "sif" and f["required_pfd"] is None
    ]
