"""Usage: npm run model -- DATA_DIR [STAGE...]"""

import argparse
import logging
from pathlib import Path

import torch

from .english import build_english
from .languages import build_detector
from .measure import measure, measure_toward
from .multilingual import build_multilingual
from .toward import build_toward
from .workshop import ROOT, Workshop

BUILDS = {
    "languages": build_detector,
    "english": build_english,
    "toward": build_toward,
    "multilingual": build_multilingual,
}
STAGES = [*BUILDS, "measure", "measure-toward"]

parser = argparse.ArgumentParser("npm run model --", description="rebuild the default sentiment model")
parser.add_argument("data", type=Path, help="the folder that docs/model.md describes")
parser.add_argument("stages", nargs="*", default=STAGES, help=f"any of {', '.join(STAGES)}; all by default")
parser.add_argument("--model", default="default", help="the model to measure")
parser.add_argument("--most", type=int, help="measure on at most this many posts of each set")
options = parser.parse_args()
if unknown := set(options.stages) - set(STAGES):
    parser.error(f"there is no stage {unknown.pop()}")
if not (options.data / "labelled/semeval").is_dir():
    parser.error(f"{options.data} has no labelled/semeval")

logging.basicConfig(format="%(asctime)s %(message)s")
logging.getLogger("recipe").setLevel(logging.INFO)
# A second thread gains little, and loses much if anything else runs.
torch.set_num_threads(1)
shop = Workshop(options.data, ROOT / ".cache/model")
for stage in options.stages:
    if stage == "measure":
        measure(shop, options.model, options.most)
    elif stage == "measure-toward":
        measure_toward(shop, options.model)
    else:
        (ROOT / f"models/{stage}.bin").write_bytes(BUILDS[stage](shop))
