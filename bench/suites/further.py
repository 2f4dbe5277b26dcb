"""Programs of other kinds on the fused engine, beside compiled Haskell."""
from harness import Row
from twins import FURTHER, compiled, ours


def rows() -> list[Row]:
    return [Row(name, ours(name, "fused"), {"ghc -O2": compiled(name)}) for name in FURTHER]
