"""The file of third-party licences that each part of a release carries."""

import re
from pathlib import Path

from dependencies import ROOT, Crate

FILE_NAME = "LICENSE-THIRD-PARTY"

# These ask only that their notice goes along. A crate under any other stops the release, until someone has read it.
PERMISSIVE = {
    "0BSD",
    "Apache-2.0",
    "Apache-2.0 WITH LLVM-exception",
    "BSD-2-Clause",
    "BSD-3-Clause",
    "bzip2-1.0.6",
    "CC0-1.0",
    "ISC",
    "MIT",
    "MIT-0",
    "Unicode-3.0",
    "Unlicense",
    "Zlib",
}

_NOTICE = re.compile(r"(un)?licen[cs]e|copying|copyright|notice", re.IGNORECASE)


def is_permissive(expression: str) -> bool:
    """Say whether an SPDX expression can be met by permissive licences alone."""
    # Each bracket is replaced by a licence that gives the same answer, from the inside out.
    while inner := re.search(r"\(([^()]*)\)", expression):
        expression = expression.replace(inner[0], "MIT" if is_permissive(inner[1]) else "other")
    choices = re.split(r" OR |/", expression)
    return any(all(part.strip() in PERMISSIVE for part in choice.split(" AND ")) for choice in choices)


def notices(crate: Crate) -> list[Path]:
    """Give a crate's files of licences, with those of any code that it bundles."""
    files = sorted(path for path in crate.folder.rglob("*") if path.is_file() and path.suffix != ".rs")
    return [path for path in files if _NOTICE.match(path.name) or path.parent.name.lower() == "licenses"]


def text(crates: list[Crate]) -> str:
    """List the crates with their authors, and then give each distinct notice once."""
    refused = [f"{crate.name} ({crate.licence})" for crate in crates if not is_permissive(crate.licence)]
    if refused:
        raise SystemExit(f"These crates have no licence that is known to be permissive: {', '.join(refused)}")
    numbers: dict[str, int] = {}

    def number(notice: str) -> str:
        return str(numbers.setdefault(notice.strip(), len(numbers) + 1))

    # A crate that ships no notice has that of another from its repository, or else the standard text.
    mit = (ROOT / "LICENSE-MIT").read_text("utf-8")
    standard = {
        "MIT": "MIT License. The copyright is that of the crate's authors.\n\n"
        + mit[mit.index("Permission") :],
        "Apache-2.0": (ROOT / "LICENSE-APACHE").read_text("utf-8"),
    }
    entries = [
        (
            "pfgraph is built from the following works of others. A bundled library that offers a choice of\n"
            "licences is used under the permissive one. The numbered notices follow the list."
        ),
        (
            "Rust's standard library\n  Licence: MIT OR Apache-2.0\n  Authors: The Rust Project Developers\n"
            f"  Notices: {', '.join(number(notice) for notice in standard.values())}"
        ),
    ]
    for crate in crates:
        siblings = [
            other
            for other in crates
            if (other.repository, other.licence) == (crate.repository, crate.licence)
        ]
        files = notices(crate) or [path for other in siblings if crate.repository for path in notices(other)]
        own = [path.read_text("utf-8", errors="replace") for path in files]
        own = own or [notice for name, notice in standard.items() if name in crate.licence]
        if not own:
            raise SystemExit(f"{crate.name} ships no text of its licence, {crate.licence}.")
        entries.append(
            f"{crate.name} {crate.version}\n  Licence: {crate.licence}\n"
            f"  Authors: {', '.join(crate.authors) or f'The {crate.name} developers'}\n"
            f"  Source: {crate.repository or f'the crate {crate.name}'}\n"
            f"  Notices: {', '.join(dict.fromkeys(number(notice) for notice in own))}"
        )
    entries += [f"{'=' * 30} Notice {at} {'=' * 30}\n\n{notice}" for notice, at in numbers.items()]
    return "\n\n".join(entries) + "\n"
