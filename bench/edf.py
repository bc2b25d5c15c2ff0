"""As much of EDF+ as is needed for the files that `dormouse simulate` writes."""

from dataclasses import dataclass
from datetime import datetime, timedelta
from pathlib import Path

FIXED_BYTES = 256
START = slice(168, 184)
START_DATE = slice(98, 109)  # where EDF+ repeats the date
RECORD_COUNT = slice(236, 244)


@dataclass(frozen=True)
class Signal:
    first: int  # its first sample in a record
    samples: int  # in a record
    gain: float
    offset: float


@dataclass(frozen=True)
class Header:
    text: bytes
    records: int
    record_seconds: float
    signals: dict[str, Signal]


def read_header(path: Path) -> Header:
    with path.open("rb") as file:
        text = file.read(FIXED_BYTES)
        count = int(text[252:256])
        text += file.read(FIXED_BYTES * count)

    def field(signal: int, bytes_before: int, width: int = 8) -> bytes:
        start = FIXED_BYTES + count * bytes_before + signal * width
        return text[start:][:width]

    record_seconds = float(text[244:252])
    signals = {}
    first = 0
    for i in range(count):
        low, high, digital_low, digital_high = (float(field(i, at)) for at in (104, 112, 120, 128))
        gain = (high - low) / (digital_high - digital_low)
        samples = int(field(i, 216))
        name = field(i, 0, 16).decode().strip()
        signals[name] = Signal(first, samples, gain, low - gain * digital_low)
        first += samples
    return Header(text, int(text[RECORD_COUNT]), record_seconds, signals)


def write_repeated(recording: Path, times: int, out: Path) -> None:
    """Writes the records several times over, each with its new time in its annotations."""
    header = read_header(recording)
    annotations = header.signals["EDF Annotations"]  # the last signal
    signal_bytes, annotation_bytes = 2 * annotations.first, 2 * annotations.samples
    text = bytearray(header.text)
    text[RECORD_COUNT] = f"{header.records * times:<8}".encode()
    with recording.open("rb") as source, out.open("wb") as target:
        target.write(text)
        for record in range(header.records * times):
            source.seek(len(text) + record % header.records * (signal_bytes + annotation_bytes))
            target.write(source.read(signal_bytes))
            onset = f"+{record * header.record_seconds:.12g}\x14\x14"
            target.write(onset.encode().ljust(annotation_bytes, b"\0"))


def write_pieces(recording: Path, seconds: float, folder: Path) -> None:
    """Cuts a recording into files of `seconds`, each with its own start date and time."""
    header = read_header(recording)
    annotations = header.signals["EDF Annotations"]
    signal_bytes, annotation_bytes = 2 * annotations.first, 2 * annotations.samples
    records = round(seconds / header.record_seconds)
    with recording.open("rb") as source:
        source.seek(len(header.text))
        for piece in range(header.records // records):
            start = datetime(2025, 3, 13, 7) + timedelta(seconds=piece * seconds)
            text = bytearray(header.text)
            text[START] = f"{start:%d.%m.%y%H.%M.%S}".encode()
            text[START_DATE] = f"{start:%d-%b-%Y}".upper().encode()
            text[RECORD_COUNT] = f"{records:<8}".encode()
            with (folder / f"hour{piece}.edf").open("wb") as target:
                target.write(text)
                for record in range(records):
                    target.write(source.read(signal_bytes + annotation_bytes)[:signal_bytes])
                    onset = f"+{record * header.record_seconds:.12g}\x14\x14"
                    target.write(onset.encode().ljust(annotation_bytes, b"\0"))
