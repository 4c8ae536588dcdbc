"""Writes the licences of all that a package is built from."""

from __future__ import annotations

import json
import subprocess
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
NOTICES = "LICENSE-THIRD-PARTY"


def cargo(*arguments: str) -> str:
    command = ["cargo", *arguments, "--locked"]
    return subprocess.run(command, cwd=ROOT, check=True, stdout=subprocess.PIPE, encoding="utf-8").stdout


def texts(folder: Path) -> bytes:
    found = sorted(folder.glob("[Ll][Ii][Cc][Ee][Nn]*"))
    return b"".join(text.read_bytes() + b"\n" for text in found if text.is_file())


def write(folder: Path, target: str, runtime: list[str]) -> None:
    """For Z3, the files of its C++ `runtime`, and the crates in the program."""
    # Z3's wheel has no licence file. The crate behind the `vendored` feature has Z3's own.
    metadata = cargo("metadata", "--format-version", "1", "--features", "vendored", "--filter-platform", target)
    crates = {f"{it['name']} v{it['version']}": it for it in json.loads(metadata)["packages"] if it["source"]}
    sources = {name: Path(crate["manifest_path"]).parent for name, crate in crates.items()}
    z3 = next(source for name, source in sources.items() if name.startswith("z3-src "))
    (folder / "LICENSE-Z3").write_bytes((z3 / "z3" / "LICENSE.txt").read_bytes())

    linked = cargo("tree", "--edges", "normal,no-proc-macro", "--prefix", "none", "--target", target)
    with (folder / NOTICES).open("wb") as notices:
        for name in sorted({line.split(" (")[0] for line in linked.splitlines()} & crates.keys()):
            notices.write(f"==> {name}: {crates[name]['license']} <==\n\n".encode())
            notices.write(texts(sources[name]))
        if runtime:
            notices.write(f"==> {', '.join(runtime)} <==\n\n".encode())
            notices.write(b"The Microsoft Visual C++ runtime, as Z3's makers distribute it with Z3.\n")


def write_for_node(modules: list[Path], folder: Path) -> None:
    notices = (f"==> {module.name} <==\n\n".encode() + texts(module) for module in modules)
    (folder / NOTICES).write_bytes(b"".join(notices))
