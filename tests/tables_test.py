#!/usr/bin/python3
"""Tables agree with simple models: the well-founded semantics, and Bellman–Ford."""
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
    ["--engine", "plain", "--time-slice", "1"],
    ["--engine", "fused", "--fuse-after", "0", "--time-slice", "7"],
    [],
]
DOMAIN = range(3)
VARIABLES = ["?a", "?b", "?c"]


def run(flags, lines):
    command = [LNF, "--timeout", "20", *flags]
    return subprocess.run(command, input="\n".join(lines), capture_output=True, encoding="utf-8")


def spell(goal):
    return "(" + " ".join(map(str, goal)) + ")"


def instances(goal, values):
    """The ground atoms of a goal; there are several if it has wildcards."""
    choices = [DOMAIN if term == "?" else [values.get(term, term)] for term in goal[1:]]
    return [(goal[0], *arguments) for arguments in itertools.product(*choices)]


def well_founded(rules):
    """The true atoms and the possible ones, by the alternating fixpoint."""

    def consequences(assumed):
        usable = [(head, body) for head, body, negated in rules if not negated & assumed]
        model, size = set(), -1
        while size != len(model):
            size = len(model)
            model |= {head for head, body in usable if body <= model}
        return model

    true = set()
    while True:
        possible = consequences(true)
        more = consequences(possible)
        if more == true:
            return true, possible
        true = more


class NormalProgram:
    """Tabled predicates that use and negate each other freely, in every way that a goal can."""

    def __init__(self, rng, prefix):
        self.rng, self.prefix, self.lines, self.rules = rng, prefix, [], []
        self.arities = {f"{prefix}p{i}": rng.choice([0, 0, 1, 1, 2]) for i in range(5)}
        self.edge = f"{prefix}e"
        for pair in rng.sample(list(itertools.product(DOMAIN, repeat=2)), rng.randint(3, 6)):
            self.lines.append(f"{spell((self.edge, *pair))} <-")
            self.rules.append(((self.edge, *pair), set(), set()))
        for name, arity in self.arities.items():
            arguments = VARIABLES[:arity]
            self.lines += [
                f":table {name}",
                f"{spell((name + '-alias', *arguments))} <- {spell((name, *arguments))}",
            ]
            for _ in range(rng.randint(1, 3)):
                self.add_clause(name)
        self.true, self.possible = well_founded(self.rules)

    def goal(self, name, terms):
        return (name, *self.rng.choices(terms, k=self.arities.get(name, 2)))

    def call(self, goal):
        """Directly, or through a predicate that has no table."""
        is_direct = goal[0] == self.edge or self.rng.random() < 0.8
        return spell(goal if is_direct else (goal[0] + "-alias", *goal[1:]))

    def add_clause(self, name):
        rng, names = self.rng, list(self.arities)
        joined = [
            self.goal(rng.choice([*names, *[self.edge] * 4]), [*VARIABLES, *VARIABLES, 0])
            for _ in range(rng.choice([0, 1, 1, 2]))
        ]
        bound = sorted({term for goal in joined for term in goal[1:] if term in VARIABLES})
        terms = [*bound, *bound, rng.choice(DOMAIN)]
        held = [self.goal(rng.choice(names), terms) for _ in range(rng.random() < 0.15)]
        negated = [
            self.goal(rng.choice(names), [*terms, *terms, "?"])
            for _ in range(rng.choice([0, 1, 1, 2]))
        ]
        head = self.goal(name, terms)
        goals = [*map(self.call, joined), *(f"(holds {self.call(goal)})" for goal in held)]
        if len(negated) == 2 and rng.random() < 0.3:
            goals.append(f"(not (or {self.call(negated[0])} {self.call(negated[1])}))")
        else:
            goals += [f"(not {self.call(goal)})" for goal in negated]
        rng.shuffle(goals)
        if len(goals) >= 2 and rng.random() < 0.1:
            goals[:2] = [f"(and {goals[0]} {goals[1]})"]
        self.lines.append(f"{spell(head)} <- {' & '.join(goals)}")
        for numbers in itertools.product(DOMAIN, repeat=len(bound)):
            values = dict(zip(bound, numbers))
            body, denied = (
                {atom for goal in each for atom in instances(goal, values)}
                for each in (joined + held, negated)
            )
            self.rules.append((instances(head, values)[0], body, denied))

    def queries(self):
        """Each with its true answers, and whether any other is undefined."""
        for name in self.rng.choices(list(self.arities), k=5):
            goal = self.goal(name, ["?a", "?b", 0, 1])
            unknowns = sorted({term for term in goal[1:] if term in VARIABLES})
            atoms = {
                numbers: instances(goal, dict(zip(unknowns, numbers)))[0]
                for numbers in itertools.product(DOMAIN, repeat=len(unknowns))
            }
            rows = [each for each, atom in atoms.items() if atom in self.true]
            is_undefined = any(atom in self.possible - self.true for atom in atoms.values())
            text = self.call(goal)
            if not unknowns and self.rng.random() < 0.5:
                text, rows = f"(not {text})", [] if rows or is_undefined else [()]
            yield f"[row {' '.join(unknowns)} | ∃() {text}]", (rows, is_undefined)


