"""The header of a plain EDF file, as `dormouse simulate` writes it."""

from dataclasses import dataclass
from pathlib import Path

FIXED_BYTES = 256
RECORD_COUNT = slice(236, 244)


@dataclass(frozen=True)
class Signal:
    first: int  # its first sample in a record
    samples: int  # in a record
    rate: float
    gain: float
    offset: float


@dataclass(frozen=True)
class Header:
    text: bytes
    records: int
    signals: dict[str, Signal]

    def with_records(self, records: int) -> bytes:
        text = bytearray(self.text)
        text[RECORD_COUNT] = f"{records:<8}".encode()
        return bytes(text)


def read_header(path: Path) -> Header:
    with path.open("rb") as file:
        text = file.read(FIXED_BYTES)
        count = int(text[252:256])
        text += file.read(FIXED_BYTES * count)

    def field(signal: int, bytes_before: int, width: int = 8) -> bytes:
        start = FIXED_BYTES + count * bytes_before + signal * width
        return text[start:][:width]

    signals = {}
    first = 0
    for i in range(count):
        low, high, digital_low, digital_high = (float(field(i, at)) for at in (104, 112, 120, 128))
        gain = (high - low) / (digital_high - digital_low)
        samples = int(field(i, 216))
        rate = samples / float(text[244:252])
        name = field(i, 0, 16).decode().strip()
        signals[name] = Signal(first, samples, rate, gain, low - gain * digital_low)
        first += samples
    return Header(text, int(text[RECORD_COUNT]), signals)
