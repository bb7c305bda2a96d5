"""The other people's crates that a release is built from."""

import json
import re
import subprocess
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]

# The sources and the licences of a release serve all of these.
TARGETS = [
    "x86_64-unknown-linux-gnu",
    "aarch64-unknown-linux-gnu",
    "x86_64-apple-darwin",
    "aarch64-apple-darwin",
    "x86_64-pc-windows-gnu",
    "x86_64-pc-windows-msvc",
]


@dataclass(frozen=True)
class Crate:
    """One version of a crate, whose files are in `folder`. It is compiled with some of the `features`."""

    name: str
    version: str
    licence: str
    authors: list[str]
    repository: str | None
    folder: Path
    features: set[str]


def cargo(*arguments: str, within: Path = ROOT) -> str:
    """Run Cargo, and give what it printed."""
    done = subprocess.run(
        ["cargo", *arguments], cwd=within, check=True, stdout=subprocess.PIPE, encoding="utf-8"
    )
    return done.stdout


def version() -> str:
    """Give pfgraph's own version."""
    packages = json.loads(cargo("metadata", "--no-deps", "--format-version", "1"))["packages"]
    return str(next(package["version"] for package in packages if package["name"] == "pfgraph"))


def needed_by(package: str) -> list[Crate]:
    """Give the crates of a registry that one of our packages compiles, on any of the systems."""
    targets = [f"--target={target}" for target in TARGETS]
    form = ["--edges=normal,build", "--prefix=none", "--format={p} [{f}]"]
    tree = cargo("tree", "--locked", "--all-features", "--package", package, *form, *targets)
    compiled: dict[tuple[str, str], set[str]] = {}
    for name, release, features in re.findall(r"^(\S+) v(\S+) .*\[(.*)\]", tree, re.MULTILINE):
        compiled.setdefault((name, release), set()).update(features.split(","))
    known = json.loads(cargo("metadata", "--locked", "--all-features", "--format-version", "1"))["packages"]
    return [
        Crate(
            name=own["name"],
            version=own["version"],
            licence=own["license"] or "",
            authors=own["authors"],
            repository=own["repository"],
            folder=Path(own["manifest_path"]).parent,
            features=compiled[own["name"], own["version"]],
        )
        for own in known
        if own["source"] and (own["name"], own["version"]) in compiled
    ]
