"""Fine-tunes a multilingual encoder, and saves it as a folder that `tagpulse --model` runs."""

import logging
import random
import re
from collections.abc import Sequence
from pathlib import Path

import torch
from torch import Tensor, nn
from transformers import AutoModel, AutoTokenizer

from .corpora import LABELS, Corpus, Post

ENCODER = "sentence-transformers/paraphrase-multilingual-MiniLM-L12-v2"
MAX_TOKENS = 56
BATCH = 32
RATE = 8e-5
# The embeddings and lowest layers keep the languages aligned, which is all that a language without labels has.
FROZEN_LAYERS = 4
STEPS_BETWEEN_CHECKPOINTS = 100

# How many posts each set gives. A small set is read more than once.
MIX = {
    **{f"umsab_{lang}": 3000 for lang in ("ar", "de", "es", "fr", "it", "pt")},
    "umsab_hi": 900,
    "semeval2013": 10500,
    "semeval2016": 13500,
    "dynasent_r1": 1200,
    "goemotions": 1500,
    "rusentitweet_ru": 4500,
    "smsa_id": 1500,
    "nusax_id": 450,
    "ewect_usual_derived_zh": 1200,
    "ewect_virus_derived_zh": 1200,
    "wisesight_th": 1800,
    "kulcu_tr": 1200,
    "kote_derived_ko": 900,
    "arsarcasm2_ar": 1200,
    "afrisenti_pt": 900,
    "deft2017_fr": 900,
    "potts_de": 900,
}

log = logging.getLogger(__name__)


def plain(text: str) -> str:
    """Mentions and links cost many tokens and tell nothing."""
    return " ".join(re.sub(r"\bRT\b|@\w+:?|http\S*", " ", text).split())


class Teacher(nn.Module):
    def __init__(self) -> None:
        super().__init__()
        self.encoder = AutoModel.from_pretrained(
            ENCODER, add_pooling_layer=False, hidden_dropout_prob=0.0, attention_probs_dropout_prob=0.0
        )
        self.head = nn.Linear(self.encoder.config.hidden_size, len(LABELS))
        self.encoder.embeddings.requires_grad_(False)
        self.encoder.encoder.layer[:FROZEN_LAYERS].requires_grad_(False)

    def forward(self, input_ids: Tensor, attention_mask: Tensor) -> tuple[Tensor, Tensor]:
        """The logits, and the mean of the tokens' vectors that they come from."""
        states = self.encoder(input_ids=input_ids, attention_mask=attention_mask).last_hidden_state
        mask = attention_mask.unsqueeze(-1).to(states.dtype)
        meaning = (states * mask).sum(1) / mask.sum(1)
        return self.head(meaning), meaning


def _balanced(posts: Sequence[Post], count: int, rng: random.Random) -> list[tuple[Post, Tensor]]:
    """As even a draw as two readings of a post allow. What is left uneven comes with it, as log shares."""
    drawn: list[Post] = []
    for label in range(len(LABELS)):
        of_label = [post for post in posts if post.label == label]
        rng.shuffle(of_label)
        drawn += (of_label * 2)[: count // len(LABELS)]
    shares = torch.bincount(torch.tensor([post.label for post in drawn])).log()
    return [(post, shares) for post in drawn]


def fine_tune(corpora: dict[str, Corpus], checkpoint: Path) -> Teacher:
    """Goes on from the checkpoint, if there is one."""
    rng = random.Random(1)
    torch.manual_seed(1)
    tokenizer = AutoTokenizer.from_pretrained(ENCODER)
    examples = [each for name, count in MIX.items() for each in _balanced(corpora[name].train, count, rng)]
    ids = tokenizer([plain(post.text) for post, _ in examples], truncation=True, max_length=MAX_TOKENS)["input_ids"]
    # Batches of one length waste nothing on padding.
    order = sorted(range(len(examples)), key=lambda index: (len(ids[index]), rng.random()))
    batches = [order[at : at + BATCH] for at in range(0, len(order), BATCH)]
    rng.shuffle(batches)

    teacher = Teacher()
    learning = {name: weights for name, weights in teacher.named_parameters() if weights.requires_grad}
    optimizer = torch.optim.AdamW(learning.values(), weight_decay=0.01, fused=True)
    done = 0
    if checkpoint.exists():
        saved = torch.load(checkpoint)
        teacher.load_state_dict(saved["weights"], strict=False)
        optimizer.load_state_dict(saved["optimizer"])
        done = saved["steps"]
    recent = 0.0
    for step, batch in enumerate(batches[done:], done + 1):
        optimizer.param_groups[0]["lr"] = RATE * min(step / 60, 1 - (step - 1) / len(batches))
        inputs = tokenizer.pad({"input_ids": [ids[index] for index in batch]}, return_tensors="pt")
        logits, _ = teacher(inputs["input_ids"], inputs["attention_mask"])
        shares = torch.stack([examples[index][1] for index in batch])
        loss = nn.functional.cross_entropy(logits + shares, torch.tensor([examples[index][0].label for index in batch]))
        optimizer.zero_grad()
        torch.autograd.backward(loss)
        nn.utils.clip_grad_norm_(learning.values(), 1.0)
        optimizer.step()
        recent += loss.item() / STEPS_BETWEEN_CHECKPOINTS
        if step % STEPS_BETWEEN_CHECKPOINTS == 0 or step == len(batches):
            log.info("Teacher: step %d of %d, loss %.3f", step, len(batches), recent)
            recent = 0.0
            partial = checkpoint.with_suffix(".partial")
            torch.save({"weights": learning, "optimizer": optimizer.state_dict(), "steps": step}, partial)
            partial.replace(checkpoint)
    return teacher.eval()
