"""The one error that bad input raises."""

import difflib
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from os import PathLike


class CaseError(ValueError):
    """The case cannot be run as it stands. Each of `faults` is a key and what is wrong with it."""

    def __init__(self, *faults: tuple[str, str], file: str | None = None) -> None:
        super().__init__(*faults)
        self.faults = faults
        self.file = file

    def __str__(self) -> str:
        return "\n".join(": ".join(filter(None, (self.file, *fault))) for fault in self.faults)


def suggest(name: str, known: Iterable[str]) -> str:
    """A hint at the nearest known name, or else all of them."""
    by_lower_case = {option.lower(): option for option in known}
    if nearest := difflib.get_close_matches(name.lower(), by_lower_case, n=1):
        return f"did you mean '{by_lower_case[nearest[0]]}'?"
    return f"choose from {', '.join(by_lower_case.values())}" if by_lower_case else "none is defined"


@contextmanager
def in_file(path: str | PathLike[str]) -> Iterator[None]:
    """Give a `CaseError` raised meanwhile the name of its file."""
    try:
        yield
    except CaseError as error:
        raise CaseError(*error.faults, file=str(path)) from None
