import numpy as np

from muloop.analysis.outages import BRIEF_PROBLEM, outages_of, unusable_periods, without_bad_signal
from muloop.core.bad_channels import BadChannel
from muloop.core.events import ChannelsChanged, Commanded, Flashed, FlashScored, SignalChanged
from muloop.core.montage import Montage
from muloop.core.recording import Recording


def channels(sample, *bad):
    return ChannelsChanged(sample=sample, bad=tuple(BadChannel.of(*each) for each in bad))


def command(sample, usable):
    return Commanded(sample=sample, commands={"grasp": "none"}, usable=usable)


def values(spans):
    return [tuple(dict(span).values()) for span in spans]


def test_an_outage_runs_from_its_fault_to_its_end_or_another_cause():
    events = [
        channels(130, ("C3", "loose", 100)),
        channels(210, ("C3", "loose", 100), ("C4", "hum", 190)),
        channels(320, ("C3", "flat", 300), ("C4", "marked", 190)),
        channels(400, ("C4", "marked", 190)),
        # A fault that began before the channel was last let back in.
        channels(420, ("C3", "flat", 390), ("C4", "marked", 190)),
    ]
    assert values(outages_of(events, 500)) == [
        ("C3", "loose", 100, 300),
        ("C4", "hum", 190, 320),
        ("C3", "flat", 300, 400),
        ("C4", "marked", 320, 500),
        ("C3", "flat", 400, 500),
    ]
    assert values(outages_of(events, 150)) == [("C3", "loose", 100, 150)]


def test_unusable_periods_are_joined_and_keep_the_engines_reason():
    events = [
        *(command(50, True), command(100, False), command(150, True), command(200, False)),
        SignalChanged(sample=380, problem="Too few channels.", since_sample=180),
        SignalChanged(sample=500, problem=None),
        SignalChanged(sample=900, problem="Samples lost.", since_sample=700),
    ]
    assert values(unusable_periods(events, 100, 1000)) == [
        (50, 100, BRIEF_PROBLEM),
        (150, 500, "Too few channels."),
        (700, 1000, "Samples lost."),
    ]


def test_a_flash_without_a_score_makes_its_epoch_unusable():
    events = [
        *(Flashed(sample=n, number=n, onset_sample=100 * n, stimulus=1, is_target=True) for n in (1, 2)),
        FlashScored(sample=900, number=1, score=0.0, blocks=0, probabilities=()),
        FlashScored(sample=900, number=2, score=None, blocks=0, probabilities=()),
    ]
    assert values(unusable_periods(events, 32, 1000)) == [(200, 226, BRIEF_PROBLEM)]


def test_a_problem_in_a_log_of_version_1_is_no_unusable_period():
    assert unusable_periods([SignalChanged(sample=9, problem="No signal on C3.")], 100, 1000) == ()


def test_only_bad_signal_is_blanked_wherever_a_read_starts():
    recording = Recording.in_memory("a", Montage.of_eeg(["C3", "C4"], 100), np.ones((2, 100), np.float32))
    events = [channels(20, ("C4", "hum", 10), ("Pz", "absent", 0)), channels(30), command(50, True)]
    blanked = without_bad_signal(recording, [*events, command(60, False)])
    expected = np.ones((2, 100))
    expected[1, 10:30] = expected[:, 50:60] = np.nan
    for start, stop in [(0, 100), (15, 55), (-5, 12), (60, 200)]:
        np.testing.assert_array_equal(blanked.read(start, stop), expected[:, max(start, 0) : stop])
