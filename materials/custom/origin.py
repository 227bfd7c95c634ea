"""The code of a user's model, kept as it was when it ran, so that another process can run the very same."""

import ast
import hashlib
import re
import sys
import traceback
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from types import ModuleType
from typing import Self
from uuid import uuid4

from wallfem.validation.errors import CaseError, place

_PURE = {"__future__", "collections", "dataclasses", "functools", "math", "typing"}
_PURE |= {"numba", "numpy", "pydantic", "scipy", "wallfem"}
_FILES = r"open.*|load.*|read.*|.*from(txt|file|regex)|.*(_f|F)ile.*|.*Path|DataSource|memmap|io"
_REACHING_OUT = re.compile(f"{_FILES}|random|input|exec|eval|getattr|__import__")


@dataclass(frozen=True)
class Origin:
    path: str
    source: bytes
    is_script: bool = False  # it was not run by `execute`, so other code may have prepared or changed it

    @classmethod
    def of(cls, module: str) -> Self:
        """Code that was typed in has no file, and never counts as the same as any other."""
        names = vars(sys.modules[module]) if module in sys.modules else {}
        if isinstance(known := names.get("__origin__"), cls):
            return known
        if (path := Path(names.get("__file__") or "")).is_file():
            return cls(str(path.resolve()), path.read_bytes(), is_script=True)
        return cls("", uuid4().bytes, is_script=True)

    @property
    def name(self) -> str:
        return Path(self.path).name or "code that was typed in"

    @property
    def digest(self) -> str:
        return hashlib.sha256(self.source.replace(b"\r\n", b"\n")).hexdigest()[:12]

    @cached_property
    def stands_alone(self) -> bool:
        """Whether its text is all that it depends on: it imports no module of the user's, and reads no file."""
        if self.is_script:
            return False
        modules, names = set(), set()
        for node in ast.walk(ast.parse(self.source)):
            if isinstance(node, ast.Import | ast.ImportFrom):
                modules |= {getattr(node, "module", one.name) or "" for one in node.names}
            names |= {getattr(node, key, "") for key in ("id", "attr")}
            names |= {*node.name.split(".")} if isinstance(node, ast.alias) else set()
        names |= {part for module in modules for part in module.split(".")}
        return {one.partition(".")[0] for one in modules} <= _PURE and not any(map(_REACHING_OUT.fullmatch, names))

    def execute(self) -> None:
        """As a module whose name hides no other. Raises `CaseError` for whatever the code raises."""
        module = ModuleType(f"wallfem_model_{self.digest}")
        vars(module).update(__file__=self.path, __origin__=self)
        sys.modules[module.__name__] = module
        try:
            exec(compile(self.source, self.path, "exec", dont_inherit=True), vars(module))
        except (Exception, SystemExit) as error:
            raise CaseError(("", f"{self.where(error)}: {in_words(error)}")) from error

    def where(self, error: BaseException) -> str:
        """The last line of this file that the error came through."""
        lines = [one.lineno for one in traceback.extract_tb(error.__traceback__) if self._is_at(one.filename)]
        lines += [error.lineno] if isinstance(error, SyntaxError) and self._is_at(error.filename or "") else []
        return str(place(self.name, lines[-1] if lines else None))

    def _is_at(self, path: str) -> bool:
        return path == self.path or str(Path(path).resolve()) == self.path


def in_words(error: BaseException) -> str:
    if isinstance(error, CaseError):
        return str(error)
    words = str(error.msg if isinstance(error, SyntaxError) else error).partition("\n\n")[0]
    hint = "; its arguments must not change, so work on a copy" * words.endswith("read-only")
    return ": ".join(filter(None, (type(error).__name__, words))) + hint
