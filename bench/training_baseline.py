"""A channels-last PyTorch training loop. Arguments: ssann|rawcnn MODEL.h5 STEPS.

Prints windows per second. The network is the model file's. The features are a day of noise held in
memory, which spares this side the reading and standardizing that dormouse does for each batch.
"""

import sys
import time
from pathlib import Path
from typing import Any

import h5py
import torch

from baseline import read_layer
from harness import THREADS
from training import AUGMENT, BATCH


class Network:
    def __init__(self, path: Path) -> None:
        self.layers: list[Any] = []
        with h5py.File(path) as file:
            stored = file["members/0/classifier/network"]
            self.window, self.width, _ = stored["input"][()].tolist()
            for i in range(stored["layer_count"][()]):
                layer = stored[f"layer_{i}"]
                self.layers += read_layer(layer, self.width == 1)
                if layer["kind"][()] == b"dropout":
                    self.layers.append(torch.nn.Dropout(float(layer["rate"][()])))
        modules = [layer for layer in self.layers if isinstance(layer, torch.nn.Module)]
        self.parameters = list(torch.nn.ModuleList(modules).train().parameters())

    def loss(self, windows: Any) -> Any:
        values = windows.unsqueeze(1).contiguous(memory_format=torch.channels_last)
        for layer in self.layers:
            values = layer(values)
        return torch.nn.functional.cross_entropy(values, torch.randint(values.shape[1], (BATCH,)))


class SsannLoop:
    def __init__(self, network: Network) -> None:
        self.network = network
        self.features = torch.randn(34560, network.width)
        self.optimizer = torch.optim.SGD(network.parameters, lr=0.015, momentum=0.9)

    def step(self) -> None:
        first = torch.randint(len(self.features) - self.network.window, (BATCH, 1))
        self.optimizer.zero_grad(set_to_none=True)
        self.network.loss(self.features[first + torch.arange(self.network.window)]).backward()
        self.optimizer.step()


class RawcnnLoop:
    def __init__(self, network: Network) -> None:
        self.network = network
        self.signal = torch.randn(24 * 3600 * 64)
        weights = [each for each in network.parameters if each.dim() > 1]
        others = [each for each in network.parameters if each.dim() == 1]
        groups: Any = [{"params": weights, "weight_decay": 1e-4 / BATCH}, {"params": others}]
        self.optimizer = torch.optim.Adam(groups, lr=2.56e-5)

    def augmented_windows(self) -> Any:
        length = self.network.window

        def draw(key: str) -> Any:
            return AUGMENT[key] * (2 * torch.rand(BATCH, 1) - 1)

        taken = (length * (1 + draw("warp"))).floor()
        offset = ((length - taken) / 2).floor() + (length * draw("shift")).floor()
        places = offset + (taken - 1) * torch.linspace(0, 1, length)
        first = torch.randint(length, len(self.signal) - 2 * length, (BATCH, 1))
        left = first + places.floor().long()
        windows = torch.lerp(self.signal[left], self.signal[left + 1], places % 1)
        sign = 1 - 2 * (torch.rand(BATCH, 1) < AUGMENT["sign_flip"])
        return (windows * sign * (1 + draw("amplitude"))).unsqueeze(1)

    def step(self) -> None:
        self.optimizer.zero_grad(set_to_none=True)
        self.network.loss(self.augmented_windows()).backward()
        torch.nn.utils.clip_grad.clip_grad_norm_(self.network.parameters, 0.1)
        self.optimizer.step()


def main(preset: str, model_file: Path, steps: int) -> None:
    torch.set_num_threads(THREADS)
    network = Network(model_file)
    loop: Any = SsannLoop(network) if preset == "ssann" else RawcnnLoop(network)
    loop.step()  # the first one also prepares the kernels
    start = time.perf_counter()
    for _ in range(steps):
        loop.step()
    print(steps * BATCH / (time.perf_counter() - start))


if __name__ == "__main__":
    main(sys.argv[1], Path(sys.argv[2]), int(sys.argv[3]))
