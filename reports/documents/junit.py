"""Checks as JUnit XML."""

from collections.abc import Sequence
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from ...conjectures.checks.outcome import Check
from ...support.errors import printable


def junit_text(checks: Sequence[Check]) -> str:
    counts = {"tests": str(len(checks)), "failures": str(sum(not check.passed for check in checks)), "errors": "0"}
    root = Element("testsuites", counts)
    suite = SubElement(root, "testsuite", counts, name="bolza check")
    for check in checks:
        case, message = SubElement(suite, "testcase", classname="bolza.check", name=check.id), printable(check.message)
        if check.passed:
            SubElement(case, "system-out").text = message
        else:
            SubElement(case, "failure", message=message).text = message
    indent(root)
    return '<?xml version="1.0" encoding="UTF-8"?>\n' + tostring(root, "unicode") + "\n"
