"""Two other ways to a study's figures, which share no code with the engine.

`enumerated` lists every state of the plant at every instant. `simulated` draws each failure, test,
repair and error as it happens. Every time in a `random_study` is a multiple of STEP hours.
"""

import functools
import itertools
import math
import random

import numpy as np

from support import BETA

STEP = 100
MISSION = 24 * STEP
ROLES = ("sensor", "logic_solver", "final_element", "support")


def random_study(seed, *, scale=1e-4):
    """Five devices in two functions, with every feature at random, and one cause on both."""
    rng = random.Random(seed)
    tests = {
        name: {
            "interval_hours": STEP * steps,
            "offset_hours": STEP * rng.randrange(steps),
            "duration_hours": STEP * (name == "long" and rng.random() < 0.4),
        }
        for name, steps in (("short", rng.choice([2, 3, 4])), ("long", rng.choice([6, 8, 12])))
    }
    devices = {
        tag: {
            "lambda_du_per_hour": scale * rng.uniform(0.3, 3),
            "lambda_dd_per_hour": scale * rng.choice([0, rng.uniform(0.3, 3)]),
            "mttr_hours": rng.uniform(5, 100),
            "mrt_hours": STEP * rng.randrange(2),
            "tests": {t: rng.choice([1, rng.uniform(0.2, 1)]) for t in tests if rng.random() < 0.7},
        }
        for tag in "ABCD"
    }
    devices["E"] = {"pfd": rng.uniform(0.001, 0.05), "pfh_per_hour": scale * rng.random()}
    voted = {"vote": f"{rng.randint(1, 3)}oo3", "of": ["A", "B", rng.choice(["C", ["C", "D"]])]}
    other = rng.choice(
        [
            {"vote": "1oo2", "of": [["A", "D"], ["C", "D"]]},
            {"vote": "1oo2", "of": [{"vote": "2oo3", "of": ["B", "C", "D"]}, "E"]},
            {"vote": "2oo3", "of": ["D", "D", "B"]},
            ["D", "E"],
        ]
    )
    errors = {
        "compared": {"defeats": rng.sample("ABC", 3), "comparison_failure": rng.uniform(0.1, 1)},
        "spread": {"defeats": rng.sample([*"ABCDE", "F1", "F2"], rng.randint(1, 3))},
    }
    for error in errors.values():
        error |= {"hep": rng.uniform(0.01, 0.2), "dependence": rng.choice(list(BETA))}
        error["detection_failure"] = rng.choice([1, rng.uniform(0.1, 1)])
        if rng.random() < 0.5:
            error |= {"made_at": "long", "found_by": {"test": "short", "coverage": rng.random()}}
    cause = {"name": "cause", "frequency_per_year": 1, "layers": ["F1", "F2"]}
    return {
        "method": "study",
        "mission_time_hours": MISSION,
        "tests": tests,
        "devices": devices,
        "common_causes": {
            name: {
                "devices": rng.sample("ABCD", rng.randint(2, 4)),
                "beta": rng.uniform(0.02, 0.4),
                "beta_d": rng.uniform(0.02, 0.4),
            }
            for name in ["g1", "g2"][: rng.randint(1, 2)]
        },
        "human_errors": {name: error for name, error in errors.items() if rng.random() < 0.8},
        "functions": {
            "F1": {"kind": "other", "sensor": voted, "logic_solver": "E"},
            "F2": {"kind": "other", "final_element": other},
        },
        "scenarios": {"s": {"causes": [cause | {"fails": rng.sample("ABCD", rng.randrange(2))}]}},
    }


def works(part, down):
    if isinstance(part, str):
        return part not in down
    if isinstance(part, list):
        return all(works(each, down) for each in part)
    return sum(works(each, down) for each in part["of"]) >= int(part["vote"].split("oo")[0])


def roles(study, tag):
    return [study["functions"][tag][role] for role in ROLES if role in study["functions"][tag]]


def all_down(study, functions, down):
    return all(tag in down or not works(roles(study, tag), down) for tag in functions)


def tags(part):
    if isinstance(part, str):
        return {part}
    return set().union(*map(tags, part if isinstance(part, list) else part["of"]))


