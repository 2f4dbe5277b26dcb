#!/usr/bin/python3
"""Each example passes `lnf --test`, and is clean under `lnf --check`.

It runs in an empty folder, with the `;;stdin`, `;;file` and `;;flags` lines of tests/run-cases.
"""
import codecs
import os
import re
import shlex
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

LNF = os.path.abspath(sys.argv.pop(1))
EXAMPLES = sorted(Path("examples").absolute().glob("**/*.lnf"))


def directives(text, name):
    return re.findall(rf"^;;{name} (.*)$", text, flags=re.M)


def unescape(text):
    return codecs.decode(text, "unicode_escape").encode("latin-1")


class ExamplesTest(unittest.TestCase):
    def run_lnf(self, example, *flags):
        text = example.read_text()
        folder = Path(self.enterContext(tempfile.TemporaryDirectory()))
        for line in directives(text, "file"):
            name, _, contents = line.partition(" ")
            (folder / name).write_bytes(unescape(contents))
        run = subprocess.run(
            [LNF, *flags, example, *shlex.split(" ".join(directives(text, "flags")))],
            input=unescape("".join(directives(text, "stdin"))), cwd=folder, capture_output=True)
        return run.returncode, run.stdout.decode(), run.stderr.decode()

    def test_there_are_examples(self):
        self.assertGreater(len(EXAMPLES), 20)

    def test_they_pass_their_tests(self):
        for example in EXAMPLES:
            if ";;>" not in example.read_text():
                continue
            for engine in "plain", "fused":
                with self.subTest(example.name, engine=engine):
                    status, report, messages = self.run_lnf(example, "--test", "--engine", engine)
                    self.assertRegex(report, r"\A[1-9]\d* passed, 0 failed\n\Z", messages)
                    self.assertEqual(status, 0)

    def test_they_are_clean(self):
        for example in EXAMPLES:
            with self.subTest(example.name):
                self.assertEqual(self.run_lnf(example, "--check"), (0, "", ""))


unittest.main()
