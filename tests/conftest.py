"""The tests use this checkout's package, and none of the user's configuration."""

import os
import runpy
from pathlib import Path

runpy.run_path(str(Path(__file__).parents[1] / "book/_ext/isolation.py"))["isolate"]()
os.environ |= {"GIT_CONFIG_GLOBAL": os.devnull, "GIT_CONFIG_NOSYSTEM": "1"}
