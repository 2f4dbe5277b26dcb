#!/usr/bin/python3
"""Each row of docs/limits.md, at the limit and past it."""
import os
import re
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

LNF = os.path.abspath(sys.argv[1])
PAGE = Path("docs/limits.md").read_text(encoding="utf-8")


def stated(row, index=0):
    """A number in that row of the page, so that the page cannot drift from the product."""
    cell = re.search(rf"^\| {row} \|(.*?)\|", PAGE, flags=re.M)[1]
    return int(re.findall(r"\d[\d,]*", cell)[index].replace(",", ""))


class LimitsTest(unittest.TestCase):
    def setUp(self):
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))

    def run_lnf(self, program, *flags, **options):
        """Runs the program, then a statement that shows that the session went on."""
        (self.folder / "main.lnf").write_text(f"kept = alive\n{program}\nkept\n", encoding="utf-8")
        return subprocess.run(
            [LNF, *flags, "main.lnf"], cwd=self.folder, capture_output=True, text=True, **options
        )

    def assert_prints(self, program, result):
        run = self.run_lnf(program)
        self.assertEqual((run.returncode, run.stderr), (0, ""))
        self.assertTrue(run.stdout == f"{result}\nALIVE\n", run.stdout[:200])

    def assert_fails(self, run, status, message):
        self.assertEqual(run.returncode, status, run.stderr[:300])
        self.assertIn(message, run.stderr[:1000])

    def assert_stops(self, program, message, *flags, **options):
        for engine in "plain", "fused":
            run = self.run_lnf(program, "--engine", engine, *flags, **options)
            self.assert_fails(run, 3, message)
            self.assertTrue(run.stdout.endswith("ALIVE\n"))

    def test_every_row_has_a_test(self):
        rows = re.findall(r"^\| ([A-Z][a-z ]*) \|.*\n(?!\|-)", PAGE, flags=re.M)
        self.assertGreater(len(rows), 10)
        for row in rows:
            self.assertIn("test_" + row.lower().replace(" ", "_"), dir(self))

    def test_steps(self):
        self.assert_stops("f ?n = f ?n\nf 1", "--max-steps is 100000", "--max-steps", "100000")

    def test_time(self):
        self.assert_stops("f ?n = f ?n\nf 1", "--timeout is 0.1", "--timeout", "0.1")
        silent, writer = os.pipe()
        self.assert_stops('read-text "-"', "--timeout is 0.1", "--timeout", "0.1", stdin=silent)
        os.close(silent)
        os.close(writer)

    def test_memory(self):
        for program in "f ?n = add1 (f ?n)\nf 1", "reverse [1,..]", "exp 3 (exp 10 9)":
            self.assert_stops(program, "--max-memory is 20", "--max-memory", "20M")

    def test_nesting(self):
        most = stated("Nesting")
        self.assert_prints("(add1 " * most + "0" + ")" * most, most)
        for opening, closing in ["()", "[]", ("'", ""), ("λ?x ", "")]:
            run = self.run_lnf(f"{opening * (most + 1)}1{closing * (most + 1)}")
            self.assert_fails(run, 1, f"the limit is {most} levels")

    def test_statement_size(self):
        most = stated("Statement size")
        self.assert_fails(self.run_lnf("[" + "1," * (most // 2) + "1]"), 1, f"{most} tokens")

    def test_load_depth(self):
        most = stated("Load depth")
        for number in range(1, most + 1):
            (self.folder / f"{number}.lnf").write_text(f':load "{number - 1}.lnf"\n')
        (self.folder / "0.lnf").write_text("bottom\n")
        self.assert_prints(f':load "{most - 2}.lnf"', "BOTTOM")
        self.assert_fails(self.run_lnf(f':load "{most - 1}.lnf"'), 1, f"more than {most} deep")

    def test_float(self):
        self.assert_prints("1.7976931348623157e308", "1.7976931348623157e308")
        self.assert_fails(self.run_lnf("1.8e308"), 1, "out of range")
        self.assert_fails(self.run_lnf("* 2 1e308"), 1, "stuck")

    def test_exact_number(self):
        bits = 2 ** stated("Exact number", 1)
        self.assert_stops(f"exp 2 {bits + 1024}", "a number would be too large")

    def test_arguments(self):
        most = 2 ** stated("Arguments", 1) - stated("Arguments", 2)
        self.assert_stops(f"app-to-args {most + 1} f x", "too many arguments")
        self.assert_stops(f"app-to-args {most} f x", "memory limit", "--max-memory", "1G")

    def test_replay(self):
        run = self.run_lnf(":replay sum [1,..,1000] page.html")
        self.assertEqual(run.returncode, 0, run.stderr)
        page = (self.folder / "page.html").read_text(encoding="utf-8")
        self.assertTrue(f"the first {stated('Replay'):,} are shown" in page)

    def test_diagram(self):
        for index, kind in enumerate(["svg", "dot"]):
            most = stated("Diagram", index)
            run = self.run_lnf(f":graph {[*range(most)]} picture.{kind}")
            self.assert_fails(run, 0, f"only the first {most:,} nodes")

    def test_recursion_depth(self):
        depth = stated("Recursion depth")
        self.assert_prints(f"f 0 = 0\nf ?n = add1 (f (sub1 ?n))\nf {depth}", depth)

    def test_data_depth(self):
        depth = stated("Data depth")
        nest = f"(nth-power (λ ?x [?x]) {depth} 0)"
        self.assert_prints(f"= {nest} {nest}\n{nest}", "TRUE\n" + "[" * depth + "0" + "]" * depth)

    def test_list_literal(self):
        size = stated("List literal")
        self.assert_prints(f"(λ ?x (sum [{','.join(['?x'] * size)}])) 1", size)

    def test_definitions(self):
        count = stated("Definitions")
        chain = "".join(f"d{n + 1} = add1 d{n}\n" for n in range(count))
        self.assert_prints(f"d0 = 0\n{chain}d{count}", count)

    def test_parameters(self):
        count = stated("Parameters")
        names = [f"?x{n}" for n in range(count)]
        self.assert_prints(f"f {' '.join(names)} = sum [{','.join(names)}]\nf{' 1' * count}", count)


if __name__ == "__main__":
    unittest.main(argv=sys.argv[:1])
