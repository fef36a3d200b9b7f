"""Whether a long run or an old model costs more. Run as `python -m benchmarks.long_run`. Linux only.

Each figure is of one stored grasp run of the simulated subject, flat out, in a new process. The short run
is made before and after the others, which shows the noise.
"""

import os
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from datetime import timedelta
from multiprocessing import get_context
from pathlib import Path

from benchmarks.serving import peak_memory_mb, print_table
from muloop.lab.conduct import LiveRun
from muloop.lab.demo import ClockedLab
from muloop.lab.folder import DataFolder
from muloop.lab.lab import Lab
from muloop.lab.settings import RunSettings

TRIAL_S = 17
SESSIONS = 10
SESSION_MINUTES = 6


@dataclass(frozen=True)
class Cost:
    sample_us: float
    memory_mb: float
    model_kb: float


def run(lab: Lab, minutes: float, day: int = 0, subject: str = "S1") -> int:
    """Gives the number of samples."""
    settings = {
        "subject": subject,
        "source": {"kind": "simulated", "day": day},
        "paradigm": {"kind": "grasp", "trials": round(60 * minutes / TRIAL_S)},
        "mode": "adaptive",
        "speed": "max",
        "seed": 1,
    }
    ended = LiveRun(lab, RunSettings.model_validate(settings)).wait()
    assert ended.status == "completed", ended.fault
    return ended.samples


def timed_run(folder: DataFolder, minutes: float) -> Cost:
    with Lab(folder) as lab:
        # A process's first run also pays for imports, which would flatter the long one.
        run(lab, 1, subject="warm-up")
        before_s = time.process_time()
        samples = run(lab, minutes)
        sample_us = 1e6 * (time.process_time() - before_s) / samples
    model = max(folder.models.iterdir(), key=lambda file: file.stat().st_mtime)
    return Cost(sample_us, peak_memory_mb(os.getpid()), model.stat().st_size / 1000)


def cost(minutes: float, earlier_sessions: int = 0) -> Cost:
    with tempfile.TemporaryDirectory() as home, ProcessPoolExecutor(1, get_context("spawn")) as fresh:
        folder = DataFolder(Path(home))
        with ClockedLab(folder) as lab:
            today = lab.now()
            for day in range(earlier_sessions):
                lab.clock = today - timedelta(days=earlier_sessions - day)
                run(lab, SESSION_MINUTES, day + 1)
        return fresh.submit(timed_run, folder, minutes).result()


def main() -> None:
    os.environ["OPENBLAS_NUM_THREADS"] = "1"
    costs = {
        "12 minutes, a new model": cost(12),
        "2 hours, a new model": cost(120),
        f"12 minutes, after {SESSIONS} sessions": cost(12, SESSIONS),
        "12 minutes, a new model, again": cost(12),
    }
    first, *_, last = costs.values()
    usual_us, usual_mb = (first.sample_us + last.sample_us) / 2, (first.memory_mb + last.memory_mb) / 2
    print_table(
        ("Simulated run", "CPU a sample (µs)", "Ratio", "Peak memory (MB)", "Ratio", "Model (kB)"),
        [
            (
                label,
                f"{each.sample_us:.1f}",
                f"{each.sample_us / usual_us:.2f}",
                f"{each.memory_mb:.0f}",
                f"{each.memory_mb / usual_mb:.2f}",
                f"{each.model_kb:.0f}",
            )
            for label, each in costs.items()
        ],
    )


if __name__ == "__main__":
    main()
