"""Appending to the chain, and reading it."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, fields
from datetime import UTC, datetime
from secrets import token_urlsafe
from typing import Any, NamedTuple

import sqlalchemy as sa

from hepsil.answers import Answer
from hepsil.audit import schema
from hepsil.audit.database import Database
from hepsil.audit.records import GENESIS, Idempotency, Record, new_id, seal, timestamp
from hepsil.audit.schema import RECORDS, REVISIONS
from hepsil.core.documents import AuditEntry, AuditPage
from hepsil.core.errors import InvalidInputError, NotFoundError, SetupError, UnavailableError
from hepsil.core.version import __version__

_SCAN_PAGE = 200
_HEAD = sa.select(RECORDS.c.sequence, RECORDS.c.hash).order_by(RECORDS.c.sequence.desc()).limit(1)
_INSERT_NOTHING = sa.insert(RECORDS).from_select(Record._fields, sa.select(RECORDS).limit(0))
_ENTRIES = sa.select(*(RECORDS.c[field.name] for field in fields(AuditEntry)))
_KEYED = (
    RECORDS.c.idempotency_key == sa.bindparam("key"),
    RECORDS.c.caller == sa.bindparam("caller"),
)
_BODY_OF_KEY = sa.select(RECORDS.c.body_sha256).where(*_KEYED).limit(1)


class Submission(NamedTuple):
    """One caller's answers, each with its index in a batch or None."""

    caller: str
    answers: Sequence[tuple[int | None, Answer]]
    idempotency: Idempotency | None = None


@dataclass
class Filters:
    project: str | None = None
    tag: str | None = None
    method: str | None = None
    outcome: str | None = None
    since: datetime | None = None
    until: datetime | None = None


class Store:
    """`create` lets a new SQLite file set itself up; a reader must never make an empty one.

    Only the constructor's errors name the file, since the others may reach a caller.
    """

    def __init__(
        self, url: str, secret: str | None = None, *, create: bool = False, read_only: bool = False
    ) -> None:
        self.database = Database(url, read_only=read_only)
        self.secret = secret.encode() if secret else None
        self._create, self._writable, self._failed = create, False, False
        file = self.database.file
        if file and not (file.exists() or (create and file.parent.is_dir())):
            raise SetupError(f"There is no audit store at {file}.")

    def close(self) -> None:
        self.database.engine.dispose()

    def check_schema(self) -> None:
        with self.database.reading() as connection:
            revision = schema.revision_of(connection)
        if revision is None and self.database.file and self._create:
            schema.migrate(self.database)
        elif revision != REVISIONS[-1]:
            raise SetupError("The audit store's schema is not up to date. Run `hepsil migrate`.")
        self._create = False

    def check_writable(self) -> None:
        """Raises unless a record could be appended now."""
        self.check_schema()
        # Only a real row shows that there is room. On PostgreSQL each would leave a dead one.
        if self.database.file or self._failed or not self._writable:
            self.database.rehearse(RECORDS, _rehearsal())
            self._failed = False
        with self.database.writing() as connection:
            connection.execute(_INSERT_NOTHING)
            if self._writable:
                return
            self.database.check_encoding(connection)
            orders = RECORDS.c.sequence.asc(), RECORDS.c.sequence.desc()
            ends = [
                r
                for o in orders
                for r in connection.execute(sa.select(RECORDS).order_by(o).limit(1))
            ]
        # One bad end is tampering, for verify to report. Two mean another secret.
        if ends and not any(seal(Record(*row), self.secret) == row.hash for row in ends):
            raise SetupError(
                "The chain was not written with this HEPSIL_AUDIT_SECRET. A store keeps one "
                "secret, or none, for life."
            )
        self._writable = True

    def append(self, submissions: Sequence[Submission]) -> list[list[bytes] | InvalidInputError]:
        """Record in one transaction. Each submission gets its responses as stored, or a refusal."""
        if not self._writable:
            self.check_writable()
        try:
            return self._append(submissions)
        except UnavailableError:
            self._failed = True
            raise

    def _append(self, submissions: Sequence[Submission]) -> list[list[bytes] | InvalidInputError]:
        outcomes: list[list[bytes] | InvalidInputError] = []
        with self.database.writing() as connection:
            sequence, previous = connection.execute(_HEAD).first() or (0, GENESIS)
            now = timestamp(datetime.now(UTC))
            rows: list[tuple[Any, ...]] = []
            keys: set[str] = set()
            for submission in submissions:
                idempotency, known = submission.idempotency, {}
                if idempotency is not None:
                    if idempotency.key in keys and rows:  # So that the look-up sees its twin.
                        self.database.insert(connection, RECORDS, rows)
                        rows = []
                    keys.add(idempotency.key)
                    try:
                        known = _recorded(connection, submission, idempotency)
                    except InvalidInputError as error:
                        outcomes.append(error)
                        continue
                responses = []
                for index, answer in submission.answers:
                    if (response := known.get(index)) is None:
                        sequence += 1
                        record = _record(submission, index, answer, sequence, now, previous)
                        previous, response = seal(record, self.secret), record.response
                        rows.append((*record[:-1], previous))
                    responses.append(response.encode())
                outcomes.append(responses)
            if rows:
                self.database.insert(connection, RECORDS, rows)
        return outcomes

    def get(self, record_id: str) -> Record:
        row = None
        if record_id.isprintable():
            with self.database.reading() as connection:
                row = connection.execute(
                    sa.select(RECORDS).where(RECORDS.c.id == record_id)
                ).first()
        if row is None:
            raise NotFoundError("There is no audit record with this id.")
        return Record(*row)

    def page(self, filters: Filters, cursor: str | None, limit: int) -> AuditPage:
        """The newest first. Each filter has an index in this order, so size does not slow it."""
        when, sequence = RECORDS.c.recorded_at, RECORDS.c.sequence
        query = _ENTRIES.order_by(when.desc(), sequence.desc()).limit(limit + 1)
        for name in ("project", "tag", "method", "outcome"):
            if (value := getattr(filters, name)) is not None:
                query = query.where(RECORDS.c[name] == value)
        try:
            if filters.since:
                query = query.where(when >= timestamp(filters.since))
            if filters.until:
                query = query.where(when < timestamp(filters.until))
        except OverflowError:
            raise InvalidInputError.at("", "since or until lies outside the calendar.") from None
        with self.database.reading() as connection:
            if cursor is not None:
                last = (
                    int(cursor) if cursor.isascii() and cursor.isdigit() and len(cursor) < 19 else 0
                )
                then = connection.scalar(sa.select(when).where(sequence == last))
                if then is None:
                    raise InvalidInputError.at("", "Give as cursor a next_cursor of this store.")
                query = query.where(sa.tuple_(when, sequence) < (then, last))
            entries = [AuditEntry(*row) for row in connection.execute(query)]
        following = str(entries[limit - 1].sequence) if len(entries) > limit else None
        return AuditPage(entries[:limit], following)

    def scan(self) -> Iterator[Record]:
        """The chain as it stands now, a page at a time so that memory stays flat."""
        with self.database.reading() as connection:
            end = connection.scalar(_HEAD) or 0
        first = sa.select(RECORDS).where(RECORDS.c.sequence <= end).order_by(RECORDS.c.sequence)
        query = first
        while True:
            with self.database.reading() as connection:
                rows = connection.execute(query.limit(_SCAN_PAGE)).all()
            yield from map(Record._make, rows)
            if len(rows) < _SCAN_PAGE:
                return
            query = first.where(RECORDS.c.sequence > rows[-1].sequence)


