"""Writes the page, its gallery and the licences beside the engine.

usage: assemble.py SITE DEBIAN-SOURCES EMSCRIPTEN
"""
from __future__ import annotations

import base64
import hashlib
import json
import re
import shutil
import sys
import tomllib
from pathlib import Path

HERE = Path(__file__).resolve().parent
ROOT = HERE.parent
SYNTAXES = {".lnf": "lnf", ".lam": "lambda", ".blc": "blc", ".lazy": "lazy-k"}
# Keys that are pressed in a replay's frame do not reach the page around it.
ESCAPE_SCRIPT = 'addEventListener("keyup", e => e.key === "Escape" && parent.postMessage("", "*"))'


def gallery() -> list[dict[str, str]]:
    examples = []
    for group, members in tomllib.loads((HERE / "gallery.toml").read_text("utf-8")).items():
        for member in members:
            path = ROOT / member.pop("file")
            # The results that an example states for the tests appear beside it here.
            program = re.sub(r"^.*;;>.*\n", "", path.read_text("utf-8"), flags=re.M)
            defaults = {"syntax": SYNTAXES[path.suffix], "input": "", "entry": ""}
            examples.append({**defaults, **member, "group": group, "program": program})
    return examples


def replay_scripts() -> str:
    """The only scripts that may run in the frame of a replay, as a security policy names them."""
    scripts = [(ROOT / "shell/watch/replay.js").read_text("utf-8"), ESCAPE_SCRIPT]
    digests = (base64.b64encode(hashlib.sha256(script.encode()).digest()) for script in scripts)
    return " ".join(f"'sha256-{digest.decode()}'" for digest in digests)


def licences(sources: Path, emscripten: Path) -> str:
    texts = {
        "lnf": ROOT / "LICENSE",
        "Abseil": sources / "libabsl-dev/LICENSE",
        "GMP": sources / "libgmp-dev/COPYING.LESSERv3",
        "GMP, continued": sources / "libgmp-dev/COPYINGv3",
        "RE2": sources / "libre2-dev/LICENSE",
        "utf8proc": sources / "libutf8proc-dev/LICENSE.md",
        "zlib": Path("/usr/share/doc/zlib1g-dev/copyright"),
        "RapidJSON": Path("/usr/share/doc/rapidjson-dev/copyright"),
        "Emscripten": emscripten / "LICENSE",
        "musl": emscripten / "system/lib/libc/musl/COPYRIGHT",
        "libc++": emscripten / "system/lib/libcxx/LICENSE.TXT",
    }
    return "\n".join(f"==== {name} ====\n\n{path.read_text('utf-8')}"
                     for name, path in texts.items() if path.exists())


def main(site: Path, sources: Path, emscripten: Path) -> None:
    shutil.copytree(HERE / "page", site, dirs_exist_ok=True, ignore=shutil.ignore_patterns("*.ts"))
    index = (site / "index.html").read_text("utf-8")
    (site / "index.html").write_text(index.replace("{{replay scripts}}", replay_scripts()), "utf-8")
    constants = {"GALLERY": gallery(), "ESCAPE_SCRIPT": ESCAPE_SCRIPT}
    exports = (f"export const {name} = {json.dumps(value)};\n" for name, value in constants.items())
    (site / "assembled.js").write_text("".join(exports))
    (site / "licences.txt").write_text(licences(sources, emscripten), "utf-8-sig")


if __name__ == "__main__":
    main(*map(Path, sys.argv[1:]))
