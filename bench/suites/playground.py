"""Functional programs on the playground's engine under Node, beside the native plain engine."""
import functools
import subprocess

from harness import PROGRAMS, ROOT, SCRATCH, Row, Run
from twins import CLASSIC, FURTHER, RESULTS, ours

SITE = SCRATCH / "site"


@functools.cache
def build() -> None:
    subprocess.run([ROOT / "tools" / "build-playground", SITE], check=True)
    link = '. tools/common.sh; . tools/emscripten.sh; ln -sf "$(emscripten_node)" "$0"'
    subprocess.run(["bash", "-c", link, SCRATCH / "node"], cwd=ROOT, check=True)


def under_node(name: str) -> Run:
    # The engine sees only the working folder.
    node = ["env", f"--chdir={PROGRAMS}", str(SCRATCH / "node")]
    command = ROOT / "playground/tests/command.js"
    return Run([*node, command, SITE, f"{name}.lnf"], RESULTS[name], build)


def rows() -> list[Row]:
    names = CLASSIC | FURTHER
    return [Row(name, under_node(name), {"native": ours(name, "plain")}) for name in names]
