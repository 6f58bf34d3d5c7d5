"""Reads the public data, and splits it once for the teacher and the shipped networks."""

import csv
import gzip
import html
import re
import zlib
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

LABELS = ("negative", "neutral", "positive")
UNSOUND_HINDI_ROWS = 1060


@dataclass(frozen=True)
class Post:
    text: str
    label: int


@dataclass(frozen=True)
class Corpus:
    lang: str
    train: list[Post]
    validation: list[Post]


def read_table(path: Path) -> list[dict[str, str]]:
    """A gzipped, tab-separated file with a header and no quoting."""
    with gzip.open(path, "rt", encoding="utf-8", newline="\n") as file:
        header, *lines = (line.rstrip("\n").split("\t") for line in file)
    return [dict(zip(header, line, strict=True)) for line in lines]


def unescape(text: str) -> str:
    text = re.sub(r"\\u([\da-fA-F]{4})", lambda code: chr(int(code[1], 16)), text)
    return html.unescape(text.replace('\\"', '"').encode("utf-16", "surrogatepass").decode("utf-16", "replace"))


def identity(text: str) -> str:
    """The same for the copies of a post that different sets hold."""
    return re.sub(r"@\w+|http\S*|\W+", "", text.lower())[:60]


def _posts(rows: Iterator[tuple[str, str]]) -> list[Post]:
    return [Post(unescape(text), LABELS.index(label)) for text, label in rows if label in LABELS and text.strip()]


def _labelled_table(path: Path) -> list[Post]:
    return _posts((row["text"], row["label"]) for row in read_table(path)) if path.exists() else []


def _labelled_csv(path: Path, column: str, names: dict[str, str] | None = None) -> list[Post]:
    with path.open(encoding="utf-8", errors="replace", newline="") as file:
        rows = list(csv.DictReader(file))
    return _posts((row["text"], names.get(row[column], "") if names else row[column]) for row in rows)


def _semeval(data: Path, *patterns: str) -> list[Post]:
    paths = [path for pattern in patterns for path in sorted(data.glob(f"labelled/semeval/twitter-{pattern}-A.tsv"))]
    rows = (line.split("\t") for path in paths for line in path.read_text("utf-8").split("\n"))
    return _posts((row[2], row[1]) for row in rows if len(row) > 2)


def _with_validation(lang: str, train: list[Post], validation: list[Post]) -> Corpus:
    """A set that came as one file gives a tenth of its posts to validation, and a small one up to a quarter."""
    if train and validation:
        return Corpus(lang, train, validation)
    posts = train or validation
    share = max(0.1, min(0.25, 400 / len(posts)))
    held = {post for post in posts if zlib.crc32(identity(post.text).encode()) < share * 2**32}
    return Corpus(lang, [post for post in posts if post not in held], [post for post in posts if post in held])


def read_corpora(data: Path) -> dict[str, Corpus]:
    """No validation text of any set is among the training texts of any."""
    stars = {"1": "negative", "2": "negative", "3": "neutral", "4": "positive", "5": "positive"}
    corpora = {
        "semeval2013": Corpus("en", _semeval(data, "201[345]*"), []),
        # The development files have topics of their own, many of them brands and products.
        "semeval2016": Corpus("en", _semeval(data, "2016train", "2016test"), _semeval(data, "2016dev*")),
        "kaggle": Corpus("en", _labelled_csv(data / "labelled/kaggle-extraction.csv", "sentiment"), []),
        "self_driving": Corpus("en", [], _labelled_csv(data / "labelled/self-driving.csv", "sentiment", stars)),
    }
    for path in sorted([*data.glob("multilingual/*.tsv.gz"), *data.glob("english/*.tsv.gz")]):
        name = path.name.split(".")[0]
        # Market direction is no mood.
        if name not in corpora and name != "fin_tweets":
            suffix = name.rsplit("_", 1)[-1]
            lang = "en" if path.parent.name == "english" else suffix[:2]
            train, validation = (_labelled_table(path.with_name(f"{name}.{part}.tsv.gz")) for part in ("train", "val"))
            corpora[name] = _with_validation(lang, train, validation)
    held = {identity(post.text) for corpus in corpora.values() for post in corpus.validation}
    return {
        name: Corpus(each.lang, [post for post in each.train if identity(post.text) not in held], each.validation)
        for name, each in corpora.items()
    }


def with_sound_labels(corpora: dict[str, Corpus]) -> dict[str, Corpus]:
    """In UMSAB's Hindi, the validation labels and the first training labels match their texts no better than chance."""
    return corpora | {"umsab_hi": _with_validation("hi", corpora["umsab_hi"].train[UNSOUND_HINDI_ROWS:], [])}


def relabelled_hindi(data: Path) -> list[Post]:
    """The posts that `with_sound_labels` leaves out, with a model's labels."""
    train, validation = (read_table(data / f"multilingual/umsab_hi.{part}.tsv.gz") for part in ("train", "val"))
    lines = (Path(__file__).parent.parent / "words/hindi-labels.txt").read_text("utf-8").splitlines()
    marks = "".join(line for line in lines if not line.startswith("#"))
    rows = train[:UNSOUND_HINDI_ROWS] + validation
    return [Post(unescape(row["text"]), "-0+".index(mark)) for row, mark in zip(rows, marks, strict=True)]


def read_sentiment140(data: Path) -> list[Post]:
    with gzip.open(data / "labelled/sentiment140-1500k.csv.gz", "rt", encoding="utf-8", newline="") as file:
        # This copy spells mentions and links as words.
        return [
            Post(html.unescape(text.replace("USER", " ").replace("URL", " ")), 0 if label == "0" else 2)
            for label, text in csv.reader(file)
        ]


def read_airline(data: Path) -> list[Post]:
    """For measuring only: its licence rules out training the shipped model on it."""
    return _labelled_csv(data / "replay/airline.csv", "airline_sentiment")
