"""Build the parts of a release for this system into dist/. `.ci/dist` runs it."""

import argparse
import os
import shutil
import subprocess
import sys
import tempfile
import zipfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

import dependencies
import licences
import r_package
from dependencies import ROOT

DIST = ROOT / "dist"
PYTHON_PACKAGE = ROOT / "crates/python"

# Zig links against glibc 2.17, so that what is built on a new Linux also runs on an old one.
PORTABLE = ["--zig", "--compatibility", "manylinux2014"] if sys.platform == "linux" else []


def host() -> str:
    """Give the name that Rust has for this system."""
    return dependencies.cargo("--version", "--verbose").split("host: ")[1].split()[0]


def maturin(*arguments: str, within: Path) -> None:
    """Run the maturin that stands beside this Python, where it also finds Zig."""
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    command = [sys.executable, "-m", "maturin", *arguments]
    subprocess.run(command, cwd=within, check=True, env={**os.environ, "PATH": path})


@contextmanager
def python_licences() -> Iterator[None]:
    """Put the third-party licences where pyproject.toml looks for them, for a while."""
    path = PYTHON_PACKAGE / licences.FILE_NAME
    path.write_text(licences.text(dependencies.needed_by("pfgraph-python")), "utf-8")
    try:
        yield
    finally:
        path.unlink()


def wheel(work: Path) -> Path:
    """Build one wheel for every Python from 3.10."""
    with python_licences():
        maturin(
            "build", "--release", "--locked", "--strip", *PORTABLE, "--out", str(work), within=PYTHON_PACKAGE
        )
    return next(work.glob("*.whl"))


def sdist(work: Path) -> Path:
    """Build Python's source distribution."""
    with python_licences():
        maturin("sdist", "--out", str(work), within=PYTHON_PACKAGE)
    return next(work.glob("*.tar.gz"))


def command(work: Path) -> Path:
    """Build an archive of the command, with its licences."""
    # maturin links it as portably as the wheel, and checks that. It can only put it in a wheel of its own.
    flags = ["--release", "--locked", "--strip", "--bindings", "bin", *PORTABLE]
    maturin("build", *flags, "--out", str(work), within=ROOT / "crates/pfgraph")
    folder = work / f"pfgraph-{dependencies.version()}-{host()}"
    folder.mkdir()
    with zipfile.ZipFile(next(work.glob("*.whl"))) as wrapper:
        [name] = [name for name in wrapper.namelist() if "/scripts/pfgraph" in name]
        program = folder / Path(name).name
        program.write_bytes(wrapper.read(name))
    program.chmod(0o755)
    for name in ["README.md", "LICENSE-MIT", "LICENSE-APACHE"]:
        shutil.copy(ROOT / name, folder)
    shutil.copytree(ROOT / "docs", folder / "docs")
    (folder / licences.FILE_NAME).write_text(licences.text(dependencies.needed_by("pfgraph")), "utf-8")
    return Path(shutil.make_archive(str(folder), "zip" if os.name == "nt" else "gztar", work, folder.name))


def r_binary(work: Path) -> Path:
    """Build R's binary package from the source package in dist/, which is made if it is not there."""
    source = DIST / f"pfgraph_{dependencies.version()}.tar.gz"
    if not source.exists():
        build("r-source")
    library = work / "library"
    library.mkdir()
    r_package.run_r("INSTALL", "--build", "--strip", f"--library={library}", str(source), within=work)
    return next(work.glob("pfgraph_*"))


PARTS: dict[str, Callable[[Path], Path]] = {
    "wheel": wheel,
    "sdist": sdist,
    "command": command,
    "r-source": r_package.source,
    "r-binary": r_binary,
}


def build(part: str) -> None:
    """Build one part, which reaches dist/ only when it is whole."""
    with tempfile.TemporaryDirectory() as work:
        made = Path(shutil.copy(PARTS[part](Path(work)), DIST))
    print(f"Built dist/{made.name} ({made.stat().st_size / 1e6:.1f} MB).", flush=True)


def main() -> None:
    """Build the parts that the command line names, or all of them."""
    parser = argparse.ArgumentParser(prog=".ci/dist", description="Build a release into dist/.")
    parser.add_argument("parts", nargs="*", help=f"any of {', '.join(PARTS)} (default: all)")
    wanted = parser.parse_args().parts or list(PARTS)
    if unknown := set(wanted) - set(PARTS):
        parser.error(f"there is no part {', '.join(sorted(unknown))}: name any of {', '.join(PARTS)}")
    DIST.mkdir(exist_ok=True)
    for part in PARTS:
        if part in wanted:
            build(part)


if __name__ == "__main__":
    main()
