#!/usr/bin/python3
"""Random sequences of all graph operators, on old and new versions, agree with graph_model.py.

Versions start from updates alone, from GRAPH-OF and SUBGRAPH, and from .lnfg files, so each way of
storing a graph is covered.

usage: graph_model_test.py LNF [SEEDS]
"""
import itertools
import os
import random
import subprocess
import sys
import tempfile
import unittest

from graph_model import SWITCHES, UNIVERSE, Graph, Refused, Virtual, ordered, show

LNF = os.path.abspath(sys.argv[1])
SEEDS = int(sys.argv[2]) if len(sys.argv) > 2 else 6
STEPS = 1500
FLAGS = [["--engine", "plain"], ["--fuse-after", "0"], ["--collect-always"]]
NODES = [1, 2, -3, '"p"', "N1", "N2", ("GATE", 1)]
EDGES = ["E1", "E2", 7]
SPACES = ["EAST", "WEST", (0, 1)]
VALUES = [(), 0, 1, 2, 5, 9, -1, '"v"', (1, 2)]
PATTERNS = "CqP DqP DqG DqGG DqGN DqN DqNG BqP SqP SqG SqGN SqN SqNG VqP XqP".split()
GROUP_ONE = [p.replace("q", way) for p in PATTERNS for way in "OIA"] + [
    verb + thing for verb in "CDBSVX" for thing in ("UN", "US")
]
# Graphs have to grow faster than they are destroyed.
WEIGHTS = [{"C": 7, "B": 4, "V": 2, "D": 0.3}.get(name[0], 1) for name in GROUP_ONE]
WEIGHTS[GROUP_ONE.index("CUN")] = 30


class Lazy:
    """A value that is given unreduced."""

    def __init__(self, value):
        self.value = value

    def __str__(self):
        return f"hd [{show(self.value)}]"


