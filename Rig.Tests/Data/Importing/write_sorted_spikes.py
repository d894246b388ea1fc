"""Writes the same spikes as other programs store them: an NWB units table and a Kilosort folder."""
import sys
from pathlib import Path

import h5py
import numpy as np


def write_nwb(path: Path) -> None:
    with h5py.File(path, "w") as file:
        units = file.create_group("units")
        units["id"] = np.array([7, 12, 13], dtype="i8")
        times = [0.5, 0.75, 1.25, 3.0, 5.0, 5.5, 6.0, 6.5, 0.125, 0.25]
        units.create_dataset("spike_times", data=times, chunks=(4,), compression="gzip", shuffle=True)
        units["spike_times_index"] = np.array([8, 8, 10], dtype="u1")
        units["obs_intervals"] = np.array([[0, 1], [1, 2], [5, 9], [0, 9], [0, 9]], dtype="f4")
        units["obs_intervals_index"] = np.array([3, 4, 5], dtype="u2")
        file["intervals/invalid_times/start_time"] = [5.6]
        file["intervals/invalid_times/stop_time"] = [5.7]


def write_kilosort(folder: Path) -> None:
    np.save(folder / "spike_times.npy", np.array([[3750], [7500], [15000], [22500]], dtype="u8"))
    np.save(folder / "spike_clusters.npy", np.array([13, 13, 7, 7], dtype=">i4"))
    (folder / "params.py").write_text("dat_path = r'C:\\data\\a.bin'\nsample_rate = 30000.\n")


if __name__ == "__main__":
    write_nwb(Path(sys.argv[1]) / "units.nwb")
    write_kilosort(Path(sys.argv[1]))
