"""What came of checking files, as JUnit XML for a pipeline."""

from xml.etree import ElementTree
from xml.etree.ElementTree import Element, SubElement

from hepsil.core.display import printable
from hepsil.reports.checked import Check, remarks_on
from hepsil.reports.summary import FailOn, Row, fails


def _mark(row: Row, fail_on: FailOn) -> str | None:
    if fails(row, fail_on):
        return "error" if row.outcome == "refused" else "failure"
    return "skipped" if row.outcome == "no_target" else None


class _CaseNames:
    """GitLab keeps one case of each name, which could be the one that passed."""

    def __init__(self) -> None:
        self._count: dict[tuple[str, str], int] = {}

    def unique(self, file: str, wanted: str) -> str:
        name = wanted
        while (file, name) in self._count:
            self._count[file, wanted] += 1
            name = f"{wanted} ({self._count[file, wanted]})"
        self._count[file, name] = 1
        return name


def as_junit(check: Check) -> bytes:
    root, names = Element("testsuites", name="hepsil"), _CaseNames()
    for file in check.files:
        suite = SubElement(root, "testsuite", name=file.name, tests=str(len(file.rows)))
        for number, row in enumerate(file.rows, 1):
            name = names.unique(file.name, printable(row.tag or f"{row.method} {number}"))
            case = SubElement(suite, "testcase", name=name, classname=file.name)
            remarks = "\n".join(filter(None, [*remarks_on(row), printable(row.challenge or "")]))
            if mark := _mark(row, check.fail_on):
                warned = (
                    " A warning fails this check." if mark == "failure" and not fails(row) else ""
                )
                SubElement(case, mark, message=printable(row.verdict) + warned).text = remarks
            elif remarks:
                SubElement(case, "system-out").text = remarks
        if file.contents.notes:
            SubElement(suite, "system-out").text = "\n".join(map(printable, file.contents.notes))
        for total, tag in (("failures", "failure"), ("errors", "error"), ("skipped", "skipped")):
            suite.set(total, str(len(suite.findall(f"*/{tag}"))))
    ElementTree.indent(root)
    document: bytes = ElementTree.tostring(root, "utf-8", xml_declaration=True)
    return document + b"\n"
