"""Recordings whose electrodes fail, and runs as 0.1.0 stored them."""

import json
from contextlib import closing

import numpy as np

from muloop.core.montage import Montage
from muloop.core.recording import Marker
from muloop.formats.writers.brainvision import BrainVisionWriter
from muloop.store.tables import RunRow

RATE_HZ = 128
CHANNELS = ("F3", "Fz", "F4", "C3", "Cz", "C4", "Pz")
LENGTH_S = 65
CAP_OFF = [(name, 15, LENGTH_S) for name in CHANNELS]


def faulty_file(path, flat=(), seed=0, flashes=False):
    """Noise under cues of 4 s, or under flashes. `flat` holds a channel, a start and an end in seconds."""
    rng = np.random.default_rng(seed)
    samples = rng.normal(0, 10, (len(CHANNELS), LENGTH_S * RATE_HZ)) + rng.normal(0, 10, LENGTH_S * RATE_HZ)
    for name, start_s, end_s in flat:
        samples[CHANNELS.index(name), start_s * RATE_HZ : end_s * RATE_HZ] = 0
    if flashes:
        markers = [
            Marker(RATE_HZ + 32 * n, 0, f"{'target' if n % 6 == 2 else 'nontarget'}/{n % 6 + 1}")
            for n in range(240)
        ]
    else:
        markers = [
            Marker(4 * RATE_HZ * n, 4 * RATE_HZ, ("rest", "left", "rest", "right")[n % 4]) for n in range(16)
        ]
    path.parent.mkdir(parents=True, exist_ok=True)
    with closing(BrainVisionWriter(path, Montage.of_eeg(CHANNELS, RATE_HZ), simulated=False)) as file:
        file.append(samples.astype(np.float32))
        file.mark(*markers)
    return path


def as_first_release(lab, run, abstains_from=None):
    """Gives a clean run the row and the log of 0.1.0, with no decoder output from a sample on."""
    with lab.database.writing() as db:
        row = db.get_one(RunRow, run.id)
        row.usable_share = row.displayed = None
    header, *events = map(json.loads, lab.folder.events(run.id).read_bytes().splitlines())
    for event in events:
        event.pop("usable", None)
        if abstains_from is None or event["sample"] < abstains_from:
            continue
        if event["type"] == "evidence":
            event["log_odds"] = dict.fromkeys(event["log_odds"])
        elif event["type"] == "flash-scored":
            event["score"] = None
    lines = [header | {"version": 1}, *(event for event in events if event["type"] != "channels")]
    lab.folder.events(run.id).write_text("".join(f"{json.dumps(line)}\n" for line in lines))
