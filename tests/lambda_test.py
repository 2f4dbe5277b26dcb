#!/usr/bin/python3
"""The λ-calculus's notations: seeded properties, huge terms, programs on pipes and terminals."""
import json
import os
import random
import re
import signal
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path
from subprocess import PIPE

import lambda_terms as model
from terminal import Terminal

LNF = os.path.abspath(sys.argv.pop(1))
EXAMPLES = Path("examples/lambda").absolute()
ENGINES = [["--engine", "plain"], ["--engine", "fused"], ["--fuse-after", "0"]]
SEED = int(os.environ.get("SEED", 1))
TERMS = int(os.environ.get("TERMS", 250))


def run(*flags, source=b"", status=0):
    done = subprocess.run([LNF, "--max-memory", "1G", *flags], input=source, capture_output=True,
                          timeout=120)
    assert done.returncode == status, (flags, done.returncode, done.stderr[:500])
    return done.stdout


def lines(statements, *flags, syntax="lambda"):
    # In a notation whose source is one term, a command keeps two terms apart.
    source = "".join(f"{line}\n:limit 0\n" for line in ["", *statements])
    return run("--syntax", syntax, *flags, source=source[1:].encode()).decode().splitlines()


def normalising_terms(free):
    """Pairs of a term's text and all its reducts."""
    rng, found = random.Random(SEED), []
    while len(found) < TERMS:
        term = model.random_term(rng, rng.choice([4, 10, 25, 50]), free=free)
        try:
            found.append((model.text(term), model.reductions(term)))
        except model.TooLong:
            pass
    return zip(*found)


class PropertyTest(unittest.TestCase):
    @classmethod
    def setUpClass(cls):
        cls.texts, cls.reducts = normalising_terms(free="abf")
        cls.closed, cls.closed_reducts = normalising_terms(free="")

    def assert_terms(self, printed, expected, texts):
        self.assertEqual(len(printed), len(expected))
        for line, term, text in zip(printed, expected, texts):
            self.assertEqual(model.parse(line), term, f"{text} gave {line}")

    def test_the_machine_finds_the_beta_normal_form(self):
        for engine in ENGINES:
            self.assert_terms(lines(self.texts, *engine), [r[-1] for r in self.reducts], self.texts)

    def test_the_mode_lambda_adds_eta(self):
        self.assert_terms(lines(self.texts, "--mode", "lambda"),
                          [model.eta(r[-1]) for r in self.reducts], self.texts)

    def test_beta_takes_each_step_in_normal_order(self):
        # One name for all variables makes the most captures to avoid.
        texts = [re.sub(r"v(\d+)", lambda m: "ab"[int(m[1]) % 2] if i % 2 else m[0], text)
                 for i, text in enumerate(self.texts)]
        cases = []
        for text in texts:
            try:
                cases.append((text, model.reductions(model.parse(text))))
            except model.TooLong:
                pass
        self.assertGreater(len(cases), TERMS * 0.8)
        self.assert_terms(lines(f":beta {text}" for text, _ in cases),
                          [term for _, terms in cases for term in terms],
                          [text for text, terms in cases for _ in terms])

    def test_equal_is_equality_of_beta_eta_normal_forms(self):
        forms = [model.eta(r[-1]) for r in self.closed_reducts]
        pairs = [(i, (i + step) % TERMS) for i in range(TERMS) for step in (0, 1, 2)]
        printed = lines(f":equal ({self.closed[i]}) ({model.text(forms[j])})" for i, j in pairs)
        self.assertEqual(printed, [str(forms[i] == forms[j]).upper() for i, j in pairs])

    def test_each_notation_reads_back_to_the_same_term(self):
        terms = [r[0] for r in self.closed_reducts]
        for form in ["lambda", "de-bruijn", "blc"]:
            written = lines(self.closed, "--emit", form)
            self.assert_terms(lines(written, "--emit", "lambda", syntax=form), terms, written)
        for text, term in list(zip(self.closed, terms))[:30]:
            packed = run("--syntax", "lambda", "--emit", "blc8", "-e", text)
            back = run("--syntax", "blc8", "--emit", "lambda", source=packed)
            self.assertEqual(model.parse(back.decode()), term)

    def test_normal_forms_read_back_as_letters(self):
        printed = lines((re.sub(r"v(\d+)", r"x\1", text) for text in self.texts), syntax="letters")
        self.assert_terms(lines(printed, "--emit", "lambda", syntax="letters"),
                          [r[-1] for r in self.reducts], printed)

    def test_each_algorithm_keeps_the_normal_form(self):
        for algorithm, alphabet in [("plain", "SKI"), ("turner", "SKIBC"), ("kiselyov", "SKIBC")]:
            written = lines(self.texts, "--emit", "ski", "--abstraction", algorithm)
            self.assertLessEqual(set("".join(written)), set(alphabet + "abf() "))
            self.assert_terms(lines(written, "--mode", "lambda"),
                              [model.eta(r[-1]) for r in self.reducts], self.texts)
            written = lines(self.closed, "--emit", "lazy-k", "--abstraction", algorithm)
            self.assert_terms(lines(written, "--mode", "lambda", "--io", "none", syntax="lazy-k"),
                              [model.eta(r[-1]) for r in self.closed_reducts], self.closed)

    def test_definitions_are_written_out_with_their_meaning(self):
        """Each name selects another by its argument, so any graph of uses has a normal form."""
        rng = random.Random(SEED)
        for _ in range(15):
            names = [f"d{i}" for i in range(rng.randrange(1, 6))]
            source = [
                f"{name} = λn.n (λm.{name}_ ({rng.choice(names)} m) ({rng.choice(names)} m)) z"
                for name in names
            ] + ["d0 (3 (λn s z.s n) (K I))"]
            self.assertEqual(lines(lines(source, "--emit", "lambda")), lines(source))

    def test_hundreds_of_variables_in_scope(self):
        """Each λ is an argument of the variable before, so that no two are one function."""
        rng = random.Random(SEED)
        terms = []
        for depth in [20, 33, 34, 50, 120, 300]:
            for used in [3, 40, 400]:
                body = model.apply_all("f", *(rng.randrange(depth) for _ in range(used)))
                for level in reversed(range(depth)):
                    extras = [rng.randrange(level) for _ in range(rng.randrange(3) if level else 0)]
                    body = ("λ", body)
                    if rng.random() < 0.7:
                        body = model.apply_all("g", *extras, body)
                terms.append(body)
        texts = [model.text(term) for term in terms]
        for engine in ENGINES:
            self.assert_terms(lines(texts, *engine), terms, texts)
        written = lines(texts[:12], "--emit", "ski", "--abstraction", "kiselyov")
        reduced = list(map(model.eta, terms[:12]))
        self.assert_terms(lines(written, "--mode", "lambda"), reduced, texts)


