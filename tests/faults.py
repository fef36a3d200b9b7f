"""Faults of electrodes, and artefacts that are none, to add to a signal in µV."""

import numpy as np
from scipy import signal


def _hum(length, rate_hz):
    return np.sin(2 * np.pi * 50 * np.arange(length) / rate_hz)


def _rng(row):
    return np.random.default_rng(len(row))


def _drift(row, rate_hz):
    return row + 150 * np.sin(2 * np.pi * 1.3 * np.arange(len(row)) / rate_hz)


def _pops(row, rate_hz):
    return row + 900 * (np.arange(len(row)) / rate_hz % 1 < 0.05)


FAULTS = {
    "zero": ("flat", lambda row, rate_hz: 0 * row),
    "shorted": ("flat", lambda row, rate_hz: _rng(row).normal(0, 0.1, len(row))),
    "railed": ("railed", lambda row, rate_hz: 0 * row + 187_500),
    "nan": ("lost", lambda row, rate_hz: np.nan * row),
    "infinite": ("lost", lambda row, rate_hz: 0 * row + np.inf),
    "hiss": ("loose", lambda row, rate_hz: row + _rng(row).normal(0, 250, len(row))),
    "wander": ("loose", lambda row, rate_hz: row + _rng(row).normal(0, 300, len(row)).cumsum()),
    "drift": ("loose", _drift),
    "pops": ("loose", _pops),
    "hum": ("hum", lambda row, rate_hz: row + 400 * _hum(len(row), rate_hz)),
}
"""Each has the cause that is to be reported, and what it makes of a channel's samples."""


def with_fault(samples, montage, channel, fault, start_s=0, stop_s=None):
    samples = samples.copy()
    span = slice(montage.samples(start_s), stop_s and montage.samples(stop_s))
    row = samples[montage.find(channel), span]
    row[:] = FAULTS[fault][1](row, montage.rate_hz)
    return samples


def with_blinks(samples, montage, sizes_uv, every_s):
    time_s = np.arange(samples.shape[1]) / montage.rate_hz
    blinks = np.exp(-(((time_s % every_s - every_s / 2) / 0.08) ** 2))
    return (samples + np.outer([sizes_uv.get(name, 0) for name in montage.names], blinks)).astype(np.float32)


def with_clenches(samples, montage, sizes_uv, length_s, every_s):
    time_s = np.arange(samples.shape[1]) / montage.rate_hz
    band = signal.butter(2, 20, "highpass", fs=montage.rate_hz, output="sos")
    muscle = signal.sosfilt(band, np.random.default_rng(1).normal(size=samples.shape))
    muscle *= time_s % every_s > every_s - length_s
    return (samples + np.array([[sizes_uv.get(name, 0)] for name in montage.names]) * muscle).astype(
        np.float32
    )
