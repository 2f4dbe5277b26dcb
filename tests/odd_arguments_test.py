#!/usr/bin/python3
"""Every name of every library, applied to arguments of every kind, ends in an orderly way.

The engines agree on it, and its result reads back as itself.
SEED and CALLS (for each name) in the environment make a longer search of it.
"""
import json
import os
import random
import re
import subprocess
import sys
import unittest

LNF = sys.argv[1]
SEED, CALLS = int(os.environ.get("SEED", 1)), int(os.environ.get("CALLS", 3))
VALUES = r"""
    0 | 1 | 2 | -1 | 4611686018427387903 | -4611686018427387904 | 99999999999999999999 | 1\2
    | 0.5 | 1e300 | "" | "a,é" | p | true | false | [] | [1] | [3,1,2] | [p,q]
    | [[p,1],[q,2]] | [[p:1]] | ["a","b"] | [1:2] | [1:?x] | [hd []] | [1,..] | ?x
    | (+ 1 ?x) | (hd []) | (p 1 2) | (?f 1) | add1 | k | (+ 1) | (λ ?y [?y,?y]) | itself | '(+ 1 2)
"""
PREAMBLE = """
itself = add1 itself
net = graph-of [[p,e,q,1],[q,e,p],[q,f,1]]
here = world-after (return 1) empty-world
"""
# What each library's functions are meant for.
NATIVES = {
    "graphs": ["net", "net", "empty-graph", "p", "q", "e", "universe", "(virtual-space [p])"],
    "picture": ["(line (vec 0 0) (vec 1 1))", "(vec 1 2)"],
    "steps": ["here", "(return 1)"],
    "qlisp": ["here", "(return 1)", "(bag [1,1])", "(class [p])", "(tuple [p,?x])", "(strip ?x)"],
    "brand-x": ["here", "(ctriple p q 1)", "(clist [p])", '"[P Q &R 1]"'],
    "vector": ['"abc"', "'[1,2]", "[1,2]"],
    "collections": ["(dict-of [[1:2],[p:q]])", "(array-of [1,2])", "(tabulate 3 add1)",
                    "(queue-of [[1:p]])", "1", "2"],
    "text": ['"a é"', '"(a)|b*"', '"{}"', '""', "1", "2"],
    "data": [r'"[1,{\"a\":2}]"', "[[header,true]]"],
    "io": ['(put "x")', "(try 1)", "1", "7"],
}
# These read the test's own input, end the run, or differ from one run to the next.
IMPURE = {"GET-LINE", "EXIT", "NOW"}


def run(library, statements, *flags):
    opening = f":use {library}\n" if library else ""
    return subprocess.run(
        [LNF, "--no-files", "--max-steps", "1500", "--max-memory", "64M", *flags],
        input=opening + PREAMBLE + "\n".join(statements), capture_output=True, text=True,
    )


def names(library):
    found = run(library, [f":apropos {letter}" for letter in "aenx"]).stdout
    return {line.split()[0] for line in found.splitlines() if line[0] != ":"}


class OddArgumentsTest(unittest.TestCase):
    def outcomes(self, library, calls, *flags):
        done = run(library, calls, "--json", *flags)
        lines = done.stdout.split("\n")[PREAMBLE.count(" = ") + bool(library):-1]
        trouble = f"{calls[len(lines):len(lines) + 1]}, or later: {done.stderr[-3000:]}"
        self.assertIn(done.returncode, (0, 1, 3), trouble)
        self.assertEqual(len(lines), len(calls), trouble)
        return [json.loads(line) for line in lines]

    def check(self, library, own_names, reads_back=True):
        pick = random.Random(SEED)
        values = [value.strip() for value in VALUES.split("|")]
        natives = NATIVES.get(library, values)
        calls = []
        for name in sorted(own_names) * CALLS:
            count = pick.choice([1, 1, 2, 2, 2, 3, 3, 4, 5])
            arguments = [pick.choice(pick.choice([values, natives])) for _ in range(count)]
            call = f"({name} {' '.join(arguments)})"
            calls.append(f"run {call} here" if "here" in natives and pick.random() < 0.5 else call)
        plain = self.outcomes(library, calls, "--engine", "plain")
        fused = self.outcomes(library, calls, "--fuse-after", "0")
        results = []
        for call, one, other in zip(calls, plain, fused):
            if "limit" in (one["status"], other["status"]):
                continue
            self.assertEqual(one["status"], other["status"], call)
            # Within a stuck result, the engines may have reduced different parts.
            if one["status"] == "ok" and one["result"] is not None:
                # In a branch that is left unreduced, a quotation may print as what it compiles to.
                if "%QUOTE" not in one["result"] + other["result"]:
                    self.assertEqual(one["result"], other["result"], call)
                results.append(one["result"])
        self.assertGreater(len(results), len(calls) / 10)
        if not reads_back:
            return
        again = self.outcomes(library, [f"({result})" for result in results], "--engine", "plain")
        for result, outcome in zip(results, again):
            # A symbolic result may come back in another spelling.
            if not re.search(r"(?<![A-Z])\?|%FUNCTION", result):
                self.assertEqual(outcome["result"], result)

    def test_every_name(self):
        built_in = names("")
        self.assertGreater(len(built_in), 150)
        self.check("", built_in)
        for library in run("", [":use"]).stdout.replace(",", " ").split():
            with self.subTest(library):
                self.check(library, names(library) - built_in - IMPURE)

    def test_structures_that_name_a_function_by_number(self):
        """A number can reach a library that is not open, whose names do not read back."""
        forged = [f"(down (%quote (%function {number})))" for number in range(600)]
        self.check("vector", forged, reads_back=False)


if __name__ == "__main__":
    unittest.main(argv=sys.argv[:1])
