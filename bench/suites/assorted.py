"""Programs of many styles on the fused engine, beside compiled Haskell."""
from harness import Row
from twins import ASSORTED, beside_compiled


def rows() -> list[Row]:
    return beside_compiled(ASSORTED)
