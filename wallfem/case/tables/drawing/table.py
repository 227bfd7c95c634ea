"""The keys that name a layer of a drawing."""

from functools import lru_cache
from hashlib import sha256
from pathlib import Path
from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, Field

from wallfem.validation.errors import CaseError, suggest
from wallfem.validation.table import File, Point, Table

MAX_MEGABYTES = 50

_METRES = {"mm": 0.001, "cm": 0.01, "m": 1.0, "in": 0.0254, "ft": 0.3048, "us-ft": 1200 / 3937}
_INSUNITS = {1: "in", 2: "ft", 4: "mm", 5: "cm", 6: "m", 21: "us-ft"}


class Drawn(Table):
    """The one closed outline on a layer of a DXF drawing. A `unit` replaces the drawing's own."""

    drawing: File
    layer: str
    unit: Literal["mm", "cm", "m", "in", "ft", "us-ft"] | None = None

    def corners(self) -> list[Point]:
        """In metres."""
        from wallfem.case.tables.drawing.outline import outline_on

        own_unit, space = _open(self.drawing)
        if (unit := self.unit or own_unit) is None:
            raise CaseError(("unit", f"is required, since the drawing is not marked as in {', '.join(_METRES)}"))
        if self.layer.casefold() not in {name.casefold() for name in space.layers}:
            hint = suggest(self.layer, sorted(space.layers))
            raise CaseError(("layer", f"{self.drawing.name} has nothing on '{self.layer}'; {hint}"))
        try:
            return outline_on(space, self.layer, _METRES[unit])
        except ValueError as error:
            raise CaseError(("layer", f"'{self.layer}' of {self.drawing.name} {error}")) from None


def _open(path: Path) -> tuple[str | None, Any]:
    """A copy may keep a file's size and date, so it is known by its content."""
    try:
        if path.stat().st_size > MAX_MEGABYTES * 10**6:
            raise CaseError(("drawing", f"{path}: is larger than the limit of {MAX_MEGABYTES} MB"))
        content = sha256(path.read_bytes()).digest() if path.is_file() else b""
    except OSError as error:
        raise CaseError(("drawing", f"{path}: cannot be read: {error.strerror}")) from None
    return _read(path.absolute(), content)


@lru_cache(maxsize=4)
def _read(path: Path, _content: bytes) -> tuple[str | None, Any]:
    """The drawing's unit, and its model space."""
    from wallfem.case.tables.drawing.blocks import Space
    from wallfem.case.tables.drawing.document import read_document

    try:
        document, units = read_document(path, MAX_MEGABYTES)
        space = Space(document)
    except Exception as error:  # a damaged file makes ezdxf raise errors of many kinds
        raise CaseError(("drawing", f"{path}: cannot be read as DXF: {str(error) or 'it is cut short'}")) from None
    return _INSUNITS.get(units or 0), space


def _corners(polygon: Any) -> Any:
    return Drawn(**polygon).corners() if isinstance(polygon, dict) else polygon


_Corners = Annotated[list[Point], Field(min_length=3)]
Polygon = Annotated[_Corners, BeforeValidator(_corners, json_schema_input_type=_Corners | Drawn)]
