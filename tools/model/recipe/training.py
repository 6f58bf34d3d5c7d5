"""Trains a network on a mix of lessons."""

import hashlib
import logging
import pickle
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import torch
from numpy.typing import ArrayLike
from torch import nn

from .corpora import Post
from .examples import Readings, read_texts
from .network import Network, Noise, encode_model
from .teacher_runs import Floats
from .vocabulary import Vocabulary
from .workshop import Workshop

WARM_UP_STEPS = 100

log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Lesson:
    lang: str
    texts: list[str]
    # For each text, the chances of the three classes.
    targets: Floats
    # The log of each class's share. Added to the logits in training, it leaves a network that favours no class.
    shares: Floats
    dialect: int = 0


def softmax(logits: ArrayLike) -> Floats:
    return torch.tensor(logits).float().softmax(-1).numpy()


def labelled(lang: str, posts: Sequence[Post], dialect: int = 0, teacher: Floats | None = None) -> Lesson:
    """With the teacher's logits, half of each target is its opinion, which softens the labels' noise."""
    targets = np.eye(3, dtype=np.float32)[[post.label for post in posts]]
    shares = np.log(targets.mean(0).clip(1e-6))
    if teacher is not None:
        targets = (targets + softmax(teacher + shares)) / 2
    return Lesson(lang, [post.text for post in posts], targets, shares, dialect)


def taught(lang: str, texts: list[str], teacher: Floats) -> Lesson:
    return Lesson(lang, texts, softmax(teacher), np.zeros(3, np.float32))


@dataclass(frozen=True)
class Course:
    # How many posts of each lesson a batch has, on average.
    mix: dict[str, float]
    steps: int
    rate: float
    # For the freely learned word vectors.
    learned_rate: float
    decay: float
    noise: Noise


class Trainer:
    def __init__(self, shop: Workshop, kind: str, vocabulary: Vocabulary, lessons: dict[str, Lesson]) -> None:
        words = shop.folder / f"{kind}-words.bin"
        words.write_bytes(encode_model(vocabulary))

        def read(name: str) -> np.ndarray:
            texts = [(lessons[name].lang, text) for text in lessons[name].texts]
            digest = hashlib.sha256(words.read_bytes() + pickle.dumps(texts)).hexdigest()[:8]
            return shop.kept(f"{kind}-rows-{name}-{digest}", lambda: read_texts(kind, words, texts))

        self._readings = Readings(np.concatenate([read(name) for name in lessons]))
        sizes = [len(lesson.texts) for lesson in lessons.values()]
        self._indexes = dict(zip(lessons, np.split(np.arange(sum(sizes)), np.cumsum(sizes)[:-1]), strict=True))
        self._targets = torch.from_numpy(np.concatenate([lesson.targets for lesson in lessons.values()]))
        self._shares = torch.from_numpy(np.repeat([lesson.shares for lesson in lessons.values()], sizes, 0))
        self._dialects = np.repeat([lesson.dialect for lesson in lessons.values()], sizes)

    def teach(self, network: Network, course: Course) -> None:
        """The rate falls to zero in a straight line."""
        rng = np.random.default_rng(1)
        torch.manual_seed(1)
        draws = [
            np.resize(rng.permutation(self._indexes[name]), round(count * course.steps))
            for name, count in course.mix.items()
        ]
        shared = [weights for weights in network.parameters() if weights is not network.learned.weight]
        optimizer = torch.optim.AdamW(shared, weight_decay=course.decay, fused=True)
        squares = torch.ones(len(network.features))
        for step, indexes in enumerate(np.array_split(rng.permutation(np.concatenate(draws)), course.steps)):
            batch = self._readings.batch(indexes, self._dialects[indexes])
            ordered = torch.from_numpy(indexes[batch.order])
            logits = network(batch, course.noise) + self._shares[ordered]
            network.zero_grad()
            torch.autograd.backward(nn.functional.cross_entropy(logits, self._targets[ordered], reduction="sum"))
            optimizer.param_groups[0]["lr"] = course.rate * min((step + 1) / WARM_UP_STEPS, 1 - step / course.steps)
            optimizer.step()
            # AdaGrad with one rate for a word, which starts low, so that a word seen once stays near its kin.
            if (gradient := network.learned.weight.grad) is not None:
                words, values = gradient._indices()[0], gradient._values()
                squares[words] += values.square().sum(1)
                network.learned.weight.data[words] -= course.learned_rate * values * squares[words].rsqrt()[:, None]

    @torch.no_grad()
    def logits(self, network: Network, name: str) -> Floats:
        indexes = self._indexes[name]
        batch = self._readings.batch(indexes, np.zeros_like(indexes))
        return np.asarray(network(batch, Noise()).numpy()[np.argsort(batch.order)])
