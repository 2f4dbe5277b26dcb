#!/usr/bin/python3
"""Processes and searches as the command shows them: statistics, the schedule and Ctrl-C."""
import json
import os
import random
import subprocess
import sys
import tempfile
import unittest

from terminal import Terminal

LNF = sys.argv[1]
PROGRAM = """
work 0 ?x = ?x
work ?n ?x = work (sub1 ?n) ?x
start [] ?x = ?x
start [?p•?ps] ?x = par (k (start ?ps ?x)) ?p
(define ((bits [])) ((bits [0•?r]) (bits ?r)) ((bits [1•?r]) (bits ?r)))
"""


def run(statements, *flags):
    """The lines that are printed, and the statistics of the last statement."""
    command = [LNF, "--stats=json", *flags]
    source = PROGRAM + statements
    done = subprocess.run(command, input=source, capture_output=True, encoding="utf-8", check=True)
    return done.stdout.splitlines(), json.loads(done.stderr.splitlines()[-1])


def merged(rng, depth, shared):
    """A random tree of merges over slow lists, and its items."""
    if depth == 0 or rng.random() < 0.2:
        if shared and rng.random() < 0.4:
            return rng.choice(shared)
        items = rng.choices(range(9), k=rng.randint(0, 4))
        text = "[]"
        for item in items:
            text = f"(work {rng.choice([0, 3, 40, 400])} [{item}•{text}])"
        return text, items
    (left, xs), (right, ys) = (merged(rng, depth - 1, shared) for _ in range(2))
    functor = rng.choice(["nd-merge", "unsafe-merge", "union", "par (par append {}) {}"])
    text = functor.format(left, right) if "{" in functor else f"{functor} {left} {right}"
    return f"({text})", list(set(xs + ys)) if functor == "union" else xs + ys


class ProcessesTest(unittest.TestCase):
    def test_merges_keep_their_items_at_any_slice(self):
        rng = random.Random(1)
        lines, wanted = [], []
        for number in range(150):
            text, items = merged(rng, 2, [])
            lines.append(f"shared{number} = {text}")
            text, items = merged(rng, 3, [(f"shared{number}", items)])
            lines.append(f"sort {text}")
            wanted.append(str(sorted(items)).replace(" ", ""))
        for engine in (["--engine", "plain"], ["--fuse-after", "0"]):
            for fuel in ("1", "7", "10000"):
                self.assertEqual(run("\n".join(lines), *engine, "--time-slice", fuel)[0], wanted)

    def test_concurrency(self):
        _, alone = run("work 50000 1")
        self.assertEqual((alone["max_concurrency"], alone["average_concurrency"]), (1, 1))
        jobs = "jobs = [work 50000 ?n | ?n ε [1,..,8]]\nstart jobs (sum jobs)"
        printed, together = run(jobs, "--time-slice", "100")
        self.assertEqual(printed, ["36"])
        self.assertEqual(together["max_concurrency"], 9)
        self.assertAlmostEqual(together["average_concurrency"], 8, delta=0.5)

    def test_the_branches_of_a_search_count_as_processes(self):
        _, endless = run("length (first 20000 [y | ∃(?l) (bits ?l)])")
        self.assertGreater(endless["average_concurrency"], 2)
        self.assertGreater(endless["max_concurrency"], endless["average_concurrency"])

    def test_work_is_not_done_twice(self):
        jobs = "slow = work 20000 1\njobs = [+ slow ?n | ?n ε [1,..,8]]\n"
        flags = ["--engine", "plain", "--time-slice", "7"]
        once = run(jobs + "sum jobs", *flags)[1]["reductions"]
        self.assertLess(run(jobs + "start jobs (sum jobs)", *flags)[1]["reductions"], once + 200)

    def test_the_order_depends_on_the_slice_and_on_nothing_else(self):
        statements = (
            "nd-merge [work 900 [?n] | ?n ε [1,..,9]] (filter (λ ?n (work 70 true)) [10,..,99])\n"
            "first 400 [?l | (bits ?l)]"
        )
        orders = [run(statements, "--time-slice", fuel)[0] for fuel in ("7", "7", "1000")]
        self.assertEqual(orders[0], orders[1])
        self.assertNotEqual(orders[0], orders[2])

    def test_ctrl_c_stops_a_search_which_goes_on_later(self):
        folder = self.enterContext(tempfile.TemporaryDirectory())
        terminal = Terminal([os.path.abspath(LNF)], folder)
        self.addCleanup(terminal.close)
        terminal.prompt()
        terminal.enter("(define ((p begun)) ((p ?x) (idle 0)) ((p late)))")
        terminal.enter("(idle ?n) <- (idle (add1 ?n))")
        terminal.enter("found = [?x | (p ?x)]")
        for _ in range(3):
            terminal.type("found\r")
            terminal.expect("[BEGUN,LATE")
            terminal.type("\x03")
            self.assertIn("interrupted", terminal.prompt()[0])
        self.assertEqual(terminal.enter("reverse (first 2 found)"), ["[LATE,BEGUN]"])


if __name__ == "__main__":
    unittest.main(argv=sys.argv[:1])
