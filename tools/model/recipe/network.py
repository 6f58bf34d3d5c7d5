"""The shipped network while it is trained, and its file. sentiment/default/network.wat is its twin."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import torch
from torch import Tensor, nn

from .examples import Batch
from .spelling import hash_of
from .teacher_runs import Floats
from .vocabulary import Vocabulary

MAGIC = 0x4D445054  # "TPDM"
FORMAT = 2
CHANNELS = 16
MAX_KEEP = 0.93
# The kernel multiplies own and write values by this.
KERNEL_SCALE = 8
LEARNED = 24


@dataclass(frozen=True)
class Shape:
    # Of the encoder of words, which is not shipped, and of the hidden layer.
    word_units: int
    units: int
    dialects: int
    # How many of the first features come from word lists.
    lexicon_features: int


@dataclass(frozen=True)
class Noise:
    """Chances that make the network lean on more than one thing that it knows of a word."""

    hide_word: float = 0
    hide_learned: float = 0
    hide_lexicons: float = 0
    dropout: float = 0


class _Context(torch.autograd.Function):
    """What each word finds left by those before it. As one step, this is ten times as fast as PyTorch's own."""

    @staticmethod
    def forward(ctx: Any, write: Tensor, keep: Tensor, spans: list[tuple[slice, slice]]) -> Tensor:
        writes, keeps = write.detach().numpy(), keep.detach().numpy()
        context = np.zeros_like(writes)
        for before, now in spans:
            context[now] = writes[before] + keeps[before] * context[before]
        ctx.kept = keeps, context, spans
        return torch.from_numpy(context)

    @staticmethod
    def backward(ctx: Any, *gradients: Tensor) -> tuple[Tensor, Tensor, None]:
        keeps, context, spans = ctx.kept
        of_context = gradients[0].numpy().copy()
        of_write = np.zeros_like(of_context)
        for before, now in reversed(spans):
            of_write[before] = of_context[now]
            of_context[before] += keeps[before] * of_context[now]
        return torch.from_numpy(of_write), torch.from_numpy(of_write * context), None


def _with_emphasis(logits: Tensor, batch: Batch) -> Tensor:
    """As `addEmphasis` in sentiment/default/shape.ts."""
    push = 7 * batch.moods / (batch.moods.abs() + 2.5)
    up, down, none = push.relu(), (-push).relu(), torch.zeros_like(push)
    logits = logits + torch.stack([down - up / 4, none, up - down / 4], 1)
    strength = (2 - 1 / batch.exclamations.clamp(min=1)) * (batch.exclamations > 0)
    is_positive = logits[:, 2] > logits[:, 0]
    return logits + torch.stack([0.5 * strength * ~is_positive, none, 0.8 * strength * is_positive], 1)


class Network(nn.Module):
    """One shared encoder turns what is known of a word into its row, so a word without labels acts like its kin."""

    def __init__(self, features: Floats, shape: Shape) -> None:
        super().__init__()
        self.features = torch.from_numpy(features)
        self.lexicon_features = shape.lexicon_features
        self.learned = nn.Embedding.from_pretrained(torch.zeros(len(features), LEARNED), freeze=False, sparse=True)
        self.of_features = nn.Linear(features.shape[1], shape.word_units)
        self.of_learned = nn.Linear(LEARNED, shape.word_units, bias=False)
        self.to_row = nn.Linear(shape.word_units, 4 * CHANNELS)
        self.hidden = nn.Linear(2 * CHANNELS, shape.units)
        self.output = nn.Linear(shape.units, 3)
        # Each way of labelling but the first gets outputs on top of the shipped ones, to absorb its habits.
        self.habits = nn.Parameter(torch.zeros(shape.dialects, shape.units + 1, 3))
        nn.init.normal_(self.of_features.weight, std=0.08)
        nn.init.constant_(self.hidden.bias, 0.3)
        self.to_row.bias.data[CHANNELS : 2 * CHANNELS] = 0.5
        self.masks = torch.rand(1 << 14, features.shape[1])

    def rows(self, words: Tensor, noise: Noise) -> Tensor:
        features, learned = self.features[words], self.learned(words)
        if noise != Noise():
            # A slice of one long mask is far cheaper than a random number for each input.
            mask = self.masks[torch.randint(len(self.masks), (len(words),))] >= noise.dropout
            features = features * mask / (1 - noise.dropout)
            features[:, : self.lexicon_features] *= torch.rand(len(words), 1) >= noise.hide_lexicons
            learned = learned * (torch.rand(len(words), 1) >= noise.hide_learned)
        own, gain, write, keep = self.to_row((self.of_features(features) + self.of_learned(learned)).relu()).chunk(4, 1)
        return torch.cat([own, gain.tanh(), write, keep.sigmoid() * MAX_KEEP], 1)

    def forward(self, batch: Batch, noise: Noise) -> Tensor:
        words, places = (batch.rows * (torch.rand(len(batch.rows)) >= noise.hide_word)).unique(return_inverse=True)
        own, gain, write, keep = self.rows(words, noise).index_select(0, places).chunk(4, 1)
        context = _Context.apply(write.contiguous(), keep.contiguous(), batch.spans)
        evidence = (own + gain * context).relu()
        none = torch.zeros(len(batch.lengths), CHANNELS)
        scale = (batch.lengths.clamp(max=32) + 4).rsqrt() * (32 / batch.lengths.clamp(min=1)).clamp(max=1)
        sums = none.index_add(0, batch.posts, evidence) * scale[:, None]
        peaks = none.scatter_reduce(0, batch.posts[:, None].expand_as(evidence), evidence, "amax")
        units = self.hidden(torch.cat([sums, peaks], 1)).relu()
        habits = torch.einsum("pu,puo->po", nn.functional.pad(units, (0, 1), value=1), self.habits[batch.dialects])
        return _with_emphasis(self.output(units) + habits * (batch.dialects > 0)[:, None], batch)

    @torch.no_grad()
    def weights(self) -> tuple[Tensor, Tensor, Tensor]:
        """Folds the encoder into a table of bytes."""
        table = torch.cat([self.rows(words, Noise()) for words in torch.arange(len(self.features)).split(8192)])
        own, _, write, _ = table.chunk(4, 1)
        steps = torch.maximum(own.abs().amax(0), write.abs().amax(0)) / 127
        in_128ths = torch.full_like(steps, 1 / 128)
        table = (table / torch.cat([steps, in_128ths, steps, in_128ths])).round().clamp(-127, 127).to(torch.int8)
        hidden = torch.cat([self.hidden.bias[None], (self.hidden.weight * steps.repeat(2) / KERNEL_SCALE).T])
        output = torch.cat([self.output.bias[None], self.output.weight.T])
        return table, torch.stack(hidden.split(CHANNELS, 1)), nn.functional.pad(output, (0, 1))


def encode_model(vocabulary: Vocabulary, weights: tuple[Tensor, Tensor, Tensor] | None = None) -> bytes:
    """Without weights, the file serves only to read texts."""
    table, hidden, output = weights or (torch.zeros(0), torch.zeros(0), torch.zeros(1, 4))
    header = [MAGIC, FORMAT, len(output) - 1, len(vocabulary.rows), len(table)]
    integers = np.array([*header, *map(hash_of, vocabulary.rows), *vocabulary.rows.values()], "<u4")
    return b"".join(array.tobytes() for array in (integers, table.numpy(), hidden.numpy(), output.numpy()))
