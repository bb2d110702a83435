"""Tell whether the built book is of these sources. As a script, it exits with 0 if it is."""

import hashlib
import sys

from isolation import ROOT

RECORD = ROOT / "_build" / "fingerprint"
SOURCES = (
    *("gwcbr/**/*", "book/**/*", "tests/book/solutions/*", "benchmarks/results.json"),
    *("_config.yml", "_toc.yml", "pyproject.toml", "requirements.txt", "README.md", "LICENSE"),
)


def of_sources() -> str:
    digest = hashlib.sha256()
    for path in sorted(path for pattern in SOURCES for path in ROOT.glob(pattern)):
        if path.is_file() and path.suffix != ".pyc":
            digest.update(bytes(path.relative_to(ROOT)) + path.read_bytes())
    return digest.hexdigest()


def is_current() -> bool:
    return RECORD.exists() and RECORD.read_text("ascii") == of_sources()


if __name__ == "__main__":
    sys.exit(not is_current())
