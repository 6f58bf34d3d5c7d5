"""Fine-tunes an English encoder to give a text's attitude to any of its words, all in one reading."""

import logging
import random
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
import torch
from torch import Tensor, nn
from torch.ao.quantization import per_channel_dynamic_qconfig
from transformers import AutoModel, AutoTokenizer

from .corpora import LABELS
from .made_up import written_opinions
from .targeted import Opinion, as_written, places_of, read_targeted
from .teacher_runs import Floats
from .workshop import Workshop

ENCODER = "distilbert/distilroberta-base"
MAX_TOKENS = 64
BATCH = 16
FROZEN_LAYERS = 1

# How many texts each set gives, with all their targets.
MIX = {
    "dong2014": 4500,
    "semeval_ce": 6000,
    "yu_twitter2017": 2600,
    "yu_twitter2015": 1800,
    "mams": 2800,
    "newsmtsc": 1500,
    "sentfin": 1000,
    "mitchell2013": 500,
}
# Then it learns comparisons and switches, among enough real posts not to forget those.
LAST_MIX = {"written": 1600, "semeval_ce": 250, "dong2014": 250, "yu_twitter2017": 200}

log = logging.getLogger(__name__)


@dataclass(frozen=True)
class _Question:
    ids: list[int]
    # For each target, each token's share in it.
    shares: Floats


def _questions(texts: Sequence[tuple[str, list[str]]]) -> list[_Question]:
    """Of texts, each with its targets. A target that is cut off or missing is asked of the first token."""
    plain = [" " + " ".join(re.sub(r"http\S*", " ", as_written(text)).split()) for text, _ in texts]
    tokenizer = AutoTokenizer.from_pretrained(ENCODER)
    tokens = tokenizer(plain, truncation=True, max_length=MAX_TOKENS, return_offsets_mapping=True)
    questions = []
    for text, (_, targets), ids, offsets in zip(
        plain, texts, tokens["input_ids"], tokens["offset_mapping"], strict=True
    ):
        starts, ends = np.array(offsets).T
        shares = np.zeros((len(targets), len(ids)), np.float32)
        for row, target in zip(shares, targets, strict=True):
            for start, end in places_of(text, target):
                row[(starts < end) & (ends > start)] = 1
            row[0] = not row.any()
        questions.append(_Question(ids, shares / shares.sum(1, keepdims=True)))
    return questions


def _batches(questions: Sequence[_Question], size: int) -> Iterator[list[int]]:
    """Batches of one length waste nothing on padding."""
    lengths = np.array([len(question.ids) for question in questions])
    for length in np.unique(lengths):
        alike = np.flatnonzero(lengths == length)
        yield from (batch.tolist() for batch in np.array_split(alike, -(-len(alike) // size)))


class TargetTeacher(nn.Module):
    def __init__(self) -> None:
        super().__init__()
        self.encoder = AutoModel.from_pretrained(
            ENCODER, add_pooling_layer=False, hidden_dropout_prob=0.0, attention_probs_dropout_prob=0.0
        )
        self.head = nn.Linear(self.encoder.config.hidden_size, len(LABELS))
        self.encoder.embeddings.requires_grad_(False)
        self.encoder.encoder.layer[:FROZEN_LAYERS].requires_grad_(False)

    def forward(self, questions: Sequence[_Question]) -> Tensor:
        """The logits of each target of each text, which must all have one length."""
        states = self.encoder(input_ids=torch.tensor([question.ids for question in questions])).last_hidden_state
        logits = self.head(states)
        return torch.cat([torch.from_numpy(each.shares) @ own for each, own in zip(questions, logits, strict=True)])

    @torch.no_grad()
    def logits(self, texts: Sequence[tuple[str, list[str]]]) -> list[Floats]:
        questions = _questions(texts)
        answers: dict[int, Floats] = {}
        for batch in _batches(questions, 32):
            logits = self([questions[index] for index in batch]).split([len(texts[index][1]) for index in batch])
            answers.update(zip(batch, (each.numpy() for each in logits), strict=True))
        return [answers[index] for index in range(len(texts))]


def by_text(opinions: Sequence[Opinion]) -> list[list[Opinion]]:
    groups: dict[str, list[Opinion]] = {}
    for opinion in opinions:
        groups.setdefault(opinion.text, []).append(opinion)
    return list(groups.values())


def _draw(opinions: Sequence[Opinion], count: int, rng: random.Random) -> list[tuple[list[Opinion], Tensor]]:
    """Prefers texts with rare labels. What is left uneven comes with each, as log shares."""
    sizes = np.bincount([opinion.label for opinion in opinions])
    groups = by_text(opinions)
    groups.sort(key=lambda group: rng.expovariate(sum(1 / sizes[opinion.label] for opinion in group)))
    drawn = (groups * 2)[:count]
    shares = torch.bincount(torch.tensor([opinion.label for group in drawn for opinion in group])).log()
    return [(group, shares) for group in drawn]


def fine_tune(teacher: TargetTeacher, corpora: dict[str, list[Opinion]], mix: dict[str, int], rate: float) -> None:
    rng = random.Random(1)
    examples = [each for name, count in mix.items() for each in _draw(corpora[name], count, rng)]
    rng.shuffle(examples)
    questions = _questions([(group[0].text, [opinion.target for opinion in group]) for group, _ in examples])
    batches = list(_batches(questions, BATCH))
    rng.shuffle(batches)

    learning = [weights for weights in teacher.parameters() if weights.requires_grad]
    optimizer = torch.optim.AdamW(learning, weight_decay=0.01, fused=True)
    recent = 0.0
    for step, batch in enumerate(batches, 1):
        optimizer.param_groups[0]["lr"] = rate * min(step / min(60, len(batches) / 10), 1 - (step - 1) / len(batches))
        asked = [(opinion.label, examples[index][1]) for index in batch for opinion in examples[index][0]]
        logits = teacher([questions[index] for index in batch]) + torch.stack([shares for _, shares in asked])
        loss = nn.functional.cross_entropy(logits, torch.tensor([label for label, _ in asked]))
        optimizer.zero_grad()
        torch.autograd.backward(loss * len(batch) / BATCH)
        nn.utils.clip_grad_norm_(learning, 1.0)
        optimizer.step()
        recent += loss.item() / 50
        if step % 50 == 0:
            log.info("Target teacher: step %d of %d, loss %.3f", step, len(batches), recent)
            recent = 0.0


def target_teacher(shop: Workshop) -> TargetTeacher:
    corpora = {name: corpus.train for name, corpus in read_targeted(shop.data).items()}
    corpora["written"] = written_opinions(random.Random(1), 1)
    torch.manual_seed(1)
    teacher = TargetTeacher()

    def taught(mix: dict[str, int], rate: float) -> dict[str, Tensor]:
        fine_tune(teacher, corpora, mix, rate)
        return teacher.state_dict()

    teacher.load_state_dict(shop.kept("target-teacher", lambda: taught(MIX, 5e-5)))
    teacher.load_state_dict(shop.kept("target-teacher-written", lambda: taught(LAST_MIX, 2e-5)))
    # Twice as fast. Seven bits, as for the other teacher, are this function's default.
    teacher.encoder = torch.ao.quantization.quantize_dynamic(teacher.encoder, {nn.Linear: per_channel_dynamic_qconfig})
    return teacher.eval()
