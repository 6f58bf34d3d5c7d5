"""Exports a text classifier to ONNX, beside PyTorch's answers for compare.ts and the tests.

    python export.py MODEL OUT [--texts FILE]    a model of the hub, or a folder
    python export.py tiny OUT                    the tests' model: random weights and a made-up vocabulary

It needs torch, transformers and onnx.
"""

import argparse
import json
from pathlib import Path
from typing import Any

import torch
from transformers import AutoModelForSequenceClassification, AutoTokenizer, BertConfig, BertTokenizer

TINY_WORDS = "a the is was not very bus day soup lovely awful late fine good bad cafe 很 好 ! , . ##s ##ly ##ing"
TEXTS = [
    "good",
    "a lovely day",
    "The soup was AWFUL!",
    "the bus is late, not very good.",
    "days, soups and unheard-of words",
    "the bad bus was not fine",
    "Café 很好 😀",
    "very very late",
    "the soup was good , " * 200 + "awful",
]


class Logits(torch.nn.Module):
    """Names the inputs, which the exporter passes by position."""

    def __init__(self, model: torch.nn.Module, names: list[str]) -> None:
        super().__init__()
        self.model = model
        self.names = names

    def forward(self, *inputs: torch.Tensor) -> Any:
        return self.model(**dict(zip(self.names, inputs, strict=True))).logits


def tiny_model() -> tuple[Any, Any]:
    words = ["[PAD]", "[UNK]", "[CLS]", "[SEP]", "[MASK]", *TINY_WORDS.split()]
    tokenizer = BertTokenizer(vocab={word: number for number, word in enumerate(words)}, model_max_length=24)
    sizes = {"hidden_size": 16, "intermediate_size": 16, "num_hidden_layers": 1, "num_attention_heads": 2}
    settings: dict[str, Any] = {
        **sizes,
        "vocab_size": len(words),
        "max_position_embeddings": 24,
        # Large weights give each text its own answer, and the labels are in an unusual order.
        "initializer_range": 0.6,
        "id2label": {0: "Neutral", 1: "POSITIVE", 2: "negative"},
    }
    torch.manual_seed(8)
    return AutoModelForSequenceClassification.from_config(
        BertConfig(**settings), attn_implementation="eager"
    ), tokenizer


def export(model: Any, tokenizer: Any, out: Path) -> None:
    (out / "onnx").mkdir(parents=True, exist_ok=True)
    model.config.architectures = [type(model).__name__]
    model.config.save_pretrained(out)
    tokenizer.save_pretrained(out)
    sample = tokenizer(TEXTS[:2], padding=True, return_tensors="pt")
    names = [name for name in sample if name != "token_type_ids" or hasattr(model.config, "type_vocab_size")]
    torch.onnx.export(
        Logits(model, names).eval(),
        tuple(sample[name] for name in names),
        out / "onnx/model.onnx",
        input_names=names,
        output_names=["logits"],
        dynamic_axes={**{name: {0: "batch", 1: "tokens"} for name in names}, "logits": {0: "batch"}},
        dynamo=False,
    )


def answer(model: Any, tokenizer: Any, text: str) -> dict[str, Any]:
    ids = tokenizer(text, truncation=True, return_tensors="pt")["input_ids"]
    with torch.no_grad():
        chances = model(input_ids=ids).logits[0].softmax(0)
    return {"text": text, "ids": ids[0].tolist(), "chances": chances.tolist()}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("model")
    parser.add_argument("out", type=Path)
    parser.add_argument("--texts", type=Path, help="more texts, one a line")
    options = parser.parse_args()
    torch.set_num_threads(1)
    if options.model == "tiny":
        model, tokenizer = tiny_model()
    else:
        model = AutoModelForSequenceClassification.from_pretrained(options.model, attn_implementation="eager")
        tokenizer = AutoTokenizer.from_pretrained(options.model)
    export(model.eval(), tokenizer, options.out)
    texts = TEXTS + (options.texts.read_text(encoding="utf-8").rstrip("\n").split("\n") if options.texts else [])
    lines = [json.dumps(answer(model, tokenizer, text), ensure_ascii=False) + "\n" for text in texts]
    (options.out / "pytorch.jsonl").write_text("".join(lines), encoding="utf-8")


if __name__ == "__main__":
    main()
