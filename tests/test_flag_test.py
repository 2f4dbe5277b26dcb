#!/usr/bin/python3
"""`lnf --test`."""
import os
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

LNF = os.path.abspath(sys.argv.pop(1))


class TestFlagTest(unittest.TestCase):
    def report(self, main, **others):
        folder = Path(self.enterContext(tempfile.TemporaryDirectory()))
        for name, text in {"main": main, **others}.items():
            (folder / f"{name}.lnf").write_text(text)
        run = subprocess.run([LNF, "--test", "main.lnf"], cwd=folder, capture_output=True,
                             text=True, timeout=100)
        self.assertEqual(run.returncode, 0 if run.stdout.endswith(" 0 failed\n") else 1)
        return run.stdout

    def test_passes(self):
        program = 'x = 1\nx\n;;> 1\nprint-lines ["", " a"]\n;; why\n;;>\n;;>  a\nhd []\n;;> HD []\n'
        self.assertEqual(self.report(program), "3 passed, 0 failed\n")

    def test_only_the_lines_that_differ_are_shown(self):
        self.assertEqual(
            self.report("print-lines [1,2,3]\n;;> 1\n;;> 5\n;;> 3\n4\n;;> 4\n"),
            "main.lnf:1: failed: print-lines [1,2,3]\n  after 1 line as expected:\n"
            "  expected: 5\n  printed:  2\n1 passed, 1 failed\n")

    def test_output_that_is_missing_or_not_expected(self):
        self.assertIn("0 passed, 2 failed", self.report("1\nx = 1\n;;> 1\n"))

    def test_an_endless_result_fails_and_the_run_goes_on(self):
        self.assertIn("1 passed, 1 failed", self.report("[1,..]\n;;> [1]\n2\n;;> 2\n"))

    def test_a_failure_has_to_be_expected(self):
        self.assertIn("HD [] is stuck", self.report("x := hd []\n"))
        self.assertIn("1 passed, 0 failed", self.report("x := hd []\n;;! hd [] is STUCK\n"))
        self.assertIn("0 passed, 1 failed", self.report("x := 1\n;;! stuck\n"))
        action = ':use io\ndo [put-line "a", put-line (hd [])]\n;;> a\n'
        self.assertIn("0 passed, 1 failed", self.report(action))

    def test_a_syntax_error_fails(self):
        self.assertEqual(self.report("(1\n"), "0 passed, 1 failed\n")

    def test_the_statements_of_other_files(self):
        report = self.report(':import "m.lnf" as m\n;;> 2\n', m="1\n;;> 1\n2\n3\n;;> 4\n")
        self.assertRegex(report, r"(?s)\Am.lnf:4: failed.*2 passed, 1 failed")


unittest.main()
