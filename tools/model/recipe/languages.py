"""Builds the naive Bayes tables that sentiment/language reads."""

import json
import math
import unicodedata
from collections import Counter

import numpy as np
from numpy.typing import NDArray

from .made_up import written_posts
from .spelling import counted_frequencies, hash_of, listed_frequencies, without_accents
from .workshop import Workshop

MAGIC = 0x444C5054  # "TPLD"
FORMAT = 1
COLUMNS = 32
TRIGRAM_SEED = 0x51ED270B
SLOT_BITS = 19
ENGLISH_SLOT_BITS = 13
# Evidence is in half nats, and four bits cap it, so that one borrowed word cannot decide a post.
STEPS_IN_A_NAT = 2
MOST_EVIDENCE = 15
UNLISTED_SHARE = 1e-7

# For each script that several languages share, each one's handicap in nats: the rarer in posts, the larger.
# Malay is left out, because it is too like Indonesian to be told from it in a sentence.
SMALLER_LATIN = "ca cs da fi hr hu is lt lv no ro sk sl sv sw tl vi"
HANDICAPS: dict[str, dict[str, float]] = {
    "Latin": {"en": 0, "es": 1, "pt": 1, "fr": 1.5, "de": 1.5, "it": 2, "id": 2, "tr": 2, "hi": 3, "nl": 4, "pl": 4}
    | dict.fromkeys(SMALLER_LATIN.split(), 6),
    "Cyrillic": {"ru": 0, "uk": 3, "bg": 6, "sr": 6, "mk": 7},
    "Arabic": {"ar": 0, "fa": 4, "ur": 5},
}
LIST_NAMES = {"hr": "sh", "sr": "sh", "no": "nb", "tl": "fil"}
SERBIAN = str.maketrans("abcčćdđefghijklmnoprsštuvzž", "абцчћдђефгхијклмнопрсштувзж")


def _frequencies(script: str, lang: str, posts: dict[str, list[str]]) -> dict[str, float]:
    if lang in ("hi", "sw"):
        # No list has these in Latin letters. Both mix with English, whose words must not count as their own.
        english = _frequencies(script, "en", posts)
        own = {w: s for w, s in counted_frequencies(posts[lang]).items() if s > english.get(w, 0) * 20}
        shares = {word: share / 8 for word, share in english.items()} | own
    else:
        shares = listed_frequencies(LIST_NAMES.get(lang, lang))
    if lang == "sr":
        shares = {w.replace("lj", "љ").replace("nj", "њ").translate(SERBIAN): s for w, s in shares.items()}
    # The lists are thin in slang and dialects.
    if lang in ("en", "ar", "id"):
        for word, share in counted_frequencies(posts[lang]).items():
            shares[word] = shares.get(word, 0) * 0.7 + share * 0.5
    shares = {word: share for word, share in shares.items() if script.upper() in unicodedata.name(word[0], "")}
    for word, share in list(shares.items()):
        if not word.isascii() and (bare := without_accents(word)) != word:
            shares[bare] = shares.get(bare, 0) + share / 10
    return shares


def _trigram_shares(words: dict[str, float]) -> dict[str, float]:
    """Trigrams serve for unlisted words, so a rare word counts as much as a common one."""
    counts = Counter(f" {word} "[at : at + 3] for word in words for at in range(len(word)))
    total = counts.total()
    return {trigram: count / total for trigram, count in counts.items()}


def _evidence(keys: list[str], languages: list[dict[str, float]], unlisted: float) -> NDArray[np.uint8]:
    logs = np.log([[shares.get(key, 0) + unlisted for shares in languages] for key in keys]) * STEPS_IN_A_NAT
    steps = np.round(logs - logs.max(1, keepdims=True) + MOST_EVIDENCE).clip(0)
    return np.pad(steps, ((0, 0), (0, COLUMNS - len(languages)))).astype(np.uint8)


def _slot(hashed: int, bits: int) -> int:
    return ((hashed * 0x9E3779B1) & 0xFFFFFFFF) >> (32 - bits)


def _english_words(languages: list[dict[str, float]]) -> NDArray[np.uint32]:
    """The commonest English words' hashes. The lowest bit says whether a word is clearly English."""
    english, *others = languages
    slots = np.zeros(1 << ENGLISH_SLOT_BITS, np.uint32)
    for word in reversed(sorted(english, key=lambda word: -english[word])[:8000]):
        lead = math.log(english[word] / max(shares.get(word, UNLISTED_SHARE) for shares in others))
        if lead > -1.5:
            slots[_slot(hash_of(word), ENGLISH_SLOT_BITS)] = hash_of(word) & ~1 | (lead > 1)
    return slots


def build_detector(shop: Workshop) -> bytes:
    posts = {lang: [post.text for post in written] for lang, written in written_posts().items()}
    for corpus in shop.corpora.values():
        posts.setdefault(corpus.lang, []).extend(post.text for post in corpus.train)
    hashes: list[int] = []
    evidence = []
    for script, handicaps in HANDICAPS.items():
        languages = [_frequencies(script, lang, posts) for lang in handicaps]
        if script == "Latin":
            english = _english_words(languages)
        least = [2.5e-6 if handicap < 4 else 2.5e-5 for handicap in handicaps.values()]
        words = sorted({w for shares, at in zip(languages, least, strict=True) for w in shares if shares[w] >= at})
        spelled = [_trigram_shares(shares) for shares in languages]
        trigrams = sorted({trigram for shares in spelled for trigram in shares if shares[trigram] > 4e-5})
        hashes += [hash_of(word) for word in words] + [hash_of(trigram, TRIGRAM_SEED) for trigram in trigrams]
        evidence += [_evidence(words, languages, UNLISTED_SHARE), _evidence(trigrams, spelled, 3e-6)]

    # Eight languages go in a word of 32 bits, and keys with the same evidence share a row.
    nibbles = np.concatenate(evidence).reshape(-1, COLUMNS // 8, 8).astype(np.uint32)
    packed = (nibbles << np.arange(0, 32, 4, dtype=np.uint32)).sum(2, dtype=np.uint32)
    rows, row_of = np.unique(packed, axis=0, return_inverse=True)
    slots = [0] * (1 << SLOT_BITS)
    for hashed, row in zip(hashes, row_of.tolist(), strict=True):
        slot = _slot(hashed, SLOT_BITS)
        while slots[slot]:
            slot = (slot + 1) % len(slots)
        slots[slot] = (hashed << 17 | row + 1) & 0xFFFFFFFF
    if len(rows) >= 1 << 17 or len(hashes) > len(slots) * 0.7:
        raise ValueError(f"{len(hashes)} keys and {len(rows)} rows do not fit the table")

    in_steps = {
        script: {lang: round(nats * STEPS_IN_A_NAT) for lang, nats in handicaps.items()}
        for script, handicaps in HANDICAPS.items()
    }
    description = json.dumps(in_steps).encode()
    sections = [[MAGIC, FORMAT, len(english), len(slots), rows.size, len(description)], english, slots, rows]
    return b"".join(np.asarray(section, "<u4").tobytes() for section in sections) + description
