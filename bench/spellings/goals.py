"""Searches and tabled rules, each written in the ways that people use."""
from __future__ import annotations

import itertools
from collections.abc import Iterator

from cliff_finder import Family

UPTO = (
    "(upto ?a ?b ?a) <- (<= ?a ?b)\n"
    "(upto ?a ?b ?x) <- (< ?a ?b) & (upto (+ ?a 1) ?b ?x)\n"
)
TOKENS = "(tokens 0 [end]) <-\n(tokens ?n [a:?r]) <- (> ?n 0) & (tokens (- ?n 1) ?r)\n"
MEMBER = "(among ?x [?x:?]) <-\n(among ?x [?:?r]) <- (among ?x ?r)\n"
# Three edges leave each of 120 nodes.
EDGES = [(a, (a * factor + factor // 2) % 120) for a in range(120) for factor in (7, 11, 13)]


def facts(name: str, rows: list[tuple[int, int]], spelling: str = "{}") -> str:
    return "".join(f"({name} {spelling.format(a)} {spelling.format(b)}) <-\n" for a, b in rows)


def loops() -> Family:
    def loop(step: str, item: str = "(rem ?n 7)", before: str = "") -> str:
        return (
            f"{before}(go 0 ?s ?s) <-\n(go ?n ?s ?r) <- (> ?n 0) & {step.format(item)}\n"
            "[?r | (go $N 0 ?r)]"
        )

    direct = "(go (- ?n 1) (+ ?s {}) ?r)"
    others = "".join(f"(go other{i} ? 0) <-\n" for i in range(20))
    return Family("logic loops", {
        "operators": loop(direct),
        "equations": loop("(= ?m (- ?n 1)) & (= ?t (+ ?s {})) & (go ?m ?t ?r)"),
        "a function": loop(direct, "(f ?n)", "f ?n = rem ?n 7\n"),
        "a condition": loop(direct, "(f ?n)", "f ?n = if (< ?n 7) (abs ?n) (rem ?n 7)\n"),
        "a function by cases": loop(direct, "(f ?n)", "f 0 = 0\nf ?n = rem ?n 7\n"),
        "a predicate": loop("(f ?n ?x) & " + direct, "?x", "(f ?n (rem ?n 7)) <-\n"),
        "if": "(go ?n ?s ?r) <- (if (= ?n 0) (= ?r ?s) (go (- ?n 1) (+ ?s (rem ?n 7)) ?r))\n"
              "[?r | (go $N 0 ?r)]",
        "many clauses": loop(direct, before=others),
    })


def generators() -> Family:
    def count(goal: str, before: str = "") -> str:
        return (
            f"{before}(found ?k) <- {goal} & (= 0 (rem (+ ?x ?k) 1001))\n"
            "length [y | exists (?k) ?k <- [1,..,idiv $N 1000] & (found ?k)]"
        )

    items = "items = [1,..,1000]\n"
    rows = "".join(f"(item {i}) <-\n" for i in range(1, 1001))
    return Family("logic generators", {
        "a range": count("?x <- [1,..,1000]"),
        "a list": count("?x <- items", "items = reverse [1,..,1000]\n"),
        "clauses": count("(upto 1 1000 ?x)", UPTO),
        "membership": count("(among ?x items)", items + MEMBER),
        "facts": count("(item ?x)", rows),
    })


def walks() -> Family:
    def walk(clauses: str) -> str:
        return (
            f"{TOKENS}{clauses}\n"
            "length [y | exists (?i ?l) ?i <- [1,..,idiv $N 5000] & (tokens 5000 ?l) & (run ?l)]"
        )

    plain = "(run [end]) <-\n(run [a:?r]) <- (run ?r)"
    return Family("logic walks", {
        "patterns": walk(plain),
        "equations": walk("(run ?l) <- (= ?l [end])\n(run ?l) <- (= ?l [a:?r]) & (run ?r)"),
        "a disequality": walk("(run [end]) <-\n(run [?x:?r]) <- (not (= ?x end)) & (run ?r)"),
        "a helper": walk("(next [a:?r] ?r) <-\n(run [end]) <-\n"
                         "(run ?l) <- (next ?l ?r) & (run ?r)"),
        "many clauses": walk(plain + "".join(f"\n(run [t{i}:?r]) <- (run ?r)" for i in range(20))),
    })


def closures() -> Family:
    """A table for each ?k keeps the graph small and the work in proportion to the size."""

    def closure(goals: str, before: str = facts("e", EDGES), edge: str = "(e {} {})") -> str:
        body = goals.format(*(edge.format(*ends) for ends in (("?x", "?z"), ("?z", "?y"))))
        return (
            f"{before}:table path\n(path ? ?x ?y) <- {edge.format('?x', '?y')}\n"
            f"(path ?k ?x ?y) <- {body}\n"
            "length [y | exists (?k) ?k <- [1,..,idiv $N 8192] & (path ?k ? ?)]"
        )

    left = "(path ?k ?x ?z) & {1}"
    triples = ",".join(f"[{a},to,{b}]" for a, b in EDGES)
    graph = f":use graphs\ng = graph-of [{triples}]\n"
    return Family("logic closures", {
        "left": closure(left),
        "left, edge first": closure("{1} & (path ?k ?x ?z)"),
        "right": closure("{0} & (path ?k ?z ?y)"),
        "right, edge last": closure("(path ?k ?z ?y) & {0}"),
        "strings": closure(left, facts("e", EDGES, '"node {}"')),
        "a helper": closure(left, facts("f", EDGES) + "(e ?a ?b) <- (f ?a ?b)\n"),
        "edge-in": closure(left, graph, "(edge-in {} to {} g)"),
    })


def joins() -> Family:
    def join(rules: str) -> str:
        return (
            f"{facts('e', EDGES)}:table far\n{rules}\n"
            "length [y | exists (?k) ?k <- [1,..,idiv $N 2048] & (far ?k ? ?)]"
        )

    spellings = {}
    for order in itertools.permutations(["(e ?a ?b)", "(e ?b ?c)", "(e ?c ?d)"]):
        goals = " & ".join(order)
        spellings[goals] = join(f"(far ? ?a ?d) <- {goals}")
    spellings["a helper"] = join(
        "(hop ?a ?d) <- (e ?a ?b) & (e ?c ?d) & (e ?b ?c)\n(far ? ?a ?d) <- (hop ?a ?d)"
    )
    return Family("logic joins", spellings)


def negations() -> Family:
    def count(test: str, before: str = "") -> str:
        return (
            f"{facts('e', EDGES)}{before}"
            f"(lone ?x) <- {test}\n"
            "length [y | exists (?n) ?n <- [1,..,$N] & (lone (rem ?n 121))]"
        )

    helper = "(source ?x) <- (e ?x ?)\n"
    nodes = "".join(f"(source {i}) <-\n" for i in range(120))
    return Family("logic negations", {
        "of a fact": count("(not (source ?x))", nodes),
        "with a wildcard": count("(not (e ?x ?))"),
        "of a rule": count("(not (source ?x))", helper),
        "of a table": count("(not (source ?x))", ":table source\n" + helper),
        "of holds": count("(not (holds (source ?x)))", helper),
        "an empty set": count("(nullp [?y | (e ?x ?y)])"),
    })


def families() -> Iterator[Family]:
    yield from (loops(), generators(), walks(), closures(), joins(), negations())
