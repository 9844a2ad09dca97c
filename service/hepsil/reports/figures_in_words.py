"""The sentence of each method that gives a figure or a class, and verifies no design."""

from collections.abc import Callable

from hepsil.core.display import figure, quoted, sil_name
from hepsil.core.jsontext import Json

_GRAPH = {
    "none": "no safety requirement",
    "a": "no special safety requirement",
    "b": "more than one SIF can give",
}
_ALARMS = {
    "not_an_alarm": "This should not be an alarm",
    "limited_benefit": "An alarm would be of limited benefit",
    "control_system": "The alarm may be in the control system",
    "either": "The alarm may be in the control system or stand alone",
    "stand_alone": "The alarm should stand alone, apart from the control system",
}


def _hep(result: Json) -> str:
    return f"The HEP is {figure(result['hep'])}."


def _cream(result: Json) -> str:
    span = f"between {figure(result['lower'])} and {figure(result['upper'])}"
    return f"The HEP is {figure(result['hep'])}, {span}; control is {result['control_mode']}."


def _task_analysis(result: Json) -> str:
    text, yearly = (
        f"The task fails with a HEP of {figure(result['hep'])}",
        result["frequency_per_year"],
    )
    return f"{text}." if yearly is None else f"{text}, or {figure(yearly)} times a year."


def _chain(result: Json) -> str:
    return f"The chain of tasks fails with a probability of {figure(result['probability'])}."


def _dependence(result: Json) -> str:
    return f"The dependence is {result['dependence']}, with a beta of {figure(result['beta'])}."


def _subsystem(result: Json) -> str:
    text = f"The subsystem has a PFD of {figure(result['pfd'])}"
    text += f" ({sil_name(result['sil_by_probability'])} by that alone)"
    if result["pfh_per_hour"] is not None:
        text += f", a PFH of {figure(result['pfh_per_hour'])} per hour"
    return f"{text} and a fault tolerance of {result['fault_tolerance']}."


def _sil_band(result: Json) -> str:
    if result["pfd"] is None:
        given = f"PFH of {figure(result['pfh_per_hour'])} per hour"
    else:
        given = f"PFD of {figure(result['pfd'])}"
        given += f", an RRF of {figure(result['rrf'])}," if result["rrf"] else ""
    return f"A {given} reaches {sil_name(result['sil'])}."


def _fault_tree(result: Json) -> str:
    at_end = figure(result["probability"])
    if result.get("peak_probability") is None:
        return f"The top event has a probability of {at_end}."
    return (
        f"The top event has an average probability of {figure(result['average_probability'])} over "
        f"the mission, a peak of {figure(result['peak_probability'])}, and {at_end} at its end."
    )


def _site_rate(result: Json) -> str:
    low, high = figure(result["lower_05_per_hour"]), figure(result["upper_95_per_hour"])
    rate = figure(result["rate_per_hour"])
    return f"The rate to use is {rate} per hour; its 90% bounds are {low} and {high}."


def _site_hep(result: Json) -> str:
    low, high = figure(result["lower_05"]), figure(result["upper_95"])
    return f"The HEP to use is {figure(result['hep'])}; its 90% bounds are {low} and {high}."


def _media(result: Json) -> str:
    text = f"The risk index is {figure(result['risk_index'])}"
    if worst := [node["name"] for node in result["nodes"] if node["rank"] == 1]:
        text += f", and is highest at {quoted(worst)}"
    first = result["improve_first"]
    return f"{text}. Improve {first.replace('_', ' ')} first." if first else f"{text}."


def _media_calibration(result: Json) -> str:
    within = f"{figure(100 * result['agreement'])}% of the action types"
    return f"With a spread of {figure(result['spread'])}, {within} lie within their bounds."


def _operational_sil(result: Json) -> str:
    now, design = (
        f"{sil_name(result[f'{of}sil'])} (PFD {figure(result[f'{of}pfd'])})"
        for of in ("", "design_")
    )
    return f"In operation it reaches {now}, against {design} as designed."


def _omega_factor(result: Json) -> str:
    rate, added = figure(result["rate_per_hour"]), figure(result["organisational_rate_per_hour"])
    return f"The failure rate is {rate} per hour, of which the organisation adds {added}."


def _risk_reduction(result: Json) -> str:
    text = f"The risk is {figure(result['risk_per_year'])} a year"
    if result["meets_target"] is not False:
        return f"{text}, which is tolerable." if result["meets_target"] else f"{text}."
    text += f", and needs a further risk reduction of {figure(result['required_rrf'])}."
    if enough := [option["name"] for option in result["options"] if option["meets_target"]]:
        return f"{text} Enough alone: {quoted(enough)}."
    return f"{text} No option is enough alone." if result["options"] else text


def _risk_matrix(result: Json) -> str:
    place = f"severity '{result['severity']}' and likelihood '{result['likelihood']}'"
    verdict = {True: ", which is tolerable", False: ", which is not tolerable", None: ""}
    return f"At {place} the risk is '{result['risk_class']}'{verdict[result['meets_target']]}."


def _risk_graph(result: Json) -> str:
    needed = _GRAPH.get(result["requirement"]) or sil_name(result["required_sil"])
    return f"The risk graph calls for {needed}."


def _alarm_design(result: Json) -> str:
    text = f"{_ALARMS[result['solution']]}."
    if result["required_sil"]:
        text += f" Its claim needs an alarm system of SIL {result['required_sil']}."
    load = result["alarm_load"]
    return f"{text} The alarm load is {load.replace('_', ' ')}." if load else text


_GIVE_A_HEP = (
    "slim",
    "spar-h",
    "baseline-hep",
    "heart",
    "teseo",
    "therp-diagnosis",
    "linear-psf",
    "media-hep",
)

SENTENCES: dict[str, Callable[[Json], str]] = {
    **dict.fromkeys(_GIVE_A_HEP, _hep),
    "cream": _cream,
    "task-analysis": _task_analysis,
    "dependence-chain": _chain,
    "spar-h-dependence": _dependence,
    "task-dependence": _dependence,
    "subsystem": _subsystem,
    "sil-band": _sil_band,
    "fault-tree": _fault_tree,
    "site-rate": _site_rate,
    "site-hep": _site_hep,
    "media": _media,
    "media-calibration": _media_calibration,
    "operational-sil": _operational_sil,
    "omega-factor": _omega_factor,
    "risk-reduction": _risk_reduction,
    "risk-matrix": _risk_matrix,
    "risk-graph": _risk_graph,
    "alarm-design": _alarm_design,
}
