"""docs/conformance.md against the tests that it names."""
import re
import unittest

from harness import ROOT


def rows():
    """The cells of each row, without the tables' heads."""
    for line in (ROOT / "docs" / "conformance.md").read_text().splitlines():
        if line.startswith("| ") and not line.startswith("| Section"):
            yield [cell.strip() for cell in line.split("|")[1:-1]]


def names_in(short_path):
    folder, _, stem = short_path.partition("/")
    if folder == "e2e":
        source = (ROOT / "tests" / "e2e" / f"test_{stem}.py").read_text()
        return [name.replace("_", " ") for name in re.findall(r"def test_(\w+)", source)]
    source = (ROOT / "tests" / ("server" if folder == "pce" else "signaling") / f"{short_path}_test.cpp").read_text()
    return re.findall(r'(?:TEST_CASE|TEST_CASE_METHOD|SECTION)\((?:\w+,)?\s*"([^"]*)"', source)


class Conformance(unittest.TestCase):
    def test_what_is_claimed_has_a_test_that_exists(self):
        table = list(rows())
        self.assertTrue(table)
        for section, subject, state, tests in table:
            with self.subTest(f"{section}: {subject}"):
                self.assertTrue(tests or state.startswith(("**Not done", "As RFC")))
                for mention in filter(None, tests.split("; ")):
                    self.assertRegex(mention, r'^`[\w/]+` "[^"]+"(, "[^"]+")*$')
                    names = names_in(mention.split("`")[1])
                    for words in re.findall(r'"([^"]+)"', mention):
                        self.assertTrue(any(words in name for name in names), f"{mention}: {words}")


if __name__ == "__main__":
    unittest.main()
