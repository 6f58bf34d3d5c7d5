"""Texts as the product reads them, and batches of those."""

import json
import subprocess
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import torch
from numpy.typing import NDArray
from torch import Tensor

from .workshop import ROOT

MAX_ROWS = 64
Integers = NDArray[np.int64]


@dataclass(frozen=True)
class Batch:
    """The posts' first rows, then their second ones, and so on. The longest post comes first, so nothing is padded."""

    rows: Tensor
    posts: Tensor
    # Where the rows of each place lie, and those before them in the same posts.
    spans: list[tuple[slice, slice]]
    lengths: Tensor
    moods: Tensor
    exclamations: Tensor
    dialects: Tensor
    # Each post's index among those asked for.
    order: Integers


class Readings:
    """The output of tools/model/read-texts.ts."""

    def __init__(self, numbers: NDArray[np.int32]) -> None:
        self.numbers = numbers
        heads, at, listed = [], 0, memoryview(numbers.data)
        while at < len(numbers):
            heads.append(at)
            at += 3 + listed[at + 2]
        self.heads = np.array(heads)

    def batch(self, indexes: Integers, dialects: Integers) -> Batch:
        order = np.argsort(-self.numbers[self.heads[indexes] + 2], kind="stable")
        heads = self.heads[indexes[order]]
        lengths = self.numbers[heads + 2].clip(max=MAX_ROWS)
        places, posts = np.nonzero(np.arange(MAX_ROWS)[:, None] < lengths)
        counts = np.bincount(places).tolist()
        starts = np.cumsum([0, *counts]).tolist()
        return Batch(
            rows=torch.from_numpy(self.numbers[heads[posts] + 3 + places]).long(),
            posts=torch.from_numpy(posts),
            spans=[
                (slice(starts[at - 1], starts[at - 1] + counts[at]), slice(starts[at], starts[at + 1]))
                for at in range(1, len(counts))
            ],
            lengths=torch.from_numpy(lengths).float(),
            moods=torch.from_numpy(self.numbers[heads]).float(),
            exclamations=torch.from_numpy(self.numbers[heads + 1]).float(),
            dialects=torch.from_numpy(dialects[order]),
            order=order,
        )


def read_texts(kind: str, model: Path, texts: Sequence[tuple[str, str]]) -> NDArray[np.int32]:
    """Of pairs of language and text."""
    lines = "".join(f"{json.dumps(pair)}\n" for pair in texts).encode()
    command = ["node", str(ROOT / "dist/tools/model/read-texts.js"), kind, str(model)]
    return np.frombuffer(subprocess.run(command, input=lines, stdout=subprocess.PIPE, check=True).stdout, np.int32)
