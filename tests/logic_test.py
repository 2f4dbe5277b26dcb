#!/usr/bin/python3
"""Random logic programs agree with simple models, at any time slice and in any order of goals."""
import itertools
import os
import random
import re
import subprocess
import sys
import unittest

LNF = sys.argv[1]
SCALE = int(os.environ.get("LOGIC_TEST_SCALE", "1"))  # for a longer run by hand
CONFIGURATIONS = [
    ["--engine", "plain"],
    ["--engine", "plain", "--time-slice", "1"],
    ["--engine", "fused", "--fuse-after", "0", "--time-slice", "7"],
    ["--engine", "fused", "--fuse-after", "0"],
]
DOMAIN = range(4)
VARIABLES = ["?a", "?b", "?c", "?d"]


def spell(name, *arguments):
    return "(" + " ".join(map(str, [name, *arguments])) + ")"


def listed(items):
    return "[" + ",".join(listed(i) if isinstance(i, tuple) else str(i) for i in items) + "]"


def variables_of(goals):
    return sorted({term for goal in goals for term in goal[1:] if term in VARIABLES})


def solutions(goals, facts):
    """Each assignment under which all goals hold. A name that starts with ~ is negated."""
    names = variables_of(goals)
    for values in itertools.product(DOMAIN, repeat=len(names)):
        assignment = dict(zip(names, values))
        if all(
            (instance(goal, assignment) in facts) != goal[0].startswith("~") for goal in goals
        ):
            yield assignment


def instance(goal, assignment):
    return (goal[0].lstrip("~"), *(assignment.get(term, term) for term in goal[1:]))


def spell_goals(goals):
    return " & ".join(
        spell("not", spell(*instance(goal, {}))) if goal[0][0] == "~" else spell(*goal)
        for goal in goals
    )


class Datalog:
    """A stratified, function-free program, and its least model."""

    def __init__(self, rng, prefix, recursive):
        self.rng = rng
        self.arities, self.clauses, self.model = {}, [], set()
        for stratum in range(3):
            lower = list(self.arities)
            names = [f"{prefix}p{stratum}{i}" for i in range(rng.randint(1, 2))]
            self.arities.update({name: rng.randint(0 if stratum else 1, 3) for name in names})
            clauses = []
            for name in names:
                for _ in range(rng.choice([1, 3, 6, 20] if stratum == 0 else [0, 1])):
                    clauses.append((self.goal(name, DOMAIN), []))
                callees = lower + (names if recursive else [])
                for _ in range(rng.randint(1, 3) if callees else 0):
                    clauses.append(self.rule(name, callees, lower))
            self.close(clauses)
            self.clauses += clauses

    def goal(self, name, terms):
        return (name, *self.rng.choices(terms, k=self.arities[name]))

    def rule(self, name, callees, lower):
        rng = self.rng
        body = [
            self.goal(rng.choice(callees), [*VARIABLES, *VARIABLES, 0, 1])
            for _ in range(rng.randint(1, 2 if len(callees) == len(lower) else 3))
        ]
        bound = [*variables_of(body), rng.choice(DOMAIN)]
        if lower and rng.random() < 0.3:
            negated = self.goal(rng.choice(lower), bound)
            body.append(("~" + negated[0], *negated[1:]))
        return self.goal(name, bound), body

    def close(self, clauses):
        size = -1
        while size != len(self.model):
            size = len(self.model)
            for head, body in clauses:
                self.model |= {instance(head, each) for each in solutions(body, self.model)}

    def statements(self, tabled):
        """Pairs of a statement and what it prints, with goals and clauses in a new order."""
        rng = self.rng
        for name in self.arities if tabled else []:
            yield f":table {name}", None
        for head, body in rng.sample(self.clauses, len(self.clauses)):
            yield f"{spell(*head)} <- {spell_goals(rng.sample(body, len(body)))}", None
        for name in rng.choices(list(self.arities), k=6):
            goal = self.goal(name, [*VARIABLES, 0, 2])
            names = variables_of([goal])
            found = sorted(tuple(each.values()) for each in solutions([goal], self.model))
            # A tabled call needs no set to give each answer once.
            left, right = "[]" if tabled else "{}"
            yield f"sort {left}{listed(names)} | {spell(*goal)}{right}", listed(found)


FUNCTIONS = """
mix ?x ?y = rem (+ (* 3 ?x) ?y) 4
both ?x ?y = [?y, mix ?x ?y]
second [?,?y] = ?y
(same ?x ?x) <-
(define ((digit 0)) ((digit 1)) ((digit 2)) ((digit 3)))
"""
CALLS = [
    ("(+ {} {})", lambda x, y: x + y),
    ("(mix {} {})", lambda x, y: (3 * x + y) % 4),
    ("(second (both {} {}))", lambda x, y: (3 * x + y) % 4),
    ("(if (< {} 2) {} 1)", lambda x, y: y if x < 2 else 1),
    ("((λ ?z (* ?z {})) {})", lambda x, y: x * y),
    ("(length [?n | (digit ?n) & (< ?n {}) & (not (= ?n {}))])",
     lambda x, y: sum(n < x and n != y for n in DOMAIN)),
]


