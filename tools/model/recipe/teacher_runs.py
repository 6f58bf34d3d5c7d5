"""Exports the teacher, and asks it about texts and words."""

import json
from collections.abc import Sequence
from pathlib import Path

import numpy as np
import onnxruntime
import torch
from numpy.typing import NDArray
from onnxruntime.quantization import quantize_dynamic
from transformers import AutoTokenizer

from .corpora import LABELS
from .teacher import ENCODER, MAX_TOKENS, Teacher, plain

Floats = NDArray[np.float32]
TOKENS_IN_A_BATCH = 768


def export(teacher: Teacher, folder: Path) -> None:
    (folder / "onnx").mkdir(parents=True, exist_ok=True)
    tokenizer = AutoTokenizer.from_pretrained(ENCODER)
    tokenizer.save_pretrained(folder)
    sample = tokenizer(["two texts", "of different lengths in tokens"], padding=True, return_tensors="pt")
    names = ["input_ids", "attention_mask"]
    teacher.encoder.set_attn_implementation("eager")
    torch.onnx.export(
        teacher,
        tuple(sample[name] for name in names),
        folder / "onnx/model.onnx",
        input_names=names,
        output_names=["logits", "meaning"],
        dynamic_axes={name: {0: "batch", 1: "tokens"} for name in names},
        dynamo=False,
    )
    # Seven bits, because eight overflow on processors without VNNI.
    quantize_dynamic(
        folder / "onnx/model.onnx",
        folder / "onnx/model_quantized.onnx",
        op_types_to_quantize=["MatMul"],
        per_channel=True,
        reduce_range=True,
    )
    config = teacher.encoder.config.to_dict() | {
        "architectures": ["BertForSequenceClassification"],
        "id2label": dict(enumerate(LABELS)),
        "label2id": {label: index for index, label in enumerate(LABELS)},
    }
    (folder / "config.json").write_text(json.dumps(config, indent=2))


class TeacherRuns:
    def __init__(self, folder: Path) -> None:
        options = onnxruntime.SessionOptions()
        options.intra_op_num_threads = 1
        self._session = onnxruntime.InferenceSession(folder / "onnx/model_quantized.onnx", options)
        self._tokenizer = AutoTokenizer.from_pretrained(ENCODER)

    def logits(self, texts: Sequence[str]) -> Floats:
        ids = self._tokenizer([plain(text) for text in texts], truncation=True, max_length=MAX_TOKENS)["input_ids"]
        return self._run(ids, "logits")

    def meanings(self, ids: Sequence[Sequence[int]]) -> Floats:
        """Of each run of tokens, read alone."""
        first, last = self._tokenizer.cls_token_id, self._tokenizer.sep_token_id
        return self._run([[first, *tokens, last] for tokens in ids], "meaning")

    def _run(self, ids: Sequence[Sequence[int]], output: str) -> Floats:
        lengths = np.array([len(tokens) for tokens in ids])
        order, results = [], []
        for length in np.unique(lengths):
            alike = np.flatnonzero(lengths == length)
            for batch in np.array_split(alike, -(-len(alike) * length // TOKENS_IN_A_BATCH)):
                tokens = np.array([ids[index] for index in batch], np.int64)
                results.append(self._session.run([output], {"input_ids": tokens, "attention_mask": tokens * 0 + 1})[0])
                order.append(batch)
        return np.concatenate(results)[np.argsort(np.concatenate(order))]