def answers(line):
    line, _, error = line.partition("ERROR")
    rows = [tuple(map(int, re.findall(r"-?\d+", row))) for row in line.split("ROW")[1:]]
    return sorted(rows), "cycle through negation" in error or error or False


def bellman_ford(size, edges):
    costs = {(node, node): 0 for node in range(size)}
    for _ in range(size):
        for source, (a, b, weight) in itertools.product(range(size), edges):
            if (source, a) in costs:
                cost = costs[source, a] + weight
                costs[source, b] = min(cost, costs.get((source, b), cost))
    return costs


# Least costs, by recursion on the left, on the right, on both sides, and through a second table.
COSTS = [
    ["(cost ?s ?y (+ ?c ?w)) <- (cost ?s ?x ?c) & (road ?x ?y ?w)"],
    ["(cost ?x ?t (+ ?c ?w)) <- (road ?x ?y ?w) & (cost ?y ?t ?c)"],
    [
        "(cost ?x ?y ?w) <- (road ?x ?y ?w)",
        "(cost ?x ?z (+ ?c ?d)) <- (cost ?x ?y ?c) & (cost ?y ?z ?d)",
    ],
    [
        ":table (via ? ? ORDER)",
        "(cost ?s ?y ?c) <- (via ?s ?y ?c)",
        "(via ?s ?y (+ ?c ?w)) <- (cost ?s ?x ?c) & (road ?x ?y ?w)",
    ],
]


def shortest_paths(rng, prefix):
    """Weights may be negative, though no cycle is. With their signs turned, the table is `max`."""
    size = rng.randint(2, 9)
    height = [rng.randint(0, 9) for _ in range(size)]
    pairs = [rng.choices(range(size), k=2) for _ in range(rng.randint(1, 3 * size))]
    edges = [(a, b, rng.randint(0, 9) + height[a] - height[b]) for a, b in pairs]
    costs = bellman_ford(size, edges)
    sign, order = rng.choice([(1, "min"), (-1, "max")])
    lines = [
        ":table (cost ? ? ORDER) dear",
        f"(cost ?s ?s 0) <- ?s ε [0,..,{size - 1}]",
        *rng.choice(COSTS),
        f"(dear ?x ?y) <- (cost ?x ?y ?c) & (> (* {sign} ?c) 5)",
        *(f"(road {a} {b} {sign * weight}) <-" for a, b, weight in edges),
    ]
    source, wanted = rng.randrange(size), rng.randint(0, 9)
    queries = {
        "[row ?x ?y ?c | (cost ?x ?y ?c)]": [(*pair, sign * c) for pair, c in costs.items()],
        f"[row ?y ?c | (cost {source} ?y ?c)]": [
            (y, sign * c) for (x, y), c in costs.items() if x == source
        ],
        f"[row ?x ?y | (cost ?x ?y {sign * wanted})]": [k for k, c in costs.items() if c == wanted],
        "[row ?x ?y | (dear ?x ?y)]": [pair for pair, c in costs.items() if c > 5],
    }

    def named(line):
        return re.sub(r"\b(cost|via|road|dear)\b", prefix + r"\1", line.replace("ORDER", order))

    asked = [(named(text), (sorted(rows), False)) for text, rows in queries.items()]
    return list(map(named, lines)), rng.sample(asked, len(asked))


