"""Passes a run's progress, messages and summary on to the Processing log."""

from __future__ import annotations

import json
from pathlib import Path
from typing import Any

from qgis.core import QgsProcessingFeedback, QgsProcessingUtils

from .bridge.aliases import Aliases
from .bridge.declaration import Figure
from .bridge.process import Listener


class Log(Listener):
    def __init__(self, feedback: QgsProcessingFeedback) -> None:
        self.feedback = feedback
        self.aliases = Aliases()

    def progress(self, percent: int) -> None:
        self.feedback.setProgress(percent)

    def note(self, text: str) -> None:
        self.feedback.pushInfo(self.aliases.in_text(text))

    def warning(self, text: str) -> None:
        self.feedback.pushWarning(self.aliases.in_text(text))

    def wants_to_stop(self) -> bool:
        return bool(self.feedback.isCanceled())

    def command(self, line: str) -> None:
        self.feedback.pushCommandInfo(line)

    def summary(self, summary: dict[str, Any], figures: list[Figure]) -> None:
        for figure in figures:
            value = figure.find(summary)
            if value is not None:
                self.note(f"{figure.label}: {value if isinstance(value, int) else format(value, '.7g')}")
        if len(summary.get("scenarios", ())) > 1:
            self.note(f"These figures are those of band 1, {summary['scenarios'][0]['name']}.")
        path = Path(QgsProcessingUtils.generateTempFilename("summary.json"))
        path.write_text(json.dumps(summary, indent=2, ensure_ascii=False), encoding="utf-8")
        self.note(f"The whole summary, until QGIS closes: {path}")
