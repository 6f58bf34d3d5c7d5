"""Reads the public data whose labels are attitudes toward a target."""

import re
import unicodedata
import zlib
from dataclasses import dataclass
from pathlib import Path

from .corpora import LABELS, identity, read_table, unescape

Places = list[tuple[int, int]]

# These sets have no validation file.
HELD_SHARES = {"dong2014": 0.2, "mitchell2013": 0.2, "semeval2015_bd": 0.2}


@dataclass(frozen=True)
class Opinion:
    text: str
    target: str
    label: int


@dataclass(frozen=True)
class TargetedCorpus:
    train: list[Opinion]
    validation: list[Opinion]


def places_of(text: str, target: str) -> Places:
    """Much as the product finds a target: whole words, in any case, with any marks between them."""
    words = re.findall(r"[^\W_]+", target)
    pattern = r"(?<![^\W_])" + r"[\W_]*".join(words) + r"(?![^\W_])"
    return [match.span() for match in re.finditer(pattern, text, re.IGNORECASE)] if words else []


def as_written(text: str) -> str:
    """Some sets come split into tokens, with a space before each clitic."""
    return re.sub(r" (n't|['’] ?(?:s|m|re|ve|ll|d|t))\b", lambda clitic: clitic[1].replace(" ", ""), text)


def _opinions(path: Path) -> list[Opinion]:
    rows = read_table(path) if path.exists() else []
    return [
        Opinion(
            unicodedata.normalize("NFC", unescape(row["text"])), unescape(row["target"]), LABELS.index(row["label"])
        )
        for row in rows
    ]


def read_targeted(data: Path) -> dict[str, TargetedCorpus]:
    """No validation text of any set is among the training texts of any."""
    corpora = {}
    for name in sorted({path.name.split(".")[0] for path in data.glob("targeted/*.tsv.gz")}):
        train, validation = (_opinions(data / f"targeted/{name}.{part}.tsv.gz") for part in ("train", "val"))
        limit = HELD_SHARES.get(name, 0) * 2**32
        held_out = [each for each in train if zlib.crc32(identity(each.text).encode()) < limit]
        corpora[name] = TargetedCorpus(train, validation + held_out)
    held = {identity(each.text) for corpus in corpora.values() for each in corpus.validation}
    return {
        name: TargetedCorpus([each for each in corpus.train if identity(each.text) not in held], corpus.validation)
        for name, corpus in corpora.items()
    }
