"""Writes scipy_values.txt, which the tests of dsp and features compare with.

Each line holds a name, the size of a result, a first position, a step, and the values there.
"""

from fractions import Fraction
from pathlib import Path
from typing import Any, Iterator

import numpy as np
from numpy.typing import NDArray
from scipy import signal  # type: ignore

Array = NDArray[Any]
Case = tuple[str, Array, int]  # name, result, values left out at each end


def noise(rate: float, seconds: float, seed: int = 0) -> Array:
    """The same as `test::noise`."""
    n = np.arange(int(rate * seconds))
    values: Array = (n * n * (7919 + seed) + n * 104729) % 10007 / 10007 * 100 - 45
    return values


def to_128(x: Array, rate: float) -> Array:
    ratio = 128 / Fraction(str(rate))
    y: Array = signal.resample_poly(x, ratio.numerator, ratio.denominator, padtype="reflect")
    return y


def emg_taps() -> Array:
    count, beta = signal.kaiserord(60, 2.198 / 64)
    taps: Array = signal.firwin(
        count, [18.43, 51.099], window=("kaiser", beta), pass_zero=False, fs=128)
    return taps


def multitaper(eeg: Array, emg: Array, epoch: float) -> Array:
    starts = np.floor(np.arange(int(len(eeg) / 128 / epoch) + 1) * epoch * 128 + 0.5).astype(int)
    eeg = eeg[:starts[-1]]
    window = max(640, round(128 * epoch))
    pad = round(64 * max(0, 5 - epoch))
    eeg = np.concatenate([eeg[:pad], eeg, eeg[len(eeg) - pad:], np.zeros(1)])
    tapers = signal.windows.dpss(window, 3, 5, norm=2)
    wanted = np.concatenate([np.arange(100) * 0.2, 20 + np.arange(76) * 0.4])
    bins = [np.abs(np.fft.rfftfreq(window, 1 / 128) - f).argmin() for f in wanted]
    emg = signal.filtfilt(emg_taps(), 1, emg)
    rows = []
    for begin, end in zip(starts, starts[1:]):
        power = np.mean(np.abs(np.fft.rfft(tapers * eeg[begin:begin + window])) ** 2, axis=0) / 128
        rows.append(np.log(np.append(power[bins], np.sqrt(np.mean(emg[begin:end] ** 2)))))
    return np.array(rows)


def short_time(x: Array, window: Any, low: float, high: float) -> Array:
    hertz, _, magnitude = signal.spectrogram(
        np.pad(to_128(x, 200), 120, "edge"), 128, window, 256, 240, mode="magnitude")
    values: Array = np.log((magnitude / 2) ** 2 / 256 + 1e-8)[(hertz >= low) & (hertz <= high)].T
    return values


def dsp_cases() -> Iterator[Case]:
    for rate in (100, 200, 512, 891, 992.06, 6000):
        yield f"resample_{rate}", to_128(noise(rate, 8), rate), 0
    yield "kaiser_taps", emg_taps(), 0
    yield "kaiser_filtfilt", signal.filtfilt(emg_taps(), 1, noise(128, 10)), 0
    filters = (("low", [25.6]), ("high", [9.0]), ("band", [0.5, 4.0]), ("band", [20.0, 50.0]))
    for order in (1, 3, 4):
        for kind, edges in filters:
            sections = signal.butter(order, edges, kind, fs=256, output="sos")
            name = f"butter_{order}_{kind}_{edges[-1]:g}"
            yield name, signal.sosfiltfilt(sections, noise(256, 300)), 8000
    for length in (640, 961, 3840):
        tapers = signal.windows.dpss(length, 3, 5, norm=2)
        yield f"dpss_{length}", tapers * np.sign(tapers[:, :1]), 0
    _, power = signal.periodogram(noise(1, 301), 1, "hamming", return_onesided=False)
    yield "periodogram", power[:151], 0


def feature_cases() -> Iterator[Case]:
    eeg, second, emg = (noise(200, 41, seed) for seed in range(3))
    for epoch in (2.2, 2.5, 10):
        yield f"multitaper_{epoch}", multitaper(to_128(eeg, 200), to_128(emg, 200), epoch), 0
        yield f"emg_{epoch}", multitaper(to_128(eeg, 200), to_128(emg, 200), epoch)[:, -1], 0
    for name, window in (("hamming", "hamming"), ("tukey", ("tukey", 0.25))):
        muscle = short_time(emg, window, 2, 30).mean(axis=1, keepdims=True)
        spectra = [short_time(x, window, 0.5, 12) for x in (eeg, second)]
        yield f"stft_{name}", np.hstack([*spectra, muscle])[:320], 0
        yield f"stft_emg_{name}", muscle[:320], 0
    smooth = signal.sosfiltfilt(signal.butter(4, 25.6, fs=200, output="sos"), eeg)
    yield "raw", np.interp(np.arange(2560) / 64, np.arange(len(eeg)) / 200, smooth), 64


def main() -> None:
    lines = []
    for name, result, margin in (*dsp_cases(), *feature_cases()):
        values = result.ravel()
        step = (len(values) - 2 * margin) // 60 | 1
        kept = " ".join(f"{value:.7g}" for value in values[margin:len(values) - margin:step])
        lines.append(f"{name} {len(values)} {margin} {step} {kept}\n")
    Path(__file__).with_suffix(".txt").write_text("".join(lines))


if __name__ == "__main__":
    main()
