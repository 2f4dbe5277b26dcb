#!/usr/bin/python3
"""The everyday libraries beside Python's, and on pipes that keep them waiting."""
import json
import os
import random
import select
import signal
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

LNF = Path(sys.argv.pop(1)).absolute()
USE = ["-e", ":use collections data io text"]
LETTERS = "aAbZ \t\n\r\"\\,éÉßΣςİı中😀\u00a0\u2003\x01"


class EverydayTest(unittest.TestCase):
    def setUp(self):
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))
        self.draw = random.Random(1)

    def start(self, statement, *flags):
        return self.enterContext(subprocess.Popen(
            [LNF, *flags, *USE, "-e", statement], cwd=self.folder, encoding="utf-8",
            stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=subprocess.PIPE))

    def applied(self, function, values):
        """The lnf function on each value, by way of JSON."""
        child = self.start(f'put (to-json (map {function} (read-json "-")))')
        output, errors = child.communicate(json.dumps(values), timeout=60)
        self.assertEqual((child.returncode, errors), (0, ""))
        return json.loads(output)

    def text(self):
        return "".join(self.draw.choices(LETTERS, k=self.draw.choice([0, 1, 3, 8, 200])))

    def value(self, depth):
        size = self.draw.choice([0, 1, 3, 20]) if depth > 1 else 2
        return self.draw.choice([
            self.text, lambda: None, lambda: self.draw.random() < 0.5,
            lambda: self.draw.randint(-10**self.draw.randint(0, 25), 10**self.draw.randint(0, 25)),
            lambda: self.draw.uniform(-1, 1) * 10.0 ** self.draw.randint(-300, 300),
            lambda: [self.value(depth - 1) for _ in range(size * (depth > 0))],
            lambda: {self.text(): self.value(depth - 1) for _ in range(size * (depth > 0))},
        ])()

    def test_json_comes_back_as_it_was(self):
        values = [self.value(3) for _ in range(300)]
        self.assertEqual(self.applied("(parse-json ∘ to-indented-json)", values), values)

    def test_strings_agree_with_python(self):
        texts = [self.text() for _ in range(500)]
        for function, model in {
            "lower": str.lower, "upper": str.upper, "trim": str.strip, "words": str.split,
            "lines": str.splitlines, "text-length": len, "(slice 3 150)": lambda s: s[2:150],
            '(replace "é" "aa")': lambda s: s.replace("é", "aa"),
            '(position-of "😀")': lambda s: s.find("😀") + 1, "(pad-left 5)": lambda s: s.rjust(5),
        }.items():
            with self.subTest(function):
                self.assertEqual(self.applied(function, texts), list(map(model, texts)))

    def test_fixed_agrees_with_python(self):
        numbers = [self.draw.randint(-10**6, 10**6) / self.draw.choice([8, 1000])
                   for _ in range(500)]
        self.assertEqual(self.applied("(fixed 2)", numbers), [f"{n:z.2f}" for n in numbers])

    def test_a_table_comes_back_as_it_was(self):
        rows = [{"a": n, "b c": self.text(), "d": self.text()} for n in range(300)]
        for name in "t.csv", "t.tsv":
            child = self.start(f'write-table "{name}" (read-json "-")')
            self.assertEqual(child.communicate(json.dumps(rows), timeout=60), ("", ""))
            self.assertEqual(self.applied("read-table", [name]), [rows])

    def test_a_question_is_shown_before_its_answer_is_awaited(self):
        child = self.start('do [put "Name? ", then get-line (put-line ∘ upper)]')
        self.assertTrue(select.select([child.stdout], [], [], 30)[0])
        self.assertEqual(os.read(child.stdout.fileno(), 100), b"Name? ")
        self.assertEqual(child.communicate("ida\n", timeout=30), ("IDA\n", ""))

    def test_waiting_can_be_stopped(self):
        os.mkfifo(self.folder / "pipe")
        readers = ["read-text", "read-lines", "read-json", "read-table", ":facts p"]
        statements = [f'{reader} "{path}"' for reader in readers for path in ("pipe", "-")]
        statements += ["attempt get-line", 'write-text "pipe" "x"', 'write-table "pipe" [[1]]']
        for statement in statements:
            with self.subTest(statement):
                self.assertEqual(self.start(statement, "--timeout", "0.05").wait(timeout=30), 3)
                child = self.start(f'warn "ready"\n{statement}')
                self.assertEqual(child.stderr.readline(), "ready\n")
                child.send_signal(signal.SIGINT)
                self.assertIn(child.wait(timeout=30), (130, -signal.SIGINT))

    def test_what_a_reader_holds_counts_against_the_memory_limit(self):
        with open(self.folder / "long", "wb") as file:
            file.write(b"x" * (20 << 20))
        for statement in ['read-text "/dev/zero"', 'read-lines "/dev/zero"', 'read-json "long"',
                          'read-table "long"', ':facts p "long"']:
            with self.subTest(statement):
                child = self.start(statement, "--max-memory", "16M")
                self.assertIn("--max-memory", child.communicate(timeout=60)[1])
                self.assertEqual(child.returncode, 3)

    def test_every_name_is_documented_at_the_prompt_and_on_its_page(self):
        for library in USE[1].split()[1:]:
            listing = self.start(f":doc {library}").communicate(timeout=30)[0]
            names = [word for word in listing.replace(",", " ").split() if word.isupper()]
            self.assertGreater(len(names), 5, listing)
            entries = self.start("\n".join(f":doc {name}" for name in names)).communicate()[0]
            page = Path("docs", f"{library}.md").read_text(encoding="utf-8").upper()
            for name in names:
                self.assertRegex(entries, rf"(?m)^  {name} ")
                self.assertRegex(page, rf"`{name}[ `]")


unittest.main()
