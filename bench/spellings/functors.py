"""Each built-in function in an inner loop, called in several ways."""
from __future__ import annotations

from collections.abc import Iterator

from cliff_finder import Family

DATA = """xs = [3,1,4,1,5,9,2,6,5,3,5,8,9,7,9,3]
words = map show xs
"""
LIST, WORD, TERM = "[?i:xs]", '(if (odd ?i) "12" "345")', "(point ?i 2)"

# For each way to turn a result into a number: the functions, and their arguments in terms of ?i.
CALLS = {
    "{}": [
        ("+ - * idiv rem mod gcd max min", ["?i", "12"]),
        ("exp", ["(rem ?i 9)", "3"]),
        ("add1 sub1 minus abs", ["?i"]),
        ("floor ceiling round", ["(* ?i 0.3)"]),
        ("hd last length sum maximum", [LIST]),
        ("nth", ["9", LIST]),
        ("reduce", ["+", LIST]),
        ("rreduce lreduce lreduce!", ["+", "0", LIST]),
        ("num-args arity", [TERM]),
        ("arg", ["1", TERM]),
        ("parse-number", [WORD]),
        ("seq K", ["?i", "?i"]),
        ("if", ["(odd ?i)", "?i", "1"]),
        ("prim-rec", ["zerop", "+", "sub1", "?i", "9"]),
    ],
    "floor ({})": [
        ("float sqrt log sin cos atan", ["?i"]),
        ("div", ["?i", "7.0"]),
    ],
    "if ({}) 1 0": [
        ("== < > <= >= = e<", ["(rem ?i 9)", "4"]),
        ("= e<", [TERM, "(point 7 2)"]),
        ("= e<", [WORD, '"12"']),
        ("zerop even numberp integerp stringp booleanp nullp pairp", ["(rem ?i 9)"]),
        ("atomp combinationp constructionp functionp unknownp", [TERM]),
        ("and or", ["(odd ?i)", "(> ?i 9)"]),
        ("member", ["(rem ?i 9)", "xs"]),
    ],
    "length ({})": [
        ("tl reverse sort mkset", [LIST]),
        ("drop first", ["9", LIST]),
        ("filter drop-while take-while", ["odd", LIST]),
        ("map sort-by", ["minus", LIST]),
        ("flatmap fmap", ["(C cons [])", LIST]),
        ("append interleave zip difference intersect", [LIST, "xs"]),
        ("zip-with", ["+", LIST, "xs"]),
        ("accumulate", ["+", "0", LIST]),
        ("chars", [WORD]),
        ("split", ['"2"', WORD]),
    ],
    "if (stringp ({})) 1 0": [
        ("show", ["?i"]),
        ("join", [WORD, "words"]),
    ],
}


def spellings(function: str, arguments: list[str], measure: str) -> dict[str, str]:
    def item(callee: str) -> str:
        return measure.format(" ".join([callee, *arguments]))

    names = " ".join(f"?x{i}" for i in range(len(arguments)))
    return {label: DATA + program for label, program in {
        "comprehension": f"sum [{item(function)} | ?i <- [1,..,$N]]",
        "recursion": f"go 0 ?s = ?s\ngo ?i ?s = go (- ?i 1) (+ ?s ({item(function)}))\ngo $N 0",
        "wrapped": f"f {names} = {function} {names}\nsum [{item('f')} | ?i <- [1,..,$N]]",
        "renamed": f"f = ({function})\nsum [{item('f')} | ?i <- [1,..,$N]]",
        "passed": f"run ?f ?n = sum [{item('?f')} | ?i <- [1,..,?n]]\nrun ({function}) $N",
    }.items()}


def families() -> Iterator[Family]:
    for measure, calls in CALLS.items():
        for functions, arguments in calls:
            for function in functions.split():
                name = " ".join([function, *arguments])
                yield Family(name, spellings(function, arguments, measure))
