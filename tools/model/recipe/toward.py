"""The recipe of the network for targets. It reads with models/english.bin, so it must be rebuilt when that is."""

import random
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import torch
from torch import nn

from .english import english_words
from .english_words import glove_vectors, rarities, web_vectors
from .made_up import patterned_opinions, patterned_sentences, written_opinions
from .network import CHANNELS
from .spelling import hash_of
from .target_network import TargetNetwork, lags_of
from .target_questions import Answer, teacher_answers
from .target_views import FIRST_VIEW_WORD, View, Walks, read_views
from .targeted import Opinion, places_of, read_targeted
from .teacher_runs import Floats
from .training import softmax
from .vocabulary import FIRST_WORD_ROW, with_marks
from .workshop import ROOT, Workshop

# How many targets of each lesson a batch has, on average.
MIX = {
    **{"semeval_ce": 24, "semeval2015_bd": 3, "dong2014": 16, "yu_twitter2017": 10, "yu_twitter2015": 6},
    **{"mams": 22, "mitchell2013": 3, "newsmtsc": 10, "sentfin": 7, "written": 15, "patterned": 22, "addressed": 14},
    **{"taught_dong2014": 18, "taught_yu_twitter2017": 11, "taught_yu_twitter2015": 7, "taught_semeval_ce": 30},
    **{"taught_everyday": 40, "taught_weighing": 18, "taught_bluesky": 12},
}
STEPS = 6000
WARM_UP_STEPS = 50
RATE = 0.006
DECAY = 0.1
HIDE_WORD = 0.04
# Tweets on topics that the network has not seen gain from leaning more on the whole post than training teaches. So this
# much is added afterwards. Only the made-up lessons are learned with it in place, since it would blur their contrasts.
POST_PULL = 0.2
MADE_UP = ("written", "patterned")
EVEN = np.zeros(3, np.float32)


@dataclass(frozen=True)
class TargetLesson:
    """As `Lesson` in training.py."""

    views: list[View]
    chances: Floats
    shares: Floats


def describe_rows(shop: Workshop) -> Floats:
    """What the English network has learned of each word, beside two pretrained vectors."""
    file = (ROOT / "models/english.bin").read_bytes()
    *_, spellings, count = np.frombuffer(file, "<u4", 5).tolist()
    rows = dict(zip(*np.frombuffer(file, "<u4", 2 * spellings, 20).reshape(2, -1).tolist(), strict=True))
    spelled = {rows.get(hash_of(word)): word for word in english_words(shop).rows}
    words = [spelled.get(row, "unknown") for row in range(FIRST_WORD_ROW, count)]
    table = np.frombuffer(file, np.int8, count * 4 * CHANNELS, 20 + 8 * spellings).reshape(count, -1)[FIRST_WORD_ROW:]
    learned = 0.4 * (table - table[:20_000].mean(0)) / table[:20_000].std(0)
    return with_marks(learned, glove_vectors(shop, words), web_vectors(words), rarities(words), marks=FIRST_VIEW_WORD)


def labelled(opinions: Sequence[Opinion]) -> TargetLesson:
    found = [each for each in opinions if places_of(each.text, each.target)]
    chances = np.eye(3, dtype=np.float32)[[each.label for each in found]]
    return TargetLesson(read_views([(each.text, each.target) for each in found]), chances, np.log(chances.mean(0)))


def _addressed(shop: Workshop, rng: random.Random) -> TargetLesson:
    """Whoever a post is addressed to gets its whole mood. The labelled sets hardly ever ask about an addressee."""
    sizes = {"kaggle": 6000, "goemotions": 3000, "semeval2013": 3000}
    posts = [post for name, count in sizes.items() for post in rng.sample(shop.corpora[name].train, count)]
    views = read_views([(f"@Zorblax0 {post.text}", "Zorblax0") for post in posts + patterned_sentences(6000, rng)])
    return TargetLesson(views, softmax(np.array([view.post_logits for view in views])), EVEN)


def taught(answers: Sequence[Answer]) -> TargetLesson:
    asked = [
        (text, target, own)
        for text, targets, logits in answers
        for target, own in zip(targets, logits, strict=True)
        if places_of(text, target)
    ]
    views = read_views([(text, target) for text, target, _ in asked])
    return TargetLesson(views, softmax(np.array([logits for *_, logits in asked])), EVEN)


def toward_lessons(shop: Workshop) -> dict[str, TargetLesson]:
    rng = random.Random(1)
    return {
        **{name: labelled(corpus.train) for name, corpus in read_targeted(shop.data).items() if corpus.train},
        **{f"taught_{name}": taught(answers) for name, answers in teacher_answers(shop).items()},
        "written": labelled(written_opinions(rng, 3)),
        "patterned": labelled(patterned_opinions(25_000, rng)),
        "addressed": _addressed(shop, rng),
    }


def train(features: Floats, lessons: dict[str, TargetLesson], mix: dict[str, int], steps: int) -> TargetNetwork:
    """The rate falls to zero in a straight line."""
    rng = np.random.default_rng(1)
    np.random.seed(1)
    torch.manual_seed(1)
    network = TargetNetwork(features)
    optimizer = torch.optim.AdamW(network.parameters(), weight_decay=DECAY, fused=True)
    draws = [
        (lessons[name], index, POST_PULL * (name in MADE_UP))
        for name, count in mix.items()
        for index in np.resize(rng.permutation(len(lessons[name].views)), count * steps).tolist()
    ]
    for step, indexes in enumerate(np.array_split(rng.permutation(len(draws)), steps)):
        batch = [draws[index] for index in indexes]
        walks = Walks([lesson.views[index] for lesson, index, _ in batch], HIDE_WORD)
        logits = network(walks) + torch.tensor([[pull] for *_, pull in batch]) * lags_of(walks)
        shares = torch.from_numpy(np.array([lesson.shares for lesson, *_ in batch]))
        chances = torch.from_numpy(np.array([lesson.chances[index] for lesson, index, _ in batch]))
        optimizer.zero_grad()
        torch.autograd.backward(nn.functional.cross_entropy(logits + shares, chances))
        nn.utils.clip_grad_norm_(network.parameters(), 1.0)
        optimizer.param_groups[0]["lr"] = RATE * min((step + 1) / WARM_UP_STEPS, 1 - step / steps)
        optimizer.step()
    return network.eval()


def build_toward(shop: Workshop) -> bytes:
    network = train(describe_rows(shop), toward_lessons(shop), MIX, STEPS)
    network.output.weight.data[:, -3:] += POST_PULL * torch.eye(3)
    return network.encode()
