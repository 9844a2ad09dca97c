"""What came of checking files, as JUnit XML for a pipeline."""

from xml.etree import ElementTree
from xml.etree.ElementTree import Element, SubElement

from hepsil.core.display import printable
from hepsil.reports.checked import CheckedFile, remarks_on


def as_junit(files: list[CheckedFile]) -> bytes:
    marks = {
        "misses_target": "failure",
        "violation": "failure",
        "refused": "error",
        "no_target": "skipped",
    }
    root = Element("testsuites", name="hepsil")
    for file in files:
        suite = SubElement(root, "testsuite", name=file.name, tests=str(len(file.rows)))
        for number, (row, item) in enumerate(zip(file.rows, file.answers, strict=True), 1):
            name = printable(row.tag or f"{row.method} {number}")
            case = SubElement(suite, "testcase", name=name, classname=file.name)
            remarks = "\n".join(remarks_on(row, item))
            if row.outcome in marks:
                mark = SubElement(case, marks[row.outcome], message=printable(row.verdict))
                mark.text = remarks
            elif remarks:
                SubElement(case, "system-out").text = remarks
        if file.contents.notes:
            SubElement(suite, "system-out").text = "\n".join(map(printable, file.contents.notes))
        for total, tag in (("failures", "failure"), ("errors", "error"), ("skipped", "skipped")):
            suite.set(total, str(len(suite.findall(f"*/{tag}"))))
    ElementTree.indent(root)
    document: bytes = ElementTree.tostring(root, "utf-8", xml_declaration=True)
    return document + b"\n"
