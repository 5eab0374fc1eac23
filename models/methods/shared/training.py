"""Training the two networks: the only module that imports torch.

Random numbers come from the caller's NumPy generator, so torch's global seed is neither read nor changed.
"""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager

import numpy as np
import torch
from torch.nn import functional

from models.methods.shared.weights import FILTER_SIDE, POOL_SIDE, ConvolutionWeights, DenseWeights

FIRST_STEP = 0.1
STEP_LIMITS = (1e-6, 1.0)
LEARNING_RATE = 0.01


@contextmanager
def one_thread() -> Iterator[None]:
    """Tensors this small gain nothing from threads, and the order of their sums would depend on the cores."""
    threads = torch.get_num_threads()
    torch.set_num_threads(1)
    try:
        yield
    finally:
        torch.set_num_threads(threads)


def tensor(values: np.ndarray, trained: bool = False) -> torch.Tensor:
    return torch.tensor(np.ascontiguousarray(values, dtype=np.float32), requires_grad=trained)


def array(values: torch.Tensor) -> np.ndarray:
    return values.detach().numpy().astype(np.float64)


@one_thread()
def train_dense(
    starts: Sequence[DenseWeights], rows: np.ndarray, labels: np.ndarray, epochs: int, penalty: float
) -> list[DenseWeights]:
    """Train networks of any sizes at once, by resilient backpropagation on the whole of `rows`.

    All their hidden units form one matrix. The loss is a sum over networks and Rprop keeps a step for
    each weight, so a network learns just what it would have learned alone.
    """
    sizes = [len(start.hidden) for start in starts]
    owner = torch.tensor(np.repeat(np.arange(len(starts)), sizes))
    hidden = tensor(np.concatenate([start.hidden for start in starts]), trained=True)
    output = tensor(np.concatenate([start.output[1:] for start in starts])[:, None], trained=True)
    bias = tensor(np.array([start.output[:1] for start in starts]), trained=True)
    inputs = tensor(np.vstack([np.ones(len(rows)), rows.T]))
    truth = tensor(labels)

    optimiser = torch.optim.Rprop([hidden, output, bias], lr=FIRST_STEP, step_sizes=STEP_LIMITS)
    for _ in range(epochs):
        optimiser.zero_grad()
        log_odds = bias.expand(-1, len(rows)).index_add(0, owner, torch.sigmoid(hidden @ inputs) * output)
        # The gradient of the cross-entropy is prediction minus truth; the loss itself is never needed.
        log_odds.backward(torch.sigmoid(log_odds.detach()) - truth)
        with torch.no_grad():
            hidden.grad[:, 1:] += penalty * hidden[:, 1:]
            output.grad += penalty * output
        optimiser.step()

    ends = np.cumsum(sizes)[:-1]
    parts = np.split(array(hidden), ends), array(bias), np.split(array(output)[:, 0], ends)
    return [DenseWeights(units, np.r_[first, rest]) for units, first, rest in zip(*parts, strict=True)]


@one_thread()
def train_convolution(
    images: np.ndarray, labels: np.ndarray, n_filters: int, batches: np.ndarray, random: np.random.RandomState
) -> ConvolutionWeights:
    """Train by Adam on each row of `batches` in turn, with a learning rate that falls to zero."""
    _, height, width = images.shape
    cells = n_filters * -(-height // POOL_SIDE) * -(-width // POOL_SIDE)
    filters = tensor(
        random.normal(0, 1 / FILTER_SIDE, (n_filters, 1, FILTER_SIDE, FILTER_SIDE)), trained=True
    )
    biases = tensor(np.zeros(n_filters), trained=True)
    output = tensor(np.zeros(1 + cells), trained=True)
    scale = np.array([images.mean(), images.std() or 1.0])
    inputs, truth = tensor((images[:, None] - scale[0]) / scale[1]), tensor(labels)

    optimiser = torch.optim.Adam([filters, biases, output], lr=LEARNING_RATE, weight_decay=1 / len(images))
    schedule = torch.optim.lr_scheduler.LinearLR(optimiser, 1.0, 0.0, total_iters=len(batches))
    for batch in torch.tensor(batches):
        optimiser.zero_grad()
        maps = functional.relu(functional.conv2d(inputs[batch], filters, biases, padding=FILTER_SIDE // 2))
        maps = maps.contiguous(memory_format=torch.channels_last)  # in which pooling is far quicker
        pooled = functional.max_pool2d(maps, POOL_SIDE, ceil_mode=True).flatten(1)
        functional.binary_cross_entropy_with_logits(output[0] + pooled @ output[1:], truth[batch]).backward()
        optimiser.step()
        schedule.step()
    return ConvolutionWeights(scale, array(filters)[:, 0], array(biases), array(output))
