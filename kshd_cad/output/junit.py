"""Checks as JUnit XML, which CI systems show as tests."""

from collections.abc import Sequence
from xml.etree import ElementTree

from kshd_cad.mechanics.limits import Check


def junit_xml(name: str, checks: Sequence[Check], warnings: Sequence[str] = ()) -> bytes:
    """One test case for each check. The warnings fail none, and stand as the suite's error output."""
    name = "".join(letter for letter in name if letter.isprintable())
    root = ElementTree.Element("testsuites")
    failures = sum(not check.passed for check in checks)
    suite = ElementTree.SubElement(root, "testsuite", name=name, tests=str(len(checks)), failures=str(failures))
    for check in checks:
        case = ElementTree.SubElement(suite, "testcase", classname=name, name=check.name)
        measured = f"{check.value:.6g} {check.unit}, limit {check.limit:.6g}. {check.detail}".strip()
        if check.passed:
            ElementTree.SubElement(case, "system-out").text = measured
        else:
            ElementTree.SubElement(case, "failure", message=measured)
    if warnings:
        ElementTree.SubElement(suite, "system-err").text = "\n".join(warnings)
    ElementTree.indent(root)
    return ElementTree.tostring(root, "utf-8", xml_declaration=True) + b"\n"
