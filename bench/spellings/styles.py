"""Small computations, each written in the styles that people use."""
from __future__ import annotations

from collections.abc import Iterator

from cliff_finder import Family


def loops() -> Family:
    item = "rem (* ?i 7) 11"
    step = f"(+ ?s ({item}))"
    return Family("loops", {
        "comprehension": f"sum [{item} | ?i <- [1,..,$N]]",
        "map, anonymous": f"sum (map (λ ?i ({item})) [1,..,$N])",
        "map, named": f"f ?i = {item}\nsum (map f [1,..,$N])",
        "map, local": f"sum (map ?f [1,..,$N]) where ?f ?i = {item}",
        "map, composed": "sum (map (B (C rem 11) (* 7)) [1,..,$N])",
        "two maps": "sum (map (λ ?i (rem ?i 11)) (map (* 7) [1,..,$N]))",
        "fold": f"lreduce! (λ (?s ?i) {step}) 0 [1,..,$N]",
        "iterate": f"sum (first $N (map (λ ?i ({item})) (iterate add1 1)))",
        "take-while": f"sum [{item} | ?i <- take-while (>= $N) [1,..]]",
        "zip-with": "sum (zip-with (λ (?i ?k) (rem (* ?i ?k) 11)) [1,..,$N] (iterate I 7))",
        "if": f"go ?i ?s = if (> ?i $N) ?s (go (+ ?i 1) {step})\ngo 1 0",
        "equations": f"go 0 ?s = ?s\ngo ?i ?s = go (- ?i 1) {step}\ngo $N 0",
        "case": f"go ?i ?s = case ?i 0 -> ?s | ? -> go (- ?i 1) {step} endcase\ngo $N 0",
        "local recursion": f"?go 1 0 whererec ?go ?i ?s = if (> ?i $N) ?s (?go (+ ?i 1) {step})",
        "Y": f"Y (λ (?go ?i ?s) (if (> ?i $N) ?s (?go (+ ?i 1) {step}))) 1 0",
        "mutual recursion": f"go ?i ?s = if (> ?i $N) ?s (on ?i {step})\n"
                            "on ?i ?s = go (+ ?i 1) ?s\ngo 1 0",
        "own list functions": "upto ?a ?b = if (> ?a ?b) [] [?a : upto (+ ?a 1) ?b]\n"
                              "each ? [] = []\neach ?f [?x:?xs] = [?f ?x : each ?f ?xs]\n"
                              "total ?s [] = ?s\ntotal ?s [?x:?xs] = total (+ ?s ?x) ?xs\n"
                              f"total 0 (each (λ ?i ({item})) (upto 1 $N))",
    })


def filters() -> Family:
    test = "zerop (rem ?i 3)"
    return Family("filters", {
        "comprehension": f"length [?i | ?i <- [1,..,$N]; {test}]",
        "filter": f"length (filter (λ ?i ({test})) [1,..,$N])",
        "=": "length [?i | ?i <- [1,..,$N]; = (rem ?i 3) 0]",
        "pattern": "length [1 | 0 <- map (C rem 3) [1,..,$N]]",
        "fmap": f"length (fmap (λ ?i (if ({test}) [?i] [])) [1,..,$N])",
        "append-list": f"length (append-list [if ({test}) [?i] [] | ?i <- [1,..,$N]])",
        "sum": f"sum [if ({test}) 1 0 | ?i <- [1,..,$N]]",
    })


def trees() -> Family:
    def program(size: str, leaf: str = "leaf", node: str = "node ?l ?r") -> str:
        return (f"grow 0 = {leaf}\n"
                f"grow ?d = {node} where ?l = grow (- ?d 1) & ?r = grow (idiv ?d 2)\n{size}\n"
                "sum [size (grow (+ 30 (rem ?i 2))) | ?i <- [1,..,idiv $N 1024]]")

    both = "+ (size ?l) (size ?r)"
    return Family("trees", {
        "equations": program(f"size leaf = 1\nsize (node ?l ?r) = {both}"),
        "case": program(f"size ?t = case ?t leaf -> 1 | node ?l ?r -> {both} endcase"),
        "where": program(f"size ?t = if (= ?t leaf) 1 ({both}) where node ?l ?r = ?t"),
        "λ pattern": program(f"size ?t = if (atomp ?t) 1 ((λ ((node ?l ?r)) ({both})) ?t)"),
        "arg": program("size ?t = if (atomp ?t) 1 (+ (size (arg 1 ?t)) (size (arg 2 ?t)))"),
        "pairs": program("size ?t = if (nullp ?t) 1 (+ (size (hd ?t)) (size (tl ?t)))",
                         "[]", "[?l:?r]"),
        "tagged lists": program(f'size ["leaf"] = 1\nsize ["node",?l,?r] = {both}',
                                '["leaf"]', '["node",?l,?r]'),
        "fold": program("fold ? ?z leaf = ?z\n"
                        "fold ?f ?z (node ?l ?r) = ?f (fold ?f ?z ?l) (fold ?f ?z ?r)\n"
                        "size = fold + 1"),
        "accumulator": program("count leaf ?n = + ?n 1\n"
                               "count (node ?l ?r) ?n = count ?l (count ?r ?n)\n"
                               "size ?t = count ?t 0"),
        "functions as data": program("size ?t = ?t 1 (λ (?l ?r) (" + both + "))",
                                     "λ (?a ?) ?a", "(λ (? ?b) (?b ?l ?r))"),
    })


