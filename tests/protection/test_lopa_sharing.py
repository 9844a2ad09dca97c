"""What nested layers share, and the claims that an assessor would question."""

import pytest

import hepsil
from support import close, findings, result


def sif(parts, **more):
    subsystems = [
        {"name": name, "role": "sensor"} | (part if isinstance(part, dict) else {"pfd": part})
        for name, part in parts.items()
    ]
    return {"method": "sif", "subsystems": subsystems, **more}


def lopa(*layers, tolerable=1e-4, **cause):
    listed = [
        {"name": f"layer {'abcd'[i]}", "kind": "sif"} | (x if "method" not in x else {"pfd": x})
        for i, x in enumerate(layers)
    ]
    causes = [{"name": "cause", "frequency_per_year": 0.1, "layers": listed} | cause]
    return {"method": "lopa", "tolerable_frequency_per_year": tolerable, "causes": causes}


def together(*layers, **cause):
    return result(lopa(*layers, **cause)).frequency_per_year / 0.1


def rated(rate, **more):
    return {"vote": "1oo1", "lambda_du_per_hour": rate, "proof_test_interval_hours": 8760} | more


@pytest.mark.parametrize("spelling", ["21-XV-101A", "xv101a", "inlet valve XV-101A", "XV-101A/B"])
def test_a_shared_part_is_counted_once(spelling):
    first, second = sif({"LT-1": 0.002, "21-XV-101A": 0.01}), sif({"PT-1": 0.003, spelling: 0.01})
    assert together(first, second) == close(0.01 + 0.002 * 0.003 / 0.99)


@pytest.mark.parametrize(
    ("one", "other"),
    [
        ("valve", "valve"),
        ("valve 1", "valve 1"),
        ("XV-1 (Maker DVC6200), SS316", "XV-2 (Maker DVC6200), SS316"),
        ("XV-1 on P-101", "XV-2 on P-101"),
        ("21-XV-1", "22-XV-1"),
        ("T-101 sensor", "T-101 switch"),
        ("SIL 2 PLC",) * 2,
    ],
)
def test_other_names_share_nothing(one, other):
    assert together(sif({one: 0.01}), sif({other: 0.01})) == close(1e-4)


def test_three_layers_that_share_in_pairs():
    layers = (
        sif({"A-1": 0.01, "B-1": 0.02}),
        sif({"B-1": 0.02, "K-1": 0.03}),
        sif({"K-1": 0.03, "A-1": 0.01}),
    )
    two_of_three = 0.01 * 0.02 + 0.02 * 0.03 + 0.01 * 0.03 - 2 * 0.01 * 0.02 * 0.03
    assert two_of_three <= together(*layers) <= 1.04 * two_of_three


def test_errors_on_a_shared_part_and_devices_within_one_count_too():
    errors = [{"name": "left open", "subsystem": "XV-1", "hep": 0.02}]
    first, second = (
        sif({t: 1e-3, "XV-1": {"pfd": 0.01, "vote": "1oo1"}}, human_errors=errors) for t in "ab"
    )
    assert together(first, second) == close(0.03, rel=1e-3)

    def leg(solenoid):
        devices = [{"name": name, "lambda_du_per_hour": 1e-6} for name in (solenoid, "XV-1")]
        return {
            "method": "subsystem",
            "vote": "1oo1",
            "devices": devices,
            "proof_test_interval_hours": 8760,
        }

    each = 1e-6 * (4380 + 8)
    assert together(leg("SOV-1"), leg("SOV-2")) == close(each + each**2 / (1 - each))


def test_a_shared_part_within_a_shared_part_is_counted_once():
    valve = rated(None, devices=[{"name": "SOV-1", "lambda_du_per_hour": 1e-6}])
    first, second = (sif({name: 0.002, "XV-1": valve}) for name in "ab")
    each = 1e-6 * (4380 + 8)
    assert together(first, second) == close(each + 0.002**2 / (1 - each))


def test_sharing_holds_while_sampling():
    valve = {"method": "uniform", "min": 0.005, "max": 0.015, "id": "valve"}
    model = lopa(
        sif({"LT-1": 1e-3, "XV-1": {"pfd": valve}}), sif({"PT-1": 1e-3, "XV-1": {"pfd": valve}})
    )
    assert result(method="uncertainty", model=model).mean == close(1e-3, rel=0.02)


ALARM = {
    "method": "alarm-layer",
    "process_safety_time_minutes": 30,
    "process_reaction_time_minutes": 1,
    "operator_response_time_minutes": 5,
    "operator_hep": 0.05,
    "equipment": [{"name": "radar LT-100", "pfd": 0.001}],
}


@pytest.mark.parametrize(
    "layer",
    [
        {"pfd": sif({"LT-100": 0.001})},
        {"pfd": sif({"LT-100": 0.001}), "dependence": "low"},
        {
            "pfd": sif(
                {"level": rated(None, devices=[{"name": "LT 100", "lambda_du_per_hour": 1e-6}])}
            )
        },
        {"pfd": ALARM, "kind": "alarm"},
        {"pfd": 0.01, "uses": ["LT-100 (radar)"], "dependence": "moderate"},
    ],
)
def test_an_instrument_that_is_the_cause_has_failed(layer):
    request = lopa(layer, uses=["lt-100"], tolerable=0.1)
    assert (result(request).frequency_per_year, hepsil.calculate(request).outcome) == (
        0.1,
        "violation",
    )
    assert "state its dependence" not in findings(request)["not_independent"].message


