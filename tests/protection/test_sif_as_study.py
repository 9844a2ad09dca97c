"""A sif adds its terms, and a study solves one tree. The sum may be cautious, never flattering."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from hepsil.hardware.fields import VOTES
from support import levels, result

rates = st.fixed_dictionaries(
    {
        "lambda_du_per_hour": st.sampled_from([3e-8, 2e-7, 1e-6, 4e-6]),
        "lambda_dd_per_hour": st.sampled_from([0, 1e-6, 2e-5]),
    }
)
errors = st.fixed_dictionaries(
    {
        "hep": st.sampled_from([1e-3, 0.02, 0.1]),
        "dependence": levels,
        "detection_failure": st.sampled_from([1, 0.1]),
    },
    optional={"comparison_failure": st.sampled_from([1e-9, 0.1, 0.5])},
)


@st.composite
def subsystems(draw):
    vote = draw(st.sampled_from(["1oo2", "2oo3", "1oo3", "2oo4", "2oo2", "1oo1"]))
    n, interval = VOTES[vote][1], draw(st.sampled_from([4380, 8760, 17520]))
    beta = draw(st.sampled_from([0.01, 0.1]))
    part = {
        "vote": vote,
        "beta": beta,
        "beta_d": beta * draw(st.sampled_from([1, 0.5])),
        "proof_test_interval_hours": interval,
        "proof_test_coverage": draw(st.sampled_from([1, 0.9, 0.7])),
        "mission_time_hours": 35040,
        "mttr_hours": draw(st.sampled_from([8, 72])),
        "test_duration_hours": draw(st.sampled_from([0, 0, 4, 72])),
        "model": draw(st.sampled_from(["auto", "time_dependent"])),
    }
    diverse = st.fixed_dictionaries({"channels": st.lists(rates, min_size=n, max_size=n)})
    part |= draw(rates | diverse)
    if draw(st.booleans()):
        part["partial_test"] = {"interval_hours": 2190, "coverage": 0.6}
    if draw(st.booleans()):
        part["test_offsets_hours"] = [interval * i / n for i in range(n)]
    return part, draw(st.lists(errors, max_size=3))


def as_sif(part, given_errors, mode):
    named = [
        {"name": "e", "subsystem": "s", "comparison_checking": "comparison_failure" in e, **e}
        for e in given_errors
    ]
    subsystem = {"name": "s", "role": "sensor", **part}
    return result(method="sif", subsystems=[subsystem], human_errors=named, **mode)


def as_study(part, given_errors, mode):
    n = VOTES[part["vote"]][1]
    tags, tests, devices = [f"T{i}" for i in range(n)], {}, {}
    for i, tag in enumerate(tags):
        offset = {"offset_hours": part.get("test_offsets_hours", [0] * n)[i]}
        tests[f"proof {i}"] = offset | {
            "interval_hours": part["proof_test_interval_hours"],
            "duration_hours": part["test_duration_hours"],
        }
        coverages = {f"proof {i}": part["proof_test_coverage"]}
        if partial := part.get("partial_test"):
            tests[f"partial {i}"] = offset | {"interval_hours": partial["interval_hours"]}
            coverages[f"partial {i}"] = partial["coverage"]
        channel = part["channels"][i] if "channels" in part else part
        devices[tag] = {name: value for name, value in channel.items() if name.startswith("lambda")}
        devices[tag] |= {"tests": coverages, "mttr_hours": part["mttr_hours"]}
    group = {"devices": tags, "beta": part["beta"], "beta_d": part["beta_d"]}
    if n == 1:
        given_errors = [error | {"comparison_failure": 1} for error in given_errors]
    sensor = {"vote": part["vote"], "of": tags}
    return result(
        method="study",
        mission_time_hours=part["mission_time_hours"],
        tests=tests,
        devices=devices,
        common_causes={"same model": group} if n > 1 else {},
        human_errors={f"e{i}": {"defeats": tags, **error} for i, error in enumerate(given_errors)},
        functions={"F": {"kind": "sif", "sensor": sensor, **mode}},
    ).functions["F"]


@pytest.mark.parametrize(
    ("measure", "mode"),
    [
        ("pfd", {}),
        ("pfh_per_hour", {"demands_per_year": 1, "trips_on_detected_failure": True}),
        ("pfh_per_hour", {"demands_per_year": 12, "trips_on_detected_failure": False}),
    ],
)
@settings(max_examples=40)
@given(design=subsystems())
def test_a_sif_is_never_half_a_percent_below_the_same_study(measure, mode, design):
    mode = mode and mode | {"mode": "high_demand"}
    added, exact = (getattr(stated(*design, mode), measure) for stated in (as_sif, as_study))
    assert added >= 0.995 * exact
