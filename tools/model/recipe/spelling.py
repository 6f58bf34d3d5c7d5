"""Spellings and hashes as core/text makes them."""

import re
import unicodedata
from collections import Counter
from collections.abc import Iterable

import wordfreq

HASH_SEED = 0x811C9DC5


def hash_of(spelling: str, seed: int = HASH_SEED) -> int:
    for char in spelling:
        seed = ((seed ^ ord(char)) * 0x01000193) & 0xFFFFFFFF
    return seed


def fold(text: str) -> str:
    return unicodedata.normalize("NFC", text).replace("İ", "i").lower().replace("ß", "ss").replace("ς", "σ")


def is_word(text: str) -> bool:
    return text != "" and all(unicodedata.category(char)[0] in "LM" for char in text)


def words_of(text: str) -> list[str]:
    """Close to the product's words, for counting. `don't` is one, `l'eau` two."""
    bare = re.sub(r"[@#]\w+|http\S*|\brt\b|(?<=n)['’](?=t\b)", "", fold(text))
    return [word for word in re.split(r"[\s!-@\[-`{-¿’“”…।]+", bare) if is_word(word)]


def without_accents(word: str) -> str:
    """As Latin letters are typed on a keyboard that lacks them."""
    if max(word) > "\u1eff" or "\u0370" <= word[0] < "\u1e00":
        return word
    return re.sub("[\u0300-\u036f]", "", unicodedata.normalize("NFD", word)).translate(str.maketrans("ıłđ", "ild"))


def listed_frequencies(lang: str, size: str = "small") -> dict[str, float]:
    """Each word's share of running text, from the `wordfreq` package."""
    shares: dict[str, float] = {}
    for entry, share in wordfreq.get_frequency_dict(lang, size).items():
        for word in [fold(entry)] if entry.isalpha() else words_of(entry):
            shares[word] = shares.get(word, 0) + share
    return shares


def counted_frequencies(texts: Iterable[str]) -> dict[str, float]:
    counts = Counter(word for text in texts for word in words_of(text))
    total = counts.total()
    return {word: count / total for word, count in counts.items()}
