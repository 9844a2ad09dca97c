"""The one envelope that every answer has."""

from dataclasses import dataclass
from typing import Any, Generic, Literal, TypeVar

import msgspec

from hepsil.core.findings import Finding
from hepsil.core.result import Result
from hepsil.core.run import Step

R_co = TypeVar("R_co", covariant=True)

Outcome = Literal["meets_target", "misses_target", "violation", "no_target"]


@dataclass
class Envelope(Result, Generic[R_co]):
    """A result, what an assessor would say of it, and the working."""

    method: str
    tag: str | None
    project: str | None
    outcome: Outcome
    """`violation` where a finding of that severity stands and no target was missed."""
    result: R_co
    findings: list[Finding]
    engine_version: str
    input_sha256: str
    """The hash of the validated input, whatever its key order or its spelling of numbers."""
    audit_id: str | None
    """Null unless the audit store is on."""
    trace: list[Step] | None = None
    """Left out with `?trace=false`."""
    reading_notes: list[str] | None = None
    """What was ignored or assumed in reading its file. Only in what the audit store records."""

    def to_json(self) -> bytes:
        """The envelope as the service sends it."""
        fields = vars(self).copy()
        for optional in ("trace", "reading_notes"):
            if fields.get(optional) is None:
                fields.pop(optional, None)
        return msgspec.json.encode(fields)

    def to_dict(self) -> dict[str, Any]:
        """The envelope as plain dicts and lists."""
        document: dict[str, Any] = msgspec.json.decode(self.to_json())
        return document


def outcome_of(meets_target: bool | None, findings: list[Finding]) -> Outcome:
    if meets_target is False:
        return "misses_target"
    if any(finding.severity == "violation" for finding in findings):
        return "violation"
    return "meets_target" if meets_target else "no_target"
