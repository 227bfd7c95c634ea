"""Fits long names into a picture. The words give way, and the model keeps its room."""

import textwrap

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.text import Text

from wallfem.case.notes import shortened

NAME_INCHES = 2.6  # in a legend

_MOST_LINES = 3
_MARGIN = 0.1  # inches


def shorten(text: Text, pixels: float) -> None:
    words, length = text.get_text(), len(text.get_text())
    text.set_text(shortened(words, length))
    while length > 3 and (share := pixels / max(_length(text), 1)) < 1:
        text.set_text(shortened(words, length := int(share * length)))


def lay_out(figure: Figure) -> None:
    """Headings are wrapped before it, or they would squeeze the axes, and again if they then have less room."""
    engine, words = figure.get_layout_engine(), {text: text.get_text() for text in _rooms(figure)}
    _wrap_headings(figure, words)
    if engine:
        engine.execute(figure)
        if _wrap_headings(figure, words):
            engine.execute(figure)


def _wrap_headings(figure: Figure, words: dict[Text, str]) -> bool:
    """The figure grows by the lines that each row of panels gains. Returns whether any heading was too long."""
    gains: dict[int | None, float] = {}
    for text, room in _rooms(figure).items():
        if _length(text) > room:
            height = text.get_window_extent().height
            _wrap(text, words[text], room)
            row = next((_row(axes) for axes in figure.axes if text in _titles(axes)), None)
            gains[row] = max(gains.get(row, 0.0), text.get_window_extent().height - height)
    figure.set_figheight(figure.get_figheight() + sum(gains.values()) / figure.dpi)
    return bool(gains)


def _wrap(text: Text, words: str, pixels: float) -> None:
    width = max(map(len, text.get_text().split("\n")))
    while width > 3 and (share := pixels / max(_length(text), 1)) < 1:
        width = max(int(share * width), 3)
        lines = [part for line in words.split("\n") for part in textwrap.wrap(line, width)]
        if len(lines) > _MOST_LINES:  # the end of a title has its result
            lines[_MOST_LINES - 1 :] = ["…" + " ".join(lines)[1 - width :]]
        text.set_text("\n".join(lines))


def _rooms(figure: Figure) -> dict[Text, float]:
    """The length that each title and label may have, in pixels."""
    margin = _MARGIN * figure.dpi
    rooms = dict.fromkeys(figure.texts, figure.bbox.width - 2 * margin)
    for axes in figure.axes:
        if cell := axes.get_subplotspec():
            (rows, columns), (left, right) = cell.get_gridspec().get_geometry(), _titles(axes)
            rooms[axes.xaxis.label] = 0.8 * figure.bbox.width / columns
            rooms[axes.yaxis.label] = figure.bbox.height / rows
            end = axes.bbox.x1 - _length(right) if right.get_text() else _next_to(figure, axes)
            rooms[left] = end - axes.bbox.x0 - margin
    return {text: room for text, room in rooms.items() if text.get_text()}


def _row(axes: Axes) -> int | None:
    return cell.rowspan.start if (cell := axes.get_subplotspec()) else None


def _titles(axes: Axes) -> tuple[Text, Text]:
    """The left and the right one, which Matplotlib has no method to get."""
    return vars(axes)["_left_title"], vars(axes)["_right_title"]


def _next_to(figure: Figure, axes: Axes) -> float:
    """Where the next panel to the right begins, or else the figure ends."""
    panels = (one.bbox for one in figure.axes if one.get_subplotspec())
    return min((box.x0 for box in panels if box.x0 > axes.bbox.x1), default=figure.bbox.x1)


def _length(text: Text) -> float:
    box = text.get_window_extent()
    return box.height if text.get_rotation() == 90 else box.width
