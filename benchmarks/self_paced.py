"""The self-paced test on real recordings, beside white noise. Run as `python -m benchmarks.self_paced`.

For each person of the PhysioNet imagery set, C1 and C2 learn from runs 4 and 8 and are tested on run 12.
"""

import argparse
import os
import zlib
from collections import defaultdict
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from muloop.core.cues import Cue
from muloop.core.events import TrialEnded
from muloop.core.model import Model
from muloop.core.recording import Recording
from muloop.core.results import TrialResult
from muloop.core.scenes import GlassScene
from muloop.engine.catalog import make_engine
from muloop.engine.scoring import score_of
from muloop.engine.settings import Decoding
from muloop.formats.markers import cues_of
from muloop.formats.reading import read_recording
from muloop.paradigms.paradigm import Commands, Phase, Stage, Trial
from muloop.paradigms.recorded import recorded_trials, spans
from muloop.paradigms.self_paced import SelfPaced, SelfPacedSettings, cued_test_measures
from muloop.paradigms.two_hands import TwoHands, TwoHandSettings

Run = tuple[Recording, tuple[Cue, ...]]

TESTS = {
    "default dwell": SelfPacedSettings(cued_test=True),
    "dwell of 2.5 s": SelfPacedSettings(cued_test=True, switch_dwell_s=2.5, move_dwell_s=2.5),
}


class Lesson(TwoHands):
    """Stands in for the glass, which takes no recording: it only hands the engine a file's cues."""

    def __init__(self, stage: Stage) -> None:
        super().__init__(TwoHandSettings(), stage)
        self._trials = recorded_trials(stage.cues or (), ("left", "right"))
        self.n_trials = len(self._trials)

    def trial(self, index: int, start_sample: int) -> Trial:
        for length, cue in spans(self._trials[index], start_sample):
            yield Phase("cue", length, cue.intent if cue else None)
        return TrialResult(outcome="completed")

    def obey(self, phase: Phase, commands: Commands, elapsed_samples: int) -> bool:
        return False

    def scene(self, phase: Phase, progress: float) -> GlassScene:
        return GlassScene(hand="right", phase="wait", reach=0, closure=0, fill=0)


def load(path: Path, as_noise: bool) -> Run:
    recording = read_recording(path)
    samples = recording.read(0, recording.n_samples)
    if as_noise:
        rng = np.random.default_rng(zlib.crc32(path.name.encode()))
        samples = rng.normal(0, 20, samples.shape).astype(np.float32)
    return Recording.in_memory(recording.name, recording.montage, samples), cues_of(recording)


def taught(runs: Sequence[Run], decoding: Decoding) -> Model | None:
    model = None
    for recording, cues in runs:
        montage = recording.montage
        engine = make_engine(Lesson(Stage(montage.rate_hz, cues=cues)), montage, decoding, model)
        engine.feed(recording.read(0, recording.n_samples))
        model = engine.model()
    return model


def tested(
    run: Run, settings: SelfPacedSettings, decoding: Decoding, model: Model | None
) -> list[TrialResult]:
    recording, cues = run
    paradigm = SelfPaced(settings, Stage(recording.montage.rate_hz, cues=cues))
    engine = make_engine(paradigm, recording.montage, decoding, model)
    events = engine.feed(recording.read(0, recording.n_samples))
    return [event.result for event in events if isinstance(event, TrialEnded)]


def report(title: str, people: Sequence[Sequence[TrialResult]]) -> None:
    results = [result for person in people for result in person]
    rest_minutes = sum(result.measures["rest_s"] for result in results) / 60
    print(f"{title}: {len(people)} people, {len(results)} cues, {rest_minutes:.1f} minutes of rest")
    each = [cued_test_measures(person) for person in people]
    for name, pooled in cued_test_measures(results).items():
        values = [figures[name] for figures in each if name in figures]
        print(f"  {name:30} {pooled:5.2f}  (people: {min(values):.2f} to {max(values):.2f})")
    print(f"  {'p of left against right':30} {score_of(results).p_value:.4f}", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--decoder")
    decoding = Decoding(decoder=parser.parse_args().decoder)
    folder = Path(os.environ["MULOOP_TEST_DATA"]) / "eegmmidb"
    for as_noise in (False, True):
        people = defaultdict(list)
        for last in sorted(folder.rglob("*R12.edf")):
            earlier = [last.with_name(last.name.replace("R12", run)) for run in ("R04", "R08")]
            model = taught([load(path, as_noise) for path in earlier], decoding)
            run = load(last, as_noise)
            for name, settings in TESTS.items():
                people[name].append(tested(run, settings, decoding, model))
        for name, results in people.items():
            report(f"{'White noise' if as_noise else 'Real EEG'}, {name}", results)


if __name__ == "__main__":
    main()
