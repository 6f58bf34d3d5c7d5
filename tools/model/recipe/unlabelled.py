"""Texts for the teacher to label."""

import random
from collections.abc import Callable
from pathlib import Path

from .corpora import identity, read_sentiment140, read_table, unescape
from .spelling import listed_frequencies, words_of
from .training import Lesson, taught
from .workshop import Workshop


def table_texts(data: Path, *patterns: str) -> list[str]:
    paths = [path for pattern in patterns for path in sorted(data.glob(f"{pattern}.tsv.gz"))]
    return [unescape(row["text"]) for path in paths for row in read_table(path)]


def crisis_texts(data: Path, in_english: bool) -> list[str]:
    """These tweets mix languages, and do not say which."""
    common = {word for word, share in listed_frequencies("en").items() if share > 3e-6}

    def is_wanted(text: str) -> bool:
        words = words_of(text)
        share = sum(word in common for word in words) / max(1, len(words))
        return len(words) > 3 and (share > 0.8 if in_english else share < 0.55)

    return list(filter(is_wanted, table_texts(data, "events/crisislex_t6" if in_english else "events/crisislex_t26")))


def sentiment140_texts(data: Path) -> list[str]:
    return [post.text for post in read_sentiment140(data)]


def taught_lesson(shop: Workshop, name: str, lang: str, most: int, read: Callable[[Path], list[str]]) -> Lesson:
    """A sample of distinct texts, none of them from a validation split."""

    def make() -> Lesson:
        held = {identity(post.text) for corpus in shop.corpora.values() for post in corpus.validation}
        texts = read(shop.data)
        random.Random(1).shuffle(texts)
        distinct = {identity(text): text for text in texts[: 3 * most]}
        chosen = [text for key, text in distinct.items() if len(key) > 3 and key not in held][:most]
        return taught(lang, chosen, shop.teacher.logits(chosen))

    return shop.kept(f"taught-{name}", make)
