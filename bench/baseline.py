"""What the baselines of the networks share: a dormouse model run by PyTorch."""

from pathlib import Path
from typing import Any

import h5py
import numpy as np
import torch

from baseline_files import Floats
from harness import THREADS

BATCH = 256


def read_layer(stored: Any, along_time_only: bool) -> list[Any]:
    """What to call for one stored layer, on input of batch x channels x time x width.

    With `along_time_only`, time and width change places: PyTorch is faster along the last axis.
    """

    def array(name: str) -> Any:
        return torch.from_numpy(stored[name][()])

    def extent(name: str) -> tuple[int, int]:
        time, width = stored[name][()].tolist()
        return (width, time) if along_time_only else (time, width)

    kind = stored["kind"][()].decode()
    if kind == "dropout":
        return []
    if kind == "relu":
        return [torch.nn.ReLU(inplace=True)]
    if kind == "max_pool":
        return [torch.nn.MaxPool2d(extent("kernel"))]

    weights = array("weights")
    modules: list[Any]
    if kind == "convolution":
        weights = weights.permute((0, 3, 2, 1) if along_time_only else (0, 3, 1, 2))
        geometry = extent("kernel"), extent("stride"), extent("padding")
        modules = [torch.nn.Conv2d(weights.shape[1], len(weights), *geometry)]
    elif kind == "batch_norm":
        modules = [torch.nn.BatchNorm2d(len(weights), float(stored["epsilon"][()]))]
        modules[0].running_mean, modules[0].running_var = array("mean"), array("variance")
    elif kind == "dense":
        modules = [flatten_channels_last, torch.nn.Linear(weights.shape[1], len(weights))]
    else:
        raise ValueError(f"the baselines have no layer of the kind '{kind}'")
    modules[-1].weight.data, modules[-1].bias.data = weights, array("bias")
    modules[-1].eval().to(memory_format=torch.channels_last)
    return modules


def flatten_channels_last(values: Any) -> Any:
    return values.permute(0, 2, 3, 1).flatten(1) if values.dim() == 4 else values


class Model:
    """The parts of a model file that scoring needs."""

    def __init__(self, path: Path) -> None:
        torch.set_num_threads(THREADS)
        with h5py.File(path) as file:
            self.epoch_seconds = float(file["epoch_seconds"][()])
            self.class_weights = file["members/0/standardize/weights"][()]
            self.temperature = float(file["members/0/classifier/temperature"][()])
            network = file["members/0/classifier/network"]
            self.window, self.width, _ = network["input"][()].tolist()
            self.layers = [
                module
                for i in range(network["layer_count"][()])
                for module in read_layer(network[f"layer_{i}"], self.width == 1)
            ]

    def logits(self, windows: Any) -> Any:
        values = windows.unsqueeze(1).contiguous(memory_format=torch.channels_last)
        for layer in self.layers:
            values = layer(values)
        return values

    def probabilities(self, epochs: Floats, batch_size: int = BATCH) -> Floats:
        """Scores features given as a row for each epoch. Windows repeat the end epochs."""
        hop = epochs.shape[1] // self.width
        margin = self.window // hop // 2
        strip = np.pad(epochs, ((margin, margin), (0, 0)), "edge").reshape(-1, self.width)
        windows = torch.from_numpy(strip).unfold(0, self.window, hop)  # epochs x width x time
        if self.width > 1:
            windows = windows.transpose(1, 2)
        inference_mode: Any = torch.inference_mode  # PyTorch 1.13 gives it no types
        with inference_mode():
            logits = [self.logits(batch) for batch in torch.split(windows, batch_size)]
            result: Floats = torch.softmax(torch.cat(logits) / self.temperature, 1).numpy()
        return result
