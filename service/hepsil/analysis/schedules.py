"""The test schedules in a request, and moving one to another interval."""

from hepsil.analysis.changes import Change, objects
from hepsil.analysis.extract import devices
from hepsil.core.jsontext import Json
from hepsil.core.pointers import escape


def retimed(at: str, node: Json, hours: float) -> list[Change]:
    """The changes that move a subsystem or a study's test to another interval, with its stagger."""
    field = "interval_hours" if "interval_hours" in node else "proof_test_interval_hours"
    changes, scale = [Change(f"{at}/{field}", hours)], hours / node[field]
    if offset := node.get("offset_hours"):
        changes.append(Change(f"{at}/offset_hours", offset * scale))
    if offsets := node.get("test_offsets_hours"):
        changes.append(Change(f"{at}/test_offsets_hours", [offset * scale for offset in offsets]))
    if (stroke := node.get("partial_test")) and stroke["interval_hours"] >= hours:
        changes.append(Change(f"{at}/partial_test", None))
    return changes


def schedules(document: Json) -> dict[str, Json]:
    """By pointer, each subsystem that is proof-tested and each test of a study."""
    found = {at: node for at, node in objects(document) if node.get("proof_test_interval_hours")}
    return found | {f"/tests/{escape(k)}": v for k, v in (document.get("tests") or {}).items()}


def interval_of(schedule: Json) -> float:
    return float(schedule.get("interval_hours") or schedule["proof_test_interval_hours"])


def duration_field(schedule: Json) -> str:
    return "duration_hours" if "interval_hours" in schedule else "test_duration_hours"


def takes_devices_out(document: Json) -> set[str]:
    """The pointers of the schedules that test devices. A study's other tests are rounds."""
    listed = {f"/tests/{escape(t)}" for _, d in devices(document) for t in d.get("tests") or ()}
    return {at for at in schedules(document) if at in listed or not at.startswith("/tests/")}
