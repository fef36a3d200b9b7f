from dataclasses import replace

import numpy as np
import pytest

from muloop.core.cues import Flash
from muloop.core.errors import MuloopError
from muloop.core.montage import Montage
from muloop.core.recording import Recording
from muloop.decoders.registry import make_flash_decoder
from muloop.dsp.epochs import Epoch
from muloop.engine.selection import StopRule
from muloop.families.p300.scoring import (
    ScoredRun,
    evaluate_p300,
    score_flashes,
    train_flash_decoder,
)
from muloop.families.p300.statistics import (
    Choice,
    P300Report,
    choices_of,
    flash_auc,
    p300_report,
    performance,
)


def six_images(seed, rate=128, names=("Fz", "Pz"), pause_s=3):
    """Simulated: six choices of eight blocks, with a P300 at Pz alone."""
    rng, flashes, time_s = np.random.default_rng(seed), [], 1.0
    for target in range(1, 7):
        for stimulus in np.concatenate([rng.permutation(6) + 1 for _ in range(8)]).tolist():
            flashes.append(Flash(round(time_s * rate), stimulus == target, stimulus))
            time_s += 0.4
        time_s += pause_s
    samples = rng.normal(scale=10, size=(2, round((time_s + 1) * rate)))
    wave = 12 * np.exp(-(((np.arange(rate) / rate - 0.35) / 0.06) ** 2))
    for flash in flashes:
        samples[names.index("Pz"), flash.onset_sample :][:rate] += wave * flash.is_target
    recording = Recording.in_memory("run", Montage.of_eeg(names, rate), samples.astype(np.float32))
    return replace(recording, simulated=True), flashes


@pytest.fixture(scope="module")
def decoder():
    return train_flash_decoder([six_images(0)])


def test_a_channel_that_a_file_lacks_is_estimated_and_has_no_average_response():
    recording, flashes = six_images(0)
    samples = recording.read(0, recording.n_samples)
    wider = np.vstack([samples, samples[0, ::-1]])
    trained = train_flash_decoder(
        [(Recording.in_memory("run", Montage.of_eeg(("Fz", "Pz", "Cz"), 128), wider), flashes)]
    )
    lacking = score_flashes(trained, six_images(1))
    assert [bool(each.target) for each in p300_report([lacking]).channels] == [True, True, False]
    assert flash_auc([lacking]) > 0.9


@pytest.mark.parametrize("share", [0.3, 0.7])
def test_unusable_flashes_enter_no_auc_and_under_half_there_is_none(decoder, share):
    recording, flashes = six_images(1)
    samples = recording.read(0, recording.n_samples)
    samples[:, round(share * recording.n_samples) :] = 0
    scored = score_flashes(decoder, (Recording.in_memory("cut", recording.montage, samples), flashes))
    report = p300_report([scored])
    assert scored.score.usable_share == pytest.approx(share, abs=0.05)
    if share < 0.5:
        assert (report.auc, report.n_choices) == (None, 0)
    else:
        assert (report.auc > 0.9, report.n_choices, report.by_blocks[-1].accuracy) == (True, 4, 1)


def test_a_model_serves_another_rate_and_order_of_channels(decoder):
    run = six_images(1, rate=250, names=("Pz", "eeg:FZ"))
    scored = score_flashes(decoder, run)
    assert flash_auc([scored]) > 0.9
    assert [time_s for time_s, _ in scored.decisions()] == [flash.onset_sample / 250 for flash in run[1]]


def test_scores_owe_nothing_to_labels_ids_or_other_scored_runs():
    recording, flashes = six_images(1)
    bare = recording, [Flash(flash.onset_sample) for flash in flashes]
    labelled, _, unlabelled = evaluate_p300([six_images(0)], [(recording, flashes), six_images(2), bare])
    assert labelled.decisions() == unlabelled.decisions()
    report = p300_report([unlabelled])
    assert (report.auc, report.by_blocks, report.channels[0].target) == (None, (), None)


