#!/usr/bin/python3
"""What the fused engine makes of a program, as `:fused` and the statistics show it."""
import json
import os
import re
import subprocess
import sys
import unittest

LNF = os.path.abspath(sys.argv.pop(1))
FIB = "fib ?n = if (< ?n 2) ?n (+ (fib (- ?n 1)) (fib (- ?n 2)))"


def run(*statements, flags=()):
    words = [word for statement in statements for word in ("-e", statement)]
    return subprocess.run([LNF, *flags, *words], capture_output=True, encoding="utf-8", check=True,
                          timeout=100)


def listing(*statements):
    """Of the definition that comes first."""
    return run(*statements, ":fused " + statements[0].split()[0]).stdout


@unittest.skipUnless("fused" in run(flags=["--version"]).stdout, "there is no native code here")
class ListingTest(unittest.TestCase):
    def test_arithmetic_and_calls_are_direct(self):
        text = listing(FIB)
        self.assertRegex(text, r"#0 FIB v0")
        self.assertRegex(text, r"v\d+ = call #1 FIB v\d+")
        self.assertRegex(text, r"v\d+ = \+ v\d+ v\d+, else exit")
        self.assertNotIn("thunk", text)

    def test_a_tail_call_is_a_jump(self):
        text = listing("count ?n ?s = if (= ?n 0) ?s (count (- ?n 1) (+ ?s ?n))")
        self.assertRegex(text, r"#1 COUNT v0:int v1:int[^#]*jump #1 COUNT")
        self.assertNotIn("call", text)

    def test_what_may_not_be_needed_is_suspended(self):
        text = listing("both ?f ?x = [?f ?x • ?x]")
        self.assertRegex(text, r"new thunk v0 v1")
        self.assertNotIn("reduce", text)

    def test_a_pattern_is_tested_once_on_a_path(self):
        text = listing("two [?,?] = yes", "two [?] = one", "two ? = no")
        self.assertEqual(len(re.findall(r"unless v1 is PAIR/2", text)), 1)

    def test_a_node_that_was_matched_is_not_built_again(self):
        text = listing("trim [0•?xs] = trim ?xs", "trim [?x•?xs] = [?x•?xs]")
        self.assertIn("return v1", text)
        self.assertNotIn("new", text)

    def test_many_equations_are_searched_by_halves(self):
        text = listing(*(f"square {n} = {n * n}" for n in range(64)))
        self.assertRegex(text, r"unless v\d+ < 32")

    def test_a_known_function_is_compiled_in(self):
        text = listing("total ?xs = sum (map (* 2) (filter odd ?xs))")
        self.assertRegex(text, r"v\d+ = \* v\d+ 2")
        self.assertNotRegex(text, "unknown|new")

    def test_small_data_is_compared_in_line(self):
        text = listing("origin ?p = = ?p (point 0 0)")
        self.assertIn("is POINT/2", text)
        self.assertNotIn("functor", text)

    def test_a_wrong_guess_about_a_type_is_mended(self):
        twice = "twice ?x = + ?x ?x"
        self.assertNotIn("float", listing(twice))
        text = run(twice, "twice 0.5", ":fused twice", flags=["--fuse-after", "0"]).stdout
        self.assertIn("is a float", text)

    def test_exits_are_counted_with_their_cause(self):
        text = run("next ?x = + ?x 1", "next ?a", "next ?b", ":fused next",
                   flags=["--fuse-after", "0"]).stdout
        self.assertRegex(text, r"left \d+ time")

    def test_a_memoised_definition_says_why_it_is_not_fused(self):
        self.assertIn("memoised", listing("same ?x = ?x", ":memo same"))

    def test_loops_build_nothing(self):
        for program in [
            ["sum (map (* 2) (filter odd [1,..,1000000]))"],
            ["sum [+ ?a (+ ?b ?c) | ?a <- [1,..,100]; ?b <- [?a,..,100]; ?c <- [1,..,300]]"],
            # The first guess, that the items are integers, is wrong.
            ["half ?x = if (> ?x 100) 0.5 1", "sum [half ?x | ?x <- [1,..,1000000]]"],
            ["step = λ ?x (+ ?x 1)", "sum (map (step @ step) [1,..,1000000])"],
            ["lreduce max 0 [1,..,1000000]"],
        ]:
            with self.subTest(program[-1]):
                report = json.loads(run(*program, flags=["--stats=json"]).stderr)
                self.assertLess(report["allocated_bytes"], 1000000)
                self.assertLess(report["native_exits"], 1000)


if __name__ == "__main__":
    unittest.main()
