"""The dossier as HTML: what it says, and that it says it in an engineer's words."""

import json
import math
import re
from html.parser import HTMLParser

import pytest
from hypothesis import given
from hypothesis import strategies as st

import hepsil
from hepsil.core.display import figure
from hepsil.methods import METHODS
from hepsil.reports.dossier.drawings.charts import over_time
from hepsil.reports.dossier.options import Options
from hepsil.reports.dossier.words import number
from hepsil.reports.publish import render
from support import EXAMPLES, cli, example

HOSTILE = '</text></svg><script>alert("$x^$")</script>\x1b 漢'
FILES = [path.name for path in sorted(EXAMPLES.glob("*.json")) if "mapping" not in path.name]
PROGRAMMERS_NAME = re.compile(r"[a-z]_[a-z]|(?<![\w)])/[a-z]+/|\*\*|\w\^|`")


class Page(HTMLParser):
    def __init__(self, html):
        super().__init__()
        self.tags, self.attributes, self.pieces = [], [], []
        self.feed(re.sub("<style>.*?</style>", "", html, flags=re.DOTALL))
        self.text = " ".join(" ".join(self.pieces).split())

    def handle_starttag(self, tag, attrs):
        self.tags.append(tag)
        self.attributes += attrs

    def handle_data(self, data):
        self.pieces.append(data)


def page(*requests, **options):
    answers = [hepsil.calculate(request).to_dict() for request in requests]
    return Page(render(Options(**options), requests, answers).decode())


@pytest.mark.parametrize("name", [*METHODS, *FILES])
def test_every_example_gives_a_whole_self_contained_dossier_in_words(name):
    document = example(name)
    requests = document.get("calculations", [document])
    shown = page(*requests)
    body = shown.text[shown.text.rindex("1 Summary") :]
    assert body.index("What to do first") < body.index("Limits of the model")
    assert all(hepsil.calculate(request).input_sha256 in body for request in requests)
    links = [value for name, value in shown.attributes if name in ("href", "src")]
    assert set(links) <= {f"#{value}" for name, value in shown.attributes if name == "id"}
    assert "style" not in dict(shown.attributes)
    given = json.dumps(
        [[r.get("notes"), re.findall('"name": "(.*?)"', json.dumps(r))] for r in requests]
    )
    words = [word for word in shown.text.split() if word.strip("“”.,;") not in given]
    assert [word for word in words if PROGRAMMERS_NAME.search(word)] == []


def test_the_working_can_be_left_out_and_the_defaults_stay():
    request = example("sif-from-rates.json")
    whole, short = page(request), page(request, working=False)
    assert ("math" in whole.tags, "math" in short.tags, "Appendix" in short.text) == (
        True,
        False,
        False,
    )
    assert short.text.count("The proof test is taken as perfect") == 1
    assert "A failure that a test reveals is repaired in 120 h" in short.text


def test_a_sif_gets_its_curve_unasked_its_doubts_and_a_remedy():
    text = page(example("sif-from-rates.json")).text
    assert "PFD over time" in text
    assert "Mixed PFD, with k channels defeated by errors" in text
    assert "One way to meet the target: bring procedures to nominal" in text
    assert "No test reveals more than 90% of hidden failures" in text


def test_a_subsystem_keeps_its_own_figure_beside_the_mixed_term():
    request = example("sif-from-rates.json")
    found = hepsil.calculate(request).result
    assert found.pfd_mixed
    devices = page(request).text.partition("Tests and their coverage")[2].partition("A FIT is")[0]
    assert all(number(part.pfd) in devices for part in found.subsystems)


def test_the_lopa_table_says_what_was_claimed_what_was_credited_and_why():
    text = page(example("lopa")).text
    assert re.search(
        r"high alarm alarm 0\.1 none 0\.017 'high alarm' shares 'board operator'", text
    )
    text = page(example("overfill-plant.json"), working=False).text
    assert re.search(
        r"LAH-102 alarm 0\.0116 0\.06\d+ \S+ It shares the common cause “same radar", text
    )


def test_a_shared_device_is_shown_in_each_function_and_across_the_plant():
    study = example("overfill-plant.json")
    study["functions"]["LAH-102"]["final_element"] = "XV-101A"
    text = page(study, working=False).text
    assert all(f"ball valve; also serves {tag}" in text for tag in ("LAH-102", "LSHH-101"))
    assert "XV-101A ball valve ● ● Shared by 2 functions" in text


def test_an_allowance_is_rounded_down():
    """8760 × (0.01 − 0.00447) / (1 − 0.00447) is 48.66."""
    study = {"method": "study", "mission_time_hours": 8760, "devices": {"A": {"pfd": 0.00447}}}
    study["functions"] = {"F": {"kind": "sif", "target": {"sil": 2}, "sensor": "A"}}
    assert (
        "Allowed in a year 48 h"
        in page({"method": "impairment", "model": study, "bypassed": ["A"]}).text
    )


