"""Chooses the words and word pieces of the other languages, and describes each to the network."""

import json
import math
import re
from collections import Counter

import numpy as np
from huggingface_hub import hf_hub_download
from transformers import AutoTokenizer

from .made_up import moodless_words, word_list, written_posts
from .spelling import fold, is_word, listed_frequencies, without_accents, words_of
from .teacher import ENCODER
from .teacher_runs import Floats
from .vocabulary import UNKNOWN_ROW, Vocabulary, input_embeddings, mean_embeddings, principal, with_marks
from .workshop import Workshop

# How many of each language's commonest words get a row. English is here because the others borrow from it.
WHOLE_WORDS = {
    **dict.fromkeys(("es", "pt", "fr", "de", "it"), 13_000),
    **{"ru": 17_000, "ar": 14_000, "tr": 9000, "id": 7000, "hi": 5000, "ko": 6000, "ja": 12_000, "zh": 11_000},
    "en": 6000,
}
UNSPACED = re.compile("[\u0e00-\u0e7f\u3005\u3040-\u30ff\u3400-\u9fff]+")
HANGUL = re.compile("[가-힣]+")
# Of running text. A rarer piece is cut further.
LEAST_PIECE_SHARE = 4e-6
# Brands that are everyday words in Italian, Spanish or French.
WORDS_ELSEWHERE = ("dove", "vista", "pret")
SUFFIX = "+"
WORD_START = "▁"
LEXICON_FEATURES = 2


def _is_unit(word: str) -> bool:
    """The reader never takes letters of a spaced and an unspaced script together."""
    return is_word(word) and (UNSPACED.fullmatch(word) is not None or UNSPACED.search(word) is None)


def _other_spellings(word: str) -> list[str]:
    return [without_accents(word), word.translate(str.maketrans("ёأإآةى", "еاااهي"))]


def _listed_moods() -> dict[str, float]:
    """The written posts that are a single word."""
    posts = (post for lang, posts in written_posts().items() if lang != "en" for post in posts)
    return {
        fold(post.text): post.label - 1 for post in posts if _is_unit(post.text) and len(post.text) <= _most(post.text)
    }


def _most(word: str) -> int:
    """The longest unit that the reader would find."""
    return 20 if not UNSPACED.match(word) else 12 if word[0] < "\u3000" else 7 if word[0] < "\u3400" else 4


def choose_multilingual_words(shop: Workshop, english: Vocabulary) -> Vocabulary:
    shares: dict[str, float] = {}
    foreign: dict[str, float] = {}
    left_over: Counter[str] = Counter()
    for lang, size in WHOLE_WORDS.items():
        listed = sorted(listed_frequencies(lang).items(), key=lambda entry: -entry[1])
        for word, share in listed[:size]:
            shares[word] = max(shares.get(word, 0), share)
            if lang != "en":
                foreign[word] = max(foreign.get(word, 0), share)
        left_over.update({word: round(share * 1e8) for word, share in listed[size:]})

    texts = {lang: [post.text for post in posts] * 2 for lang, posts in written_posts().items() if lang != "en"}
    for corpus in shop.corpora.values():
        if corpus.lang in texts:
            texts[corpus.lang] += [post.text for post in corpus.train]
    for of_lang in texts.values():
        counts = Counter(word for text in of_lang for word in words_of(text) if not UNSPACED.search(word))
        for word, count in counts.items():
            if count >= 3 and not re.search(r"(.)\1\1\1", word):
                shares.setdefault(word, min(1e-4, count / counts.total()))
            else:
                left_over[word] += 100 * count
    for word in [*_listed_moods(), *word_list("negators")]:
        shares[word] = max(shares.get(word, 0), 1e-5)

    tokenizer = AutoTokenizer.from_pretrained(ENCODER)
    rest = [word for word in left_over if word not in shares and not UNSPACED.search(word)]
    pieces: Counter[str] = Counter()
    for word, ids in zip(rest, tokenizer(rest, add_special_tokens=False)["input_ids"], strict=True):
        pieces.update(dict.fromkeys(tokenizer.convert_ids_to_tokens(ids), left_over[word]))
    piece_shares = {piece: count / 1e8 for piece, count in pieces.items() if count / 1e8 >= LEAST_PIECE_SHARE}
    with open(hf_hub_download(ENCODER, "tokenizer.json"), encoding="utf-8") as file:
        for piece, log_share in json.load(file)["model"]["vocab"]:
            if UNSPACED.fullmatch(bare := piece.lstrip(WORD_START)) or HANGUL.fullmatch(bare):
                # The encoder's shares are of the text of a hundred languages.
                piece_shares.setdefault(piece, math.exp(log_share) * 20)
    for piece, share in piece_shares.items():
        if is_word(bare := fold(piece.lstrip(WORD_START))):
            unit = bare if piece[0] == WORD_START or UNSPACED.match(bare) else SUFFIX + bare
            shares[unit] = max(shares.get(unit, 0), share)
    # Korean writes laughter and tears straight onto a word.
    shares |= {
        prefix + letter * times: 1e-4 for prefix in ("", SUFFIX) for letter in "ㅋㅎㅠㅜㅡㄷ" for times in (1, 2)
    }

    in_english, moodless, moods = listed_frequencies("en"), moodless_words(), _listed_moods()

    def is_name(word: str) -> bool:
        """An English name that no other language uses much more often, as it would a word of its own."""
        if word in moodless:
            return word not in WORDS_ELSEWHERE
        # A short one also opens longer words, as a piece.
        is_english_name = english.rows.get(word) == UNKNOWN_ROW and len(word) > 3 and word not in moods
        return is_english_name and foreign.get(word, 0) < in_english.get(word, 0) * 2

    units = {
        word: share for word, share in shares.items() if _is_unit(word.lstrip(SUFFIX)) and len(word) <= _most(word)
    }
    readings = [(share, word, None if is_name(word) else word) for word, share in units.items()]
    readings += [
        (share / 10, other, read_as)
        for share, word, read_as in readings
        for other in _other_spellings(word)
        if other not in units and word[0] != SUFFIX
    ]
    readings += [(1e-6, word, None) for word in sorted(moodless) if word not in units]
    return Vocabulary.of((word, read_as) for _, word, read_as in sorted(readings, key=lambda reading: -reading[0]))


def describe_multilingual_words(shop: Workshop, words: list[str]) -> Floats:
    tokenizer = AutoTokenizer.from_pretrained(ENCODER)
    pieces, word_start = tokenizer.get_vocab(), tokenizer.convert_tokens_to_ids(WORD_START)
    bare = [word.lstrip(SUFFIX) for word in words]
    ids = [
        [pieces[letters]]
        if letters in pieces and (word[0] == SUFFIX or UNSPACED.match(word))
        else [token for token in tokens if token != word_start] or tokens
        for word, letters, tokens in zip(
            words, bare, tokenizer(bare, add_special_tokens=False)["input_ids"], strict=True
        )
    ]
    moods, negators = _listed_moods(), set(word_list("negators"))
    listed = np.array([moods.get(word, 0) for word in words])
    return with_marks(
        1.5 * listed.clip(0),
        1.5 * (-listed).clip(0),
        [2 * (word in negators) for word in words],
        [word[0] == SUFFIX for word in words],
        [len(tokens) > 1 for tokens in ids],
        np.log10(np.arange(1, len(words) + 1)) / 5,
        principal(shop.kept("multilingual-meanings", lambda: shop.teacher.meanings(ids)), 128, 4),
        principal(mean_embeddings(input_embeddings(ENCODER), ids), 96, 3),
    )
