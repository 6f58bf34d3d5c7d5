"""A network's words, and what is known of each before training."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np
from huggingface_hub import hf_hub_download
from numpy.typing import ArrayLike
from safetensors import safe_open

from .spelling import hash_of
from .teacher_runs import Floats

# As in sentiment/default/vocabulary.ts.
UNKNOWN_ROW = 0
FIRST_WORD_ROW = 6


@dataclass(frozen=True)
class Vocabulary:
    """`rows` gives each spelling's row, commonest first. `words` spells the rows from FIRST_WORD_ROW on."""

    rows: dict[str, int]
    words: list[str]

    @staticmethod
    def of(readings: Iterable[tuple[str, str | None]]) -> "Vocabulary":
        """From spellings, commonest first, each with the word that it is read as, or None for a name."""
        rows: dict[str, int] = {}
        word_rows: dict[str, int] = {}
        hashes = set()
        for spelling, word in readings:
            if (hashed := hash_of(spelling)) not in hashes:
                hashes.add(hashed)
                rows[spelling] = word_rows.setdefault(word, FIRST_WORD_ROW + len(word_rows)) if word else UNKNOWN_ROW
        return Vocabulary(rows, list(word_rows))


def input_embeddings(model: str) -> Floats:
    with safe_open(hf_hub_download(model, "model.safetensors"), "np") as file:
        name = next(name for name in file.keys() if name.endswith("word_embeddings.weight"))  # noqa: SIM118
        return np.asarray(file.get_tensor(name), np.float32)


def mean_embeddings(table: Floats, ids: Sequence[Sequence[int]]) -> Floats:
    return np.stack([table[list(tokens)].mean(0) for tokens in ids])


def principal(vectors: Floats, count: int, length: float) -> Floats:
    """The main directions, half whitened so that the first few do not drown the rest, at a typical `length`."""
    centred = vectors - vectors.mean(0)
    variances, directions = np.linalg.eigh(centred[::3].T @ centred[::3])
    reduced = centred @ (directions[:, -count:] / variances[-count:] ** 0.25)
    return np.asarray(reduced * (length / np.linalg.norm(reduced, axis=1).mean()), np.float32)


def with_marks(*columns: ArrayLike, marks: int = FIRST_WORD_ROW) -> Floats:
    """Puts the words' features side by side, below rows that only say which mark they stand for."""
    words = np.column_stack(columns).astype(np.float32)
    features = np.pad(words, ((marks, 0), (0, marks)))
    features[:marks, -marks:] = 2 * np.eye(marks)
    return features
