"""The classic programs on the plain engine, beside interpreted Haskell."""
from harness import Row
from twins import CLASSIC, interpreted, ours


def rows() -> list[Row]:
    return [Row(name, ours(name, "plain"), {"runghc": interpreted(name)}) for name in CLASSIC]
