import os

import numpy as np
import pytest

from muloop.core.events import finished_results
from muloop.decoders.registry import FLASH_DECODERS
from muloop.families.p300.redecode import redecode
from muloop.formats.native.model_file import read_model
from muloop.lab.run.stored_run import load_run
from muloop.store.models import require_model
from tests.lab.run.interfering import conduct_with_orders
from tests.running import conduct, from_file

P300 = {"kind": "p300", "trials": 3, "calibration_blocks": 6, "most_blocks": 6, "confidence": 0.8}
P300 |= {"interval_ms": 200, "ready_s": 2, "result_s": 0.5}
SOURCE = {"kind": "simulated", "skill": 0.7}


def assert_decoded_as_stored(lab, run):
    """Every choice with its confidence, and the model that the run left."""
    stored = load_run(lab, run.id)
    again = redecode(stored, stored.model, stored.learned, lambda share: None)

    def choices(results):
        return [(r.outcome, r.stretches, r.measures["confidence"], r.measures["blocks"]) for r in results]

    decided = [result for result in finished_results(stored.events) if result.measures]
    assert again.same_commands == again.commands == len(decided) > 0
    assert choices(again.results) == choices(result for result in decided if result.target)
    with lab.database.reading() as db:
        left = read_model(lab.folder.models / require_model(db, run.end_model_id).file)
    np.testing.assert_equal(again.model.arrays, left.arrays)


@pytest.mark.parametrize("decoder", FLASH_DECODERS)
def test_each_decoder_gives_its_stored_result(lab, decoder):
    given = {"source": SOURCE, "paradigm": P300, "decoding": {"decoder": decoder}}
    for seed in (1, 2):
        assert_decoded_as_stored(lab, conduct(lab, seed=seed, **given))


def test_paused_stopped_static_free_and_replayed_runs_give_their_stored_results(lab):
    given = {"source": SOURCE, "paradigm": P300, "seed": 1}
    paused = conduct_with_orders(lab, [(1000, "pause")], **given)
    stopped = conduct_with_orders(lab, [(3500, "stop")], **given | {"paradigm": P300 | {"trials": 20}})
    static = conduct(lab, mode="static", **given)
    free = conduct(lab, **given | {"paradigm": P300 | {"purpose": "free"}})
    replayed = conduct(lab, subject="S2", **from_file(paused.recording, "p300"))
    assert (paused.trial_list[0].result.outcome, stopped.status) == ("void", "stopped")
    assert min(trial.result.measures["blocks"] for trial in static.trial_list) < P300["most_blocks"]
    for run in (paused, stopped, static, free, replayed):
        assert_decoded_as_stored(lab, run)


def test_selections_beyond_a_cut_recording_are_void(lab):
    given = {"source": SOURCE, "paradigm": P300, "seed": 1}
    conduct(lab, **given)
    run = conduct(lab, **given)
    samples = lab.folder.recording(run.id).with_suffix(".eeg")
    os.truncate(samples, run.trial_list[0].end_sample * 4 * len(run.montage.channels))
    stored = load_run(lab, run.id)
    again = redecode(stored, stored.model, stored.learned, lambda share: None)
    assert again.stored_results == [run.trial_list[0].result]
    assert [result.outcome for result in again.results] == [run.trial_list[0].result.outcome]