def test_a_record_that_this_engine_does_not_reproduce_gets_nothing_added():
    request = example("sif-from-rates.json")
    answer = hepsil.calculate(request, trace=False).to_dict()
    record = {"recorded_at": "2026-01-01", "caller": "c", "sequence": 1, "hash": "0" * 64}

    def text():
        return Page(render(Options(), [request], [answer], record=record).decode()).text

    assert all(
        words in text() for words in ("PFD over time", "verdict rests on", "repaired in 120 h")
    )
    del answer["result"]["pfd_mixed"]
    assert not any(
        words in text() for words in ("PFD over time", "verdict rests on", "repaired in 120 h")
    )
    assert "Another release of hepsil gave these results" in text()


def test_a_check_that_fails_on_warnings_does_not_say_that_it_passed(tmp_path):
    (file := tmp_path / "sif.json").write_text(json.dumps(example("sif", human_errors=[])))
    runs = [
        cli("check", file, "--format", "html", "--fail-on", on) for on in ("violation", "warning")
    ]
    assert [(run.exit_code, "Not passed" in run.stdout) for run in runs] == [(0, False), (1, True)]


def test_users_text_stays_text_in_html_and_svg():
    request = example("sif", tag=HOSTILE, notes=HOSTILE, project=HOSTILE)
    request["human_errors"][1]["name"] = HOSTILE[8:]
    shown = page(request, title_block={"company": HOSTILE, "checked_by": HOSTILE})
    assert ("script" in shown.tags, "\x1b" in shown.text) == (False, False)
    assert '<script>alert("$x^$")' in shown.text


def test_a_name_that_looks_like_code_is_left_as_it_was_given():
    request = example("lopa")
    request["causes"][0]["layers"][0]["name"] = name = "lah_101 /tank/2 1e-3 bpcs"
    assert f"'{name}' shares" in page(request).text


@pytest.mark.parametrize("pfd", [0, 1, 1e-300])
def test_extreme_figures_can_be_drawn(pfd):
    request = {"method": "sif", "subsystems": [{"name": "s", "role": "sensor", "pfd": pfd}]}
    assert not re.search("nan|inf", str(page(request).attributes))


@given(st.integers(-9, 5), st.floats(-1e-2, 1e-2) | st.floats(-1e-9, 1e-9))
def test_a_displayed_figure_never_crosses_a_boundary(decade, offset):
    boundary = float(f"1e{decade}")
    value = float(f"{boundary * (1 + offset):.12g}")
    shown = float(figure(value))
    assert (shown < boundary, shown > boundary) == (value < boundary, value > boundary)
    assert shown == pytest.approx(value, rel=5e-3)


def test_no_figure_rounds_onto_its_band_or_its_target():
    subsystems = [{"name": "s", "role": "sensor", "pfd": 0.00999996}]
    assert "SIL 2, PFD 0.00999996" in page({"method": "sif", "subsystems": subsystems}).text
    subsystems[0]["pfd"] = 0.00500004
    text = page({"method": "sif", "subsystems": subsystems, "target": {"rrf": 200}}).text
    assert "Average PFD 0.00500004 risk reduction 199.998" in text


def test_a_file_that_cannot_be_read_is_no_pass(tmp_path):
    (tmp_path / "bad.json").write_text("{")
    run = cli("check", EXAMPLES / "sif-register.csv", tmp_path / "bad.json", "--format", "html")
    assert (run.exit_code, "Not passed" in run.stdout, "1 was refused" in run.stdout) == (
        2,
        True,
        True,
    )


def study_of(function, **rest):
    """Two devices that fail at 1e-6 an hour, and two at 3e-6."""
    rates = {"A": 1e-6, "B": 1e-6, "C": 3e-6, "D": 3e-6}
    tested = {"tests": {"yearly": 1}, "mrt_hours": 0}
    return {
        "method": "study",
        "mission_time_hours": 8760,
        "tests": {"yearly": {"interval_hours": 8760}},
        "devices": {tag: {"lambda_du_per_hour": rate, **tested} for tag, rate in rates.items()},
        "functions": {"F": {"kind": "sif", "target": {"sil": 4}, **function}},
        **rest,
    }


def test_one_fault_in_two_roles_names_both_and_so_does_the_working():
    votes = {"sensor": ["A", "B"], "final_element": ["C", "D"]}
    function = {role: {"vote": "1oo2", "of": tags} for role, tags in votes.items()}
    text = page(study_of(function | {"architecture_route": "iec_61511"})).text
    assert re.search(r"Violation No common cause [^V]*sensor; final element", text)
    assert all(f"F → {role} " in text for role in ("sensor", "final element"))


