"""What each model leaves out, said only where it bears on the result."""

from hepsil.core.jsontext import Json

_HARDWARE = (
    "Failure rates are constant, so wear is not counted. Tests are never late, and a repair makes "
    "a device as good as new. Each of these errs on the unsafe side."
)
_ROUTE = "The architecture route's other conditions, such as field evidence, are yours to show."
_SPURIOUS = (
    "The spurious trip rate counts devices' failures, and not the trips that people cause. A "
    "device with a constant PFD and no safe failure rate is taken never to trip."
)
_ITEMS = (
    "The items of a requirements specification are the usual ones, from secondary sources. With "
    "none open, it may still be incomplete against the standard."
)
_BY_MODEL = {
    "iec_61508": "The simplified equations hold while few failures are expected between tests. "
    "Beyond that they overstate the PFD.",
    "time_dependent": "A common-cause failure is taken to be found, and all channels repaired, at "
    "the next test of any one channel. If your procedure does not see to that, the PFD is higher.",
    "kosmowski": "Kosmowski's equation has no common cause of detected failures.",
}
_HEPS = (
    "A human error probability is an estimate from ratings and generic tables. Methods can "
    "differ widely on one task; the site's own records are better evidence."
)
LOPA = [
    "Layers are taken to fail independently, unless they name the same person or equipment or "
    "state a dependence. What the input does not name cannot be caught.",
    "A layer's PFD holds only while it is demanded no more than once a year.",
    "Only the causes listed are counted, and the tolerable frequency is the owner's choice.",
]
ALARM = [
    "The operator is taken to be at the panel, trained, and not swamped by other alarms.",
    "The parts' probabilities are added, which is slightly cautious. They are taken to share no "
    "common cause with each other or with the event that raises the alarm.",
    _HEPS,
]
FAULT_TREE = [
    "Basic events are independent, except within a stated common-cause group.",
    "An event given as a number is a constant. Multiplying the average PFDs of channels that are "
    "tested on the same day understates their joint PFD.",
]
OF_THE_STUDY = "The limits of the study hold here too. Its own dossier lists them."
IMPAIRMENT = (
    "No compensating measure is credited, and nothing else is taken to be out of service. The "
    "hours are averaged over a year, as if the bypass could fall at any time."
)
REVIEW = (
    "The records are taken to be complete for the period. A failure, demand or bypass that was "
    "not written down makes the plant look better than it is."
)
CHANGE = (
    "Only what the two studies state is compared. A target that both miss does not fail a change."
)
_SAMPLING = "Only inputs given as distributions vary. The doubt in the model itself is not counted."


def of_sif(request: Json, result: Json) -> list[str]:
    parts, errors = result["subsystems"], request.get("human_errors")
    models = [model for model in _BY_MODEL if any(part["model"] == model for part in parts)]
    bearing = {
        "The subsystems' figures are added, which is slightly cautious. Different subsystems are "
        "taken to share no common cause.": len(parts) > 1,
        "A figure that is stated for a subsystem is taken on trust, and as constant in time.": any(
            part["model"] is None for part in parts
        ),
        **dict.fromkeys([_BY_MODEL[model] for model in models], True),
        "Only the human errors listed are counted. One that no check reveals is taken to stand "
        "for the whole time between tests.": errors,
        _HEPS: errors,
        _ROUTE: request.get("architecture_route") in ("route_2h", "iec_61511"),
        _SPURIOUS: result["spurious_trips_per_year"] is not None,
        _ITEMS: True,
    }
    return [limit for limit, bears in bearing.items() if bears]


def of_method(method: str, result: Json) -> list[str]:
    if method == "subsystem":
        return [_BY_MODEL[result["model"]], "Human errors are not counted."]
    if method == "uncertainty":
        return [_SAMPLING]
    return [_HEPS] if "hep" in result and method != "site-hep" else []


def of_study(request: Json, result: Json) -> list[str]:
    devices, functions = result["devices"].values(), result["functions"].values()
    rated = any(device["pfd"] is None for device in devices)
    routes = {
        function.get("architecture_route") for function in (request.get("functions") or {}).values()
    }
    causes = [
        cause for each in (request.get("scenarios") or {}).values() for cause in each["causes"]
    ]
    bearing = {
        _HARDWARE: rated,
        "A deeper test finds all that a shallower one does. What no test reveals stays until the "
        "end of the mission.": rated,
        "A device with a constant PFD is taken on trust.": any(
            d["pfd"] is not None for d in devices
        ),
        "Devices fail together only through the common causes and errors that are stated.": devices,
        _BY_MODEL["time_dependent"]: result["common_causes"],
        "Only the human errors listed are counted, and different errors are independent. One that "
        "nothing reveals stands until it is next worked on.": result["human_errors"],
        _HEPS: result["human_errors"],
        _ROUTE: routes & {"route_2h", "iec_61511"},
        _SPURIOUS: any(function["spurious_trips_per_year"] is not None for function in functions),
        "A layer that is given as a figure, and not as one of the study's functions, is taken to "
        "share nothing but what it names.": any(
            isinstance(layer, dict) for cause in causes for layer in cause.get("layers") or ()
        ),
        **dict.fromkeys(LOPA[1:], bool(causes)),
        _ITEMS: any(function["kind"] == "sif" for function in functions),
    }
    return [limit for limit, bears in bearing.items() if bears]
