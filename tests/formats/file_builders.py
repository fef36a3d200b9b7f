"""Small files of each format, written byte by byte from the formats' descriptions."""

import struct

import numpy as np


def everything(recording):
    return recording.read(0, recording.n_samples)


def events(recording):
    return [(marker.onset_sample, marker.length_samples, marker.label) for marker in recording.markers]


def noise(n_channels, n_samples, seed=0):
    return np.random.default_rng(seed).normal(0, 20, (n_channels, n_samples)).round(2)


def write_edf(path, signals, n_records, *, units=None, lists=None, count=None, kind="EDF+C"):
    """`signals` maps labels to steps of 0.1 of their unit; `lists` are each record's annotations."""
    width = 3 if path.suffix == ".bdf" else 2
    parts = {
        label: np.asarray(values, "<i4")
        .reshape(n_records, -1, 1)
        .view("u1")[..., :width]
        .reshape(n_records, -1)
        for label, values in signals.items()
    }
    if lists:
        parts["EDF Annotations"] = np.array([list(text.encode().ljust(120, b"\0")) for text in lists], "u1")
    n = len(parts)

    def fields(size, values):
        return b"".join(str(value).encode("latin-1").ljust(size) for value in values)

    header = (b"\xffBIOSEMI" if width == 3 else b"0").ljust(168) + b"01.01.2000.00.00"
    header += (
        fields(8, [256 * (n + 1)]) + fields(44, [kind]) + fields(8, [count or n_records, 1]) + fields(4, [n])
    )
    header += (
        fields(16, parts) + b" " * 80 * n + fields(8, [(units or {}).get(label, "uV") for label in parts])
    )
    header += b"".join(fields(8, [bound] * n) for bound in (-3000, 3000, -30000, 30000)) + b" " * 80 * n
    header += fields(8, [part.shape[1] // width for part in parts.values()]) + b" " * 32 * n
    path.write_bytes(header + np.hstack(list(parts.values())).tobytes())
    return path


def write_gdf(path, version, samples, table=(), *, unit="uV", type_code=3):
    """Records of half a second at 100 Hz, with 0.1 of the unit to a step; `table` has onset, length, code."""
    n, is_first = len(samples), version < 1.9
    header = bytearray(f"GDF {version:.2f}".encode().ljust(256, b"\0"))
    struct.pack_into("<q", header, 184, 256 * (n + 1) if is_first else n + 1)
    struct.pack_into("<q", header, 236, samples.shape[1] // 50)
    header[244:252] = struct.pack("<II", 1, 2) if version < 2.21 else struct.pack("<d", 0.5)
    struct.pack_into("<I", header, 252, n)
    header += b"".join(f"E{row}".encode().ljust(16) for row in range(n)) + bytes(80 * n)
    if is_first:
        header += unit.encode().ljust(8) * n
    else:
        header += bytes(6 * n) + struct.pack("<H", {"uV": 4275, "mV": 4274}[unit]) * n
    header += np.repeat([-3000, 3000], n).astype("<f8").tobytes()
    header += np.repeat([-30000, 30000], n).astype("<i8" if is_first else "<f8").tobytes() + bytes(80 * n)
    header += np.repeat([50, type_code], n).astype("<u4").tobytes() + bytes(32 * n)
    records = samples.reshape(n, -1, 50).transpose(1, 0, 2).astype({3: "<i2", 5: "<i4", 16: "<f4"}[type_code])
    count = len(table)
    head = (100).to_bytes(3, "little") + struct.pack("<I", count)
    if not is_first:
        head = count.to_bytes(3, "little") + struct.pack("<f", 100)
    onsets, lengths, codes = np.array(table, int).reshape(-1, 3).T
    columns = ((onsets + 1).astype("<u4"), codes.astype("<u2"), np.zeros(count, "<u2"), lengths.astype("<u4"))
    path.write_bytes(header + records.tobytes() + b"\3" + head + b"".join(c.tobytes() for c in columns))
    return path


def write_brainvision(path, samples, markers="", *, common="", comment="", vectorized=False):
    channels = "".join(f"Ch{row + 1}=E{row},,1,µV\n" for row in range(len(samples)))
    path.write_text(
        f"Brain Vision Data Exchange Header File Version 1.0\n[Common Infos]\nDataFile={path.stem}.eeg\n"
        f"MarkerFile={path.stem}.vmrk\nDataFormat=BINARY\nNumberOfChannels={len(samples)}\n"
        f"DataOrientation={'VECTORIZED' if vectorized else 'MULTIPLEXED'}\nSamplingInterval=4000\n{common}\n"
        f"[Binary Infos]\nBinaryFormat=IEEE_FLOAT_32\n[Channel Infos]\n{channels}[Comment]\n{comment}\n",
        encoding="utf-8",
    )
    path.with_suffix(".eeg").write_bytes((samples if vectorized else samples.T).astype("<f4").tobytes())
    path.with_suffix(".vmrk").write_text(f"Marker File\n[Marker Infos]\n{markers}", encoding="utf-8")
    return path


def write_bci2000(path, samples, codes, is_target, *, first_bit=0, data_format="int16"):
    """At 128 Hz, with an offset of 10 steps and 0.5 µV to a step."""
    n = len(samples)
    body = (
        f"\r\n[ State Vector Definition ] \r\nStimulusType 1 0 0 0\r\nStimulusCode 9 0 1 {first_bit}\r\n"
        "[ Parameter Definition ] \r\nSource int SamplingRate= 128Hz 256Hz 1 % // rate\r\n"
        f"Source list ChannelNames= 1 Left%20ear // names\r\n"
        f"Source floatlist SourceChOffset= {n}{' 10' * n} 0\r\n"
        f"Source floatlist SourceChGain= {n}{' 0.0005mV' * n} 1 % % // gain\r\n\r\n"
    )
    first = f"BCI2000V= 1.1 HeaderLen= {{:6}} SourceCh= {n} StatevectorLen= 4 DataFormat= {data_format}"
    frames = np.zeros(samples.shape[1], [("signal", data_format, (n,)), ("states", "<u4")])
    frames["signal"], frames["states"] = samples.T, (np.asarray(codes) << (8 + first_bit)) | is_target | 0xFE
    path.write_bytes((first.format(len(first.format(0) + body)) + body).encode() + frames.tobytes())
    return path


def xdf_chunk(tag, stream, content):
    return b"\4" + struct.pack("<IHI", len(content) + 6, tag, stream) + content


def xdf_stream(stream, kind, rate_hz, times_s, rows, channels=()):
    is_text = isinstance(rows[0][0], str)
    described = "".join(
        f"<channel><label>{label}</label><type>{kind}</type><unit>{unit}</unit></channel>"
        for label, kind, unit in channels
    )
    header = (
        f"<info><name>{kind}{stream}</name><type>{kind}</type><channel_count>{len(rows[0])}</channel_count>"
        f"<nominal_srate>{rate_hz}</nominal_srate><channel_format>{'string' if is_text else 'float32'}"
        f"</channel_format><desc><channels>{described}</channels></desc></info>"
    )
    samples = b"\4" + struct.pack("<I", len(rows))
    for time_s, row in zip(times_s, rows, strict=True):
        samples += b"\x08" + struct.pack("<d", time_s)
        samples += bytes([1, len(row[0])]) + row[0].encode() if is_text else np.asarray(row, "<f4").tobytes()
    return xdf_chunk(2, stream, header.encode()) + xdf_chunk(3, stream, samples)
