import json
import math
from itertools import product

import pytest

from hepsil import InvalidInputError
from hepsil.readers.options import Options
from hepsil.readers.reading import read_contents
from support import cli, close, result

TIME = "<system-mission-time/>"
CHANCES = {"a": 0.1, "b": 0.2, "c": 0.3}


def op(tag, *arguments, **attributes):
    inside = "".join(a if isinstance(a, str) else f'<float value="{a}"/>' for a in arguments)
    return f"<{tag}{''.join(f' {k}={v!r}' for k, v in attributes.items())}>{inside}</{tag}>"


def define(kind, name, *inside, **attributes):
    return op(f"define-{kind}", *inside, name=name, **attributes)


def ref(name, tag="event"):
    return op(tag, name=name)


def parameter(name):
    return ref(name, "parameter")


A, B, C = map(ref, "abc")
EVENTS = "".join(define("basic-event", name, p) for name, p in CHANCES.items())


def model(formula=A, data=EVENTS):
    tree = define("fault-tree", "t", define("gate", "top", formula))
    return op("opsa-mef", tree, op("model-data", data))


def one_event(expression, *parameters):
    return model(A, define("basic-event", "a", expression) + "".join(parameters))


def read(text, hours=None):
    return read_contents(text.encode(), Options(mission_time_hours=hours))


def solved(text, hours=None):
    (request,) = read(text, hours).calculations
    return result(request)


def group(kind, *factors, members="abc"):
    listed = op("members", *(ref(name, "basic-event") for name in members))
    return define("CCF-group", "g", listed, op("distribution", 0.1), *factors, model=kind)


@pytest.mark.parametrize(
    ("formula", "rule"),
    [
        (op("or", A, op("and", B, op("not", C))), lambda a, b, c: a or (b and not c)),
        (op("nand", A, B, C), lambda *on: not all(on)),
        (op("nor", A, B, C), lambda *on: not any(on)),
        (op("xor", A, B, C), lambda a, b, c: a ^ b ^ c),
        (op("iff", A, B), lambda a, b, _: a == b),
        (op("iff", A, B, C), lambda a, b, c: (a == b) == c),
        (op("imply", A, B), lambda a, b, _: b or not a),
        (op("atleast", A, B, C, min="2"), lambda *on: sum(on) >= 2),
        (op("cardinality", A, B, C, min="1", max="2"), lambda *on: 1 <= sum(on) <= 2),
        (op("cardinality", A, B, C, min="0", max="1"), lambda *on: sum(on) <= 1),
        (op("and", A, op("constant", value="true")), lambda a, *_: a),
        (op("or", "<label>x</label>", B, op("constant", value="false")), lambda _, b, __: b),
    ],
)
def test_each_connective_agrees_with_its_truth_table(formula, rule):
    expected = sum(
        math.prod(p if on else 1 - p for on, p in zip(row, CHANCES.values(), strict=True))
        for row in product((False, True), repeat=3)
        if rule(*row)
    )
    assert solved(model(formula)).probability == close(expected)


def test_a_house_event_with_no_value_is_false_and_noted():
    houses = define("house-event", "on", op("constant", value="true")) + define("house-event", "h")
    text = model(
        op("or", op("and", A, ref("on", "house-event")), op("and", B, ref("h"))), EVENTS + houses
    )
    assert solved(text).probability == close(0.1)
    assert read(text).notes == [
        "No gate uses these events: c.",
        "These house events have no value, and count as false: h.",
    ]


def test_a_name_is_sought_in_its_own_container_first():
    def train(name, p):
        gate = define("gate", "down", op("or", A, B))
        return define("component", name, gate, define("basic-event", "a", p), role="private")

    top = define("gate", "top", op("and", ref("one.down"), ref("t.two.down", "gate"), A))
    text = op(
        "open-psa", define("fault-tree", "t", top, train("one", 0.5), train("two", 0.7)), EVENTS
    )
    assert solved(text).probability == close(0.1 * (0.2 + 0.8 * 0.5 * 0.7))


