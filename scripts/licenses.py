"""Writes the licences of Z3 and of the crates that the program is built from into a folder."""

import json
import subprocess
import sys
from pathlib import Path


def cargo(*arguments: str) -> str:
    return subprocess.run(["cargo", *arguments, "--locked"], check=True, stdout=subprocess.PIPE, text=True).stdout


def main(folder: Path) -> None:
    host = subprocess.run(["rustc", "--print", "host-tuple"], check=True, stdout=subprocess.PIPE, text=True).stdout
    # Z3's wheel has no licence file. The crate behind the `vendored` feature has Z3's own.
    metadata = cargo("metadata", "--format-version", "1", "--features", "vendored", "--filter-platform", host.strip())
    sources = {
        f"{package['name']} v{package['version']}": (Path(package["manifest_path"]).parent, package["license"])
        for package in json.loads(metadata)["packages"]
        if package["source"]
    }
    z3 = next(source for name, (source, _) in sources.items() if name.startswith("z3-src "))
    (folder / "LICENSE-Z3").write_bytes((z3 / "z3" / "LICENSE.txt").read_bytes())

    linked = cargo("tree", "--edges", "normal,no-proc-macro", "--prefix", "none").splitlines()
    with (folder / "LICENSE-THIRD-PARTY").open("wb") as notices:
        for name in sorted({line.split(" (")[0] for line in linked} & sources.keys()):
            source, terms = sources[name]
            notices.write(f"==> {name}: {terms} <==\n\n".encode())
            for text in sorted(source.glob("[Ll][Ii][Cc][Ee][Nn]*")):
                if text.is_file():
                    notices.write(text.read_bytes() + b"\n")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
