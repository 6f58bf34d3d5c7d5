"""The network for targets while it is trained, and its file. `toward` in sentiment/default/network.wat is its twin."""

from typing import Any

import numpy as np
import torch
from torch import Tensor, nn

from .examples import Integers
from .network import CHANNELS
from .target_views import FIRST_VIEW_WORD, Walks
from .teacher_runs import Floats

MAGIC = 0x4D545054  # "TPTM"
FORMAT = 1
# Of one direction. A channel's partner is half of this away.
WIDTH = 2 * CHANNELS
# The kernel's 16 bits span this much on either side of zero.
LIMIT = 4
LARGEST_LAG = 6
LAG_SCALE = 4096
WORD_UNITS = 160
UNITS = 32
# The commonest words also have a freely learned vector.
LEARNED_WORDS = 3000
# The commonest words have a row of their own.
SHIPPED_ROWS = 24_000
FEATURE_DROPOUT = 0.15
POOLED_DROPOUT = 0.1


def _partners(states: Floats) -> Floats:
    return np.roll(states, WIDTH // 2, 1)


def lags_of(walks: Walks) -> Tensor:
    """How far each class trails the likeliest in the whole post."""
    post = torch.from_numpy(walks.post_logits)
    return (post - post.amax(1, keepdim=True)).clamp(min=-LARGEST_LAG)


class _States(torch.autograd.Function):
    """The state after each row. As one step, this is several times as fast as PyTorch's own."""

    @staticmethod
    def forward(ctx: Any, rows: Tensor, counts: Integers) -> Tensor:
        own, keep, gain = rows.detach().numpy()
        starts = counts.cumsum() - counts
        spans = [
            (slice(at, at + n), slice(to, to + n)) for at, to, n in zip(starts, starts[1:], counts[1:], strict=False)
        ]
        states, earlier = own.clip(-LIMIT, LIMIT), np.zeros_like(own)
        for before, now in spans:
            last = earlier[now] = states[before]
            states[now] = (own[now] + keep[now] * last + gain[now] * _partners(np.maximum(last, 0))).clip(-LIMIT, LIMIT)
        ctx.kept = keep, gain, earlier, np.abs(states) < LIMIT, spans
        return torch.from_numpy(states)

    @staticmethod
    def backward(ctx: Any, *gradients: Tensor) -> tuple[Tensor, None]:
        keep, gain, earlier, is_free, spans = ctx.kept
        of_states, lends = gradients[0].numpy().copy(), earlier > 0
        for before, now in reversed(spans):
            passed = of_states[now] * is_free[now]
            of_states[before] += keep[now] * passed + _partners(gain[now] * passed) * lends[now]
        of_own = of_states * is_free
        return torch.from_numpy(np.stack([of_own, of_own * earlier, of_own * _partners(earlier * lends)])), None


class TargetNetwork(nn.Module):
    def __init__(self, features: Floats) -> None:
        super().__init__()
        self.features = torch.from_numpy(features)
        self.of_features = nn.Linear(features.shape[1], WORD_UNITS)
        self.learned = nn.Embedding(LEARNED_WORDS + 1, WORD_UNITS, padding_idx=LEARNED_WORDS)
        self.to_row = nn.Linear(WORD_UNITS, 2 * 3 * WIDTH)
        self.hidden = nn.Linear(2 * 3 * WIDTH + 3, UNITS)
        self.output = nn.Linear(UNITS + 3, 3)
        nn.init.normal_(self.of_features.weight, std=0.06)
        nn.init.zeros_(self.learned.weight)
        self.to_row.weight.data /= 2
        self.output.weight.data[:, UNITS:] = 0.3 * torch.eye(3)
        # A slice of one long mask is far cheaper than a random number for each input.
        self.masks = (torch.rand(1 << 13, features.shape[1]) >= FEATURE_DROPOUT) / (1 - FEATURE_DROPOUT)

    def rows(self, words: Tensor) -> Tensor:
        """Own, keep and gain, for each word forward and then backward."""
        features = self.features[words]
        if self.training:
            mask = self.masks[torch.randint(len(self.masks), (len(words),))]
            features = features * mask.masked_fill(words[:, None] < FIRST_VIEW_WORD, 1)
        units = (self.of_features(features) + self.learned(words.clamp(max=LEARNED_WORDS))).relu()
        own, keep, gain = self.to_row(units).view(-1, 3, WIDTH).unbind(1)
        return torch.stack([own.clamp(-LIMIT, LIMIT), (keep + 1).tanh(), gain.tanh()])

    def forward(self, walks: Walks) -> Tensor:
        count = len(walks.post_logits)
        words, places = torch.from_numpy(walks.rows).unique(return_inverse=True)
        owners = torch.from_numpy(walks.owners)
        states = _States.apply(self.rows(words).index_select(1, 2 * places + (owners >= count)), walks.counts)
        peaks = torch.zeros(2 * count, WIDTH).scatter_reduce(0, owners[:, None].expand_as(states), states, "amax")
        pooled = torch.cat(torch.cat([states[walks.at_target], peaks, states[walks.at_end]], 1).chunk(2), 1)
        lags = lags_of(walks)
        pooled = nn.functional.dropout(pooled, POOLED_DROPOUT, self.training)
        units = self.hidden(torch.cat([pooled, lags / 2], 1)).relu()
        logits: Tensor = self.output(torch.cat([units, lags], 1))
        return logits

    @torch.no_grad()
    def encode(self) -> bytes:
        rows = torch.cat([self.eval().rows(words) for words in torch.arange(len(self.features)).split(8192)], 1)
        rows[0] /= LIMIT
        table = _by_part(128 * rows.transpose(0, 1).reshape(len(self.features), -1)).round().clamp(-127, 127)
        shipped = table[:SHIPPED_ROWS]
        borrowed = [torch.cdist(rare, shipped).argmin(1) for rare in table[SHIPPED_ROWS:].split(2048)]
        addresses = torch.cat([torch.arange(SHIPPED_ROWS), *borrowed]) * table.shape[1]
        of_pooled, of_lags = self.hidden.weight.split(2 * 3 * WIDTH, 1)
        hidden = _narrow(torch.cat([_by_part(of_pooled) * LIMIT / 2**15, of_lags / 2 / LAG_SCALE], 1), self.hidden.bias)
        output = nn.functional.pad(torch.cat([self.output.bias[None], self.output.weight.T]), (0, 1))
        header = torch.tensor([MAGIC, FORMAT, UNITS, len(addresses), SHIPPED_ROWS])
        arrays = (header.int(), addresses.int(), shipped.char(), *hidden, output)
        return b"".join(array.numpy().tobytes() for array in arrays)


def _narrow(weights: Tensor, biases: Tensor) -> list[Tensor]:
    """The hidden layer in 16 bits, by groups of units. A unit's weights are scaled so that its sum fits in 32."""
    scales = weights.abs().sum(1) / 65_000
    pairs = nn.functional.pad(weights / scales[:, None], (0, 1)).round().short().view(len(weights), -1, 2)
    groups = zip(pairs.split(CHANNELS), scales.split(CHANNELS), biases.split(CHANNELS), strict=True)
    return [array for group, scale, bias in groups for array in (group.transpose(0, 1), scale, bias)]


def _by_part(values: Tensor) -> Tensor:
    """Orders each line of (direction, three kinds, channel) as the kernel does, with partners in one part."""
    return values.reshape(-1, 2, 3, 2, 2, CHANNELS // 2).permute(0, 1, 4, 2, 3, 5).flatten(1)
