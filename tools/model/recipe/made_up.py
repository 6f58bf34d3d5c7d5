"""Training texts that models wrote for this project."""

import random
import re
from pathlib import Path

from .corpora import LABELS, Post

FOLDER = Path(__file__).parent.parent


def _lines(path: Path) -> list[str]:
    return [line for line in path.read_text("utf-8").splitlines() if line and not line.startswith("# ")]


def word_list(name: str) -> list[str]:
    return [word for line in _lines(FOLDER / f"words/{name}.txt") for word in line.split(", ")]


def moodless_words() -> set[str]:
    return {*word_list("brands"), *word_list("moodless")}


def _written(path: Path) -> list[Post]:
    """A line is a label, then posts or single words, all parted by tabs."""
    lines = (line.split("\t") for line in _lines(path))
    return [Post(text, LABELS.index(label)) for label, *texts in lines for text in texts]


def written_posts() -> dict[str, list[Post]]:
    """By language."""
    posts: dict[str, list[Post]] = {}
    for path in sorted(FOLDER.glob("posts/*.txt")):
        posts.setdefault(path.name[:2], []).extend(_written(path))
    return posts


def patterned_sentences(count: int, rng: random.Random, start: str = "") -> list[Post]:
    """The labelled tweets are long, and seldom negate or complain to a company. These sentences fill that gap."""
    rules = {name: word_list(name) for name in ("things", "praise", "blame")}
    for line in _lines(FOLDER / "words/grammar.txt"):
        name, pattern = line.split(" = ", 1)
        rules.setdefault(name, []).append(pattern)

    def expand(pattern: str) -> str:
        chosen = re.sub(r"\{([^{}]*)\}", lambda choices: rng.choice(choices[1].split("|")), pattern)
        expanded = re.sub(r"<(\w+)>", lambda rule: rng.choice(rules[rule[1]]), chosen)
        return pattern.replace(" 's", "'s") if expanded == pattern else expand(expanded)

    return [Post(expand(f"<{start}{LABELS[label]}>"), label) for label in rng.choices(range(len(LABELS)), k=count)]


def framed_words(count: int, rng: random.Random) -> list[Post]:
    """The written words and phrases of each language but English, negated or set into a neutral post."""
    frames = dict(line.split(" = ") for line in _lines(FOLDER / "words/negations.txt"))
    posts = []
    for name, negations in frames.items():
        written = _written(FOLDER / f"posts/{name}.txt")
        gap = "" if name in ("zh", "ja", "th") else " "
        short = [post for post in written if " " not in post.text and (gap or len(post.text) < 7)]
        moody = [post for post in short if post.label != 1]
        plain = [post.text for post in written if post.label == 1]
        for word in rng.choices(moody, k=count // len(frames)):
            text, label = word.text, word.label
            if rng.random() < 0.5:
                # "Not good" is bad, but "not bad" is hardly praise.
                text, label = rng.choice(negations.split("|")).replace("_", text), 0 if label == 2 else 1
            parts = [text, rng.choice(plain)] if rng.random() < 0.6 else [text]
            posts.append(Post(gap.join(rng.sample(parts, len(parts))), label))
    return posts
