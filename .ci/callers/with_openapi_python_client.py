"""Calls a service through the client that openapi-python-client made. See test_clients.py."""

import json
import sys
from importlib import import_module
from pathlib import Path

from hepsil_client import Client, models
from hepsil_client.api.audit_trail import get_record
from hepsil_client.api.batches_and_files import calculate_batch, check_file
from hepsil_client.types import File

client, job = Client(sys.argv[1]), json.load(sys.stdin)
answers = []
for call in job["calls"]:
    operation = import_module(f"hepsil_client.api.{call['group']}.{call['operation']}")
    body = getattr(models, f"{call['title']}Request").from_dict(call["request"])
    answers.append(operation.sync(client=client, body=body))
    assert type(answers[-1]).__name__ == f"{call['title']}Envelope", answers[-1]
batch = calculate_batch.sync(client=client, body=models.Batch.from_dict(job["batch"]))
with Path(job["file"]).open("rb") as file:
    checked = check_file.sync(client=client, body=File(file))
found = {
    "answers": [answer.to_dict() for answer in answers],
    "items": [item.to_dict() for item in batch.results],
    "kinds": [type(item).__name__ for item in batch.results],
    "passed": checked.passed,
    "recorded": get_record.sync(answers[0].audit_id, client=client).input_sha256,
}
json.dump(found, sys.stdout)
