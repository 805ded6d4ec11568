"""Rows of equal steps on the straight line between two colours."""

from collections.abc import Sequence
from typing import Self

import numpy as np

from chartgen.colorimetry.arrays import Array
from chartgen.colorimetry.cielab import lab_to_lch
from chartgen.colorimetry.device import Device
from chartgen.colorimetry.relative import lch_to_rgbstar
from chartgen.drawing.colours import Colours
from chartgen.drawing.geometry import Box, boxes_at
from chartgen.drawing.page import UNDERLAP, Item, Patches
from chartgen.errors import ChartgenError, DoesNotFit, located
from chartgen.files.typed import Positive
from chartgen.panels.base import Context, Gap, NonEmpty, Panel, Steps
from chartgen.panels.colour_spec import named_colour, source_label
from chartgen.typeset.block import Block, em, shrink_to_fit, stacked
from chartgen.typeset.font import BOLD
from chartgen.typeset.text import plain

_LABEL_GAP = 0.7
_ROW_GAP = 1.6


def series_lch(name: str, steps: int, device: Device) -> Array:
    """Adapted LCh* of a series such as W-R, from the first-named colour."""
    ends = name.split("-")
    if len(ends) != 2:
        raise ChartgenError(f"{name!r} is no series; name its two ends, as in N-W or W-R")
    return lab_to_lch(np.linspace(named_colour(ends[0], device), named_colour(ends[1], device), steps))


class SeriesPanel(Panel, frozen=True, kw_only=True):
    series: NonEmpty[str]
    steps: Steps = 9
    size: Positive | None = None
    gap: Gap = 1.5
    labels: bool = True
    prefix: str = ""

    def draw(self, box: Box, context: Context) -> list[Item]:
        try:
            return shrink_to_fit(lambda size: self._draw(box, context, size, False), context.type_size)
        except DoesNotFit:
            return shrink_to_fit(lambda size: self._draw(box, context, size, True), context.type_size)

    def split(self, box: Box, context: Context) -> Sequence[Self]:
        return self._halved("series")

    def _labels(self, lch: Array, context: Context, size: float, narrow: bool) -> list[Block]:
        """The key, then a label for each step: a line for each triple, or a column if `narrow`."""
        if not self.labels:
            return [Block()] * (self.steps + 1)
        language = context.language
        tables = [[["r*", "g*", "b*"], ["L*", "C*", "h"]] if narrow else [["rgb*"], ["LCh*"]]]
        for rgb, (lightness, chroma, hue) in zip(lch_to_rgbstar(lch, context.spaces.device), lch):
            polar = [language.number(lightness, 1), language.number(chroma, 1), language.angle(hue)]
            tables.append([[language.number(value, 3) for value in rgb], polar])

        def label(table: list[list[str]]) -> Block:
            lines = [plain("  ".join(line), size) for line in (zip(*table) if narrow else table)]
            return stacked(lines, 0.1 * em(size), "left" if narrow else "centre")

        return [label(table) for table in tables]

    def _draw(self, box: Box, context: Context, size: float, narrow: bool) -> list[Item]:
        names = [plain(name, size * 1.2, BOLD) for name in self.series]
        heading = plain(context.language.say("step"), size)
        with located("series"):
            rows = [series_lch(name, self.steps, context.spaces.device) for name in self.series]
        gutter = max(block.width for block in [heading, *names]) + 2.5
        head = heading.height + _LABEL_GAP
        width = context.patch_side((box.width - gutter + self.gap) / self.steps - self.gap, self.size)
        labels = [self._labels(lch, context, size, narrow) for lch in rows]
        label_width = max(label.width for row in labels for label in row[1:])
        pitch = max(width + self.gap, label_width + 1.3 * em(size))
        if pitch * self.steps - self.gap > box.width - gutter + 1e-6:
            raise DoesNotFit("the labels are wider than the steps; take fewer steps, or set labels = false")

        foot = labels[0][0].height + _LABEL_GAP * self.labels + _ROW_GAP
        room = (box.height - head + _ROW_GAP) / len(rows) - foot
        height = context.patch_side(min(room, 1.5 * width), self.size)
        area = box.centred(gutter + pitch * self.steps - self.gap, head + len(rows) * (height + foot) - _ROW_GAP)
        centres = area.x + gutter + (pitch - self.gap) / 2 + pitch * np.arange(self.steps)

        items = heading.below(area.x, area.top)
        for step, x in enumerate(centres):
            items += plain(str(step), size).below(x, area.top, "centre")
        for row, (name, lch) in enumerate(zip(self.series, rows)):
            y = area.top - head - row * (height + foot) - height
            boxes = boxes_at(centres - width / 2, y, width, height)
            painted = boxes.copy()
            painted[:-1, 2] += min(UNDERLAP, width / 2) * (pitch == width)
            ids = [f"{self.prefix}{name}-{step}" for step in range(self.steps)]
            items.append(Patches(boxes, self._colours(lch, context), ids, painted))
            items += names[row].beside(area.x, y + height / 2, "left")
            items += labels[row][0].below(area.x, y - _LABEL_GAP)
            for label, x in zip(labels[row][1:], centres):
                items += label.below(x, y - _LABEL_GAP, "centre")
        return items

    def _colours(self, lch: Array, context: Context) -> Colours:
        return Colours.of(context.spaces.adapted_to_lab(lch), source_label("rgbstar", context.spaces))
