"""Print what SciPy and MNE find in the labels in this folder, and save signals as labs do."""

import h5py
import mne
import numpy as np
import scipy.io

print(scipy.io.loadmat("labels.mat")["labels"].tolist())
for annotation in mne.read_annotations("labels.edf"):
    print(annotation["onset"], annotation["duration"], annotation["description"])

eeg = np.arange(5000)
both = np.stack([eeg, -eeg])
np.save("rows.npy", both.astype(">i4"))
np.save("columns.npy", both.T.astype("float32"))
np.save("fields.npy", np.rec.fromarrays([eeg.astype("uint16"), -1.0 * eeg], names="eeg,emg"))
np.savetxt("a.csv", both.T, delimiter=",", header="eeg,emg")
scipy.io.savemat("a.mat", {"EEG": eeg, "EMG": -eeg}, do_compression=True)
with h5py.File("a.h5", "w") as file:
    file.create_dataset("signals", data=both.astype("int16"), compression="gzip", chunks=(2, 999))
    file.attrs["fs"] = 100
    file.attrs["units"] = "µV"