def test_tags_within_a_cause_or_a_modifier_have_failed():
    trip = sif({"LT-100": 0.001, "valve V-1": 0.005})
    tree = {"method": "fault-tree", "top": "t", "events": {"LT-100": 0.09, "other": 0.01}}
    tree["gates"] = {"t": {"type": "or", "inputs": ["LT-100", "other"]}}
    by_tree = {"frequency_per_year": None, "opportunities_per_year": 1, "hep": tree}
    assert result(lopa(trip, **by_tree)).frequency_per_year == close(1 - 0.91 * 0.99)
    assert together(trip, modifiers=[{"name": "m", "probability": sif({"v-1": 0.005})}]) == close(
        0.005
    )


@pytest.mark.parametrize(
    "request_",
    [
        lopa(sif({"LT-100": 0.01}), name="LT-100 reads low"),
        lopa(sif({"XV-1": 0.01}), {"name": "XV-1 closed by hand", "kind": "other", "pfd": 0.1}),
    ],
)
def test_a_tag_that_only_a_name_holds_is_warned_of(request_):
    assert findings(request_)["independence_not_shown"].severity == "warning"


def test_a_person_may_still_count_with_a_dependence():
    layer = {"kind": "alarm", "pfd": 0.1, "uses": ["crew-2"], "dependence": "high"}
    assert together(layer, uses=["crew-2"]) == close(0.55)


def test_a_plain_layer_that_uses_a_nested_tag_gets_no_credit():
    assert together(
        sif({"XV-1": 0.01}), {"kind": "other", "pfd": 0.1, "uses": ["XV-1"], "dependence": "low"}
    ) == close(0.01)


@pytest.mark.parametrize(
    ("layers", "factor"),
    [
        ([sif({"a": rated(1e-6)}), sif({"b": rated(2e-6)})], "1.33"),
        ([sif({name: rated(1e-6)}) for name in "abc"], "2 "),
        (
            [sif({"a": rated(1e-6)}), sif({"b": rated(1e-6, proof_test_interval_hours=17520)})],
            "1.17",
        ),
        ([{"pfd": 0.01}, {"pfd": 0.01}], "1.33"),
    ],
)
def test_multiplied_averages_are_sized(layers, factor):
    assert f"about {factor}" in findings(lopa(*layers))["averages_multiplied"].message


RELIEF, OPERATOR = {"kind": "relief", "pfd": 0.01}, {"kind": "alarm", "pfd": 0.1}


def modifiers(*chances, **more):
    return [{"name": str(i), "probability": p, **more} for i, p in enumerate(chances)]


@pytest.mark.parametrize(
    ("request_", "code"),
    [
        (lopa(RELIEF, frequency_per_year=0.01, bpcs_is_initiator=True), "low_cause_frequency"),
        (lopa(RELIEF, frequency_per_year=0.001, name="LIC-100 fails"), "low_cause_frequency"),
        (lopa(RELIEF, frequency_per_year=1e-7), "low_cause_frequency"),
        (lopa(RELIEF | {"pfd": 1e-4}), "low_layer_pfd"),
        (lopa({"name": "PSV-1", "kind": "other", "pfd": 1e-5}), "low_layer_pfd"),
        (lopa({"pfd": 0.02}, {"pfd": 0.02}, name="the flow control fails"), "too_many_sifs"),
        (lopa(modifiers=modifiers(0.01, 0.01)), "modifiers_stacked"),
        (lopa(OPERATOR, OPERATOR), "operators_counted_twice"),
        (lopa({"pfd": 0.02}, {"pfd": 0.02}, bpcs_is_initiator=True), "too_many_sifs"),
        (lopa(RELIEF, tolerable=100), "implausible_value"),
        (lopa(RELIEF, frequency_per_year=12, modifiers=modifiers(0.01)), "high_demand_on_layer"),
        (
            lopa(RELIEF, tolerable=0.0015) | {"other_causes_per_year": 0.001},
            "missed_with_other_causes",
        ),
    ],
)
def test_a_doubtful_claim_is_named(request_, code):
    assert findings(request_)[code].severity != "info"


@pytest.mark.parametrize(
    "request_",
    [
        lopa(OPERATOR, {"pfd": 0.01}, RELIEF, modifiers=modifiers(0.1, 0.1)),
        lopa(OPERATOR | {"uses": ["board"]}, OPERATOR | {"uses": ["field"]}, RELIEF),
        lopa({"pfd": 0.001}, frequency_per_year=12, modifiers=modifiers(0.005, kind="enabling")),
    ],
)
def test_a_sound_scenario_is_quiet(request_):
    assert [f for f in hepsil.calculate(request_).findings if f.severity != "info"] == []
