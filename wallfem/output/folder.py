"""The folder of a run's files, and `summary.json`, which lists them."""

import json
import re
import tempfile
from os import PathLike
from pathlib import Path

from wallfem.results import Results

SUMMARY = "summary.json"


class OutputFolder:
    def __init__(self, path: str | PathLike[str]) -> None:
        """Raises `OSError` now, and not after the solving, if the folder cannot be written."""
        self.path = Path(path)
        self.path.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=self.path).close()
        self._earlier = self._listed()
        self._files: list[str] = []

    def file(self, stem: str, extension: str) -> Path:
        """A new path inside the folder, whatever the user's text in `stem`."""
        safe = re.sub(r"[^\w-]+", "_", stem)[:60]
        while f"{safe}.{extension}".casefold() in map(str.casefold, self._files):
            safe += "_"
        self._files.append(f"{safe}.{extension}")
        return self.path / self._files[-1]

    def write_summary(self, results: Results) -> None:
        """Comes last. It removes what an earlier run listed and this one did not write."""
        text = json.dumps(results.summary() | {"files": self._files}, indent=2, allow_nan=False)
        (self.path / SUMMARY).write_text(text + "\n", encoding="utf-8")
        current = {name.casefold() for name in self._files}
        for stale in list(self.path.iterdir()):
            if stale.name in self._earlier and stale.name.casefold() not in current:
                stale.unlink()

    def _listed(self) -> set[str]:
        try:
            return set(json.loads((self.path / SUMMARY).read_bytes())["files"]) - {SUMMARY}
        except (OSError, ValueError, KeyError, TypeError):
            return set()
