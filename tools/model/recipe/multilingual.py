"""The recipe of the network for the other languages."""

import random
from collections.abc import Callable
from functools import partial
from pathlib import Path

import torch

from .corpora import read_table, relabelled_hindi, with_sound_labels
from .english import english_taught, english_words, second_opinion
from .made_up import framed_words, patterned_sentences, written_posts
from .multilingual_words import LEXICON_FEATURES, choose_multilingual_words, describe_multilingual_words
from .network import Network, Noise, Shape, encode_model
from .training import Course, Lesson, Trainer, labelled, taught
from .unlabelled import crisis_texts, table_texts, taught_lesson
from .vocabulary import Vocabulary
from .workshop import Workshop

UMSAB = [f"umsab_{lang}" for lang in ("ar", "de", "es", "fr", "it", "pt")]

# The language, and how many texts the teacher labels.
UNLABELLED: dict[str, tuple[str, int, Callable[[Path], list[str]]]] = {
    "taught_pt": ("pt", 8000, lambda data: table_texts(data, "unlabelled/*_pt")),
    "taught_fr": ("fr", 5000, lambda data: table_texts(data, "unlabelled/tweets_fr")),
    "taught_tr": ("tr", 3000, lambda data: table_texts(data, "unlabelled/tweets_tr")),
    "taught_id": ("id", 2000, lambda data: table_texts(data, "unlabelled/tweets_chatgpt_id")),
    "taught_ru": ("ru", 1600, lambda data: table_texts(data, "unlabelled/tweets_ru")),
    "taught_es": ("es", 1600, lambda data: table_texts(data, "events/emoevent_es")),
    "taught_crises": ("es", 4000, partial(crisis_texts, in_english=False)),
}

# How many posts of each set a batch has.
LABELLED = {
    **{"umsab_hi": 3, "rusentitweet_ru": 16, "smsa_id": 10, "nusax_id": 1, "wisesight_th": 14, "kulcu_tr": 6},
    **{"ewect_usual_derived_zh": 4, "ewect_virus_derived_zh": 8, "kote_derived_ko": 5, "arsarcasm2_ar": 10},
    **{"afrisenti_arq": 2, "afrisenti_ary": 3, "afrisenti_pt": 4, "deft2017_fr": 4},
    **{"potts_de": 6, "sb10k_de": 3, "germeval2017_de": 2},
}
OWN_HABITS = [
    "afrisenti_arq",
    "afrisenti_ary",
    "afrisenti_pt",
    "deft2017_fr",
    "potts_de",
    "sb10k_de",
    "germeval2017_de",
]
SPANS_OF_A_POST = 4
WITH_OPINIONS = ["deft2017_fr", "afrisenti_pt", "sb10k_de", "arsarcasm2_ar", "rusentitweet_ru"]
TAUGHT_IN_ENGLISH = ["bluesky", "comments", "everyday", "brands"]
SHAPE = Shape(word_units=256, units=64, dialects=len(OWN_HABITS) + 1, lexicon_features=LEXICON_FEATURES)
TRAINING = Course(
    mix=LABELLED
    | dict.fromkeys(UMSAB, 6.5)
    | {f"spans_{name}": 8 for name in UMSAB}
    | {f"written_{lang}": 1.5 for lang in ("es", "pt", "fr", "de", "it", "ar", "ru", "id", "tr", "zh", "ko", "th")}
    | {"written_ja": 6, "written_hi": 3, "relabelled_hi": 6, "tatoeba": 20}
    | {"semeval2013": 24, "semeval2016": 24, "patterned": 5, "framed": 10}
    | dict.fromkeys(TAUGHT_IN_ENGLISH, 10)
    | {name: most / 600 for name, (_, most, _) in UNLABELLED.items()},
    steps=2800,
    rate=0.004,
    # Any faster, and the words of the labelled languages drift away from their kin in the others.
    learned_rate=0.015,
    decay=0.15,
    noise=Noise(hide_word=0.1, hide_learned=0.4, hide_lexicons=0.3, dropout=0.22),
)


def _span_lesson(shop: Workshop, name: str) -> Lesson:
    """Parts of a small set's posts. The teacher's opinions of them show which words carry a post's label."""
    rng, spans = random.Random(1), []
    for words in [post.text.split() for post in shop.corpora[name].train] * SPANS_OF_A_POST:
        start = rng.randrange(max(1, len(words) - 2))
        spans.append(" ".join(words[start : start + rng.randint(3, 9)]))
    return taught_lesson(shop, f"spans-{name}", shop.corpora[name].lang, len(spans), lambda _: spans)


def _parallel_lessons(shop: Workshop) -> dict[str, Lesson]:
    """Each sentence gets the teacher's opinion of its English, which it knows best."""
    rows = read_table(shop.data / "unlabelled/parallel_tatoeba.tsv.gz")
    covered = written_posts().keys() - {"en"}
    rows = [row for row in rows if row["lang"] in covered]
    logits = shop.kept("opinions-tatoeba", lambda: shop.teacher.logits([row["english"] for row in rows]))
    # Read as German, a capital marks no name, and these sentences have hardly any.
    return {"tatoeba": taught("de", [row["text"] for row in rows], logits)}


def multilingual_lessons(shop: Workshop) -> dict[str, Lesson]:
    """English is among them: it has the most labels, and the words' features carry what it teaches to the rest."""
    lessons = {name: second_opinion(shop, name) for name in (*UMSAB, "semeval2013", "semeval2016")}
    corpora = with_sound_labels(shop.corpora)
    for name in LABELLED:
        dialect = OWN_HABITS.index(name) + 1 if name in OWN_HABITS else 0
        own = labelled(corpora[name].lang, corpora[name].train, dialect)
        lessons[name] = second_opinion(shop, name, dialect) if name in WITH_OPINIONS else own
    lessons |= {f"spans_{name}": _span_lesson(shop, name) for name in UMSAB}
    lessons |= {f"written_{lang}": labelled(lang, posts) for lang, posts in written_posts().items()}
    lessons |= {name: taught_lesson(shop, name, *source) for name, source in UNLABELLED.items()}
    lessons |= {name: english_taught(shop, name) for name in TAUGHT_IN_ENGLISH}
    lessons["patterned"] = labelled("en", patterned_sentences(20_000, random.Random(1)))
    lessons["relabelled_hi"] = labelled("hi", relabelled_hindi(shop.data))
    lessons["framed"] = labelled("de", framed_words(24_000, random.Random(1)))
    return lessons | _parallel_lessons(shop)


def multilingual_words(shop: Workshop) -> Vocabulary:
    return shop.kept("multilingual-words", lambda: choose_multilingual_words(shop, english_words(shop)))


def build_multilingual(shop: Workshop) -> bytes:
    vocabulary = multilingual_words(shop)
    trainer = Trainer(shop, "multilingual", vocabulary, multilingual_lessons(shop))
    torch.manual_seed(1)
    network = Network(describe_multilingual_words(shop, vocabulary.words), SHAPE)
    trainer.teach(network, TRAINING)
    return encode_model(vocabulary, network.weights())
