"""An OpenBCI Cyton, with or without a Daisy, on a pseudo-terminal, for BrainFlow's real driver to talk to.

    with CytonEmulator(tmp_path, real_eeg(real_data)) as cyton:
        settings = BrainFlowSettings(board=cyton.board, serial_port=cyton.port)

Its samples fall due by the clock from the first start on, whether or not anyone listens, as a person's EEG
does.
"""

import os
import select
import threading
import time
from contextlib import suppress
from functools import cache
from pathlib import Path

import numpy as np
import pytest
from scipy.signal import resample_poly

RAIL = 2**23 - 1
UV_PER_COUNT = 4.5e6 / 24 / RAIL
NAMES = ("Fp1", "Fp2", "C3", "C4", "P7", "P8", "O1", "O2", "F7", "F8", "F3", "F4", "T7", "T8", "P3", "P4")
MOTOR = ("Fp1", "F3", "F4", "Fz", "Pz", "C3", "C4", "Cz")
"""A blink reference and the channels of the grasp."""


@cache
def _recording(path, names, rate_hz):
    import mne

    raw = mne.io.read_raw_edf(path, verbose="error")
    labels = [label.strip(".").upper() for label in raw.ch_names]
    eeg_uv = raw.get_data([labels.index(name.upper()) for name in names]) * 1e6
    return resample_poly(eeg_uv, rate_hz, round(raw.info["sfreq"]), axis=1)


def real_eeg(real_data, daisy=False, names=NAMES):
    """Two minutes of a real person in µV, at the board's rate."""
    path = real_data / "eegmmidb" / "S004" / "S004R04.edf"
    return _recording(path, tuple(names[: 16 if daisy else 8]), 125 if daisy else 250).copy()


class CytonEmulator:
    """Plays 8 rows as a Cyton or 16 as a Cyton with a Daisy, over and over."""

    def __init__(self, folder, eeg_uv):
        if os.name != "posix":
            pytest.skip("the emulator needs a pseudo-terminal")
        self._packets_per_sample = len(eeg_uv) // 8
        self.board = "cyton" if self._packets_per_sample == 1 else "cyton_daisy"
        self.rate_hz = 250 // self._packets_per_sample
        self.port = str(folder / "cyton-port")
        self.switched_on = True
        self.streaming = False
        self.connections = 0
        self._counts = np.clip(np.round(eeg_uv / UV_PER_COUNT), -RAIL - 1, RAIL).astype(int)
        self._started_s = None
        self._next_packet = 0
        self._counter_zero = 0
        self._dropped = set()
        self._leads_off = set()
        self._stalled = False
        self._ends = None
        self._lock = threading.Lock()
        self._closed = threading.Event()
        self.plug_in()
        self._thread = threading.Thread(target=self._serve, daemon=True)
        self._thread.start()

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.close()

    @property
    def source(self):
        """The settings that reach it."""
        return {"kind": "brainflow", "board": self.board, "serial_port": self.port}

    def wired(self, names, reference="recorded"):
        """The same with its inputs named."""
        return self.source | {
            "wiring": {"inputs": [{"name": name} for name in names], "reference": reference}
        }

    @property
    def samples_measured(self):
        """By the clock, whether or not they have been sent yet."""
        return int((time.monotonic() - self._started_s) * self.rate_hz) if self._started_s else 0

    def sent_uv(self, start, stop):
        """What the board measured with every lead on, counted in samples from its first start."""
        return self._counts[:, np.arange(start, stop) % self._counts.shape[1]] * UV_PER_COUNT

    def drop(self, first_packet, count):
        """Loses packets on the air, counted from the first start. With a Daisy a sample is two packets."""
        with self._lock:
            self._dropped.update(range(first_packet, first_packet + count))

    def take_off(self, *rows):
        """Leads lose the skin, or all do if none is named. An open input drifts to the limit of its range."""
        with self._lock:
            self._leads_off.update(rows or range(len(self._counts)))

    def put_back(self, *rows):
        with self._lock:
            self._leads_off.difference_update(rows or range(len(self._counts)))

    def stall(self):
        """Out of radio range: the port stays, and nothing passes either way."""
        self._stalled = True

    def resume(self):
        self._stalled = False

    def unplug(self):
        with self._lock:
            if self._ends:
                Path(self.port).unlink()
                for end in self._ends:
                    os.close(end)
            self._ends, self.streaming = None, False

    def plug_in(self):
        import tty

        with self._lock:
            self._ends = board_end, host_end = os.openpty()
            tty.setraw(host_end)
            os.set_blocking(board_end, False)
            Path(self.port).symlink_to(os.ttyname(host_end))

    def close(self):
        self._closed.set()
        self._thread.join()
        self.unplug()

    def _serve(self):
        while not self._closed.wait(0.02):
            with self._lock:
                if self._ends and select.select(self._ends[:1], [], [], 0)[0]:
                    for command in os.read(self._ends[0], 100).decode("latin-1"):
                        if self.switched_on and not self._stalled:
                            self._obey(command)
                        elif command == "v":
                            self._write(b"Failure: Communications timeout - Device failed to poll Host$$$")
                        elif command == "d":
                            self._write(b"Failure: Communications timeout$$$")
                self._play()

    def _obey(self, command):
        if command == "v":
            self.streaming = False
            self.connections += 1
            self._write(b"OpenBCI V3 8-16 channel\n$$$")
        elif command == "b":
            self._started_s = self._started_s or time.monotonic()
            self._counter_zero = self._next_packet
            self.streaming = True
        elif command == "s":
            self.streaming = False

    def _play(self):
        if self._started_s is None:
            return
        due = self.samples_measured * self._packets_per_sample
        numbers, self._next_packet = range(self._next_packet, due), due
        if self.streaming and not self._stalled:
            self._write(b"".join(self._packet(number) for number in numbers if number not in self._dropped))

    def _packet(self, number):
        sample, half = divmod(number, self._packets_per_sample)
        # The Daisy's channels come first, in the even packet.
        first_row = 8 if self._packets_per_sample == 2 and half == 0 else 0
        counts = self._counts[first_row : first_row + 8, sample % self._counts.shape[1]].tolist()
        counts = [RAIL if row in self._leads_off else count for row, count in enumerate(counts, first_row)]
        values = b"".join(count.to_bytes(3, "big", signed=True) for count in counts)
        return bytes([0xA0, (number - self._counter_zero) % 256]) + values + bytes(6) + b"\xc0"

    def _write(self, message):
        # When nobody reads, a real dongle's buffer overflows too.
        with suppress(BlockingIOError):
            os.write(self._ends[0], message)
