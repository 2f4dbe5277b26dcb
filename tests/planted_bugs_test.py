#!/usr/bin/python3
"""Plants one bug at a time in examples/shop, and sees where the first message points."""
import os
import re
import shutil
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

LNF = os.path.abspath(sys.argv.pop(1))
EXAMPLE = Path("examples/shop").absolute()

# The kind of bug, the file, the right text and the wrong one. Then a part of the first message,
# and the text on the line that it names, where that is a direct caller or callee of the bug.
BUGS = [
    ("a misspelt function", "catalogue.lnf", "parse-amount ?price where",
     "parse-amont ?price where", "did you mean PARSE-AMOUNT", None),
    ("an infix operator", "catalogue.lnf", "= * ?price ?count\ncharge three",
     "= ?price * ?count\ncharge three", "a function comes before its arguments", None),
    ("missing brackets", "catalogue.lnf", "(- ?count (idiv ?count 3))", "(- ?count idiv ?count 3)",
     "- takes 2 arguments, and is given 4", None),
    ("a missing argument", "bill.lnf", "[?net, ?tax, postage ?net]", "[?net, ?tax, postage]",
     "is stuck: a number is needed", None),
    ("swapped arguments", "bill.lnf", "pad-right 24 ?label", "pad-right ?label 24",
     'PAD-RIGHT "2 x Green tea" 24 is stuck', None),
    ("a missing equation", "catalogue.lnf", "rate goods = 19", "",
     "RATE GOODS is stuck: no equation matches", "tax ?code ?count ="),
    ("a forgotten question mark", "money.lnf", "(* ?rate ?amount)", "(* rate ?amount)",
     "the variable is written ?rate", None),
    ("a pattern of the wrong shape", "catalogue.lnf", "(article ? ? ? ?kind) =",
     "(article ? ? ?kind) =", "the pattern does not match ARTICLE", None),
    ("a string for a number", "money.lnf", "(* 100 (parse-number ?whole))", "(* 100 ?whole)",
     '* 100 "4" is stuck', None),
    ("a name that is not exported", "bill.lnf", "shop.title", "shop.kind",
     "catalogue.lnf does not export KIND", None),
    ("a test that is no truth value", "bill.lnf", "if (>= ?net 5000)", "if (- ?net 5000)",
     "IF -904 0 495 is stuck", None),
    ("a name from another language", "bill.lnf", "(map hd ?order)", "(map fst ?order)",
     "try HD", None),
]


class PlantedBugsTest(unittest.TestCase):
    def run_with(self, file, right, wrong, *flags):
        folder = Path(self.enterContext(tempfile.TemporaryDirectory()), "shop")
        shutil.copytree(EXAMPLE, folder, copy_function=shutil.copyfile)
        text = (folder / file).read_text()
        self.assertEqual(text.count(right), 1)
        (folder / file).write_text(text.replace(right, wrong))
        return subprocess.run([LNF, *flags, "bill.lnf"], cwd=folder, capture_output=True, text=True)

    def test_the_first_message_names_the_line(self):
        for kind, file, right, wrong, message, neighbour in BUGS:
            with self.subTest(kind):
                text = (EXAMPLE / file).read_text()
                line = text[: text.index(neighbour or right)].count("\n") + 1
                run = self.run_with(file, right, wrong)
                self.assertRegex(run.stderr, rf"\A{file}:{line}:.*{re.escape(message)}")
                for flags in ["--engine", "plain"], ["--fuse-after", "0"]:
                    self.assertEqual(self.run_with(file, right, wrong, *flags).stderr, run.stderr)

    def test_a_slip_that_gets_nothing_stuck_takes_the_checker(self):
        bug = "money.lnf", "two-digits (rem", "two-digts (rem"
        self.assertEqual(self.run_with(*bug).stderr, "")
        run = self.run_with(*bug, "--check")
        self.assertEqual(run.returncode, 1)
        self.assertRegex(run.stderr, r"\Amoney.lnf:19:\d+: .*did you mean TWO-DIGITS")


unittest.main()
