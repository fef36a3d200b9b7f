"""The self-paced test on real recordings, beside white noise. Run as `python -m benchmarks.self_paced`.

For each person of the PhysioNet imagery set, C1 and C2 learn from runs 4 and 8 and are tested on run 12.
Nobody is in their own prior.
"""

import argparse
from collections.abc import Sequence

from joblib import Parallel, delayed

from benchmarks.imagery_people import Person, Signal, as_noise, as_recorded, everyone, played, registered
from benchmarks.markdown import print_table
from muloop.core.events import TrialEnded
from muloop.core.model import Model
from muloop.core.results import TrialResult
from muloop.core.scenes import GlassScene
from muloop.engine.scoring import score_of
from muloop.engine.settings import Decoding
from muloop.families.registry import make_engine
from muloop.paradigms.base import Commands, Phase, RunContext, Trial
from muloop.paradigms.cues import recorded_trials, spans
from muloop.paradigms.self_paced import SelfPaced, SelfPacedSettings, cued_test_measures
from muloop.paradigms.two_hands import TwoHands, TwoHandSettings
from scripts.build_prior import Run, read_runs

TESTS = {
    "Default": SelfPacedSettings(cued_test=True),
    "2.5 s for both": SelfPacedSettings(cued_test=True, switch_dwell_s=2.5, move_dwell_s=2.5),
}


class CuedTraining(TwoHands):
    """Stands in for the glass, which takes no recording: it only hands the engine a file's cues."""

    def __init__(self, context: RunContext) -> None:
        super().__init__(TwoHandSettings(), context)
        self._trials = recorded_trials(context.cues or (), ("left", "right"))
        self.n_trials = len(self._trials)

    def trial(self, index: int, start_sample: int) -> Trial:
        for length, cue in spans(self._trials[index], start_sample):
            yield Phase("cue", length, cue.intent if cue else None)
        return TrialResult(outcome="completed")

    def on_command(self, phase: Phase, commands: Commands, elapsed_samples: int, usable: bool = True) -> bool:
        return False

    def scene(self, phase: Phase, progress: float) -> GlassScene:
        return GlassScene(hand="right", phase="wait", reach=0, closure=0, fill=0)


def taught(runs: Sequence[Run], decoding: Decoding) -> Model | None:
    model = None
    for recording, cues in runs:
        montage = recording.montage
        engine = make_engine(
            CuedTraining(RunContext(montage.rate_hz, cues=tuple(cues))), montage, decoding, model
        )
        engine.feed(recording.read(0, recording.n_samples))
        model = engine.model()
    return model


def tested(
    run: Run, settings: SelfPacedSettings, decoding: Decoding, model: Model | None
) -> list[TrialResult]:
    recording, cues = run
    paradigm = SelfPaced(settings, RunContext(recording.montage.rate_hz, cues=tuple(cues)))
    engine = make_engine(paradigm, recording.montage, decoding, model)
    events = engine.feed(recording.read(0, recording.n_samples))
    return [event.result for event in events if isinstance(event, TrialEnded)]


def measure(person: Person, signal: Signal, decoder: str | None) -> dict[str, list[TrialResult]]:
    *earlier, last = played(read_runs(person.folder), signal)
    with registered(person.riemann()) as left_out:
        decoding = Decoding(decoder=left_out if decoder in (None, "riemann") else decoder)
        model = taught(earlier, decoding)
        return {name: tested(last, settings, decoding, model) for name, settings in TESTS.items()}


def cells(people: Sequence[Sequence[TrialResult]]) -> list[str]:
    results = [result for person in people for result in person]
    pooled, each = cued_test_measures(results), [cued_test_measures(person) for person in people]

    def with_range(name: str, form: str) -> str:
        values = [figures[name] for figures in each]
        return f"{pooled[name]:{form}} ({min(values):{form}}–{max(values):{form}})"

    return [
        with_range("false_activations_per_minute", ".1f"),
        with_range("hit_rate", ".2f"),
        f"{pooled['wrong_hand_rate']:.2f}",
        f"{pooled['mean_delay_s']:.1f} s",
        f"{score_of(results).p_value:.2g}",
    ]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--decoder")
    parser.add_argument("--jobs", type=int, default=-1, help="processes to use; by default one a core")
    args = parser.parse_args()
    people = everyone(args.jobs)
    found = {
        name: Parallel(args.jobs)(delayed(measure)(person, signal, args.decoder) for person in people)
        for name, signal in (("EEG", as_recorded), ("Noise", as_noise))
    }
    results = [result for person in found["EEG"] for result in person["Default"]]
    rest_minutes = sum(result.measures["rest_s"] for result in results) / 60
    print_table(
        ["Dwell", "Signal", "False activations a minute", "Hit rate", "Wrong hand", "Delay", "p"],
        ([test, name, *cells([person[test] for person in found[name]])] for test in TESTS for name in found),
        title=f"{len(people)} people, {len(results)} cues, {rest_minutes:.1f} minutes of rest",
    )


if __name__ == "__main__":
    main()