def test_each_top_gate_is_a_calculation_of_its_own_events():
    text = op("opsa-mef", define("gate", "x", op("and", A, B)), define("gate", "y", C), EVENTS)
    assert {r["tag"]: set(r["events"]) for r in read(text).calculations} == {
        "x": {"a", "b"},
        "y": {"c"},
    }


@pytest.mark.parametrize(
    ("expression", "value"),
    [
        (op("sub", 1, 0.2, 0.3), 0.5),
        (op("div", op("pi"), 5, 2), math.pi / 10),
        (op("mul", op("int", value="3"), op("pow", 0.1, 2), op("bool", value="true")), 0.03),
        (op("mean", op("min", 0.3, 0.1), op("max", 0.2, 0.4), op("abs", op("neg", 0.1))), 0.2),
        (op("mod", 7.25, op("floor", op("sqrt", 3))), 0.25),
        (op("ite", op("and", op("lt", 1, 2), op("df", 1, 2)), 0.3, op("div", 1, 0)), 0.3),
        (op("switch", op("case", op("eq", 1, 2), 0.1), op("case", op("geq", 2, 2), 0.2), 0.3), 0.2),
        (op("exponential", 1e-5, 1000), -math.expm1(-0.01)),
        (op("normal-deviate", 0.1, 0.01), 0.1),
        (op("lognormal-deviate", -5, 1), math.exp(-4.5)),
        (op("histogram", 100, op("bin", 170, 0.1), op("bin", 200, 0.2)), 0.13),
    ],
)
def test_expressions(expression, value):
    assert solved(one_event(expression)).probability == close(value)


@pytest.mark.parametrize(
    ("expression", "method", "at"),
    [
        (
            op("exponential", 1e-5, op("mul", 20, TIME)),
            "never-repaired",
            lambda t: -math.expm1(-2e-4 * t),
        ),
        (op("exponential", 0.02, TIME), "tabulated", lambda t: -math.expm1(-0.02 * t)),
        (op("GLM", 0.5, 1e-3, 4e-3, TIME), "repaired", lambda t: 0.2 + 0.3 * math.exp(-5e-3 * t)),
        (
            op("Weibull", 900, 3, 200, TIME),
            "weibull",
            lambda t: -math.expm1(-((max(t - 200, 0) / 900) ** 3)),
        ),
        (
            op("periodic-test", 1e-4, 100, 250, TIME),
            "periodic-test",
            lambda t: -math.expm1(-1e-4 * (t if t < 250 else (t - 250) % 100)),
        ),
        (
            op("periodic-test", 1e-4, 300, 0, op("add", TIME, 70)),
            "periodic-test",
            lambda t: -math.expm1(-1e-4 * ((t + 70) % 300)),
        ),
        (
            op("sub", 1, op("exp", op("mul", op("neg", 1e-3), TIME))),
            "tabulated",
            lambda t: -math.expm1(-1e-3 * t),
        ),
        (op("pow", op("div", TIME, 1000), 6), "tabulated", lambda t: (t / 1000) ** 6),
        # Far narrower than any first look at the curve.
        (
            op("ite", op("lt", op("mod", TIME, 170), 0.1), 1, 0),
            "tabulated",
            lambda t: float(t % 170 < 0.1),
        ),
    ],
)
def test_laws_of_time(expression, method, at):
    (request,) = read(one_event(expression), 1000).calculations
    found, tolerance = result(request), 1e-4 if method == "tabulated" else 1e-7
    assert request["events"]["a"]["method"] == method
    assert found.probability == close(at(1000 - 1e-9), tolerance)
    average = math.fsum(at((step + 0.5) / 10) for step in range(10_000)) / 10_000
    assert found.average_probability == close(average, tolerance)


