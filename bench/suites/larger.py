"""Programs of a page or so on the fused engine, beside compiled Haskell."""
from harness import Row
from twins import LARGER, beside_compiled


def rows() -> list[Row]:
    return beside_compiled(LARGER)
