"""The program behind tools/bench."""
from __future__ import annotations

import argparse
import importlib
import re
import sys
from pathlib import Path

import cliff_finder
import harness


def main() -> int:
    parser = argparse.ArgumentParser(
        prog="tools/bench", description="Runs programs beside their peers, and checks each result."
    )
    parser.add_argument("filter", nargs="?", default="", help="a regular expression for SUITE/ROW")
    parser.add_argument("--cliffs", action="store_true", help="compare the spellings instead")
    parser.add_argument("--list", action="store_true", help="name the rows and run nothing")
    parser.add_argument("--repeats", type=int, default=5, help="runs of a short row (default 5)")
    parser.add_argument("--lnf", default=harness.ROOT / "bazel-bin" / "lnf", help="the binary")
    options = parser.parse_args()

    harness.SCRATCH.mkdir(exist_ok=True)
    lnf = str(Path(options.lnf).resolve())
    right, found = True, False
    folder = "spellings" if options.cliffs else "suites"
    for path in sorted((Path(__file__).parent / folder).glob("*.py")):
        suite = importlib.import_module(f"{folder}.{path.stem}")
        every = suite.families() if options.cliffs else suite.rows()
        rows = [row for row in every if re.search(options.filter, f"{path.stem}/{row.name}")]
        found = found or bool(rows)
        if options.list:
            print("".join(f"{path.stem}/{row.name}\n" for row in rows), end="")
        elif rows and options.cliffs:
            right &= cliff_finder.report(path.stem, rows, lnf, options.repeats)
        elif rows:
            right &= harness.report(path.stem, rows, lnf, options.repeats)
    if not found:
        parser.error("no row matches the filter; --list names them")
    return 0 if right else 1


if __name__ == "__main__":
    sys.exit(main())