@pytest.mark.parametrize("tabulated", [False, True])
def test_the_full_periodic_test_against_small_steps_of_its_markov_chain(tabulated):
    rate, in_test, repair, gamma, sigma, omega, step = 2e-4, 1e-3, 0.03, 0.02, 0.8, 0.05, 0.02
    working, failed, waiting, repairing, total = 1.0, 0.0, 0.0, 0.0, 0.0
    for tick in range(round(400 / step)):
        into = (tick - round(50 / step)) % round(100 / step) if tick * step >= 50 else 999
        if into == 0:  # What is repaired during the test takes no part in it.
            tested, waiting = working * (1 - gamma), failed + working * gamma
            working = failed = 0.0
        elif into == round(10 / step):
            repairing += sigma * waiting
            failed += (1 - sigma) * waiting + omega * tested
            working += (1 - omega) * tested
        if into < round(10 / step):
            tested, waiting = tested * (1 - in_test * step), waiting + tested * in_test * step
        total += 1 - working
        lost, mended = working * rate * step, repairing * repair * step
        working, repairing = working - lost + (1 - omega) * mended, repairing - mended
        failed += lost + omega * mended
    law = op("periodic-test", rate, in_test, repair, 100, 50, gamma, 10, 0, sigma, omega, TIME)
    found = solved(one_event(op("mul", 1, law) if tabulated else law), 400)
    assert found.probability == close(1 - working, 1e-3)
    assert found.average_probability == close(total * step / 400, 1e-3)


def test_a_deviate_is_one_distribution_wherever_its_parameter_stands():
    events = define("basic-event", "a", op("exponential", parameter("rate"), TIME))
    events += define("basic-event", "b", op("exponential", op("mul", 2, parameter("same")), TIME))
    rates = define("parameter", "rate", op("lognormal-deviate", 1e-9, 3, 0.95))
    rates += define("parameter", "same", parameter("rate"))
    contents = read(model(op("and", A, B), events + rates), 100)
    found = result(method="uncertainty", model=contents.calculations[0], samples=50_000)
    second_moment = math.exp((math.log(3) / 1.645) ** 2)
    assert (found.mean, contents.notes) == (close(2 * 1e-7**2 / 3 * second_moment, 0.04), [])


def test_an_error_factor_at_another_level_is_brought_to_the_95th_percentile():
    (request,) = read(one_event(op("lognormal-deviate", 1e-3, 10, 0.99))).calculations
    assert request["events"]["a"]["error_factor"] == close(10 ** (1.64485 / 2.32635), 1e-5)


def test_a_deviate_that_counts_at_its_mean_is_noted():
    (note,) = read(one_event(op("exponential", op("uniform-deviate", 1e-4, 2e-4), 100))).notes
    assert note == "A random deviate counts at its mean, with no uncertainty, in: a."


@pytest.mark.parametrize(
    ("definition", "fields"),
    [
        (group("beta-factor", op("factor", 0.2)), {"beta": 0.2}),
        (
            group("MGL", op("factors", op("factor", 0.3, level="3"), op("factor", 0.2, level="2"))),
            {"greek_letters": [0.2, 0.3]},
        ),
        (
            group("alpha-factor", op("factors", *(op("factor", f) for f in (0.7, 0.2, 0.1)))),
            {"alpha_factors": [0.7, 0.2, 0.1]},
        ),
    ],
)
def test_a_group_keeps_the_members_that_the_tree_does_not_use(definition, fields):
    (request,) = read(model(op("and", A, B), definition)).calculations
    assert request["common_causes"] == {"g": {"members": list("abc"), "probability": 0.1, **fields}}


@pytest.mark.parametrize(
    ("encoding", "name"),
    [("utf-16", "насос"), ("windows-1251", "насос"), ("ISO-8859-1", "böe"), ("Shift_JIS", "弁")],
)
def test_the_declared_encoding_and_a_bare_doctype(encoding, name):
    head = f'<?xml version="1.0" encoding="{encoding}"?>\n<!DOCTYPE opsa-mef>\n'
    text = head + model(ref(name), define("basic-event", name, 0.5))
    assert read_contents(text.encode(encoding)).calculations[0]["events"] == {name: 0.5}


def test_a_model_in_several_files_with_its_mission(tmp_path):
    tree, data = tmp_path / "tree.xml", tmp_path / "data.xml"
    tree.write_text(model(A, op("include", file="data.xml")))
    data.write_text(op("opsa-mef", define("basic-event", "a", op("exponential", 1e-5, TIME))))
    for flags, hours in (([], 8760), (["--mission-time-hours", 24], 24)):
        done = cli("calc", tree, data, "--format", "json", *flags)
        found = json.loads(done.stdout)["results"][0]["result"]["probability"]
        assert (found, "8760 hours" in done.stderr) == (
            close(-math.expm1(-1e-5 * hours)),
            not flags,
        )
    assert "Give 'data.xml'" in cli("calc", tree).stderr
    for hours in ("0", "nan"):
        assert cli("calc", tree, data, "--mission-time-hours", hours).exit_code == 2
    data.write_text("<opsa-mef>")
    assert "data.xml: This is not well-formed" in cli("calc", tree, data).stderr


