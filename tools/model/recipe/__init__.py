"""Trains the default model. docs/model.md describes the stages."""

import os

# ONNX Runtime reports to its makers unless this is set before it loads.
os.environ["ORT_DISABLE_TELEMETRY"] = "1"
