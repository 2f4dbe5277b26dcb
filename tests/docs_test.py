#!/usr/bin/python3
"""Runs the examples in the docs. Each page has a folder and a prompt of its own.

A fenced block is an example if it starts with one of these:
  nf> ...       entries for the prompt, in any mode, each followed by its reply
  $ lnf ...     shell commands, each followed by its output and its messages
  ;; NAME.lnf   a file for the later examples; so is "-- NAME.lam"
A line "..." in a reply stands for any lines, and hints may be left out. An SVG file that the
examples write has to be the same as the file of that name among the docs, if there is one.
"""
import os
import re
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

from terminal import Terminal

LNF = Path(sys.argv.pop(1)).absolute()
ENTRY = re.compile(r"^(?:(?:nf|lnf|members|lambda|compiled|letters|λ(?: \w+)?)>| +\|) (.*)\n", re.M)
COMMAND = re.compile(r"^\$ (.*)\n", re.M)


def exchanges(pattern, block):
    parts = pattern.split(block)
    return zip(parts[1::2], parts[2::2])


class DocsTest(unittest.TestCase):
    maxDiff = None

    def compare(self, typed, reply, expected):
        pieces = re.split(r"^\.\.\.\n", expected, flags=re.M)
        if not re.fullmatch(r"(.*\n)*".join(map(re.escape, pieces)), reply):
            with self.subTest(typed):
                self.assertEqual(reply, expected)

    def run_page(self, page):
        folder = Path(self.enterContext(tempfile.TemporaryDirectory()))
        (folder / "examples").symlink_to(Path("examples").absolute())
        terminal = Terminal([LNF], folder)
        self.addCleanup(terminal.close)
        terminal.prompt()
        count = 0
        for block in re.findall(r"^```\w*\n(.*?)^```", page.read_text(), re.M | re.S):
            if name := re.match(r"(?:;;|--) ([\w-]+\.(?:lnf|lam))\n", block):
                (folder / name[1]).write_text(block)
            elif ENTRY.match(block):
                for entry, expected in exchanges(ENTRY, block):
                    reply = "".join(line + "\n" for line in terminal.enter(entry)
                                    if "hint: " not in line or "hint: " in expected)
                    self.compare(entry, reply, expected)
                    count += 1
            elif block.startswith("$ lnf"):
                for command, expected in exchanges(COMMAND, block):
                    run = subprocess.run(
                        command, shell=True, cwd=folder, encoding="utf-8", input="", timeout=100,
                        stdout=subprocess.PIPE, stderr=subprocess.STDOUT,
                        env={"PATH": f"{LNF.parent}:{os.environ['PATH']}"})
                    self.compare(command, run.stdout, expected)
                    count += 1
        for picture in folder.glob("*.svg"):
            if (shown := Path("docs", picture.name)).exists():
                self.assertEqual(picture.read_text(), shown.read_text())
        return count

    def test_the_tutorial(self):
        self.assertGreater(self.run_page(Path("docs/tutorial.md")), 40)

    def test_the_other_pages(self):
        for page in sorted([*Path().glob("README.md"), *Path("docs").glob("*.md")]):
            if page.name != "tutorial.md":
                with self.subTest(page.name):
                    self.run_page(page)


unittest.main()