def states() -> Family:
    """A machine of three states, with each kind of data for a state."""
    spellings = {}
    for kind, (a, b, c) in {
        "symbols": ("red", "amber", "green"),
        "integers": ("1", "2", "3"),
        "strings": ('"red"', '"amber"', '"green"'),
        "constructions": ("(light 1)", "(light 2)", "(light 3)"),
    }.items():
        loop = ("go 0 ?s ?n = seq ?s ?n\n"
                "go ?i ?s ?n = go (- ?i 1) (next ?s) (+ ?n (worth ?s ?i))\n"
                f"go $N {a} 0")
        for style, functions in {
            "equations": f"next {a} = {b}\nnext {b} = {c}\nnext {c} = {a}\n"
                         f"worth {c} ?i = rem ?i 7\nworth ? ? = 1",
            "case": f"next ?s = case ?s {a} -> {b} | {b} -> {c} | ? -> {a} endcase\n"
                    f"worth ?s ?i = case ?s {c} -> rem ?i 7 | ? -> 1 endcase",
            "=": f"next ?s = if (= ?s {a}) {b} (if (= ?s {b}) {c} {a})\n"
                 f"worth ?s ?i = if (= ?s {c}) (rem ?i 7) 1",
        }.items():
            spellings[f"{kind}, {style}"] = f"{functions}\n{loop}"
    return Family("states", spellings)


def pairs() -> Family:
    """A function that gives two results."""
    def program(make: str, use: str) -> str:
        return (f"divide ?i = {make} where ?q = idiv ?i 7 & ?r = rem ?i 7\n"
                f"use ?p = {use}\nsum [use (divide ?i) | ?i <- [1,..,$N]]")

    return Family("pairs", {
        "case": program("[?q:?r]", "case ?p [?q:?r] -> + ?q ?r endcase"),
        "where": program("[?q:?r]", "+ ?q ?r where [?q:?r] = ?p"),
        "hd and tl": program("[?q:?r]", "+ (hd ?p) (tl ?p)"),
        "list": program("[?q,?r]", "+ ?q ?r where [?q,?r] = ?p"),
        "nth": program("[?q,?r]", "+ (nth 1 ?p) (nth 2 ?p)"),
        "sum": program("[?q,?r]", "sum ?p"),
        "construction": program("both ?q ?r", "+ ?q ?r where both ?q ?r = ?p"),
        "arg": program("both ?q ?r", "+ (arg 1 ?p) (arg 2 ?p)"),
        "continuation": program("(λ ?k (?k ?q ?r))", "?p +"),
    })


def lookups() -> Family:
    """A search of a table of sixteen, with each kind of key."""
    spellings = {}
    for kind, key in {"integers": "{}", "symbols": "k{}", "strings": '"k{}"'}.items():
        keys = [key.format(i) for i in range(16)]
        table = ",".join(f"[{each}:{i}]" for i, each in enumerate(keys))
        for style, find in {
            "assq": "find ?k = tl (assq ?k table)",
            "recursion": "at ?k [[?j:?v]:?t] = if (= ?k ?j) ?v (at ?k ?t)\nfind ?k = at ?k table",
            "comprehension": "find ?k = hd [?v | [?j:?v] <- table; = ?k ?j]",
            "drop-while": "find ?k = tl (hd (drop-while (λ ?e (not (= ?k (hd ?e)))) table))",
        }.items():
            spellings[f"{kind}, {style}"] = (
                f"table = [{table}]\nkeys = [{','.join(keys)}]\n{find}\n"
                "sum [find ?k | ? <- [1,..,idiv $N 16]; ?k <- keys]"
            )
    return Family("lookups", spellings)


def families() -> Iterator[Family]:
    yield from (loops(), filters(), trees(), states(), pairs(), lookups())
