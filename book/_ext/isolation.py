"""Keep the user's habits and the clock out of the build and the tests."""

import os
import shutil
import subprocess
import sys
from functools import cache
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
HABITS = ("MATPLOTLIBRC", "MPLBACKEND", "PYTHONSTARTUP", "PYTHONWARNINGS", "PYTHONOPTIMIZE")
CONFIGURATION_FOLDERS = ("MPLCONFIGDIR", "IPYTHONDIR", "JUPYTER_CONFIG_DIR", "JUPYTER_DATA_DIR")
EARLIEST = 315_532_800  # 1 January 1980, before which a zip file has no dates


def isolate() -> None:
    """Give this process and its children this checkout's package, and no configuration.

    Call it before Matplotlib or the package is imported.
    """
    for name in HABITS:
        os.environ.pop(name, None)
    for name in CONFIGURATION_FOLDERS:
        folder = ROOT / "_build" / "configuration" / name.lower()
        folder.mkdir(parents=True, exist_ok=True)
        os.environ[name] = str(folder)
    os.environ["PYTHONPATH"] = str(ROOT)
    sys.path.insert(0, str(ROOT))


@cache
def timestamp() -> int:
    """The date of all that is built: SOURCE_DATE_EPOCH, else the commit's, else a constant."""
    seconds = os.environ.get("SOURCE_DATE_EPOCH", "")
    if not seconds and (ROOT / ".git").exists() and shutil.which("git"):
        command = ["git", "show", "--no-patch", "--no-show-signature", "--format=%ct"]
        seconds = subprocess.run(command, cwd=ROOT, capture_output=True, text=True).stdout
    return max(int(seconds or 0), EARLIEST)
