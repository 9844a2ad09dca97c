"""Calls a service through the Python client that openapi-generator made. See test_clients.py."""

import json
import sys
from pathlib import Path

import openapi_client as made

client, job = made.ApiClient(made.Configuration(host=sys.argv[1])), json.load(sys.stdin)
answers = []
for call in job["calls"]:
    api = getattr(made, f"{call['group'].title().replace('_', '')}Api")(client)
    body = getattr(made, f"{call['title']}Request").from_dict(call["request"])
    answers.append(getattr(api, call["operation"])(body))
files = made.BatchesAndFilesApi(client)
batch = files.calculate_batch(made.Batch.from_dict(job["batch"]))
found = {
    "answers": answers,
    "items": batch.results,
    "kinds": [type(item.actual_instance).__name__ for item in batch.results],
    "passed": files.check_file(Path(job["file"]).read_bytes()).passed,
    "recorded": made.AuditTrailApi(client).get_record(answers[0].audit_id).input_sha256,
}
json.dump(client.sanitize_for_serialization(found), sys.stdout)
