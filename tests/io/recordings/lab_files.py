"""Write files as labs do, with h5py and SciPy, or print what Neo and h5py read in real files.

Usage: lab_files.py write | lab_files.py read DATA. Both work in the current folder.
"""

import sys
from pathlib import Path

import h5py
import numpy as np
import scipy.io
import scipy.sparse

EEG = np.arange(5000) % 701 - 300
EMG = -EEG


def add_series(file, path, data, electrodes=None, kind="ElectricalSeries", **attributes):
    series = file.create_group(path)
    series.attrs["neurodata_type"] = kind
    series.create_dataset("data", data=data, compression="gzip").attrs.update(attributes)
    if electrodes is not None:
        series["electrodes"] = electrodes
    return series


def write_nwb():
    with h5py.File("a.nwb", "w") as file:
        file.attrs["neurodata_type"] = "NWBFile"
        file["session_start_time"] = "2025-03-05T23:59:00.750-05:00"
        table = file.create_group("general/extracellular_ephys/electrodes")
        table["location"] = ["neck", "cortex", "cortex"]
        table["group_name"] = np.array([b"EMG", b"spare", b"EEG"])
        both = np.column_stack([EEG, EMG]).astype("i2")
        series = add_series(file, "acquisition/EEG_EMG", both, [2, 0], unit="volts")
        series["data"].attrs.update(conversion=1e-6, offset=1e-3)
        series["channel_conversion"] = [2, 0.5]
        series["timestamps"] = 100.25 + np.r_[0:2000, 2600:5600] / 250
        linked = add_series(file, "processing/x/linked", EEG, kind="TimeSeries", unit="mV")
        linked["timestamps"] = h5py.SoftLink(series.name + "/timestamps")
        early = add_series(file, "acquisition/early", both.T, [1, 2], unit="uV")
        early["starting_time"] = 40.25
        early["starting_time"].attrs["rate"] = np.float32(992.06)
        add_series(file, "acquisition/backwards", EEG)["timestamps"] = -np.arange(5000.0)
        add_series(file, "acquisition/speed", EEG, kind="TimeSeries", unit="m/s")
        add_series(file, "acquisition/spikes", both, kind="SpikeEventSeries", unit="volts")
        outside = file.create_group("acquisition/outside")
        outside.attrs["neurodata_type"] = "ElectricalSeries"
        outside["data"] = h5py.ExternalLink("a.h5", "day/eeg")


def write_hdf5():
    with h5py.File("a.h5", "w") as file:
        for name, values in {"day/eeg": EEG, "day/emg": EMG, "eeg_band": [0.5, 4]}.items():
            file.create_dataset(name, data=values).attrs["fs"] = 250
        file.create_dataset("camera", data=np.ones((900, 2)), compression="lzf").attrs["fs"] = 5
        file.create_dataset("never", (900,), "f4").attrs["fs"] = 5
        file["marks"] = [1.0, 7.5]
    with h5py.File("open.h5", "w", libver="latest") as file:
        file["EEG"] = EEG
        file.flush()
        Path("crashed.h5").write_bytes(Path("open.h5").read_bytes())


def write_mat73(path, variables):
    """Write as hdf5storage does, with no zero after the name of a class."""

    def add(group, name, value):
        if isinstance(value, dict):
            kind, made = "struct", group.create_group(name)
            for field, content in value.items():
                add(made, field, content)
        elif isinstance(value, str):
            codes = np.array([[ord(letter)] for letter in value], "u4")
            kind, made = "char", group.create_dataset(name, data=codes)
        else:
            array = np.atleast_2d(value)
            kind = "double" if array.dtype == float else array.dtype.name
            made = group.create_dataset(name, data=array.T)
        made.attrs["MATLAB_class"] = np.bytes_(kind)

    with h5py.File(path, "w", userblock_size=512) as file:
        for name, value in variables.items():
            add(file, name, value)
    with open(path, "r+b") as stream:
        stream.write(b"MATLAB 7.3 MAT-file".ljust(124) + b"\0\2IM")