def test_a_flash_too_near_the_end_still_gets_a_row_with_no_evidence(decoder):
    recording, _ = six_images(1)
    scored = score_flashes(decoder, (recording, [Flash(recording.n_samples - 10)]))
    assert scored.decisions() == [((recording.n_samples - 10) / 128, 0.0)]
    assert p300_report([scored]).n_unusable == 1


@pytest.mark.parametrize(
    ("flashes", "sentence"),
    [
        ([], "has no flashes"),
        ([Flash(500, False), Flash(600, False)], "None of the 2 usable flashes to learn from is a target"),
        ([Flash(500, True), Flash(600, False)], "needs 10 of each"),
        ([Flash(500)], "whether it was a target"),
        ([Flash(10**9, True)], "the file's end"),
    ],
)
def test_calibration_that_cannot_teach_is_refused(flashes, sentence):
    with pytest.raises(MuloopError, match=sentence):
        train_flash_decoder([(six_images(0)[0], flashes)])


def test_a_missing_channel_is_named_with_its_file(decoder):
    with pytest.raises(MuloopError, match="run: There is no channel Fz"):
        score_flashes(decoder, six_images(1, names=("Pz", "Oz")))


def test_the_report_shows_the_response_where_it_is(decoder):
    report = p300_report([score_flashes(decoder, six_images(1))])
    assert P300Report.model_validate_json(report.model_dump_json()) == report
    assert (report.simulated, report.n_targets, report.n_nontargets, report.n_choices) == (True, 48, 240, 6)
    fz, pz = report.channels
    peak = int(np.argmax(pz.target.mean_uv))
    assert report.times_s[peak] == pytest.approx(0.35, abs=0.04)
    assert pz.target.low_uv[peak] > pz.nontarget.high_uv[peak]
    assert np.mean((np.array(fz.target.low_uv) < 0) & (np.array(fz.target.high_uv) > 0)) > 0.8
    last = report.by_blocks[-1]
    assert (last.most_blocks, last.accuracy, report.chance) == (8, 1, 1 / 6)
    assert last.bits_per_minute == pytest.approx(np.log2(6) * 60 / (8 * 2.4), rel=0.01)


def test_a_run_with_an_untrained_decoder_still_has_averages():
    run = six_images(0)
    scored = score_flashes(make_flash_decoder("erp", run[0].montage), run)
    report = p300_report([scored], choices=[])
    assert (scored.scores.any(), report.n_choices, len(report.channels[1].target.mean_uv)) == (False, 0, 26)


def test_choices_are_found_without_pauses_between_them(decoder):
    choices = choices_of(score_flashes(decoder, six_images(1, pause_s=0)))
    assert [choice.target for choice in choices] == [1, 2, 3, 4, 5, 6]


@pytest.mark.parametrize(("targets", "expected"), [({2, 11}, [2, 5]), ({2, 3}, []), (set(), [])])
def test_a_spellers_letter_is_a_column_and_a_row(targets, expected):
    epochs = [Epoch(Flash(20 * n, n in targets, n), np.ones((1, 26))) for n in range(1, 13)]
    choices = choices_of(ScoredRun(Montage.of_eeg(["Pz"], 256), epochs, np.zeros(12)))
    assert [choice.target for choice in choices] == expected


def test_early_stopping_is_charged_the_flashes_it_used():
    right = Choice(2, 1, ((1, 2.0), (2, -2.0)) * 5, interval_s=0.5)
    undecided = Choice(2, 1, ((1, 0.0), (2, 0.0)) * 5, interval_s=0.5)
    found = performance([right, right, right, undecided], StopRule(fewest_blocks=1))
    assert (found.accuracy, found.mean_blocks) == (0.75, 2)
    assert found.bits_per_minute == pytest.approx(0.18872 * 30, abs=0.01)
