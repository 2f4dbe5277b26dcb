"""The classic programs on the fused engine, beside compiled Haskell."""
from harness import Row
from twins import CLASSIC, beside_compiled


def rows() -> list[Row]:
    return beside_compiled(CLASSIC)