def failure_modes(study, functions):
    """By name, what each device or group strikes, and its rates, repair times and tests."""
    devices, used = study["devices"], set().union(*(tags(roles(study, f)) for f in functions))
    modes = {tag: {"hits": {tag}, **device} for tag, device in devices.items()}
    for name, group in study["common_causes"].items():
        members = [devices[tag] for tag in group["devices"]]
        modes[name] = mode = {"hits": set(group["devices"]), "tests": {}}
        for field, beta in (("lambda_du_per_hour", "beta"), ("lambda_dd_per_hour", "beta_d")):
            mode[field] = group[beta] * math.sqrt(math.prod(sorted(m[field] for m in members)[-2:]))
            for tag in group["devices"]:
                modes[tag][field] = max(0, modes[tag][field] - mode[field])
        for field in ("mttr_hours", "mrt_hours"):
            mode[field] = max(member[field] for member in members)
        for tag in mode["hits"] & used:
            for test, coverage in devices[tag]["tests"].items():
                mode["tests"][test] = max(coverage, mode["tests"].get(test, 0))
    return modes


def struck_too(study, modes, failed):
    for tag in failed:
        for name, group in study["common_causes"].items():
            if tag in group["devices"]:
                whole = study["devices"][tag]["lambda_du_per_hour"]
                yield modes[name]["hits"], min(1, modes[name]["lambda_du_per_hour"] / whole)


