"""Training the two networks: the only module that imports torch.

Random numbers come from the caller's NumPy generator, so torch's global seed is neither read nor changed.
"""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager

import numpy as np
import torch
from torch.nn import functional

# The optimisers' classes load torch's compiler, which takes longer than all the training.
from torch.optim.adam import adam
from torch.optim.rprop import rprop

from models.methods.shared.weights import FILTER_SIDE, POOL_SIDE, ConvolutionWeights, DenseWeights

FIRST_STEP = 0.1
RPROP = {"step_size_min": 1e-6, "step_size_max": 1.0, "etaminus": 0.5, "etaplus": 1.2}
LEARNING_RATE = 0.01
ADAM = {"amsgrad": False, "beta1": 0.9, "beta2": 0.999, "eps": 1e-8, "maximize": False}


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


def filled(weights: list[torch.Tensor], value: float) -> list[torch.Tensor]:
    return [torch.full_like(each, value) for each in weights]


def counters(weights: list[torch.Tensor]) -> list[torch.Tensor]:
    return [torch.zeros(()) for _ in weights]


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

    weights = [hidden, output, bias]
    last_slopes, steps, counts = filled(weights, 0), filled(weights, FIRST_STEP), counters(weights)
    for _ in range(epochs):
        log_odds = bias.expand(-1, len(rows)).index_add(0, owner, torch.sigmoid(hidden @ inputs) * output)
        # The gradient of the cross-entropy is prediction minus truth; the loss itself is never needed.
        # It goes in as a factor, since handing it to `grad` makes torch import SymPy.
        errors = torch.sigmoid(log_odds.detach()) - truth
        slopes = list(torch.autograd.grad(log_odds.flatten() @ errors.flatten(), weights))
        with torch.no_grad():
            slopes[0][:, 1:] += penalty * hidden[:, 1:]
            slopes[1] += penalty * output
            rprop(weights, slopes, last_slopes, steps, counts, foreach=False, **RPROP)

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
    shape = (n_filters, 1, FILTER_SIDE, FILTER_SIDE)
    filters = tensor(random.normal(0, 1 / FILTER_SIDE, shape), trained=True)
    biases = tensor(np.zeros(n_filters), trained=True)
    output = tensor(np.zeros(1 + cells), trained=True)
    scale = np.array([images.mean(), images.std() or 1.0])
    inputs, truth = tensor((images[:, None] - scale[0]) / scale[1]), tensor(labels)

    weights = [filters, biases, output]
    means, squares, counts = filled(weights, 0), filled(weights, 0), counters(weights)
    for step, batch in enumerate(torch.tensor(batches)):
        maps = functional.relu(functional.conv2d(inputs[batch], filters, biases, padding=FILTER_SIDE // 2))
        maps = maps.contiguous(memory_format=torch.channels_last)  # in which pooling is far quicker
        pooled = functional.max_pool2d(maps, POOL_SIDE, ceil_mode=True).flatten(1)
        loss = functional.binary_cross_entropy_with_logits(output[0] + pooled @ output[1:], truth[batch])
        slopes = list(torch.autograd.grad(loss, weights))
        rates = {"lr": LEARNING_RATE * (1 - step / len(batches)), "weight_decay": 1 / len(images)}
        with torch.no_grad():
            adam(weights, slopes, means, squares, [], counts, foreach=False, **rates, **ADAM)
    return ConvolutionWeights(scale, array(filters)[:, 0], array(biases), array(output))
