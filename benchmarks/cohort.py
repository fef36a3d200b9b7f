"""A cohort in one process, in two, and on two Dask workers. Run as `python -m benchmarks.cohort`."""

import json
import subprocess
import sys
import time

from distributed import LocalCluster
from joblib import cpu_count

from benchmarks.recordings import real_recordings

DECODERS = "riemann,csp-blc"
SUBJECTS = 8
WORKERS = 2
ANY_PORT = "127.0.0.1:0"


def timed(folders: list[str], *flags: str) -> tuple[float, object]:
    """The seconds that the whole command takes, with its start, and its results."""
    line = [sys.executable, "-m", "muloop", "evaluate", *folders, "--task", "grasp", "--decoder", DECODERS]
    started = time.perf_counter()
    printed = subprocess.run([*line, "--json", *flags], capture_output=True, text=True, check=False)
    if printed.returncode:
        sys.exit(printed.stderr)
    return time.perf_counter() - started, json.loads(printed.stdout)["results"]


def main() -> None:
    folders = sorted(map(str, (real_recordings() / "eegmmidb").glob("S???")))[:SUBJECTS]
    serial_s, serial = timed(folders, "--jobs", "1")
    ways = {"`--jobs 1`": (serial_s, serial), f"`--jobs {WORKERS}`": timed(folders, "--jobs", str(WORKERS))}
    with LocalCluster(
        n_workers=WORKERS,
        threads_per_worker=1,
        host="127.0.0.1",
        dashboard_address=None,
        scheduler_kwargs={"dashboard": False, "dashboard_address": ANY_PORT},
    ) as cluster:
        ways[f"`--scheduler`, {WORKERS} workers"] = timed(folders, "--scheduler", cluster.scheduler_address)

    print(
        f"`muloop evaluate` of {len(folders)} PhysioNet subjects, `--task grasp --decoder {DECODERS}`, on "
        f"{cpu_count()} cores. Each command is timed once, from its start; the cluster is already running.\n"
    )
    print("| How | Seconds | Speed against one process | Results |")
    print("|---|---|---|---|")
    for way, (seconds, results) in ways.items():
        agreement = "equal" if results == serial else "DIFFER"
        print(f"| {way} | {seconds:.1f} | {serial_s / seconds:.2f}× | {agreement} |")


if __name__ == "__main__":
    main()