class Script:
    def __init__(self, seed):
        self.random = random.Random(seed)
        self.versions = [Graph()]
        self.lines = [":use graphs", "g0 := empty-graph"]
        self.expected = []  # (statement, the line it prints)
        self.succeeded = set()
        for _ in range(STEPS):
            back = int(self.random.expovariate(0.1)) if self.random.random() < 0.1 else 0
            self.number = max(0, len(self.versions) - 1 - back)
            self.graph = self.versions[self.number].copy()
            steps = [self.unit, self.group_two, self.whole, self.walk]
            self.random.choices(steps, [30, 5, 2, 3])[0]()

    def pick(self, items):
        return self.random.choice(items)

    def some(self, make, most):
        return [make() for _ in range(self.random.randint(0, most))]

    def space(self):
        if self.random.random() < 0.12:
            return Virtual(tuple(self.some(self.space, 3)))
        return self.pick([*SPACES, UNIVERSE])

    def expect(self, statement, printed):
        self.lines.append(statement)
        self.expected.append((statement, printed))

    def keep(self, expression, graph):
        name = f"g{len(self.versions)}"
        self.versions.append(graph)
        self.lines.append(f"{name} := {expression}")
        self.expect(name, graph.spelling())

    def call(self, name, arguments, model, around="{}"):
        """An argument that is None is left out."""
        given = [f"({show(a)})" for a in arguments if a is not None]
        call = " ".join([name, *given, f"g{self.number}"])
        try:
            result = model()
        except Refused as cause:
            message = f"{name}: {cause}".replace('"', '\\"')
            return self.expect(call, f'ERROR "{message}"')
        self.succeeded.add(name)
        if isinstance(result, Graph):
            return self.keep(call, result)
        self.expect(around.format(call), show(result))

    def unit(self):
        name = self.random.choices(GROUP_ONE, WEIGHTS)[0]
        verb, graph = name[0], self.graph
        n, g, m = self.pick(NODES), self.pick(EDGES), self.pick(NODES)
        if verb != "C" and graph.edges() and self.random.random() < 0.7:
            n, g, m = self.pick(graph.edges())[:: -1 if name[1] == "I" else 1]
        v = self.pick(VALUES) if verb == "B" else None
        given = Lazy(v) if v is not None and self.random.random() < 0.5 else v
        s = self.space() if graph.virtual or self.random.random() < 0.5 else None
        space = UNIVERSE if s is None else s
        if name == "SUS":
            n = self.pick([n, None])
            self.call(name, [n], lambda: graph.spaces(n))
        elif name[1:] == "US":
            s = self.space()
            self.call(name, [s, given], lambda: graph.on_space(verb, s, v))
        elif name[1:] == "UN":
            n = None if verb == "S" else n
            self.call(name, [n, given, s], lambda: graph.on_node(verb, n, v, space))
        else:
            pair = name[2] == "P" and verb != "S"
            g = g if pair or name[3:] == "G" else None
            m = m if pair or name[3:] == "N" else None
            self.call(name, [n, g, m, given, s], lambda: graph.on_edges(name, n, g, m, v, space))

    def marks(self):
        spaces = [*self.graph.sv] * 6 + SPACES
        return self.some(lambda: (self.pick(spaces), self.pick([None, *VALUES])), 2)

    def descriptor(self):
        def pairs():
            nodes = self.graph.nodes() * 4 + NODES
            return self.some(lambda: (self.pick(EDGES), self.pick(nodes), self.marks()), 1)

        return self.pick(NODES), self.marks(), pairs(), pairs()

    def group_two(self):
        def marks(items):
            return [x for s, v in items for x in ([s] if v is None else [s, "=", Lazy(v)])]

        def node(d):
            return [d[0], marks(d[1]), *([[g, m, marks(ms)] for g, m, ms in ps] for ps in d[2:])]

        graph, n, s = self.graph, self.pick(NODES), self.space()
        views = self.pick([None, tuple(self.some(self.space, 3))])
        spaces, nodes, one = self.marks(), self.some(self.descriptor, 3), self.descriptor()
        whole = [marks(spaces), *map(node, nodes)]
        switch, on = self.pick([*graph.off] * 20 + SWITCHES), bool(graph.off)

        def set_switch():
            graph.off = graph.off - {switch} if on else graph.off | {switch}
            return graph

        self.call(
            *self.pick(
                [
                    ("DESCRIBE-GRAPH", [], graph.describe),
                    ("DESCRIBE-SPACE", [s], lambda: graph.describe(s)),
                    ("DESCRIBE-NODE", [n, views], lambda: graph.describe_node(n, views)),
                    ("CREATE-GRAPH", [whole], lambda: graph.create_graph(spaces, nodes)),
                    ("CREATE-NODE", [node(one)], lambda: graph.create_graph([], [one])),
                    ("SET-SWITCH", [f"SWITCH-{switch}", on], set_switch),
                ]
            )
        )

    def whole(self):
        graph, s, dice = self.graph, self.space(), self.random.random()
        if graph.virtual and dice < 0.5:
            self.call("REALIZE-UNIVERSE", [], graph.realize)
        elif dice < 0.08:
            self.call("VIRTUALIZE-UNIVERSE", [], graph.virtualize)
        elif dice < 0.2:
            self.call("SUBGRAPH", [s], lambda: graph.subgraph(s))
        elif dice < 0.25:
            self.graph_of()
        elif dice < 0.27:
            self.call("RESET", [], Graph)
        elif dice < 0.29:
            graph.sv = {s: () for s in graph.sv if s == UNIVERSE}
            graph.nsv, graph.ngnsv = {}, {}
            self.call("DESTROY-GRAPH", [], lambda: graph)
        elif dice < 0.6:
            self.lines.append(f'output-graph "g.lnfg" (set-size [page,2,memory,3] g{self.number})')
            self.keep('set-size [page,unlimited,memory,unlimited] (input-graph "g.lnfg")', graph)
            self.expect('describe-graph (input-graph "g.lnfg")', show(graph.describe()))
        else:
            number = max(0, self.number - self.random.randint(0, 2))
            contents = [version.copy().realize() for version in (graph, self.versions[number])]
            a, b = [(c.sv, c.nsv, c.ngnsv) for c in contents]
            self.expect(f"= g{self.number} g{number}", show(a == b))

    def graph_of(self):
        graph, items = Graph(), []
        for _ in range(12):
            edge, value = (self.pick(NODES), self.pick(EDGES), self.pick(NODES)), self.pick(VALUES)
            items.append(self.pick([edge, (*edge, value), (*edge, Lazy(value))]))
            for node in edge[::2]:
                graph.create(graph.nsv, node, UNIVERSE)
            graph.put("OP", edge, [(UNIVERSE, value)] * (len(items[-1]) == 4), "OP")
        self.keep(f"graph-of {show(items)}", graph)

    def walk(self):
        graph, n, m, g = self.graph, self.pick(NODES), self.pick(NODES), f"g{self.number}"

        def distances():
            hops = graph.costs(n)
            return [f"[{show(node)}•{hops[node]}]" for node in ordered(hops)]

        def cost():
            graph.require_node(n, UNIVERSE)
            graph.require_node(m, UNIVERSE)
            return [c for node, c in graph.costs(n, True).items() if node == m]

        self.call("REACHABLE", [n], lambda: ordered(graph.costs(n)))
        self.call("DISTANCES", [n], distances)
        self.call("SHORTEST-PATH", [n, m], cost, "first 1 ({})")
        self.call("COMPONENTS", [], lambda: graph.components(False))
        self.call("STRONG-COMPONENTS", [], lambda: graph.components(True))
        if graph.topological_order() is not None:
            self.call("TOPOLOGICAL-ORDER", [], graph.topological_order)
        self.expect(f"sort [?n | ∃() (node-in ?n {g})]", show(graph.nodes()))
        terms = [self.pick(pair) for pair in zip((n, self.pick(EDGES), m), ("?a", "?b", "?c"))]
        rows = [e for e in graph.edges() if all(t == x or "?" in str(t) for t, x in zip(terms, e))]
        goal = f"(edge-in {' '.join(map(show, terms))} {g})"
        self.expect(f"sort [{show(terms)} | ∃() {goal}]", show(rows))


class ModelTest(unittest.TestCase):
    def test_random_sequences(self):
        succeeded = set()
        for seed, flags in zip(range(SEEDS), itertools.cycle(FLAGS)):
            script = Script(seed)
            succeeded |= script.succeeded
            with tempfile.TemporaryDirectory() as folder:
                done = subprocess.run(
                    [LNF, *flags],
                    input="\n".join(script.lines),
                    cwd=folder,
                    capture_output=True,
                    encoding="utf-8",
                )
            printed = done.stdout.splitlines()
            for (statement, expected), line in zip(script.expected, printed):
                self.assertEqual(line, expected, f"seed {seed}: {statement}")
            self.assertEqual(len(printed), len(script.expected), done.stderr[-500:])
        self.assertEqual(len(GROUP_ONE), 57)
        self.assertEqual(set(GROUP_ONE) - succeeded, set())


if __name__ == "__main__":
    unittest.main(argv=sys.argv[:1])
