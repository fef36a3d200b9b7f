import numpy as np
import pytest
from scipy import signal

from muloop.dsp.amplitude import exceeds
from muloop.dsp.block_filters import BlockFilters
from muloop.dsp.bridge import Bridge
from muloop.dsp.filters import band_pass, high_pass, notch


@pytest.mark.parametrize("rate_hz", [125, 250, 2048, 16384])
def test_blocks_of_any_length_give_what_sosfilt_gives_for_the_whole(rate_hz):
    filters = [np.vstack([high_pass(0.5, rate_hz), notch(50, rate_hz)]), band_pass((8, 13), rate_hz)]
    rng = np.random.default_rng(0)
    samples = rng.normal(0, 20, (3, 20_000)) + np.array([[0], [300], [-50_000]])
    side_by_side = BlockFilters(*filters)
    cuts = np.cumsum(rng.choice([1, 2, 25, 64, 65, 205], 200))
    filtered = np.concatenate([side_by_side(block) for block in np.hsplit(samples, cuts)], axis=2)
    for index, sections in enumerate(filters):
        settled = signal.sosfilt_zi(sections)[:, None, :] * samples[None, :, :1]
        expected, _ = signal.sosfilt(sections, samples, zi=settled)
        np.testing.assert_allclose(filtered[:, index], expected, atol=1e-3)


def test_the_bridge_sums_the_steps_whether_or_not_a_block_has_a_gap():
    samples = np.random.default_rng(0).normal(4000, 20, (2, 200)).astype(np.float32)
    samples[0, 59], samples[:, 100:130], samples[1, 160:] = np.inf, np.nan, 7
    bridge = Bridge(2)
    bridged = np.hstack([bridge(block) for block in np.hsplit(samples, 10)])
    steps = np.nan_to_num(np.diff(samples.astype(float), prepend=np.nan), posinf=0, neginf=0)
    np.testing.assert_allclose(bridged, steps.cumsum(axis=1), atol=1e-9)
    assert bridge.moved.tolist() == [True, False]


@pytest.mark.parametrize(("value", "expected"), [(5, False), (-5.1, True), (np.nan, True), (np.inf, True)])
def test_a_value_anywhere_exceeds_a_limit(value, expected):
    values = np.ones((4, 6))
    values[2, 4] = value
    assert exceeds(values, 5) == exceeds(values.T[::2], 5) == expected
