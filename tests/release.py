"""Records what a release promises: its public surface, and an audit store of its own answers.

Run it once for each release, with that release's code on the path:

    PYTHONPATH=CHECKOUT/service python tests/release.py tests/fixtures/release-VERSION
"""

import inspect
import json
import sys
from contextlib import closing
from pathlib import Path

import click

import hepsil
from hepsil.answers import Task, answer
from hepsil.api.app import create_app
from hepsil.api.settings import Settings
from hepsil.audit.store import Store, Submission
from hepsil.cli import main
from hepsil.client import Client
from hepsil.core.findings import CODES
from hepsil.methods import METHODS

SECRET = "fixture"


def _fields(node):
    if isinstance(node, dict):
        yield from node.get("properties", ())
        node = list(node.values())
    if isinstance(node, list):
        for inner in node:
            yield from _fields(inner)


def _flags(command, path):
    for parameter in command.params:
        if isinstance(parameter, click.Option):
            for flag in parameter.opts + parameter.secondary_opts:
                yield f"{path} {flag}"
            for choice in getattr(parameter.type, "choices", ()):
                yield f"{path} {parameter.opts[-1]} {choice}"
    for name in getattr(command, "commands", ()):
        yield f"{path} {name}"
        yield from _flags(command.commands[name], f"{path} {name}")


def surface():
    """Every name that a program may rely on, by kind."""
    app = create_app(Settings())
    while not hasattr(app, "openapi"):
        app = app.app
    spec = app.openapi()
    routes = {
        f"{verb} {path}": [p["name"] for p in operation.get("parameters", ())]
        for path, verbs in spec["paths"].items()
        for verb, operation in verbs.items()
    }
    calls = {"calculate": hepsil.calculate, "Client": Client.__init__}
    calls |= {name: call for name, call in vars(Client).items() if not name.startswith("_")}
    names = {
        "routes": [*routes, *(f"{route} {p}" for route, given in routes.items() for p in given)],
        "fields": _fields(spec),
        "codes": CODES,
        "flags": _flags(main, "hepsil"),
        "python": [
            *hepsil.__all__,
            *(
                f"{name}({p})"
                for name, call in calls.items()
                for p in inspect.signature(call).parameters
            ),
        ],
    }
    return {kind: sorted(set(each)) for kind, each in names.items()}


def requests():
    """Each method's example, each example file, and the corners of the hardware models."""
    named = {name: {"method": name, **method.example} for name, method in METHODS.items()}
    for path in sorted((Path(hepsil.__file__).parents[2] / "examples").glob("*.json")):
        document = json.loads(path.read_text("utf-8"))
        items = document.get("calculations", [document])
        named |= {f"{path.stem} {index}": item for index, item in enumerate(items)}
    tested = {"method": "subsystem", "beta": 0.1, "proof_test_interval_hours": 8760}
    rates = {"lambda_du_per_hour": 1e-6, "lambda_dd_per_hour": 2e-6, "lambda_s_per_hour": 3e-6}
    diverse = [{"lambda_du_per_hour": rate} for rate in (2e-6, 1e-6, 1e-7)]
    reference = named["sif-from-rates 0"]
    named |= {
        "scaled 2oo4": tested | rates | {"vote": "2oo4", "beta_scaling": "pds"},
        "kosmowski": tested | rates | {"vote": "1oo2", "model": "kosmowski"},
        "staggered": tested | rates | {"vote": "1oo2", "test_offsets_hours": [0, 4380]},
        "diverse 2oo3": tested | {"vote": "2oo3", "channels": diverse},
        "diverse 1oo3": tested | {"vote": "1oo3", "channels": diverse},
        "hardware alone": reference | {"human_errors": [], "architecture_route": "iec_61511"},
        "continuous": reference | {"human_errors": [], "mode": "continuous"},
        "high demand": reference | {"mode": "high_demand", "demands_per_year": 4},
    }
    return [request | {"tag": tag} for tag, request in named.items()]


if __name__ == "__main__":
    stem, task = sys.argv[1], Task(trace=False, keep_request=True)
    Path(f"{stem}.json").write_text(json.dumps(surface(), indent=0) + "\n", "utf-8")
    answers = [answer(json.dumps(request).encode(), task) for request in requests()]
    assert all(each.status == 200 for each in answers)
    url = f"sqlite:///{stem}.sqlite"
    main(["migrate", "--database", url], standalone_mode=False)
    with closing(Store(url, SECRET)) as store:
        store.append([Submission("release", [(None, each)]) for each in answers])
