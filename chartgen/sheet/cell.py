"""One panel in its cell: border, title, content and caption."""

from dataclasses import dataclass, replace
from typing import Self

from chartgen.drawing.geometry import Box, rectangle
from chartgen.drawing.page import HAIRLINE, Item, Shape
from chartgen.errors import located
from chartgen.panels.base import Context, Panel
from chartgen.typeset.block import Block, em
from chartgen.typeset.font import BOLD
from chartgen.typeset.text import plain, within

_PADDING = 2.5


@dataclass(frozen=True)
class Cell:
    panel: Panel
    context: Context
    id: str
    place: str  # in the template, for errors

    @property
    def title(self) -> str:
        return self.context.language.pick(self.panel.title)

    def _heading(self, width: float) -> Block:
        with located("title"):
            return within(width, lambda size: plain(self.title, size, BOLD), self.context.type_size * 1.25)

    def _below_heading(self, box: Box) -> Box:
        return box.trim(top=self._heading(box.width).height + _PADDING) if self.title else box

    def _border(self, box: Box) -> Box:
        return box.trim(bottom=1.4 * em(self.context.type_size))

    def bare(self, box: Box) -> list[Item]:
        """Title and content."""
        with located(self.place):
            heading = self._heading(box.width).below(box.x, box.top)
            return heading + self.panel.draw(self._below_heading(box), self.context)

    def draw(self, box: Box) -> list[Item]:
        border = self._border(box)
        with located(f"{self.place}.id"):
            caption = within(box.width, lambda size: plain(self.id, size), self.context.type_size * 0.8)
        rule = Shape(rectangle(border), stroke=0.0, width=HAIRLINE)
        return [rule, *caption.below(box.x, border.y - 0.5), *self.bare(border.inset(_PADDING))]

    def split(self, box: Box) -> list[Self]:
        with located(self.place):
            room = self._below_heading(self._border(box).inset(_PADDING))
            return [replace(self, panel=part) for part in self.panel.split(room, self.context)]
