"""The two figures that the field reports, in percent."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike, NDArray


def _confusion(labels: Sequence[int], guesses: ArrayLike) -> NDArray[np.int64]:
    return np.bincount(np.asarray(labels) * 3 + np.asarray(guesses), minlength=9).reshape(3, 3)


def macro_recall(labels: Sequence[int], guesses: ArrayLike) -> float:
    table = _confusion(labels, guesses)
    return float(100 * np.mean(table.diagonal() / table.sum(1).clip(1)))


def macro_f1(labels: Sequence[int], guesses: ArrayLike) -> float:
    table = _confusion(labels, guesses)
    return float(100 * np.mean(2 * table.diagonal() / (table.sum(0) + table.sum(1)).clip(1)))
