"""Goes again whenever a case is saved, or a file that it names."""

import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from pathlib import Path
from typing import NoReturn

from wallfem.case.toml import parse, read_source

Stamps = dict[Path, tuple[int, ...] | None]

_LOOK_SECONDS = 0.05


class _Outdated(BaseException):
    """Ends a run whose input has been saved again. It is no error, so nothing that handles those may catch it."""


def watch(case: Path, others: Sequence[Path], go: Callable[[Callable[[], None]], object]) -> NoReturn:
    """Until it is interrupted. `go` is given a function to call now and then, which ends it after another save."""

    def stop_if_saved() -> None:
        if _stamps(list(seen)) != seen:
            raise _Outdated

    while True:
        seen = _settled(case, others)
        with suppress(_Outdated):
            go(stop_if_saved)
            while True:
                stop_if_saved()
                time.sleep(_LOOK_SECONDS)


def _settled(case: Path, others: Sequence[Path]) -> Stamps:
    """An editor may empty or remove a file before it writes it."""
    while True:
        seen = _stamps([case, *others])
        seen = _stamps([case.parent / name for name in _names_in(case)]) | seen
        time.sleep(_LOOK_SECONDS)
        if _stamps(list(seen)) == seen:
            return seen


def _stamps(paths: list[Path]) -> Stamps:
    stamps: Stamps = dict.fromkeys(paths)
    for path in paths:
        with suppress(OSError, ValueError):
            if path.is_file():
                stamps[path] = (found := path.stat()).st_mtime_ns, found.st_ctime_ns, found.st_size
    return stamps


def _names_in(case: Path) -> set[str]:
    """Any text in it may name a file, even one that is still missing, and even if the case is invalid."""

    def texts(value: object) -> Iterator[str]:
        if isinstance(value, dict | list):
            for item in value.values() if isinstance(value, dict) else value:
                yield from texts(item)
        elif isinstance(value, str):
            yield value

    with suppress(ValueError, RecursionError):
        return set(texts(parse(read_source(case))))
    return set()