def expression(rng, names, depth):
    """Its text, and its value given the variables'."""
    if depth == 0 or rng.random() < 0.2:
        atom = rng.choice([*names, *names, 1, 2])
        return str(atom), lambda values: values.get(atom, atom)
    (text, function), (a, f), (b, g) = (
        rng.choice(CALLS), expression(rng, names, depth - 1), expression(rng, names, depth - 1)
    )
    text = text.replace("?n", f"?n{depth}")
    return text.format(a, b), lambda values: function(f(values), g(values))


def constraints(rng):
    """A set whose calls are built before or after their variables are chosen, and its items."""
    chosen = VARIABLES[:3]
    (u, f), (v, g), (w, h) = (expression(rng, chosen, 2) for _ in range(3))
    test, passes = expression(rng, [*chosen, "?u", "?v"], 2)
    goals = [rng.choice([f"(digit {name})", f"{name} ε [0,..,3]"]) for name in chosen] + [
        rng.choice([f"(= ?u {u})", f"(same {u} ?u)"]),
        f"(= [?w,?v] (both {v} {w}))",
        f"(< {test} 3)",
    ]
    rng.shuffle(goals)
    found = []
    for numbers in itertools.product(DOMAIN, repeat=3):
        values = dict(zip(chosen, numbers))
        values |= {"?u": f(values), "?v": (3 * g(values) + h(values)) % 4, "?w": h(values)}
        if passes(values) < 3:
            found.append(tuple(values.values()))
    left, right = rng.choice(["[]", "{}"])
    return f"sort {left}[?a,?b,?c,?u,?v,?w] | ∃() {' & '.join(goals)}{right}", listed(found)


def term(rng, depth):
    if depth == 0 or rng.random() < 0.3:
        return rng.choice([*VARIABLES, *VARIABLES, "A", "1"])
    return ("F", term(rng, depth - 1), term(rng, depth - 1))


def spell_term(each):
    return spell(*map(spell_term, each)) if isinstance(each, tuple) else each


def substitute(each, bindings):
    if isinstance(each, tuple):
        return tuple(substitute(part, bindings) for part in each)
    return substitute(bindings[each], bindings) if each in bindings else each


def unify(a, b, bindings):
    a, b = substitute(a, bindings), substitute(b, bindings)
    if a == b:
        return True
    if b in VARIABLES:
        a, b = b, a
    if a in VARIABLES:
        bindings[a] = b
        return a not in spell_term(b)
    both = isinstance(a, tuple) and isinstance(b, tuple)
    return both and all(unify(x, y, bindings) for x, y in zip(a, b))


def renumbered(text):
    """With its variables numbered in order of appearance, which a lazy answer's need not be."""
    numbers = {}
    return re.sub(r"\?\w+", lambda m: f"?_{numbers.setdefault(m[0], len(numbers) + 1)}", text)


def unifications(rng, name):
    """The most general unifier, as found by a goal, by a head and through a table."""
    a, b = (("F", term(rng, depth), term(rng, 1)) for depth in (1, 2))
    bindings, expected = {}, "[]"
    if unify(a, b, bindings):
        row = spell_term(substitute(("ROW", *VARIABLES), bindings))[1:-1]
        expected = renumbered(f"[{row}]")
    a, b, everything = spell_term(a), spell_term(b), " ".join(VARIABLES)
    yield f"{{row {everything} | (= {a} {b})}}", expected
    yield f"[row {everything} | (= (i {a}) (i {b}))]", expected
    yield f"({name} {everything} {a}) <-", None
    yield f"[row {everything} | ({name} {everything} {b})]", expected
    yield f":table {name}", None
    yield f"[row {everything} | ({name} {everything} {b})]", expected


ATOMS = ["0", "1", "2", "-3", "4611686018427387903", "1.5", '"s"', "x", "[]"]


