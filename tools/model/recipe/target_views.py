"""Texts as the product sees them from a target, and batches of those."""

import json
import subprocess
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .examples import Integers
from .targeted import places_of
from .teacher_runs import Floats
from .vocabulary import FIRST_WORD_ROW, UNKNOWN_ROW
from .workshop import ROOT

# As in sentiment/default/target-view.ts.
MARKS = 6
FIRST_VIEW_WORD = MARKS + FIRST_WORD_ROW


@dataclass(frozen=True)
class View:
    post_logits: Floats
    # The index of the target's first mark.
    first: int
    rows: NDArray[np.int32]


def read_views(questions: Sequence[tuple[str, str]]) -> list[View]:
    """Of pairs of a text in NFC and a target that is in it."""

    def spans(text: str, target: str) -> list[dict[str, Any]]:
        offsets = ([len(text[:at].encode("utf-16-le")) // 2 for at in place] for place in places_of(text, target))
        return [{"start": start, "end": end} for start, end in offsets]

    lines = "".join(f"{json.dumps([text, spans(text, target)])}\n" for text, target in questions).encode()
    command = ["node", str(ROOT / "dist/tools/model/read-targets.js")]
    numbers = np.frombuffer(subprocess.run(command, input=lines, stdout=subprocess.PIPE, check=True).stdout, np.int32)
    views, at = [], 0
    while at < len(numbers):
        end = at + 5 + numbers[at + 4]
        views.append(
            View((numbers[at : at + 3] / 1000).astype(np.float32), int(numbers[at + 3]), numbers[at + 5 : end])
        )
        at = end
    return views


class Walks:
    """Each view forward, then each backward: their first rows, then their second ones, and so on, longest first."""

    def __init__(self, views: Sequence[View], hide_word: float = 0) -> None:
        walks = [view.rows for view in views] + [view.rows[::-1] for view in views]
        lengths = np.array([len(walk) for walk in walks])
        order = np.argsort(-lengths, kind="stable")
        places, ranks = np.nonzero(np.arange(lengths.max())[:, None] < lengths[order])
        rows = np.concatenate(walks)[(lengths.cumsum() - lengths)[order][ranks] + places]
        is_hidden = (rows >= FIRST_VIEW_WORD) & (np.random.random(len(rows)) < hide_word)
        self.rows: Integers = np.where(is_hidden, MARKS + UNKNOWN_ROW, rows).astype(np.int64)
        # Which walk each row belongs to, and how many walks reach each place.
        self.owners: Integers = order[ranks]
        self.counts: Integers = np.bincount(places)
        starts, firsts = self.counts.cumsum() - self.counts, np.array([view.first for view in views])
        self.at_target: Integers = starts[np.append(firsts, lengths[len(views) :] - 1 - firsts)] + order.argsort()
        self.at_end: Integers = starts[lengths - 1] + order.argsort()
        self.post_logits: Floats = np.array([view.post_logits for view in views], np.float32)
