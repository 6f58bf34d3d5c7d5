"""What every stage needs: the data, the teacher, and a folder that keeps finished work for the next run."""

import logging
import pickle
from collections.abc import Callable
from functools import cached_property
from pathlib import Path
from typing import TypeVar, cast

from .corpora import Corpus, read_corpora
from .teacher import fine_tune
from .teacher_runs import TeacherRuns, export

ROOT = Path(__file__).parents[3]
Result = TypeVar("Result")

log = logging.getLogger(__name__)


class Workshop:
    def __init__(self, data: Path, folder: Path) -> None:
        self.data = data
        self.folder = folder
        folder.mkdir(parents=True, exist_ok=True)

    def kept(self, name: str, make: Callable[[], Result]) -> Result:
        path = self.folder / f"{name}.pickle"
        if not path.exists():
            log.info("Making %s", name)
            path.with_suffix(".partial").write_bytes(pickle.dumps(make()))
            path.with_suffix(".partial").replace(path)
        return cast(Result, pickle.loads(path.read_bytes()))

    @cached_property
    def corpora(self) -> dict[str, Corpus]:
        return self.kept("corpora", lambda: read_corpora(self.data))

    @cached_property
    def teacher(self) -> TeacherRuns:
        folder = self.folder / "teacher"
        if not (folder / "config.json").exists():
            export(fine_tune(self.corpora, self.folder / "teacher.pt"), folder)
        return TeacherRuns(folder)