def _rehearsal() -> tuple[Any, ...]:
    """A row as large as a big record, in random text that no database can compress away."""
    row: dict[str, Any] = dict.fromkeys(Record._fields, "")
    return tuple(
        (row | {"sequence": 0, "batch_index": 0, "response": token_urlsafe(10**5)}).values()
    )


def _record(
    submission: Submission,
    index: int | None,
    answer: Answer,
    sequence: int,
    now: str,
    previous: str,
) -> Record:
    record_id, idempotency = new_id(), submission.idempotency
    return Record(
        sequence=sequence,
        id=record_id,
        recorded_at=now,
        caller=submission.caller,
        method=answer.method,
        tag=answer.tag,
        project=answer.project,
        outcome=answer.outcome,
        engine_version=__version__,
        input_sha256=answer.input_sha256,
        idempotency_key=idempotency.key if idempotency else None,
        body_sha256=idempotency.body_sha256 if idempotency else None,
        batch_index=index,
        request=answer.request.decode(),
        response=answer.with_audit_id(record_id).decode(),
        previous_hash=previous,
        hash="",
    )


def _recorded(
    connection: sa.Connection, submission: Submission, idempotency: Idempotency
) -> dict[int | None, str]:
    """The responses that this caller already has under this key, by their index."""
    names = {"key": idempotency.key, "caller": submission.caller}
    body = connection.scalar(_BODY_OF_KEY, names)
    if body is None:
        return {}
    if body != idempotency.body_sha256:
        raise InvalidInputError.at(
            "", "This Idempotency-Key was used for another body. Use a new one."
        )
    index = RECORDS.c.batch_index
    first, last = submission.answers[0][0], submission.answers[-1][0]
    wanted = index.is_(None) if first is None else index.between(first, last)
    rows = connection.execute(sa.select(index, RECORDS.c.response).where(*_KEYED, wanted), names)
    return {row.batch_index: row.response for row in rows}
