"""Recordings sent from the browser. A run stores its own copy, so only the latest are kept."""

import re
import secrets
import shutil
from pathlib import Path

from muloop.core.errors import MuloopError, NotFoundError, listing
from muloop.formats.reading import SUFFIXES
from muloop.lab.folder import DataFolder

KEPT = 10
MOST_FILES = 4
_KEY = re.compile(r"[0-9a-f]{16}")
_UNSAFE_NAME = re.compile(
    r'[\x00-\x1f<>:"/\\|?*]|^\.|[. ]$|^(con|prn|aux|nul|com\d|lpt\d)(\.|$)', re.IGNORECASE
)


def new_upload(folder: DataFolder) -> str:
    folder.uploads.mkdir(exist_ok=True)
    by_age = sorted(folder.uploads.iterdir(), key=lambda path: path.stat().st_mtime, reverse=True)
    for old in by_age[KEPT - 1 :]:
        shutil.rmtree(old, ignore_errors=True)
    key = secrets.token_hex(8)
    (folder.uploads / key).mkdir()
    return key


def place_for(folder: DataFolder, key: str, name: str) -> Path:
    """Where one of an upload's files goes. It keeps its name, since a header names its companions."""
    upload = _folder_of(folder, key)
    if _UNSAFE_NAME.search(name) or not 0 < len(name.encode(errors="replace")) <= 200:
        raise MuloopError(f"{name[:200]!r} cannot be a file's name on every system; rename the file.")
    if len(list(upload.iterdir())) >= MOST_FILES:
        raise MuloopError(f"A recording has at most {MOST_FILES} files; send one recording at a time.")
    return upload / name


def uploaded_recording(folder: DataFolder, key: str) -> Path:
    files = sorted(_folder_of(folder, key).iterdir())
    recordings = [path for path in files if path.name.lower().endswith(SUFFIXES)] or files[:1]
    if len(recordings) != 1:
        names = listing(path.name for path in recordings)
        raise MuloopError(f"The upload holds {len(recordings)} recordings ({names}); choose one at a time.")
    return recordings[0]


def drop_upload(folder: DataFolder, key: str) -> None:
    shutil.rmtree(_folder_of(folder, key))


def _folder_of(folder: DataFolder, key: str) -> Path:
    if not (_KEY.fullmatch(key) and (folder.uploads / key).is_dir()):
        raise NotFoundError("That recording is no longer on the server; choose its file again.")
    return folder.uploads / key
