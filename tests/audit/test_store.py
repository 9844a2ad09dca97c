import hashlib
import hmac
import json
import shutil
from contextlib import closing
from datetime import UTC, datetime

import pytest
import sqlalchemy as sa

from hepsil import UnavailableError
from hepsil.answers import Task, answer
from hepsil.audit.records import Idempotency
from hepsil.audit.replay import replay
from hepsil.audit.schema import REVISIONS
from hepsil.audit.store import Filters, Store, Submission
from hepsil.core.errors import SetupError
from support import FIXTURES, ROOT, cli, example

FIRST_FORMAT_HEAD = "901068db320d56ed34e10785e827652e85cd0ac6f517336b62bef7faf5f76169"


def answered(**fields):
    request = {"method": "sil-band", "pfd": 0.05} | fields
    return answer(json.dumps(request).encode(), Task(keep_request=True))


def fill(url, count=5, secret=None, **fields):
    with closing(Store(url, secret)) as store:
        store.append(
            [Submission("tester", [(None, answered(tag=f"T{n}", **fields))]) for n in range(count)]
        )
        return list(store.scan())


def tamper(url, *statements):
    """As someone who owns the database could."""
    with closing(Store(url)) as store, store.database.writing() as connection:
        if store.database.file:
            connection.exec_driver_sql("DROP TRIGGER audit_no_update")
            connection.exec_driver_sql("DROP TRIGGER audit_no_delete")
        else:
            connection.exec_driver_sql("DROP TRIGGER audit_no_change ON audit_records")
        for statement in statements:
            connection.execute(sa.text(statement))


def verified(*arguments, **options):
    run = cli("audit", "verify", *arguments, **options)
    found = json.loads(run.stdout)
    assert run.exit_code == (0 if found["intact"] else 1)
    return found


@pytest.mark.parametrize("secret", [None, "s3cret"])
def test_the_hash_follows_the_documented_recipe(url, secret):
    previous = "0" * 64
    for record in fill(url, 2, secret, project='Öl "1"\n'):
        digests = [
            hashlib.sha256(text.encode()).hexdigest() for text in (record.request, record.response)
        ]
        fields = ["hepsil-audit-1", *record[:13], *digests, previous]
        message = json.dumps(fields, separators=(",", ":"), ensure_ascii=False).encode()
        previous = (
            hmac.new(secret.encode(), message, "sha256") if secret else hashlib.sha256(message)
        ).hexdigest()
        assert record.hash == previous


@pytest.mark.parametrize(
    "statement", ["UPDATE audit_records SET tag = 'x'", "DELETE FROM audit_records"]
)
def test_the_table_is_append_only(url, statement):
    fill(url)
    with (
        closing(Store(url)) as store,
        pytest.raises(UnavailableError),
        store.database.writing() as connection,
    ):
        connection.exec_driver_sql(statement)


SWAP = [
    f"UPDATE audit_records SET sequence = {new} WHERE sequence = {old}"
    for old, new in ((3, 9), (4, 3), (9, 4))
]
TAMPERING = {
    "an edited result": [
        "UPDATE audit_records SET response = replace(response, '0.05', '0.005') WHERE sequence = 3"
    ],
    "an edited caller": ["UPDATE audit_records SET caller = 'other' WHERE sequence = 3"],
    "an edited time": ["UPDATE audit_records SET recorded_at = '2020' WHERE sequence = 3"],
    "a removed record": ["DELETE FROM audit_records WHERE sequence = 3"],
    "two records swapped": SWAP,
}


@pytest.mark.parametrize("name", TAMPERING)
def test_tampering_is_found_in_the_store_and_in_its_export(url, name, tmp_path):
    fill(url)
    tamper(url, *TAMPERING[name])
    cli("audit", "export", "--database", url, "-o", tmp_path / "export.ndjson")
    for source in (("--database", url), ("--file", tmp_path / "export.ndjson")):
        found = verified(*source)
        assert (found["intact"], found["records"], found["first_broken"]["sequence"]) == (
            False,
            2,
            3,
        )


def test_a_cut_tail_is_found_only_against_a_noted_head(url):
    records = fill(url)
    tamper(url, "DELETE FROM audit_records WHERE sequence = 5")
    fill(url, 2)
    heads = ((), ("--head", records[3].hash), ("--head", records[4].hash))
    assert [verified("--database", url, *head)["intact"] for head in heads] == [True, True, False]


def test_a_keyed_chain_needs_its_secret(url):
    fill(url, secret="right")
    for secret, intact in (("right", True), ("wrong", False), ("", False)):
        assert verified("--database", url, env={"HEPSIL_AUDIT_SECRET": secret})["intact"] == intact
    with pytest.raises(SetupError, match="HEPSIL_AUDIT_SECRET"):
        fill(url, secret="wrong")


def test_an_export_verifies_with_no_database_even_as_utf_16(url, tmp_path):
    head, file = fill(url, 450, notes="Öl\u2028")[-1].hash, tmp_path / "export.ndjson"
    exported = cli("audit", "export", "--database", url).stdout
    file.write_text(exported, "utf-16", newline="\r\n")
    assert verified("--file", file) == {
        "intact": True,
        "records": 450,
        "head": head,
        "first_broken": None,
    }
    file.write_text(exported[:-100], "utf-8")
    assert verified("--file", file)["first_broken"]["sequence"] == 450


