"""Prints the model card's figures, through `tagpulse score`."""

import json
import re
import subprocess
from collections.abc import Sequence
from typing import Any

from .corpora import LABELS, Corpus, read_airline, with_sound_labels
from .metrics import macro_f1, macro_recall
from .targeted import Opinion, read_targeted
from .workshop import ROOT, Workshop

AIRLINE = re.compile(r"@(?:united|usairways|americanair|southwestair|jetblue|virginamerica)\b", re.IGNORECASE)


def _score(lines: Sequence[dict[str, str]], model: str) -> list[dict[str, Any]]:
    command = ["node", str(ROOT / "dist/cli/main.js"), "score", "--input", "jsonl", "--model", model]
    posts = "".join(f"{json.dumps(line)}\n" for line in lines).encode()
    answers = subprocess.run(command, input=posts, stdout=subprocess.PIPE, check=True).stdout
    return [json.loads(answer) for answer in answers.splitlines()]


def measure(shop: Workshop, model: str, most: int | None) -> None:
    """No post declares its language. One that is not scored counts as neutral."""
    corpora = {name: corpus for name, corpus in with_sound_labels(shop.corpora).items() if corpus.validation}
    corpora["airline"] = Corpus("en", [], read_airline(shop.data))
    # Some files are sorted by label, so a sample is spread over all of one.
    samples = {
        name: each.validation[:: -(-len(each.validation) // most) if most else 1] for name, each in corpora.items()
    }
    answers = iter(_score([{"text": post.text} for posts in samples.values() for post in posts], model))
    print(f"{'Set':<24}{'Posts':>7}{'Macro F1':>10}{'Macro recall':>14}{'Language found':>16}")
    for name, posts in samples.items():
        own = [next(answers) for _ in posts]
        labels, guesses = [post.label for post in posts], [LABELS.index(answer["label"]) for answer in own]
        found = 100 * sum(answer["lang"] == corpora[name].lang for answer in own) / len(own)
        f1, recall = macro_f1(labels, guesses), macro_recall(labels, guesses)
        print(f"{name:<24}{len(posts):>7}{f1:>10.1f}{recall:>14.1f}{found:>16.1f}")


def measure_toward(shop: Workshop, model: str) -> None:
    sets = {name: corpus.validation for name, corpus in read_targeted(shop.data).items()}
    addressed = ((post, AIRLINE.search(post.text)) for post in read_airline(shop.data))
    sets["airline"] = [Opinion(post.text, handle[0], post.label) for post, handle in addressed if handle]
    print(f"{'Macro recall toward':<24}{'Targets':>8}{'Post':>8}{'Toward':>8}")
    for name, opinions in sets.items():
        lines = [{"text": each.text, "toward": toward} for each in opinions for toward in ("", each.target)]
        guesses = [LABELS.index(answer["label"]) for answer in _score(lines, model)]
        post, toward = (macro_recall([each.label for each in opinions], guesses[at::2]) for at in (0, 1))
        print(f"{name:<24}{len(opinions):>8}{post:>8.1f}{toward:>8.1f}")
