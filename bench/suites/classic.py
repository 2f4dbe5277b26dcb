"""The classic programs on the fused engine, beside compiled Haskell."""
from harness import Row
from twins import CLASSIC, compiled, ours


def rows() -> list[Row]:
    return [Row(name, ours(name, "fused"), {"ghc -O2": compiled(name)}) for name in CLASSIC]
