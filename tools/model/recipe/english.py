"""The recipe of the English network."""

import random
from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np
import torch

from .corpora import Post, read_sentiment140
from .english_words import LEXICON_FEATURES, choose_english_words, describe_english_words, lexicons
from .made_up import patterned_sentences, word_list, written_posts
from .network import Network, Noise, Shape, encode_model
from .training import Course, Lesson, Trainer, labelled
from .unlabelled import crisis_texts, sentiment140_texts, table_texts, taught_lesson
from .vocabulary import Vocabulary
from .workshop import Workshop

TWO_CLASS, KAGGLE, WORD_LISTS, EMOTIONS, REVIEWS = range(1, 6)
SHAPE = Shape(word_units=128, units=32, dialects=REVIEWS + 1, lexicon_features=LEXICON_FEATURES)


def _brand_texts(data: Path) -> list[str]:
    # The networks themselves are mostly named as places.
    brands = set(word_list("brands")) - {"twitter", "facebook", "youtube", "myspace", "tweetdeck"}
    return [text for text in sentiment140_texts(data) if not brands.isdisjoint(text.lower().split())]


# How many texts the teacher labels of each kind.
UNLABELLED: dict[str, tuple[int, Callable[[Path], list[str]]]] = {
    "bluesky": (18_000, lambda data: table_texts(data, "unlabelled/bluesky_*")),
    "topics": (18_000, lambda data: table_texts(data, "targeted/[dy]*.train", "targeted/mitchell*", "english/fin*")),
    "news": (5000, lambda data: table_texts(data, "targeted/newsmtsc.train")),
    "crises": (15_000, partial(crisis_texts, in_english=True)),
    "comments": (15_000, lambda data: table_texts(data, "english/goemotions.train")),
    "everyday": (15_000, sentiment140_texts),
    "brands": (25_000, _brand_texts),
    "captions": (10_000, lambda data: table_texts(data, "unlabelled/tweets_emoji_en", "events/emoevent_en")),
    "reviews": (8000, lambda data: table_texts(data, "targeted/mams.train", "targeted/sentfin.train")),
}

PRETRAINING = Course(
    mix={"sentiment140": 496, "listed": 16},
    steps=3000,
    rate=0.004,
    learned_rate=0.3,
    decay=0.01,
    noise=Noise(hide_word=0.02, hide_learned=0.15, hide_lexicons=0.1),
)
TRAINING = Course(
    mix={"semeval2013": 36, "semeval2016": 48, "sentiment140": 10, "kaggle": 5, "goemotions": 5, "dynasent": 3}
    | {"patterned": 8, "slang": 3, "written": 5, "listed": 2}
    | {"bluesky": 25, "topics": 22, "news": 6, "crises": 11, "comments": 11, "everyday": 10}
    | {"brands": 20, "captions": 6, "reviews": 5},
    steps=4500,
    rate=0.004,
    learned_rate=0.03,
    decay=0.15,
    noise=Noise(hide_word=0.06, hide_learned=0.3, hide_lexicons=0.1, dropout=0.15),
)


def _listed_words(shop: Workshop, words: list[str], rng: random.Random) -> list[Post]:
    """Each word alone, labelled by the lists. This teaches which directions among the vectors carry a mood."""
    lists, posts = lexicons(shop), []
    for word in words:
        values = [each[word] for each in lists if word in each]
        if not values and rng.random() < 0.1:
            posts.append(Post(word, 1))
        elif values and abs(np.mean(values)) >= 0.5:
            posts.append(Post(word, 2 if np.mean(values) > 0 else 0))
    return posts


def second_opinion(shop: Workshop, name: str, dialect: int = 0) -> Lesson:
    corpus = shop.corpora[name]
    logits = shop.kept(f"opinions-{name}", lambda: shop.teacher.logits([post.text for post in corpus.train]))
    return labelled(corpus.lang, corpus.train, dialect, logits)


def english_taught(shop: Workshop, name: str) -> Lesson:
    return taught_lesson(shop, name, "en", *UNLABELLED[name])


def english_lessons(shop: Workshop, vocabulary: Vocabulary) -> dict[str, Lesson]:
    rng, corpora = random.Random(1), shop.corpora
    return {
        "sentiment140": labelled("en", read_sentiment140(shop.data), TWO_CLASS),
        "kaggle": labelled("en", corpora["kaggle"].train, KAGGLE),
        "goemotions": labelled("en", corpora["goemotions"].train, EMOTIONS),
        "dynasent": labelled("en", corpora["dynasent_r1"].train + corpora["dynasent_r2"].train, REVIEWS),
        "patterned": labelled("en", patterned_sentences(60_000, rng)),
        "slang": labelled("en", patterned_sentences(6000, rng, "slang_")),
        "written": labelled("en", written_posts()["en"]),
        "listed": labelled("en", _listed_words(shop, vocabulary.words, rng), WORD_LISTS),
        **{name: second_opinion(shop, name) for name in ("semeval2013", "semeval2016")},
        **{name: english_taught(shop, name) for name in UNLABELLED},
    }


def english_words(shop: Workshop) -> Vocabulary:
    return shop.kept("english-words", lambda: choose_english_words(shop))


def pretrained_network(shop: Workshop, vocabulary: Vocabulary, trainer: Trainer) -> Network:
    torch.manual_seed(1)
    network = Network(describe_english_words(shop, vocabulary.words), SHAPE)

    def pretrain() -> dict[str, torch.Tensor]:
        trainer.teach(network, PRETRAINING)
        return network.state_dict()

    network.load_state_dict(shop.kept("english-pretrained", pretrain))
    return network


def build_english(shop: Workshop) -> bytes:
    vocabulary = english_words(shop)
    trainer = Trainer(shop, "english", vocabulary, english_lessons(shop, vocabulary))
    network = pretrained_network(shop, vocabulary, trainer)
    trainer.teach(network, TRAINING)
    return encode_model(vocabulary, network.weights())
