"""Texts, and names in them, for the teacher of targets to label."""

import random
import re
import unicodedata
from collections.abc import Callable
from functools import cache, partial
from pathlib import Path

from .corpora import identity
from .english import english_words
from .made_up import word_list
from .target_teacher import by_text, target_teacher
from .targeted import places_of, read_targeted
from .teacher_runs import Floats
from .unlabelled import sentiment140_texts, table_texts
from .vocabulary import UNKNOWN_ROW
from .workshop import Workshop

MOST_NAMES = 3
WEIGHS_THINGS = re.compile(r"\b(than|but|switch\w*|vs|instead|prefer\w*|unlike|over|beats?|ditch\w*)\b", re.IGNORECASE)

# A text, its targets, and the teacher's logits for each.
Answer = tuple[str, list[str], Floats]


def _weighing_texts(data: Path) -> list[str]:
    return list(filter(WEIGHS_THINGS.search, sentiment140_texts(data)))


# How many texts the teacher labels of each kind, and how many names each must have. A labelled set's texts come with
# their own targets too.
UNLABELLED: dict[str, tuple[int, int, Callable[[Path], list[str]]]] = {
    "everyday": (20_000, 1, sentiment140_texts),
    "weighing": (6000, 2, _weighing_texts),
    "bluesky": (6000, 1, lambda data: table_texts(data, "unlabelled/bluesky_*")),
}
LABELLED = {"dong2014": 5000, "yu_twitter2017": 2000, "yu_twitter2015": 2000, "semeval_ce": 10_000}


def _name_finder(shop: Workshop) -> Callable[[str], list[str]]:
    """A name is a run of words that the model reads as names: brands, or others that have their capital."""
    rows, brands = english_words(shop).rows, set(word_list("brands"))
    dates = re.compile(r"(mon|tue|wed|thu|fri|sat|sun|jan|feb|mar|apr|jun|jul|aug|sep|oct|nov|dec)(\w*(day|ary|ber))?")

    def is_name(word: str) -> bool:
        small = word.lower()
        is_listed = rows.get(small) == UNKNOWN_ROW and len(word) > 2 and not dates.fullmatch(small)
        return small in brands or (is_listed and word[0].isupper())

    def names_in(text: str) -> list[str]:
        marked = re.sub(r"http\S*|[@#]\w+|\w+|[^\w ]", lambda word: word[0] if is_name(word[0]) else "|", text)
        return list(dict.fromkeys(filter(None, map(str.strip, marked.split("|")))))[:MOST_NAMES]

    return names_in


def teacher_answers(shop: Workshop) -> dict[str, list[Answer]]:
    """No text is from a validation split."""
    corpora, names_in = read_targeted(shop.data), _name_finder(shop)
    held = {identity(each.text) for corpus in corpora.values() for each in corpus.validation}
    teacher = cache(lambda: target_teacher(shop))

    def ask(questions: list[tuple[str, list[str]]]) -> list[Answer]:
        return [(*question, logits) for question, logits in zip(questions, teacher().logits(questions), strict=True)]

    def of_labelled(name: str) -> list[Answer]:
        groups, questions = by_text(corpora[name].train), []
        for group in random.Random(1).sample(groups, min(len(groups), LABELLED[name])):
            text, own = group[0].text, [each.target for each in group]
            others = [other for other in names_in(text) if other.split()[-1].lower() not in " ".join(own).lower()]
            questions.append((text, [target for target in own + others if places_of(text, target)]))
        return ask([question for question in questions if question[1]])

    def of_unlabelled(name: str) -> list[Answer]:
        most, fewest_names, read = UNLABELLED[name]
        texts = read(shop.data)
        random.Random(1).shuffle(texts)
        questions: dict[str, tuple[str, list[str]]] = {}
        for text in map(partial(unicodedata.normalize, "NFC"), texts):
            if len(names := names_in(text)) >= fewest_names and identity(text) not in held:
                questions[identity(text)] = text, names
            if len(questions) == most:
                break
        return ask(list(questions.values()))

    makers = dict.fromkeys(LABELLED, of_labelled) | dict.fromkeys(UNLABELLED, of_unlabelled)
    return {name: shop.kept(f"target-answers-{name}", partial(make, name)) for name, make in makers.items()}
