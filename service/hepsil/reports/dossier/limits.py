"""What each model leaves out, said only where it bears on the result."""

from hepsil.core.jsontext import Json

_HARDWARE = [
    "Failure rates are constant, so wear is not counted. Tests are never late, and a repair makes "
    "a device as good as new. Each of these errs on the unsafe side.",
]
_BY_MODEL = {
    "iec_61508": "The simplified equations hold while few failures are expected between tests. "
    "Beyond that they overstate the PFD.",
    "time_dependent": "A common-cause failure is taken to be found, and all channels repaired, at "
    "the next test of any one channel. If your procedure does not see to that, the PFD is higher.",
    "kosmowski": "Kosmowski's equation has no common cause of detected failures.",
}
_HEPS = (
    "A human error probability is an estimate from ratings and generic tables. Methods commonly "
    "differ by a factor of ten on one task; the site's own records are better evidence."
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
        **dict.fromkeys(_HARDWARE + [_BY_MODEL[model] for model in models], bool(models)),
        "Only the human errors listed are counted. One that no check reveals is taken to stand "
        "for the whole time between tests.": errors,
        _HEPS: errors,
        "The route's further conditions, such as field evidence for the rates, are for the owner "
        "to show.": request.get("architecture_route") in ("route_2h", "iec_61511"),
        "The spurious trip rate leaves out trips on detected dangerous failures, and those that "
        "people cause.": result["spurious_trips_per_year"] is not None,
    }
    return [limit for limit, bears in bearing.items() if bears]


def of_method(method: str, result: Json) -> list[str]:
    if method == "subsystem":
        return [*_HARDWARE, _BY_MODEL[result["model"]], "Human errors are not counted."]
    if method == "uncertainty":
        return [_SAMPLING]
    return [_HEPS] if "hep" in result and method != "site-hep" else []