class Recursions:
    """Predicates that end, since each goes down the list that is its first argument."""

    def __init__(self, rng, prefix):
        self.rng, self.arities, self.lines = rng, {}, []
        for name in (f"{prefix}r{i}" for i in range(3)):
            self.arities[name] = rng.choice([1, 2, 2, 3, 3, 10])
            count, most_calls = rng.choice([(2, 2), (3, 1), (3, 1), (5, 1), (18, 0)])
            self.lines += [self.clause(name, rng.randint(0, most_calls)) for _ in range(count)]

    def term(self, depth=1):
        kind = self.rng.random()
        if kind < 0.8 or depth == 0:
            return self.rng.choice([*VARIABLES, "?", "?", "?h"] if kind < 0.7 else ATOMS)
        shape = self.rng.choice(["[{}•{}]", "(f {} {})"])
        return shape.format(self.term(depth - 1), self.term(depth - 1))

    def number(self):
        operator = self.rng.choice(["+", "-", "*", "rem", "idiv", "mod", None, None, None])
        operand = self.rng.choice(["?h", "?h", *ATOMS[1:5]])
        return spell(operator, "?h", operand) if operator else operand

    def goal(self, name):
        return spell(name, "?t", *(self.term() for _ in range(self.arities[name] - 1)))

    def test(self):
        rng = self.rng
        test = spell(rng.choice(["<", "<=", "=", "==", ">", ">="]), self.number(), self.number())
        equation = spell("=", self.term(), rng.choice([self.term(), self.number()]))
        return rng.choice([test, spell("not", test), equation])

    def clause(self, name, calls):
        rng = self.rng
        rest = [self.term() for _ in range(self.arities[name] - 1)]
        if rng.random() < 0.35:
            return spell(name, rng.choice(["[]", "[]", "?"]), *rest) + " <-"
        goals = [self.test() for _ in range(rng.randint(0, 2))]
        goals += [self.goal(rng.choice(list(self.arities))) for _ in range(calls)]
        return f"{spell(name, '[?h•?t]', *rest)} <- {' & '.join(goals)}"

    def queries(self):
        for name, arity in self.arities.items():
            items = ",".join(self.rng.sample(["?i", *self.rng.choices(ATOMS[:6], k=2)], 3))
            unknowns = " ".join(f"?v{i}" for i in range(1, arity))
            # Cells up to the variable are the search's own, and the rest are the machine's.
            yield f"[row {unknowns} | ∃(?i) (= ?i 2) & ({name} [{items}] {unknowns})]"


def answers(line):
    """In no order, and without the reason of an error at the end."""
    line, _, error = line.strip("[]").partition("ERROR")
    return sorted(renumbered(row.rstrip(",•]")) for row in line.split("ROW")), bool(error)


class LogicTest(unittest.TestCase):
    def check(self, flags, statements):
        source = "\n".join(text for text, _ in statements)
        done = subprocess.run([LNF, *flags], input=source, capture_output=True, encoding="utf-8")
        asked = [pair for pair in statements if pair[1] is not None]
        for (text, expected), got in zip(asked, done.stdout.splitlines()):
            self.assertEqual(renumbered(got), expected, f"{flags}: {text}")
        self.assertEqual((done.returncode, done.stderr), (0, ""))
        self.assertEqual(len(done.stdout.splitlines()), len(asked))
        self.assertGreater(sum(expected != "[]" for _, expected in asked), len(asked) // 8)

    def check_datalog(self, recursive, tabled):
        programs = [
            Datalog(random.Random(seed), f"s{seed}", recursive) for seed in range(100 * SCALE)
        ]
        for flags in CONFIGURATIONS:
            self.check(flags, [pair for each in programs for pair in each.statements(tabled)])

    def test_recursive_programs_with_tables(self):
        self.check_datalog(recursive=True, tabled=True)

    def test_programs_that_end_without_tables(self):
        self.check_datalog(recursive=False, tabled=False)

    def test_no_branch_sees_the_value_of_another(self):
        rng = random.Random(1)
        for flags in CONFIGURATIONS:
            self.check(flags, [(FUNCTIONS, None), *(constraints(rng) for _ in range(150 * SCALE))])

    def test_native_code_agrees_with_the_inner_loop(self):
        programs = [Recursions(random.Random(seed), f"s{seed}") for seed in range(100 * SCALE)]
        source = "\n".join(line for each in programs for line in [*each.lines, *each.queries()])
        wanted, *others = (
            subprocess.run([LNF, *flags], input=source, capture_output=True, encoding="utf-8")
            .stdout.splitlines()
            for flags in [CONFIGURATIONS[0], *CONFIGURATIONS[2:]]
        )
        self.assertEqual(len(wanted), 3 * len(programs))
        self.assertGreater(sum("ROW" in line for line in wanted), len(wanted) // 3)
        for lines in others:
            for number, (want, got) in enumerate(zip(wanted, lines, strict=True)):
                self.assertEqual(answers(got), answers(want), f"program {number // 3}")

    def test_unification(self):
        rng = random.Random(2)
        pairs = [pair for i in range(500 * SCALE) for pair in unifications(rng, f"u{i}")]
        self.check(CONFIGURATIONS[0], pairs)


if __name__ == "__main__":
    unittest.main(argv=sys.argv[:1])