def test_twins_in_one_commit_get_one_record(url):
    twins = [
        Submission("a", [(None, answered())], Idempotency("key", body)) for body in ("x", "x", "y")
    ]
    with closing(Store(url)) as store:
        first, second, other = store.append(twins)
        assert (first == second, other.problem.status, len(list(store.scan()))) == (True, 422, 1)


def test_listing_filters_and_pages(url):
    fill(url, 5, project="A")
    between = datetime.now(UTC)
    fill(url, 3, project="B'; --")
    with closing(Store(url)) as store:

        def listed(**filters):
            cursor, found = None, []
            while True:
                page = store.page(Filters(**filters), cursor, 2)
                found += [record.sequence for record in page.records]
                if (cursor := page.next_cursor) is None:
                    return found

        assert (
            listed() == listed(method="sil-band", outcome="no_target") == [8, 7, 6, 5, 4, 3, 2, 1]
        )
        assert listed(project="B'; --") == listed(since=between) == [8, 7, 6]
        assert (listed(tag="T1"), listed(tag="T1", until=between), listed(method="sif")) == (
            [7, 2],
            [2],
            [],
        )


def test_replay_lists_what_differs(url):
    first, second = fill(url, 2)
    tamper(
        url,
        "UPDATE audit_records SET response = replace(response, '\"sil\"\\:1', '\"sil\"\\:2') "
        "WHERE sequence = 2",
    )
    assert cli("audit", "replay", first.id, "--database", url).exit_code == 0
    run = cli("audit", "replay", second.id, "--database", url)
    differences = [{"pointer": "/result/sil", "recorded": 2, "replayed": 1}]
    assert (run.exit_code, json.loads(run.stdout)["differences"]) == (1, differences)


@pytest.mark.parametrize(
    ("fields", "severity", "matches"),
    [
        ({"method": "spar-h", "action": {}}, "info", True),
        (example("lopa", tolerable_frequency_per_year=1), "violation", False),
    ],
)
def test_replay_lets_a_later_engine_add_only_remarks(tmp_path, fields, severity, matches):
    url = f"sqlite:///{tmp_path}/audit.db"
    cli("migrate", "--database", url)
    given = answer(json.dumps(fields).encode(), Task(keep_request=True))
    today = json.loads(given.body)
    earlier = today | {"findings": [f for f in today["findings"] if f["severity"] != severity]}
    assert earlier != today
    with closing(Store(url)) as store:
        store.append([Submission("a", [(None, given._replace(body=json.dumps(earlier).encode()))])])
        assert replay(next(store.scan())).matches == matches


def test_a_newer_schema_is_refused(url):
    tamper(url, "UPDATE hepsil_version SET version_num = '9999'")
    for command in (["migrate"], ["audit", "list"]):
        run = cli(*command, "--database", url)
        assert (run.exit_code, "newer than this program" in run.stderr) == (2, True)


def test_a_reader_never_makes_an_empty_store(tmp_path):
    run = cli("audit", "verify", "--database", f"sqlite:///{tmp_path}/typo.db")
    assert (run.exit_code, list(tmp_path.iterdir())) == (2, [])


@pytest.mark.parametrize(
    "given",
    ["postgresql://me:top@secret@127.0.0.1/x", "secret", "mysql://me:secret@h/x", "sqlite://"],
)
def test_a_bad_url_is_refused_without_being_shown(given):
    run = cli("migrate", "--database", given)
    assert (run.exit_code, "secret" in run.output) == (2, False)


def test_the_program_knows_every_migration():
    assert (
        tuple(sorted(path.name[:4] for path in (ROOT / "migrations/versions").glob("*.py")))
        == REVISIONS
    )


def test_a_store_in_the_first_format_opens_whole(tmp_path):
    """The fixture is never rewritten: every later release must pass this as it is."""
    url = f"sqlite:///{shutil.copy(FIXTURES / 'audit-0001.sqlite', tmp_path)}"
    secret = {"HEPSIL_AUDIT_SECRET": "fixture"}
    assert cli("migrate", "--database", url).exit_code == 0
    found = verified("--database", url, env=secret)
    assert (found["records"], found["head"]) == (3, FIRST_FORMAT_HEAD)
    records = json.loads(cli("audit", "list", "--database", url, "--format", "json").stdout)[
        "records"
    ]
    assert [record["method"] for record in records] == ["lopa", "slim", "sif"]
    shown = json.loads(cli("audit", "show", records[2]["id"], "--database", url).stdout)
    assert (shown["request"]["tag"], shown["response"]["result"]["sil"]) == ("LSHH-101", 1)
    assert (
        "key:portal"
        in cli("audit", "show", shown["id"], "--database", url, "--format", "html").stdout
    )
    assert len(fill(url, 1, "fixture")) == 4
    assert verified("--database", url, "--head", found["head"], env=secret)["intact"]