def test_the_upload_route_takes_the_mission(server):
    body = one_event(op("exponential", 1e-5, TIME))
    answer = server.post("/v1/files/check", content=body, params={"mission_time_hours": 24})
    assert answer.json()["results"][0]["result"]["probability"] == close(-math.expm1(-24e-5))


def doubling(seed, count):
    chain = [
        define("parameter", f"p{n + 1}", op("mean", *[parameter(f"p{n}")] * 2))
        for n in range(count)
    ]
    return one_event(parameter(f"p{count}"), define("parameter", "p0", seed), *chain)


def test_a_parameter_is_worked_out_once():
    assert solved(doubling(0.25, 80)).probability == 0.25


REFUSED = {
    "<define-event-tree>": op("opsa-mef", op("define-initiating-event"), op("define-event-tree")),
    "<define-substitution>": model(data=EVENTS + op("define-substitution")),
    "<define-alignment>": model(data=EVENTS + op("define-alignment")),
    "<inhibit> in the gate 'top'": model(op("inhibit", A, B)),
    "<extern-function> in the basic event 'a'": one_event(op("extern-function")),
    "'a' is defined twice": model(data=EVENTS + group("beta-factor", op("factor", 0.1))),
    "'d' is not defined": model(ref("d")),
    "used as a gate": model(ref("a", "gate")),
    "used as a parameter": model(op("event", name="a", type="parameter")),
    "Rename it": model(op("or", op("not", A), B), EVENTS + define("basic-event", "top #1", 0.1)),
    "top → top": model(ref("top")),
    "p → q → p": one_event(
        0.1, define("parameter", "p", parameter("q")), define("parameter", "q", parameter("p"))
    ),
    "'a' must hold exactly one expression": model(data=define("basic-event", "a")),
    "'0,1' in the basic event 'a' is not a number": model().replace("0.1", "0,1"),
    "'a' is 1.5": one_event(1.5),
    "'a' is 1.[0-9]+ at": one_event(op("mul", 1e-3, TIME)),
    "has no value at": one_event(op("min", 0.5, op("exponential", 1e-3, op("sub", TIME, 5)))),
    "Argument 1 of <exponential>": one_event(op("exponential", -1e-5, TIME)),
    "takes 4 or 5 or 11 arguments": one_event(op("periodic-test", 1e-5, 100, TIME)),
    "<div> of 1, 0": one_event(op("min", 0.1, op("div", 1, 0))),
    "hours and years": one_event(
        op("periodic-test", 1e-6, parameter("T"), 0, TIME),
        define("parameter", "T", 1, unit="years"),
    ),
    "each level from 2 to 3": model(data=group("MGL", op("factor", 0.1, level="2"))),
    "more than 100 deep": one_event("<abs>" * 5000 + op("pi") + "</abs>" * 5000),
    "more than 10000 operations": doubling(op("exponential", 1e-5, TIME), 40),
    "too many points": one_event(op("mod", op("mul", TIME, 1000), 1)),
    "more than 50 deep": op(
        "opsa-mef", '<define-component name="c">' * 60, "</define-component>" * 60
    ),
    "entity": '<!DOCTYPE x [<!ENTITY e "a">]>' + model(ref("&e;")),
    "DTD": '<!DOCTYPE opsa-mef SYSTEM "mef.dtd">' + model(),
    "'klingon' is not known": '<?xml version="1.0" encoding="klingon"?>' + model(),
    "well-formed": "<opsa-mef>",
    "0 top gates": op("opsa-mef", EVENTS),
}


@pytest.mark.parametrize("words", REFUSED)
def test_refusals_name_the_cause(words):
    with pytest.raises(InvalidInputError, match=words):
        read(REFUSED[words])
