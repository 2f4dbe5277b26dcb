"""Small programs that each strain one part of a compiler, beside compiled Haskell."""
from harness import Row
from twins import CLIFFS, beside_compiled


def rows() -> list[Row]:
    return beside_compiled(CLIFFS)
