"""docs/conformance.md against the tests that it names. Whether a test proves its row is for a reader to judge."""
import ast
import re
import unittest
from typing import NamedTuple

from harness import ROOT


class NamedTest(NamedTuple):
    name: str
    asserts: bool
    needs_shared: bool


def rows():
    """The cells of each row, without the tables' heads."""
    for line in (ROOT / "docs" / "conformance.md").read_text().splitlines():
        if line.startswith("| ") and not line.startswith("| Section"):
            yield [cell.strip() for cell in line.split("|")[1:-1]]


def python_tests(source):
    methods = {node.name: ast.unparse(node) for node in ast.walk(ast.parse(source))
               if isinstance(node, ast.FunctionDef)}
    asserting = "|".join(["assert", *(rf"self\.{name}\(" for name, text in methods.items() if "assert" in text)])
    return [NamedTest(name.removeprefix("test_").replace("_", " "), bool(re.search(asserting, text)),
                      "@needs_shared" in text) for name, text in methods.items() if name.startswith("test_")]


def catch_tests(source):
    """Test cases and their sections. A hidden one never runs, so it does not count."""
    found = []
    for name, tags, body in re.findall(r'^TEST_CASE\w*\((?:\w+,)?\s*"([^"]*)"(.*?)\) {$(.*?)^}', source, re.M | re.S):
        if not re.search(r"\[[.!]", tags):
            found += [NamedTest(each, bool(re.search("CHECK|REQUIRE", body)), "[shared]" in tags)
                      for each in [name, *re.findall(r'SECTION\("([^"]*)"', body)]]
    return found


def tests_in(short_path):
    folder, _, stem = short_path.partition("/")
    if folder == "e2e":
        return python_tests((ROOT / "tests" / "e2e" / f"test_{stem}.py").read_text())
    layer = "server" if folder == "pce" else "signaling"
    return catch_tests((ROOT / "tests" / layer / f"{short_path}_test.cpp").read_text())


class Conformance(unittest.TestCase):
    def named_in(self, cell):
        """The words must be a test's whole name, or else part of just one."""
        for mention in filter(None, cell.split("; ")):
            self.assertRegex(mention, r'^`[\w/]+` "[^"]+"(, "[^"]+")*$')
            tests = tests_in(mention.split("`")[1])
            for words in re.findall(r'"([^"]+)"', mention):
                meant = [test for test in tests if words == test.name] or [test for test in tests if words in test.name]
                self.assertEqual(len(meant), 1, f"{mention}: {words} fits {[test.name for test in meant]}")
                yield meant[0]

    def test_each_claim_has_a_test_that_asserts_and_runs_in_every_checkout(self):
        table = list(rows())
        self.assertTrue(table)
        for section, subject, state, cell in table:
            with self.subTest(f"{section}: {subject}"):
                self.assertRegex(state, r"^(Done|Partly|As RFC|\*\*(Not done|Untested))|\*\*Departs:")
                tests = list(self.named_in(cell))
                self.assertEqual([test.name for test in tests if not test.asserts], [])
                if not state.startswith(("**Not done", "**Untested", "As RFC")):
                    self.assertTrue(any(not test.needs_shared for test in tests), "no test backs it")


if __name__ == "__main__":
    unittest.main()
