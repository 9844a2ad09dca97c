"""Every row of every catalog, as served, is walked through its method."""

import math

import pytest

from hepsil.core import customary
from hepsil.methods import catalogs
from support import close, example, findings, result

WALKS = {}


def walks(*names):
    def register(walk):
        WALKS.update(dict.fromkeys(names, walk))
        return walk

    return register


def subsystem(vote, **more):
    rates = {"lambda_du_per_hour": 1e-7, "proof_test_interval_hours": 8760, "beta": 0.1}
    return {"vote": vote, **rates, **more}


def sif(part, **more):
    return result(method="sif", subsystems=[{"name": "a", "role": "sensor", **part}], **more)


def lopa(**cause):
    return {"method": "lopa", "causes": [{"name": "c", "frequency_per_year": 1, **cause}]}


def media(intervention, **ratings):
    ones = dict.fromkeys(("training", "design", "procedures", "management", "safety_culture"), 1)
    nodes = [{"name": "n", "interventions": [intervention]}]
    return result(method="media", nodes=nodes, ratings=ones | ratings)


@walks("sil-bands")
def _(row):
    for measure in ("pfd", "pfh_per_hour"):
        assert result({measure: row[f"{measure}_from"]}, method="sil-band").sil == row["sil"]
        assert result({measure: row[f"{measure}_below"]}, method="sil-band").sil == row["sil"] - 1


@walks("customary-limits")
def _(row):
    limit = getattr(customary, row.pop("name").upper())
    assert limit._asdict() == row
    assert row["source"] in str(limit)


@walks("dependence-levels")
def _(row):
    hep = result(method="spar-h", action={}, dependence=row["level"]).hep
    assert hep == close(row["beta"] + (1 - row["beta"]) * 0.001)


@walks("spar-h-dependence")
def _(row):
    level = row.pop("dependence")
    assert result(row, method="spar-h-dependence").dependence == level


@walks("spar-h-factors")
def _(row):
    found = result({row["part"]: {row["factor"]: row["level"]}}, method="spar-h")
    nominal = {"diagnosis": 0.01, "action": 0.001}[row["part"]]
    assert found.hep == close(nominal * row["multiplier"] if row["multiplier"] else 1)


@walks("baseline-hep-factors")
def _(row):
    found = result(method="baseline-hep", factors={row["factor"]: row["level"]}, practice_factor=1)
    assert found.management_factor == row["multiplier"]


@walks("baseline-hep-practice")
def _(row):
    found = result(method="baseline-hep", tasks_per_year=row["tasks_per_year"])
    assert found.practice_factor == close(row["practice_factor"])


@walks("slim-factor-sets")
def _(row):
    assert result(row["request"]).hep == close(0.1)


@walks("heart-task-types")
def _(row):
    model = {"method": "heart", "task_type": row["task_type"]}
    spread = result(method="uncertainty", model=model, samples=40_000)
    assert spread.point_value == row["hep"]
    assert (spread.p05, spread.p95) == close((row["lower"], row["upper"]), rel=0.1)


@walks("heart-conditions")
def _(row):
    extra = {34: {"duration_hours": 0.5}, 37: {"extra_people": 1}}.get(row["epc"], {})
    conditions = [{"epc": row["epc"], "proportion": 1, **extra}]
    hep = result(method="heart", task_type="F", conditions=conditions).hep
    assert hep == close(0.003 * row["multiplier"])


@walks("teseo-factors")
def _(row):
    found = result(example("teseo"), **{row["factor"]: row["level"]})
    assert found.multipliers[row["factor"]] == row["multiplier"]


@walks("teseo-time")
def _(row):
    activity = "simple_routine" if row["routine"] else "non_routine"
    for seconds in (row["time_available_seconds"], row["time_available_seconds"] + 5):
        found = result(example("teseo"), activity=activity, time_available_seconds=seconds)
        assert found.multipliers["time"] == row["multiplier"]


@walks("cream-conditions")
def _(row):
    for function in ("observe", "interpret", "plan", "execute"):
        conditions = {row["condition"]: row["level"]}
        found = result(
            method="cream", conditions=conditions, failure_type=f"{function[0].upper()}1"
        )
        assert (found.weight, found.improved - found.reduced) == (row[function], row["effect"])