def test_nothing_is_claimed_that_was_not_given():
    request = study_of({"sensor": "A", "final_element": "C"})
    request["devices"]["A"]["systematic_capability"] = 3
    cause = {"name": "A sticks", "frequency_per_year": 0.1, "fails": ["A"], "layers": ["F"]}
    request["scenarios"] = {"spill": {"causes": [cause]}}
    text = page(request, working=False).text
    assert "no human error counted" in text
    assert "Systematic capability, where it is stated, allows SIL 3" in text
    assert "It earns no credit in “spill”" in text
    assert "F SIF 0.0173 none" in text
    assert "State the architecture route." in text
    assert not re.search("people counted|It is credited|improve", text)


def test_in_high_demand_the_shares_are_those_of_the_pfh():
    """Each device gives its rate, and the error 0.001 × 52.56 / 8760 = 6e-6: 10%, 30% and 60%.
    Of the PFD, the error has only 5%."""
    function = {"mode": "high_demand", "demands_per_year": 52.56, "sensor": ["A", "C"]}
    errors = {"left off": {"defeats": ["F"], "hep": 0.001}}
    text = page(study_of(function, human_errors=errors), working=False).text
    found = re.search(r"“left off”, which accounts for (\d+)% of its PFH", text)
    assert int(found[1]) == pytest.approx(60, abs=1)


def test_a_missed_target_shows_the_inputs_that_are_nearest_to_meeting_it():
    text = page(example("sif-from-rates.json"), working=False).text
    factors = [float(factor) for factor in re.findall(r"([\d.]+) times better", text)]
    assert factors == sorted(factors)
    assert factors[0] < 1.5  # It misses by 9%, and half of its PFD is one error.


def test_a_review_does_not_pass_off_a_figure_that_leaves_out_the_demands():
    cause = {"name": "upset", "frequency_per_year": 0.01, "layers": ["F"]}
    scenarios = {"spill": {"tolerable_frequency_per_year": 1e-4, "causes": [cause]}}
    model = study_of({"sensor": "A", "target": {"sil": 2}}, scenarios=scenarios)
    records = [
        {"date": f"2024-0{month}-01", "tag": "F", "event": "demand"} for month in range(1, 7)
    ]
    period = {"start_date": "2024-01-01", "end_date": "2024-12-31"}
    text = page({"method": "study-review", "model": model, "records": records, **period}).text
    assert "without the demands Missed with the recorded demands" in text


def test_a_brief_peak_does_not_flatten_the_rest_of_a_curve():
    values = [1.0, *(0.01 + 0.001 * step for step in range(30))]
    svg = over_time(range(31), values, None, 0.03).svg
    curve = re.search(r'd="M([^"]*)" fill="none" stroke="[^"]*" stroke-width="1.3"', svg)[1]
    assert len({point.partition(",")[2] for point in curve.split()}) == len(values)


def test_a_small_fault_tree_shows_its_rates_and_its_cut_sets_unasked():
    tree = {
        "method": "fault-tree",
        "top": "dry",
        "gates": {"dry": {"type": "and", "inputs": ["pump", "spare"]}},
        "events": {"pump": {"method": "never-repaired", "failure_rate_per_hour": 1e-4}},
        "mission_time_hours": 1000,
    }
    tree["events"]["spare"] = 0.5
    text = page(tree, working=False).text
    average = 0.5 * (1 - (1 - math.exp(-0.1)) / 0.1)
    assert f"pump; spare {average:.4g}" in text
    assert all(words in text for words in ("1×10⁻⁴ per hour", "The mission lasts 1000 h"))


def test_several_sifs_get_one_test_plan():
    sifs = [example("sif-from-rates.json") | {"tag": tag, "target": None} for tag in "PQ"]
    sifs[1]["subsystems"][0]["proof_test_interval_hours"] = 4380
    assert (
        "Proof test every 6 months Q level transmitters Proof test every year "
        "P level transmitters; safety PLC; shut-off valves Q safety PLC; shut-off valves"
    ) in page(*sifs, working=False).text


def test_the_sheet_of_a_bypass_holds_the_hours_that_were_asked_for():
    plant = EXAMPLES / "overfill-plant.json"
    shown = cli("bypass", plant, "LSHH-101", "--hours", 8, "--format", "html", "--no-working")
    text = Page(shown.stdout).text
    allowed = re.search(r"allows ([\d.]+) hours a year, limited by \S+ \S+ 8 hours are asked", text)
    assert f"Allowed in a year {allowed[1]} h" in text