def write_mat():
    def waveform(title, values, **more):
        return {"title": title, "interval": 0.004, "scale": 0.5, "offset": 1000.0, "start": 2.0,
                "units": "µV", "values": values[:, None], **more}

    layouts = {
        "struct": {
            "eeg_channels": np.array([3.0, 4.0]),
            "eeg_data": {"fs": 250.0, "time": np.arange(5000) / 250, "eeg": EEG * 1.0,
                         "neck": {"emg": EMG[::2] * 1.0, "Fs": 125.0, "units": "mV"}},
        },
        "matrix": {"marks": np.array([1.0, 2.0]), "rec": {"srate": 250, "data": [EEG, EMG]}},
        "plain": {"EEG": EEG, "EMG": EMG, "fs": 250, "results": {"eeg_filtered": EEG}},
        "spike2": {
            "file": {"start": np.array([2025.0, 3, 5, 7, 8, 9])},
            "m_Ch1": waveform("EEG", EEG.astype("i2")),
            "m_Ch2": waveform("EMG", EMG * 1.0, times=2 + np.r_[0:100, 150:5050] / 250),
            "m_Ch3": {"title": "EEG marks", "times": np.array([1.0, 2.0]), "resolution": 1e-5},
        },
    }
    unrelated = {"cells": np.array(["a", 1], object), "sparse": scipy.sparse.eye(3).tocsc(),
                 "complex": EEG * 1j, "cube": np.ones((2, 3, 4)), "empty": []}
    for name, variables in layouts.items():
        scipy.io.savemat(f"{name}-6.mat", unrelated | variables)
        scipy.io.savemat(f"{name}-7.mat", unrelated | variables, do_compression=True)
        write_mat73(f"{name}-7.3.mat", variables)


def neo_signals(reader):
    reader.parse_header()
    channels = reader.header["signal_channels"]
    for index, stream in enumerate(reader.header["signal_streams"]):
        raw = reader.get_analogsignal_chunk(stream_index=index)
        values = reader.rescale_signal_raw_to_float(raw, "float64", stream_index=index)
        for column, channel in zip(values.T, channels[channels["stream_id"] == stream["id"]]):
            microvolts = {"V": 1e6, "mV": 1e3}.get(channel["units"], 1)
            yield stream["name"], channel["name"], channel["sampling_rate"], column * microvolts


def real_signals(data):
    """Yield the path, the name, the rate and the samples of each channel."""
    from neo import rawio

    for path, kind in [("intan/version1.rhd", rawio.IntanRawIO),
                       ("intan/version3.rhd", rawio.IntanRawIO),
                       ("spike2/motor_units.smr", rawio.Spike2RawIO)]:
        for _, name, rate, values in neo_signals(kind(str(data / path))):
            if not name.startswith("temperature"):
                yield path, name, rate, values
    # Neo finds the files of Open Ephys only under their first names, and needs one of events.
    Path("old").mkdir()
    header = (data / "open-ephys/EEG.continuous").read_bytes()[:1024]
    Path("old/all_channels.events").write_bytes(header + bytes(16))
    Path("old/100_CH9.continuous").symlink_to(data / "open-ephys/EEG.continuous")
    Path("old/100_CH16.continuous").symlink_to(data / "open-ephys/EMG.continuous")
    for _, name, rate, values in neo_signals(rawio.OpenEphysRawIO("old")):
        yield "open-ephys", name, rate, values
    binary = rawio.OpenEphysBinaryRawIO(str(data / "open-ephys-binary"))
    for stream, name, rate, values in neo_signals(binary):
        yield "open-ephys-binary", f"{stream.split('#')[-1].strip('/')}/{name}", rate, values
    with h5py.File(data / "nwb/matnwb-ecephys.nwb") as file:
        for number, values in enumerate(file["acquisition/ECoG/data"][:].T, 1):
            yield "nwb/matnwb-ecephys.nwb", f"ECoG {number}", 200, values * 1e6
    with h5py.File(data / "nwb/aqnwb-recording.nwb") as file:
        for number, values in enumerate(file["acquisition/esdata1/data"][:].T, 1):
            yield "nwb/aqnwb-recording.nwb", f"esdata1 {number}", 30000, values * 0.05


if sys.argv[1] == "write":
    write_hdf5()
    write_nwb()
    write_mat()
else:
    for i, (path, name, rate, values) in enumerate(real_signals(Path(sys.argv[2]))):
        values.astype("float64").tofile(f"{i}.samples")
        print(path, name, rate, f"{i}.samples", sep="\t")
