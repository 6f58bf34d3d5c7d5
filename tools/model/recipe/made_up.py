"""Training texts that models wrote for this project."""

import random
import re
from collections.abc import Callable
from pathlib import Path

from .corpora import LABELS, Post
from .targeted import Opinion

FOLDER = Path(__file__).parent.parent
WORDLIKE = "Notion Teams Signal Orange Sky Three Edge Prime Boots Next Square Ring Nest Gap Chase Word"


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


def _grammar(rng: random.Random, *files: str) -> Callable[[str], str]:
    """Gives a function that expands a pattern."""
    rules = {name: word_list(name) for name in ("things", "praise", "blame")}
    for file in files:
        own: dict[str, list[str]] = {}
        for line in _lines(FOLDER / file):
            name, pattern = line.split(" = ", 1)
            own.setdefault(name, []).append(pattern)
        rules |= own

    def expand(pattern: str) -> str:
        chosen = re.sub(r"\{([^{}]*)\}", lambda choices: rng.choice(choices[1].split("|")), pattern)
        expanded = re.sub(r"<(\w+)>", lambda rule: rng.choice(rules[rule[1]]), chosen)
        return pattern.replace(" 's", "'s") if expanded == pattern else expand(expanded)

    return expand


def patterned_sentences(count: int, rng: random.Random, start: str = "") -> list[Post]:
    """The labelled tweets are long, and seldom negate or complain to a company. These sentences fill that gap."""
    expand = _grammar(rng, "words/grammar.txt")
    return [Post(expand(f"<{start}{LABELS[label]}>"), label) for label in rng.choices(range(len(LABELS)), k=count)]


def _filled(pattern: str, rng: random.Random) -> list[Opinion]:
    """Puts a name in each slot. Some are handles, and some are common words, as many brands are."""
    sigil = "@" if rng.random() < 0.2 else ""
    names = [rng.choice(WORDLIKE.split()[at::4]) if rng.random() < 0.1 else f"{sigil}Zorblax{at}" for at in range(8)]
    labels: list[int] = []

    def name(slot: re.Match[str]) -> str:
        if slot[1][0] == "=":
            return names[int(slot[1][1]) - 1]
        labels.append("-0+".index(slot[1]))
        return names[len(labels) - 1]

    text = re.sub(r"\[([-+0]|=\d)\]", name, pattern)
    return [Opinion(text, target, label) for target, label in zip(names, labels, strict=False)]


def written_opinions(rng: random.Random, copies: int) -> list[Opinion]:
    return [opinion for line in _lines(FOLDER / "targets/posts.txt") * copies for opinion in _filled(line, rng)]


def patterned_opinions(count: int, rng: random.Random) -> list[Opinion]:
    """The labelled tweets seldom contrast or compare two things, or tell of a switch."""
    expand = _grammar(rng, "words/grammar.txt", "targets/grammar.txt")
    return [opinion for _ in range(count) for opinion in _filled(expand("<sentence>"), rng)]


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
