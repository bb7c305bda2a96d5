"""The R source package, which holds every crate that it needs and so installs offline."""

import json
import re
import shutil
import subprocess
import tarfile
from pathlib import Path

import dependencies
import licences

# No build reads these folders of a crate, unless its code includes a file from one.
UNBUILT = [
    "tests",
    "benches",
    "examples",
    "fuzz",
    "data",
    "testdata",
    "test-data",
    "test_data",
    "doc",
    "docs",
    ".github",
]

COPYRIGHT = "Copyright: The bundled Rust crates are those of their authors, whom the file COPYRIGHTS lists.\n"


def run_r(*arguments: str, within: Path) -> None:
    """Run one of R's commands, such as `build`."""
    subprocess.run(["R", "CMD", *arguments], cwd=within, check=True)


def _prune_windows(folder: Path, crate: dependencies.Crate) -> None:
    """Leave out the parts of the interface to Windows that nothing calls, which are half of all the bytes."""
    # A module such as Win32/UI/Shell is compiled only under the feature Win32_UI_Shell.
    top = folder / "src/Windows"
    for module in sorted(path.parent for path in top.glob("*/**/mod.rs")):
        if "_".join(module.relative_to(top).parts) not in crate.features:
            shutil.rmtree(module, ignore_errors=True)
    # tools/build.sh has winapi take these from the compiler.
    if crate.name == "winapi-x86_64-pc-windows-gnu":
        shutil.rmtree(folder / "lib")


def _prune(folder: Path, crate: dependencies.Crate | None) -> None:
    """Leave of a vendored crate what a build reads. If it is no `crate` that is compiled, that is its manifest."""
    if crate:
        _prune_windows(folder, crate)
        code = "".join(path.read_text("utf-8", errors="replace") for path in folder.glob("src/**/*.rs"))
        for name in UNBUILT:
            if not re.search(rf"(include\w*!|path =)[^;]*\b{re.escape(name)}/", code):
                shutil.rmtree(folder / name, ignore_errors=True)
    else:
        for path in list(folder.iterdir()):
            if path.is_dir():
                shutil.rmtree(path)
            elif path.name not in ("Cargo.toml", ".cargo-checksum.json"):
                path.unlink()
        (folder / "src").mkdir()
        (folder / "src/lib.rs").touch()
    checksums = folder / ".cargo-checksum.json"
    checksums.write_text(json.dumps({"files": {}, "package": json.loads(checksums.read_text())["package"]}))


def _anonymous(entry: tarfile.TarInfo) -> tarfile.TarInfo:
    entry.uid = entry.gid = 0
    entry.uname = entry.gname = ""
    return entry


def source(work: Path) -> Path:
    """Make the source package in an empty folder, and give its path."""
    # This follows the links to our other crates, and leaves out what .Rbuildignore names.
    run_r("build", str(dependencies.ROOT / "crates/r"), within=work)
    [archive] = work.glob("pfgraph_*.tar.gz")
    shutil.unpack_archive(archive, work)
    package = work / "pfgraph"

    # Cargo vendors from a workspace, which the package only makes as it is installed.
    scratch = work / "scratch"
    shutil.copytree(package, scratch)
    subprocess.run(["sh", "../tools/workspace.sh"], cwd=scratch / "src", check=True)
    workspace = scratch / "src/workspace"
    dependencies.cargo("vendor", "--quiet", "--versioned-dirs", "--respect-source-config", within=workspace)
    needed = dependencies.needed_by("pfgraph-r")
    compiled = {f"{crate.name}-{crate.version}": crate for crate in needed}
    for folder in (workspace / "vendor").iterdir():
        _prune(folder, compiled.get(folder.name))
    with tarfile.open(
        package / "src/workspace/vendor.tar.xz", "w:xz", format=tarfile.GNU_FORMAT, preset=9
    ) as vendored:
        vendored.add(workspace / "vendor", "vendor", filter=_anonymous)
    shutil.copy(workspace / "Cargo.lock", package / "src/workspace")

    (package / "inst").mkdir(exist_ok=True)
    (package / "inst/COPYRIGHTS").write_text(licences.text(needed), "utf-8")
    with (package / "DESCRIPTION").open("a", encoding="utf-8") as description:
        description.write(COPYRIGHT)
    run_r("build", "pfgraph", within=work)
    return archive
