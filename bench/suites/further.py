"""Programs of other kinds on the fused engine, beside compiled Haskell."""
from harness import Row
from twins import FURTHER, beside_compiled


def rows() -> list[Row]:
    return beside_compiled(FURTHER)
