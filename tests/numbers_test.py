#!/usr/bin/python3
"""The numeric tower agrees with Python's on operands at every boundary of its representations."""
import itertools
import math
import operator
import random
import re
import struct
import subprocess
import sys
import unittest
from fractions import Fraction

LNF = sys.argv[1]
EDGES = [2**bits + step for bits in (31, 53, 62, 63, 64, 126, 128) for step in (-1, 0, 1)]
MAGNITUDES = [1, 2, 7, *EDGES, 3**200, Fraction(1, 2), Fraction(7, 2), Fraction(2**70, 3**50)]
EXACT = [0, *MAGNITUDES, *(-n for n in MAGNITUDES)]
FLOATS = [0.0, 0.1, -0.5, 2.5, 2.0**53, -(2.0**62), 1e22, 1.7e308, 5e-324]
FAR = [10**400, Fraction(1, 10**400), 2**17000 - 1]


def spell(value):
    if isinstance(value, bool):
        return str(value).upper()
    if isinstance(value, float):
        return re.sub(r"e\+?(-?)0*", r"e\1", repr(value + 0.0))
    return str(value).replace("/", "\\")


def mixed(operation):
    """Exact on exact numbers; with a float, on the nearest floats, then rounded once."""

    def apply(a, b):
        if isinstance(a, float) or isinstance(b, float):
            return float(operation(Fraction(float(a)), Fraction(float(b))))
        return operation(Fraction(a), Fraction(b))

    return apply


class NumbersTest(unittest.TestCase):
    def check(self, calls):
        """Each call is a name, its meaning, and its operands."""
        source, wanted = [], []
        for name, meaning, *operands in calls:
            source.append(" ".join([name, *map(spell, operands)]))
            try:
                wanted.append(spell(meaning(*operands)))
            except (ZeroDivisionError, OverflowError, ValueError):
                wanted.append(source[-1])
        done = subprocess.run([LNF], input="\n".join(source), capture_output=True, text=True)
        printed = done.stdout.splitlines()
        self.assertEqual(len(printed), len(source), done.stderr[-500:])
        for call, got, want in zip(source, printed, wanted):
            self.assertEqual(got, want, call)

    def check_pairs(self, operations, operands):
        pairs = list(itertools.product(operands, repeat=2))
        self.check((*entry, *pair) for entry in operations.items() for pair in pairs)

    def test_arithmetic(self):
        operations = {
            "+": operator.add, "-": operator.sub, "*": operator.mul, "DIV": operator.truediv,
            "REM": lambda a, b: a - b * math.trunc(a / b), "MOD": operator.mod,
        }
        self.check_pairs({name: mixed(f) for name, f in operations.items()}, EXACT + FLOATS)

    def test_integers(self):
        operations = {
            "IDIV": lambda a, b: math.trunc(Fraction(a, b)), "GCD": math.gcd,
            "+": operator.add, "-": operator.sub,
        }
        self.check_pairs(operations, [n for n in EXACT + FAR if isinstance(n, int)])

    def test_comparisons_are_exact(self):
        self.check_pairs({"<": operator.lt, "==": operator.eq}, EXACT + FLOATS + FAR[:2])

    def test_rounding(self):
        operations = {
            "FLOOR": math.floor, "CEILING": math.ceil, "ROUND": round, "FLOAT": float,
            "MINUS": operator.neg, "ADD1": lambda n: n + 1, "SUB1": lambda n: n - 1,
        }
        self.check((*entry, n) for entry in operations.items() for n in EXACT + FLOATS + FAR)

    def test_exact_numbers_round_to_the_nearest_float(self):
        pick = random.Random(1)
        ratios = [
            Fraction(pick.getrandbits(pick.choice([54, 55, 90])), pick.choice([1, 3, 2**1120]))
            for _ in range(2000)
        ]
        self.check(("FLOAT", float, n) for n in ratios)

    def test_floats_print_with_the_fewest_digits(self):
        floats = struct.unpack("2000d", random.Random(2).randbytes(16000))
        floats += tuple(10.0**n for n in range(-7, 19))
        self.check(("I", float, x) for x in floats if math.isfinite(x))


if __name__ == "__main__":
    sys.set_int_max_str_digits(0)
    unittest.main(argv=sys.argv[:1])