@walks("cream-control-modes")
def _(row):
    index, levels = row["highest_index"], catalogs()["cream-conditions"].rows
    pushing = {
        r["condition"]: r["level"] for r in levels if r["effect"] == -math.copysign(1, index)
    }
    found = result(method="cream", conditions=dict(list(pushing.items())[: abs(index)]))
    assert (found.control_mode, found.lower) == (row["control_mode"], row["lower"])
    assert found.hep == row["upper"]


@walks("cream-failure-types", "cream-failure-bounds")
def _(row):
    found = result(method="cream", conditions={}, failure_type=row["failure_type"])
    figures = row.keys() - {"failure_type", "label"}
    assert {name: getattr(found, name) for name in figures} == {name: row[name] for name in figures}


@walks("therp-diagnosis")
def _(row):
    found = result(
        method="therp-diagnosis", event=row["event"], time_available_minutes=row["minutes"]
    )
    assert (found.median, found.error_factor) == (row["median"], row["error_factor"])


@walks("media-actions")
def _(row):
    ratings = dict(zip(row["weights"], (2, 3, 5, 7, 10), strict=False))
    found = result(method="media-hep", action=row["action"], ratings=ratings)
    assert found.nominal_hep == row["nominal_hep"]
    assert found.psf_combined == close(sum(row["weights"][f] * r for f, r in ratings.items()))


@walks("media-checklist")
def _(row):
    by_code = media({"code": row["code"]})
    assert by_code.risk_index == media({"action": row["action"], "duty": row["duty"]}).risk_index
    assert by_code.nodes[0].top_interventions[0].name == row["label"]


@walks("media-duties")
def _(row):
    found = media({"action": "reporting", "duty": row["duty"]})
    assert found.risk_index == close(4.97e-3 * row["per_year"] * row["safety_layer"])


@walks("media-organisation")
def _(row):
    found = media({"code": "30 110"}, **{row["factor"]: 9})
    assert found.improve_first == row["factor"]


@walks("media-references")
def _(row):
    counts = {"name": row.pop("action"), "inherent_errors": 9, "total_errors": 20}
    own = result(method="media-calibration", action_types=[counts | row])
    assert result(method="media-calibration", action_types=[counts]) == own


@walks("operational-sil-factors")
def _(row):
    request = example("operational-sil", factors=[row | {"rating": 1}])
    assert row["name"] not in findings(request)["default_assumed"].message


@walks("beta-scaling-iec-61508", "beta-scaling-pds")
def _(row, name):
    scheme = name.removeprefix("beta-scaling-").replace("-", "_")
    scaled = result(subsystem(row["vote"], beta_scaling=scheme), method="subsystem")
    by_hand = result(subsystem(row["vote"], beta=0.1 * row["factor"]), method="subsystem")
    assert scaled.pfd == close(by_hand.pfd)


@walks("architecture-route-1h")
def _(row):
    part = {"pfd": 1e-5, "vote": f"1oo{row['fault_tolerance'] + 1}"}
    part |= {"element_type": row["element_type"], "safe_failure_fraction": row["sff_from"]}
    assert sif(part, architecture_route="route_1h").sil == row["sil"]


@walks("architecture-fault-tolerance")
def _(row):
    def allowed(tolerance):
        mode = "low_demand" if row["low_demand"] else "continuous"
        part = subsystem(f"1oo{tolerance + 1}")
        return sif(part, architecture_route="route_2h", mode=mode).sil_by_architecture

    assert allowed(row["fault_tolerance"]) >= row["sil"]
    assert row["fault_tolerance"] == 0 or allowed(row["fault_tolerance"] - 1) < row["sil"]


@walks("alarm-calibration")
def _(row):
    stages = {"detection": {"sli": 0}, "diagnosis": {"sli": 1}, "action": {"sli": 1}}
    minutes = row["maort_minutes_up_to"] + 1
    heps = result(
        example("alarm-layer"), process_safety_time_minutes=minutes, stages=stages
    ).stage_heps
    assert (heps["detection"], heps["action"]) == close((row["hep_at_sli_0"], row["hep_at_sli_1"]))