class HugeTermTest(unittest.TestCase):
    """The memory limit would stop a cost that is far from linear, and the stack any recursion."""
    N = 100_000

    def assert_is_normal(self, text):
        written = run("--syntax", "lambda", "--emit", "de-bruijn", source=text.encode())
        self.assertTrue(run("--syntax", "de-bruijn", source=written) == written)

    def test_a_run_of_lambdas_that_are_all_used(self):
        names = [f"x{i}" for i in range(self.N)]
        self.assert_is_normal(f"λ{' '.join(names)}.{' '.join(reversed(names))}")

    def test_nested_functions_whose_variables_are_all_used_at_the_bottom(self):
        names = [f"x{i}" for i in range(self.N // 4)]
        nest = "".join(f"f λ{name}." for name in names)
        self.assert_is_normal(f"λf.{nest}{' '.join(names)}")

    def test_a_long_row_of_free_variables(self):
        text = " ".join(f"x{i % 100}" for i in range(3 * self.N))
        self.assertTrue(lines([text]) == [text])

    def test_bulk_abstraction_of_variables_in_any_order(self):
        names = [f"x{i}" for i in range(self.N)]
        text = f"λ{' '.join(names)}.{' '.join(random.Random(SEED).sample(names, self.N))}"
        (compiled,) = lines([text], "--mode", "compiled", "--abstraction", "kiselyov")
        self.assertLess(len(compiled.split()), 8 * self.N)

    def test_nesting_to_either_side(self):
        self.assert_is_normal("λf x." + "f (" * self.N + "x" + ")" * self.N)
        self.assert_is_normal("λf x." + "(" * self.N + "f" + " x)" * self.N)

    def test_a_long_let_and_a_long_chain_of_definitions(self):
        chain = [f"a{i + 1} = λx.a{i} x" for i in range(self.N // 4)]
        last = f"a{self.N // 4}"
        self.assertEqual(lines([f"λa0.let {'; '.join(chain)} in {last} y"]), ["λa.a y"])
        self.assertEqual(lines([*chain, f"{last} y"]), ["a0 y"])

    def test_machine_made_nesting(self):
        identities = "010010" * (self.N // 5) + "0010"
        self.assertEqual(run("--syntax", "blc", "-e", identities, source=b"10"), b"10")


class ProgramTest(unittest.TestCase):
    def setUp(self):
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))

    def start(self, *words):
        process = subprocess.Popen([LNF, *words], stdin=PIPE, stdout=PIPE, stderr=PIPE, bufsize=0)
        self.enterContext(process)
        self.addCleanup(process.kill)
        return process

    def converted(self, example, form, extension):
        path = self.folder / f"{example}.{extension}"
        path.write_bytes(run("--emit", form, EXAMPLES / f"{example}.lam"))
        return path

    def test_the_arithmetic_example(self):
        path = EXAMPLES / "arithmetic.lam"
        expected = re.findall(r"^;;> (.*)", path.read_text(), re.M)
        self.assertEqual(run(path).decode().splitlines(), expected)

    def test_an_endless_program_ends_with_its_pipe(self):
        expected = "".join(str(bin(n).count("1") % 2) for n in range(2000)).encode()
        for words in [["--io", "bits", EXAMPLES / "thue-morse.lam"],
                      [self.converted("thue-morse", "blc", "blc")]]:
            process = self.start(*words)
            with open(process.stdout.fileno(), "rb", closefd=False) as output:
                self.assertEqual(output.read(2000), expected)
            process.stdout.close()
            self.assertEqual((process.wait(60), process.stderr.read()), (0, b""))

    def test_an_interactive_program_on_a_terminal(self):
        terminal = Terminal([LNF, "--io", "bytes", EXAMPLES / "reverse.lam"], self.folder)
        self.addCleanup(terminal.close)
        terminal.expect("> ")
        terminal.type("stressed\n")
        self.assertEqual(terminal.expect("> "), "stressed\ndesserts\n")
        terminal.type("\x04")
        self.assertEqual(terminal.process.wait(60), 0)

    def test_a_program_on_standard_input_answers_before_that_ends(self):
        for form, flags in [("blc8", []), ("blc", ["--io", "bytes"])]:
            process = self.start("--syntax", form, *flags)
            process.stdin.write(self.converted("reverse", form, form).read_bytes())
            self.assertEqual(process.stdout.read(2), b"> ")
            process.stdin.write(b"ab\n")
            with open(process.stdout.fileno(), "rb", closefd=False) as output:
                self.assertEqual(output.read(5), b"ba\n> ")
            process.send_signal(signal.SIGINT)
            self.assertEqual(process.wait(60), 130)

    def test_a_wait_for_input_heeds_the_time_limit(self):
        process = self.start("--timeout", "0.1", "--syntax", "blc", "-e", "0010")
        self.assertEqual(process.wait(60), 3)

    def test_every_byte_passes_through_in_constant_memory(self):
        data = random.Random(SEED).randbytes(60_000)
        for engine in ENGINES[:2]:
            for convention, source in [("bytes", data * 10), ("numerals", data), ("lazy-k", data)]:
                copy = "let copy = λl.l (λh t _ z.z h (copy t)) l in copy"
                if convention == "lazy-k":
                    copy = "let copy = λl z.z (l K) (copy (l (K I))) in copy"
                output = run(*engine, "--max-memory", "16M", "--syntax", "lambda",
                             "--io", convention,
                             "-e", copy, source=source)
                self.assertTrue(output == source, convention)

    def test_json_holds_any_bytes(self):
        output = run("--json", "--io", "bytes", "--syntax", "blc", "-e", "0010",
                     source=b"\xc3\xa9\xff!\xc3")
        self.assertEqual(json.loads(output)["result"], "é\ufffd!\ufffd")

    def test_an_endless_normal_form_streams(self):
        process = self.start("--max-memory", "16M", "--syntax", "lambda", "-e", "Y f")
        with open(process.stdout.fileno(), "rb", closefd=False) as output:
            self.assertTrue(output.read(30_000_000) == b"f (" * 10_000_000)

    def test_the_prompt(self):
        terminal = Terminal([LNF, "--syntax", "lambda"], self.folder, LANG="C.UTF-8")
        self.addCleanup(terminal.close)
        self.assertEqual(terminal.prompt()[1], "λ>")
        self.assertEqual(terminal.enter("false = \\x y."), [])
        for entry in ["y", "loop = Y I", "omega = (\\x.x x) (\\x.x x)"]:
            self.assertEqual(terminal.enter(entry), [])
        self.assertEqual(terminal.enter("K I"), ["λa b.b", "= 0 = false"])
        self.assertEqual(terminal.enter("it p q"), ["q"])
        terminal.enter(":limit 3")
        self.assertEqual(terminal.enter("Y f"), ["f (f (f (f …)))"])
        terminal.enter(":syntax lnf")
        self.assertEqual(terminal.enter("false 1 2"), ["2"])


sys.setrecursionlimit(100_000)
unittest.main()
