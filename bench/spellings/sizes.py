"""The same amount of work in shapes of growing size, to cross each bound that the fuser has."""
from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator

from cliff_finder import Family

SMALL = [*range(1, 10), 12, 15, 16, 17, 24, 32, 48, 64]
LARGE = [4, 8, 16, 32, 64, 128, 256, 512, 1024]


def family(name: str, sizes: Iterable[int], program: Callable[[int], str]) -> Family:
    # The shapes compute different numbers, of which only the sign is shown.
    def spelling(size: int) -> str:
        *definitions, last = program(size).split("\n")
        return "\n".join([*definitions, f"> ({last}) -1"])

    return Family(name, {str(size): spelling(size) for size in sizes})


def each(count: int, form: str, separator: str = " ") -> str:
    return separator.join(form.format(i) for i in range(count))


def nested(count: int, form: str, last: str) -> str:
    return each(count, f"({form} ", "") + last + ")" * count


def mixed(count: int) -> str:
    """Work that grows with the count, on as many variables."""
    return nested(count, "+ (rem ?x{0} 7)", "0")


def rounds(size: int, item: str) -> str:
    return f"sum [{item} | ?i <- [1,..,idiv $N {size}]]"


def generators(depth: int) -> str:
    inner = "".join(f"; ?x{i} <- [1,..,4]" for i in range(depth))
    return f"sum [rem (+ ?i ?x{depth - 1}) 7 | ?i <- [0,..,idiv $N {4 ** depth}]{inner}]"


def equations(count: int) -> str:
    return each(count, "f {0} = {0}", "\n") + "\n" + rounds(1, f"f (rem (* ?i 7) {count})")


def constructors(count: int) -> str:
    return (each(count, "f (c{0} ?x) = + ?x {0}", "\n")
            + f"\nall = [{each(count, 'c{0} 1', ',')}]\n"
            f"sum [f ?c | ? <- [1,..,idiv $N {count}]; ?c <- all]")


def functions(count: int) -> str:
    chain = "".join(f"f{i} ?x = f{i + 1} (rem (+ ?x {i}) 1009)\n" for i in range(count))
    return f"{chain}f{count} ?x = ?x\n" + rounds(count, "f0 ?i")


def families() -> Iterator[Family]:
    yield family("turns of the inner loop", [*LARGE, 1 << 12, 1 << 16],
                 lambda n: f"sum [rem (+ ?a ?b) 7 | ?a <- [0,..,idiv $N {n}]; ?b <- [1,..,{n}]]")
    yield family("generators", range(1, 10), generators)
    yield family("stages of a pipeline", SMALL,
                 lambda n: "sum " + nested(n, "map (λ ?x (rem (+ ?x {0}) 1009))",
                                           f"[1,..,idiv $N {n}]"))
    yield family("arguments", SMALL,
                 lambda n: f"f {each(n, '?x{0}')} = {mixed(n)}\n"
                           + rounds(n, "f " + each(n, "(+ ?i {0})")))
    yield family("arguments of an unknown function", SMALL,
                 lambda n: f"fs = [λ ({each(n, '?x{0}')}) {mixed(n)} : fs]\n"
                           f"sum (zip-with (λ (?f ?i) (?f {each(n, '(+ ?i {0})')})) "
                           f"fs [1,..,idiv $N {n}])")
    yield family("local names", SMALL,
                 lambda n: f"f ?i = + {mixed(n)} ?x0 where {each(n, '?x{0} = + ?i {0}', ' & ')}\n"
                           + rounds(n, "f ?i"))
    yield family("fields", SMALL,
                 lambda n: f"f (rec {each(n, '?x{0}')}) = {mixed(n)}\n"
                           f"all = [rec {each(n, '(+ ?i {0})')} | ?i <- [1,..,16]]\n"
                           f"sum [f ?r | ? <- [1,..,idiv $N {16 * n}]; ?r <- all]")
    yield family("terms of a body", LARGE,
                 lambda n: f"f ?i = {nested(n, '+ (rem (+ ?i {0}) 7)', '0')}\n" + rounds(n, "f ?i"))
    yield family("equations on integers", LARGE, equations)
    yield family("equations on constructors", LARGE, constructors)
    yield family("functions", LARGE, functions)
    yield family("depth of recursion", [*LARGE, 1 << 12, 1 << 14, 1 << 16],
                 lambda n: "f 0 ?i = ?i\nf ?n ?i = rem (+ ?n (f (- ?n 1) ?i)) 1009\n"
                           + rounds(n, f"f {n} ?i"))