@walks("alarm-claims")
def _(row):
    found = result(example("alarm-layer"), claim=row["claim"])
    assert found.claimable_pfd == max(found.pfd, row["lowest_pfd"])


@walks("failure-modes")
def _(row):
    steps = [{"name": row["label"], "failure_modes": [{"code": row["code"], "hep": 0.25}]}]
    assert result(method="task-analysis", steps=steps).hep == 0.25


@walks("lopa-credit-limits")
def _(row):
    layers = [{"name": "l", "kind": row["kind"], "pfd": 1e-6}]
    assert result(lopa(layers=layers)).frequency_per_year == row["lowest_pfd"]


@walks("lopa-control-layers")
def _(row):
    limit = row["control_system_layers"]
    loops = [{"name": f"loop {n}", "kind": "bpcs", "pfd": 0.1} for n in range(limit + 1)]
    assert "too_many_control_layers" in findings(lopa(layers=loops))
    assert "too_many_control_layers" not in findings(lopa(layers=loops[:limit]))


@walks("lopa-causes")
def _(row):
    assert result(lopa(**row)).frequency_per_year == row["frequency_per_year"]


@walks("lopa-layers")
def _(row):
    assert result(lopa(layers=[row])).frequency_per_year == row["pfd"]


@walks("cautious-values")
def _(row):
    def figures(**more):
        found = result(method="challenge", model=example("sif-from-rates.json"), **more)
        return [doubt.value for doubt in found.doubts]

    assert figures(cautious_values={row["name"]: row["value"]}, max_margins=0) == figures()


@walks("risk-graph")
def _(row):
    requirement = row.pop("requirement")
    assert result(row, method="risk-graph").requirement == requirement


@walks("alarm-design")
def _(row):
    given = {"consequence": row["consequence"], "risk": row["risk"]}
    found = result(given, method="alarm-design", time_available_minutes=3 if row["quick"] else 3.1)
    assert found.solution == row["solution"]


@pytest.mark.parametrize("name", catalogs())
def test_every_row_gives_its_value_through_its_method(server, name):
    catalog, walk = server.get(f"/v1/catalogs/{name}").json(), WALKS[name]
    assert catalog["rows"]
    assert catalog["source"]
    for row in catalog["rows"]:
        walk(*(row, name)[: walk.__code__.co_argcount])


def test_the_list_names_every_catalog(server):
    assert [c["name"] for c in server.get("/v1/catalogs").json()["catalogs"]] == list(catalogs())


LOOPS = [{"name": name, "kind": "bpcs", "pfd": 0.1} for name in "ab"]
CURVE = [{"minutes": m, "median": 1 / m, "error_factor": 3} for m in (1, 100)]
OVERRIDES = {
    "cautious-values": (
        example("challenge"),
        {"cautious_values": {"proof_test_coverage": 0.8, "mttr_hours": 24}},
    ),
    "therp-diagnosis": (example("therp-diagnosis"), {"curve": CURVE}),
    "cream-failure-bounds": (example("cream"), {"bounds": {"lower": 0.01, "upper": 0.1}}),
    "beta-scaling-iec-61508": (
        subsystem("2oo3", method="subsystem", beta_scaling="iec_61508"),
        {"beta_scaling": 1.5},
    ),
    "lopa-control-layers": (lopa(layers=LOOPS), {"limits": {"control_system_layers": 2}}),
    "risk-graph": (example("risk-graph"), {"calibration": catalogs()["risk-graph"].rows}),
}


# No result rests on the customary limits, and each finding that cites one gives its status.
UNCHECKED = {n for n, c in catalogs().items() if c.status == "unchecked"} - {"customary-limits"}


@pytest.mark.parametrize("name", sorted(UNCHECKED))
def test_an_unchecked_table_says_so_until_it_is_overridden(name):
    request, override = OVERRIDES[name]
    assert name in findings(request)["unchecked_table"].message
    assert "unchecked_table" not in findings(request | override)