# Programs of size N, each of which reaches its tables in another way.
GROWING = {
    "not": """
        :table win
        (move ?x (- ?x 1)) <- (> ?x 0)
        (move ?x (- ?x 2)) <- (> ?x 1)
        (win ?x) <- (move ?x ?y) & (not (win ?y))
        holds (win N)""",
    "a nested set": """
        :table best
        (best 0 0) <-
        (best ?n (add1 (minimum [?k | ∃(?d) ?d ε [1,5,12] & (<= ?d ?n) & (best (- ?n ?d) ?k)]))) <-
          (> ?n 0)
        {?c | (best N ?c)}""",
    "a function": """
        :table ways
        count ?n = if (< ?n 2) 1 (hd [?w | (ways ?n ?w)])
        (ways ?n ?w) <- (= ?w (rem (+ (count (- ?n 1)) (count (- ?n 2))) 1000))
        count N""",
    "holds": """
        :table lit
        (lit ?x) <- ?d ε [1,2] & (holds (lit (rem (+ ?x ?d) N)))
        holds (lit 0)""",
    "a ring through not": """
        :table win
        (move ?x (rem (add1 ?x) N)) <-
        (move 0 end) <-
        (win ?x) <- (not (= ?x end)) & (move ?x ?y) & (not (win ?y))
        holds (win 1)""",
    "many searches": """
        :table reach
        (reach 0) <-
        (reach (add1 ?x)) <- (reach ?x) & (< ?x N)
        length (filter (λ ?k (pairp [y | ∃(?x) (reach ?x) & (= ?x (- N 1))])) [1,..,3])""",
}


class TablesTest(unittest.TestCase):
    def check(self, programs):
        """Each program is its definitions, and its queries with what `answers` should give."""
        lines = [line for source, asked in programs for line in [*source, *dict(asked)]]
        asked = [pair for _, pairs in programs for pair in dict(pairs).items()]
        for flags in CONFIGURATIONS:
            done = run(flags, lines)
            output = done.stdout.splitlines()
            for (text, expected), got in zip(asked, output):
                self.assertEqual(answers(got), expected, f"{flags}: {text}")
            self.assertEqual(len(output), len(asked), done.stderr[-500:])
        return [expected for _, expected in asked]

    def test_negation_follows_the_well_founded_model(self):
        programs = [NormalProgram(random.Random(seed), f"s{seed}") for seed in range(300 * SCALE)]
        expected = self.check([(each.lines, list(each.queries())) for each in programs])
        for kind in itertools.product([False, True], repeat=2):
            count = sum((bool(rows), is_undefined) == kind for rows, is_undefined in expected)
            self.assertGreater(count, 10, f"with answers, and undefined ones: {kind}")

    def test_least_costs_are_those_of_bellman_and_ford(self):
        self.check([shortest_paths(random.Random(seed), f"s{seed}") for seed in range(100 * SCALE)])

    def steps(self, source, size, time_slice):
        flags = ["--engine", "plain", "--stats", "--time-slice", str(time_slice)]
        lines = [line.removeprefix(8 * " ") for line in source.replace("N", str(size)).splitlines()]
        done = run(flags, lines)
        self.assertEqual(done.returncode, 0, done.stderr)
        return int(re.search(r"reductions +([\d,]+)", done.stderr)[1].replace(",", ""))

    def test_work_is_linear_and_does_not_depend_on_the_time_slice(self):
        for name, source in GROWING.items():
            with self.subTest(name):
                work = [self.steps(source, 4000, each) for each in (1, 7, 100, 10_000, 10**9)]
                self.assertLess(max(work), 4 * min(work), work)
                self.assertLess(work[3], 15 * self.steps(source, 400, 10_000))


if __name__ == "__main__":
    unittest.main(argv=[sys.argv[0], *sys.argv[2:]])
