"""Any list of colours, as a grid of labelled squares."""

from collections.abc import Sequence
from math import ceil
from typing import Self

import numpy as np
from msgspec.structs import replace

from chartgen.drawing.geometry import Box, boxes_at
from chartgen.drawing.page import Item, Patches, underlapped
from chartgen.errors import DoesNotFit
from chartgen.files.typed import Count, Positive
from chartgen.panels.base import Context, Gap, NonEmpty, Panel
from chartgen.panels.colour_spec import NOTATION, ColourSpec, resolve
from chartgen.typeset.block import MIN_SIZE, Block, em, shrink_to_fit, stacked
from chartgen.typeset.language import Wording
from chartgen.typeset.text import plain

_LABEL_GAP = 0.8


class PatchSpec(ColourSpec, frozen=True, kw_only=True):
    id: str = ""
    label: Wording | None = None


class PatchesPanel(Panel, frozen=True, kw_only=True):
    colours: NonEmpty[PatchSpec]
    columns: Count | None = None
    size: Positive | None = None
    gap: Gap = 2.0
    labels: bool = True

    def draw(self, box: Box, context: Context) -> list[Item]:
        # A quick refusal, before thousands of labels are set for nothing.
        count = len(self.colours)
        context.patch_side((max(box.width, 0) * max(box.height, 0) / count) ** 0.5, self.size)
        return shrink_to_fit(lambda size: self._draw(box, context, size), context.type_size)

    def split(self, box: Box, context: Context) -> Sequence[Self]:
        patches = self._with_ids(context)
        label_width, label_height = _largest(self._labels(patches, context, MIN_SIZE))
        side = self.size or context.min_patch
        columns = self.columns or (box.width + self.gap) // (max(side, label_width) + self.gap)
        capacity = int(columns * ((box.height + self.gap) // (side + label_height + self.gap)))
        if not 0 < capacity < len(patches):
            return ()
        starts = range(0, len(patches), capacity)
        return [replace(self, colours=patches[i : i + capacity], size=side, columns=int(columns)) for i in starts]

    def _with_ids(self, context: Context) -> tuple[PatchSpec, ...]:
        numbered = enumerate(self.colours, 1)
        return tuple(patch if patch.id else replace(patch, id=f"{context.name}-{n}") for n, patch in numbered)

    def _labels(self, patches: Sequence[PatchSpec], context: Context, size: float) -> list[Block]:
        def label(patch: PatchSpec) -> Block:
            if patch.label is not None:
                return plain(context.language.pick(patch.label), size)
            space, values = patch.given
            numbers = context.language.numbers(round(value, 4) for value in values)
            lines = [plain(patch.id, size), plain(f"{NOTATION[space]}  {numbers}", size)]
            return stacked(lines, 0.15 * em(size), "centre")

        return [label(patch) for patch in patches] if self.labels else []

    def _draw(self, box: Box, context: Context, size: float) -> list[Item]:
        patches = self._with_ids(context)
        labels = self._labels(patches, context, size)
        label_width, label_height = _largest(labels)
        count, gap = len(patches), self.gap

        def room(columns: int) -> float:
            across = (box.width + gap) / columns - gap
            down = (box.height + gap) / ceil(count / columns) - gap - label_height
            return min(across, down) if across >= label_width - 1e-9 else 0

        choices = [self.columns] if self.columns else range(min(count, 1000), 0, -1)
        columns = max(choices, key=lambda columns: min(room(columns), self.size or np.inf))
        if room(columns) == 0 and labels:
            raise DoesNotFit("the labels are wider than the columns; shorten them or take fewer columns")
        side = context.patch_side(room(columns), self.size)

        across, down = max(side, label_width) + gap, side + label_height + gap
        area = box.centred(columns * across - gap, ceil(count / columns) * down - gap)
        row, column = np.divmod(np.arange(count), columns)
        boxes = boxes_at(area.x + column * across + (across - gap - side) / 2, area.top - row * down - side, side, side)
        ids = [patch.id for patch in patches]
        items: list[Item] = [Patches(boxes, resolve(patches, context.spaces), ids, underlapped(boxes, columns))]
        for label, (x, y, _, _) in zip(labels, boxes.tolist()):
            items += label.below(x + side / 2, y - _LABEL_GAP, "centre")
        return items


def _largest(labels: Sequence[Block]) -> tuple[float, float]:
    if not labels:
        return 0.0, 0.0
    return max(label.width for label in labels), max(label.height for label in labels) + _LABEL_GAP
