#!/usr/bin/python3
"""Random programs agree with the reference evaluator, and whatever is printed reads back.

usage: reference_test.py LNF [PROGRAMS]
"""
import re
import subprocess
import sys
import unittest

from reference import LIST, NUMBER, TRUTH, Generator, Stuck, show

LNF = sys.argv[1]
PROGRAMS = int(sys.argv[2]) if len(sys.argv) > 2 else 12
STATEMENTS = 50
ENGINES = [["--engine", "plain"], ["--engine", "fused", "--fuse-after", "0"]]


class Program:
    """Definitions, and statements in which ?N may stand for the number 4."""

    def __init__(self, seed):
        generator, scope, env = Generator(seed), {}, {}
        self.definitions = [e for name in "fgh" for e in generator.definition(name * 2, scope, env)]
        self.statements, self.values = [], []
        for index in range(STATEMENTS):
            kind = [NUMBER, LIST, NUMBER, LIST, TRUTH][index % 5]
            expression = generator.expression(kind, scope | {"?N": NUMBER}, 2 + index % 3)
            self.statements.append(expression.text)
            try:
                self.values.append(show(expression.value(env | {"?N": lambda: 4})))
            except Stuck:
                self.values.append(None)

    def run(self, statements, flags):
        """What each statement prints, and the indices of those reported as stuck."""
        source = "\n".join([*self.definitions, *statements, ""])
        done = subprocess.run([LNF, *flags], input=source, capture_output=True, encoding="utf-8")
        printed = done.stdout.splitlines()
        if done.returncode not in (0, 1) or len(printed) != len(statements):
            raise AssertionError(f"status {done.returncode}: {done.stderr[-2000:]}")
        lines = re.findall(r"^[^\s:]+:(\d+):.*stuck", done.stderr, flags=re.M)
        return printed, {int(line) - len(self.definitions) - 1 for line in lines}


def closed(statements):
    return [f"({text}) where ?N = 4" for text in statements]


class ReferenceTest(unittest.TestCase):
    @classmethod
    def setUpClass(cls):
        cls.programs = [Program(seed) for seed in range(PROGRAMS)]

    def check(self, program, statements, flags):
        printed, stuck = program.run(statements, flags)
        for index, value in enumerate(program.values):
            got = None if index in stuck else printed[index]
            context = [*program.definitions, program.statements[index], statements[index]]
            self.assertEqual(got, value, "\n".join([str(flags), *context, printed[index]]))

    def test_the_programs_end_in_both_ways(self):
        values = [value for program in self.programs for value in program.values]
        self.assertGreater(values.count(None), len(values) // 50)
        self.assertGreater(len(set(values)), len(values) // 10)

    def test_results_agree(self):
        for program in self.programs:
            for flags in ENGINES:
                self.check(program, closed(program.statements), flags)

    def test_results_read_back_as_themselves(self):
        for program in self.programs:
            for flags in ENGINES:
                printed, _ = program.run(closed(program.statements), flags)
                again, _ = program.run(printed, flags)
                for index, value in enumerate(program.values):
                    if value is not None:
                        self.assertEqual(again[index], printed[index])
                self.check(program, printed, flags)

    def test_symbolic_and_unfinished_results_keep_their_meaning(self):
        for program in self.programs:
            for flags in ENGINES:
                for mode in [["nf"], ["lnf", "--ascii"], ["compiled"]]:
                    printed, _ = program.run(program.statements, [*flags, "--mode", *mode])
                    self.check(program, closed(printed), flags)


if __name__ == "__main__":
    unittest.main(argv=sys.argv[:1])
