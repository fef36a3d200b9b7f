import numpy as np
import pytest

from muloop.formats.read import read_recording
from muloop.lab.reports.group import GroupQuery, group_of
from muloop.lab.reports.learning_curve import ScopeQuery, learning_of
from muloop.lab.reports.run import analyse, run_report
from muloop.lab.reports.subject_erd import measure_run, subject_erd
from muloop.lab.study.sessions import session_detail
from muloop.lab.study.subjects import list_subjects
from tests.bad_signal import CAP_OFF, RATE_HZ, as_first_release, faulty_file
from tests.running import conduct, from_file

P300 = {"kind": "p300", "trials": 2, "ready_s": 2, "interval_ms": 200, "result_s": 1}


@pytest.mark.parametrize("paradigm", ["grasp", "p300"])
def test_the_report_says_when_a_channel_was_out(lab, tmp_path, paradigm):
    path = faulty_file(tmp_path / "a.vhdr", [("C3", 20, 30)], flashes=paradigm == "p300")
    run = conduct(lab, **from_file(path, paradigm))
    timeline = analyse(lab, run.id).timeline
    [outage] = timeline.outages
    assert timeline.samples == run.samples
    assert (outage.channel, outage.cause) == ("C3", "flat")
    assert outage.start_sample / RATE_HZ == pytest.approx(20, abs=0.5)
    assert 30 <= outage.end_sample / RATE_HZ < 36


def test_no_erd_comes_from_a_channel_that_is_out(lab, tmp_path):
    path = faulty_file(tmp_path / "a.vhdr")
    clean = conduct(lab, **from_file(path))
    marked = conduct(lab, **from_file(path, subject="S2", channel_marks={"C3": "bad", "C4": "bad"}))
    for maps, expected in zip(analyse(lab, marked.id).erd, analyse(lab, clean.id).erd, strict=True):
        for channel, whole in zip(maps.channels, expected.channels, strict=True):
            assert whole.mu_percent is not None
            if channel.name in ("C3", "C4"):
                assert (channel.mu_percent, set(np.ravel(channel.change_percent))) == (None, {None})
            else:
                assert channel == whole
    for run, unmeasurable in ((clean, ()), (marked, (marked.id,))):
        measure_run(lab, run.id)
        assert subject_erd(lab, run.subject_id, simulated=False).unmeasurable_runs == unmeasurable


@pytest.mark.parametrize("paradigm", ["grasp", "cross"])
def test_a_run_with_no_accuracy_is_in_no_statistic(lab, tmp_path, paradigm):
    good = conduct(lab, **from_file(faulty_file(tmp_path / "a.vhdr"), paradigm))
    bad = conduct(lab, **from_file(faulty_file(tmp_path / "b.vhdr", CAP_OFF, seed=1), paradigm))
    assert (bad.balanced_accuracy, bad.score.confusion) == (None, ())
    assert bad.trials > 0

    analysis = analyse(lab, bad.id)
    assert (run_report(lab, bad.id).interval, analysis.goal_distances) == (None, ())
    assert run_report(lab, good.id).interval
    period = analysis.timeline.unusable[-1]
    assert (period.start_sample / RATE_HZ, period.end_sample) == (
        pytest.approx(15, abs=1),
        analysis.timeline.samples,
    )
    assert read_recording(bad.recording).n_samples == bad.samples

    assert [point.id for point in learning_of(lab, good.subject_id, ScopeQuery()).runs] == [good.id]
    assert [each.mean for each in session_detail(lab, good.session_id).figures] == [good.balanced_accuracy]
    assert [each.mean for each in group_of(lab, GroupQuery()).sessions] == [good.balanced_accuracy]
    assert list_subjects(lab)[0].accuracies == (good.balanced_accuracy,)
    assert subject_erd(lab, good.subject_id, simulated=False).pending_runs == (good.id,)


@pytest.mark.parametrize("paradigm", [{"kind": "grasp", "trials": 4}, {"kind": "cross", "trials": 6}, P300])
def test_a_run_of_the_first_release_has_its_share_of_abstentions(lab, paradigm):
    conduct(lab, paradigm=paradigm, seed=1)
    run = conduct(lab, paradigm=paradigm, seed=1)
    assert analyse(lab, run.id).abstained_share is None
    shares = []
    for start in (None, run.trial_list[len(run.trial_list) // 2].start_sample, 0):
        as_first_release(lab, run, start)
        shares.append(analyse(lab, run.id).abstained_share)
    # The first is 0 although votes had no majority, and steering phases began with no output.
    assert (shares[0], shares[2]) == (0, 1)
    assert 0.2 < shares[1] < 0.8