@functools.cache
def _instants(interval, offset):
    return offset + interval * np.arange(-3 * MISSION // interval, 3 * MISSION // interval)


def instants(test):
    return _instants(test["interval_hours"], test.get("offset_hours", 0))


def latest(times, moments):
    return moments[np.searchsorted(moments, times, "right") - 1]


def revealing(study, mode, depth):
    found = [instants(study["tests"][test]) for test, c in mode["tests"].items() if depth < c]
    return np.sort(np.concatenate(found or [instants({"interval_hours": MISSION})]))


def error_outcomes(error):
    """Each set of things on which the error is made, with its chance."""
    beta = BETA[error.get("dependence", "zero")]
    for made in itertools.product([False, True], repeat=len(error["defeats"])):
        chance = 1.0
        for index, wrong in enumerate(made):
            p = error["hep"] if index == 0 else beta * made[index - 1] + (1 - beta) * error["hep"]
            chance *= p if wrong else 1 - p
        yield frozenset(itertools.compress(error["defeats"], made)), chance


def found_by_then(study, error, times):
    if "made_at" not in error:
        return 0 * times
    rounds, tests = (
        instants(study["tests"][t]) for t in (error["found_by"]["test"], error["made_at"])
    )
    return latest(times, rounds) > latest(times, tests)


def enumerated(study, functions, *, failed=(), bypassed=(), tripped=(), never=None):
    """The mean chance that the functions are all down, the PFH and the peak."""
    nodes, weights = np.polynomial.legendre.leggauss(5)
    fractions = np.array([*(nodes + 1) / 2, 1 - 1e-12])
    times = (np.arange(0, MISSION, STEP)[:, None] + STEP * fractions).ravel()
    weights = np.tile([*weights / 2, 0], MISSION // STEP) * STEP / MISSION
    modes, hardware, others = failure_modes(study, functions), [], []
    for name, mode in modes.items():
        if name == never:
            continue
        if "pfd" in mode:
            hardware.append((mode["hits"], mode["pfd"] + 0 * times, mode["pfh_per_hour"]))
            continue
        age, depths = 0, sorted({0, 1, *mode["tests"].values()})
        for low, high in itertools.pairwise(depths):
            moments = revealing(study, mode, (low + high) / 2)
            age += (high - low) * (times - latest(times - mode["mrt_hours"], moments))
        du, dd = mode["lambda_du_per_hour"], mode["lambda_dd_per_hour"]
        hardware.append((mode["hits"], -np.expm1(-du * age), du))
        hardware.append((mode["hits"], 0 * times + 1 - 1 / (1 + dd * mode["mttr_hours"]), dd))
    for name, test in study["tests"].items():
        out = {tag for tag, device in study["devices"].items() if name in device.get("tests", {})}
        during = times - latest(times, instants(test)) < test.get("duration_hours", 0)
        others += [[(out, during), (set(), ~during)]] if name != never else []
    others += [[(hit, p), (set(), 1 - p)] for hit, p in struck_too(study, modes, failed)]
    for name, error in study["human_errors"].items():
        coverage = error.get("found_by", {}).get("coverage", 0)
        stands = error["detection_failure"] * (1 - coverage * found_by_then(study, error, times))
        outcomes = []
        for made, chance in error_outcomes(error) if name != never else [(set(), 1)]:
            seen = len(made) < len(error["defeats"])
            p = stands * (error.get("comparison_failure", 1) if seen else 1)
            outcomes += [(made, chance * p), (set(), chance * (1 - p))]
        others.append(outcomes)

    def combine(states, outcomes):
        following = {}
        for (down, p), (hit, q) in itertools.product(states.items(), outcomes):
            key = (down | hit) - set(tripped)
            following[key] = following.get(key, 0) + p * q
        return following

    def with_hardware(events):
        states = base
        for hit, p, _ in events:
            states = combine(states, [(hit, p), (set(), 1 - p)])
        return states

    base = {frozenset({*failed, *bypassed}): 1 + 0 * times}
    for outcomes in others:
        base = combine(base, outcomes)
    states = with_hardware(hardware).items()
    down = sum((p for state, p in states if all_down(study, functions, state)), 0 * times)
    up = sum((p for state, p in states if not all_down(study, functions, state)), 0 * times)

    def pfh():
        onsets = 0
        for index, (hit, p, rate) in enumerate(hardware):
            for state, q in with_hardware(hardware[:index] + hardware[index + 1 :]).items():
                if all_down(study, functions, state | hit) > all_down(study, functions, state):
                    onsets = onsets + rate * (1 - p) * q
        return float(weights @ np.divide(onsets, up, out=0 * times, where=up > 0))

    return float(weights @ down), pfh, float(down.max())


def _outages(rng, study, modes, failed):
    """(from, to, what is down) for all that happens in one mission."""
    for mode in modes.values():
        if "pfd" in mode:
            yield from [(0, MISSION, mode["hits"])] * (rng.random() < mode["pfd"])
            continue
        time = -MISSION - STEP
        while mode["lambda_du_per_hour"] and (
            (time := time + rng.expovariate(mode["lambda_du_per_hour"])) < MISSION
        ):
            moments = revealing(study, mode, rng.random())
            yield time, moments[np.searchsorted(moments, time)] + mode["mrt_hours"], mode["hits"]
        time = -MISSION
        while mode["lambda_dd_per_hour"] and (
            (time := time + rng.expovariate(mode["lambda_dd_per_hour"])) < MISSION
        ):
            yield time, (time := time + rng.expovariate(1 / mode["mttr_hours"])), mode["hits"]
    for hit, chance in struck_too(study, modes, failed):
        yield from [(0, MISSION, hit)] * (rng.random() < chance)
    for name, test in study["tests"].items():
        out = {tag for tag, device in study["devices"].items() if name in device.get("tests", {})}
        if hours := test["duration_hours"]:
            yield from ((moment, moment + hours, out) for moment in instants(test))
    for error in study["human_errors"].values():
        made_at = instants(study["tests"][error["made_at"]]) if "made_at" in error else [0, MISSION]
        for start, end in itertools.pairwise(made_at):
            if end <= 0 or start >= MISSION:
                continue
            beta, made, last = BETA[error["dependence"]], set(), None
            for tag in error["defeats"]:
                p = error["hep"] if last is None else beta * last + (1 - beta) * error["hep"]
                made |= {tag} if (last := rng.random() < p) else set()
            compared = len(made) < len(error["defeats"])
            if compared and rng.random() > error.get("comparison_failure", 1):
                continue
            if "found_by" in error and rng.random() < error["found_by"]["coverage"]:
                rounds = instants(study["tests"][error["found_by"]["test"]])
                end = min(end, rounds[np.searchsorted(rounds, start, "right")])
            yield from [(start, end, made)] * (rng.random() < error["detection_failure"])


def simulated(study, functions, missions, *, failed=()):
    """The mean share of a mission for which the functions are all down, and its standard error."""
    rng, modes, shares, known = random.Random(1), failure_modes(study, functions), [], {}
    for _ in range(missions):
        changes = [
            (min(max(time, 0), MISSION), step, tag)
            for start, end, hit in _outages(rng, study, modes, failed)
            if end > 0 and start < MISSION
            for time, step in ((start, 1), (end, -1))
            for tag in hit
        ]
        faults, hours, before = dict.fromkeys(failed, 1), 0, 0
        for time, step, tag in [*sorted(changes), (MISSION, 0, "")]:
            if time > before:
                down = frozenset(each for each, count in faults.items() if count)
                if down not in known:
                    known[down] = all_down(study, functions, down)
                hours += (time - before) * known[down]
            faults[tag], before = faults.get(tag, 0) + step, time
        shares.append(hours / MISSION)
    return np.mean(shares), np.std(shares) / math.sqrt(missions)
