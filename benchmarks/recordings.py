"""Where the real recordings are. They are not part of the repository."""

import os
import sys
from pathlib import Path


def real_recordings() -> Path:
    folder = os.environ.get("MULOOP_TEST_DATA")
    if not (folder and Path(folder).is_dir()):
        sys.exit(
            "Set MULOOP_TEST_DATA to the folder of real recordings; docs/benchmarks.md says what it holds."
        )
    return Path(folder)
