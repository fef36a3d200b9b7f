"""`muloop evaluate --task p300`."""

import csv
from collections.abc import Sequence
from contextlib import suppress
from itertools import product
from pathlib import Path

from muloop.analysis.evaluate import same_recording
from muloop.analysis.p300 import FlashRecording, evaluate_p300
from muloop.analysis.p300_report import flash_auc, p300_report
from muloop.cli.output import percent, print_json, print_table, progress_bar, remark
from muloop.core.errors import MuloopError
from muloop.decoders.flash.table import DEFAULT_FLASH_DECODER
from muloop.engine.settings import Decoding
from muloop.formats.bnci import read_bnci_parts


def kept_apart(
    files: Sequence[Path],
    training: Sequence[FlashRecording],
    scored: Sequence[FlashRecording],
) -> tuple[list[FlashRecording], list[FlashRecording]]:
    """No flash may be on both sides, so a BNCI file that is given on both is split into its two parts."""
    to_learn, to_score = list(training), list(scored)
    for learned, tested in product(range(len(training)), range(len(scored))):
        (first, taught), (second, flashes) = training[learned], scored[tested]
        if same_recording(first, second):
            start = _test_part_start(files[tested])
            to_learn[learned] = first, [flash for flash in taught if flash.onset_sample < start]
            to_score[tested] = second, [flash for flash in flashes if flash.onset_sample >= start]
            remark([f"The training part of {files[tested]} is learned from, and its test part is scored."])
    return to_learn, to_score


def _test_part_start(path: Path) -> int:
    if path.suffix.lower() == ".mat":
        with suppress(MuloopError):
            return read_bnci_parts(path)[0].n_samples
    raise MuloopError(f"{path} is both learned from and scored, which proves nothing; score another run.")


def evaluate_flashes(
    files: Sequence[Path],
    training: Sequence[FlashRecording],
    scored: Sequence[FlashRecording],
    decoding: Decoding,
    decisions: Path | None,
    as_json: bool,
) -> None:
    decoder = decoding.decoder or DEFAULT_FLASH_DECODER
    total, done = sum(recording.n_samples for recording, _ in (*training, *scored)), 0
    with progress_bar("Decoding") as show:

        def progress(samples: int) -> None:
            nonlocal done
            done += samples
            show(done / total)

        runs = evaluate_p300(training, scored, decoder, decoding.channels, progress)

    if decisions:
        with decisions.open("w", newline="", encoding="utf-8") as handle:
            writer = csv.writer(handle)
            writer.writerow(["run", "time", "score"])
            for number, run in enumerate(runs, 1):
                writer.writerows(
                    (number, f"{time_s:.4f}", f"{score:.6g}") for time_s, score in run.decisions()
                )
    report = p300_report(runs)
    simulated = any(recording.simulated for recording, _ in (*training, *scored))
    if report.n_unusable:
        remark(
            [
                f"{report.n_unusable} of {report.n_flashes} flashes fall on lost samples, gross artefacts "
                "or a file's end, and score 0."
            ]
        )
    rows = [(str(file), len(run.epochs), flash_auc([run])) for file, run in zip(files, runs, strict=True)]
    if as_json:
        overall = report.model_dump(mode="json", exclude={"times_s", "channels", "simulated"})
        per_run = [{"file": name, "n_flashes": n_flashes, "auc": auc} for name, n_flashes, auc in rows]
        print_json({"task": "p300", "decoder": decoder, "simulated": simulated, **overall, "runs": per_run})
        return
    rows.append(("all (simulated)" if simulated else "all", report.n_flashes, report.auc))
    print_table(
        ["file", "flashes", "AUC"], ((name, n, "-" if auc is None else f"{auc:.3f}") for name, n, auc in rows)
    )
    if report.by_blocks:
        print(f"\n{report.n_choices} choices, where chance is {percent(report.chance)}")
        print_table(
            ["blocks", "accuracy", "bits/min"],
            (
                (row.most_blocks, percent(row.accuracy), f"{row.bits_per_minute:.1f}")
                for row in report.by_blocks
            ),
        )
