"""What every panel kind has, and what it is drawn with."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Annotated, Self, TypeVar

from msgspec import Meta
from msgspec.structs import replace

from chartgen.colorimetry.spaces import Spaces
from chartgen.drawing.geometry import Box
from chartgen.drawing.page import Item
from chartgen.errors import DoesNotFit
from chartgen.files.typed import Count, Spec
from chartgen.typeset.language import Language, Wording

T = TypeVar("T")
Steps = Annotated[int, Meta(ge=2, le=256)]
Gap = Annotated[float, Meta(ge=0, le=100)]
NonEmpty = Annotated[tuple[T, ...], Meta(min_length=1)]


@dataclass(frozen=True)
class Context:
    spaces: Spaces
    language: Language
    type_size: float  # of labels, in points; panels shrink it where they must
    min_patch: float
    name: str = "p1"  # for ids that the template does not give

    def patch_side(self, room: float, wanted: float | None) -> float:
        """The side that the template asks for, else all the room; an error below what can be measured."""
        least = self.min_patch if wanted is None else wanted
        if room < least - 1e-9:
            cure = "a smaller page.min_patch" if wanted is None else "a smaller size"
            raise DoesNotFit(
                f"there is room for patches of {max(room, 0):.1f} mm, and {least:g} mm are wanted;"
                f" take a larger span or paper, fewer patches, or {cure}"
            )
        return room if wanted is None else wanted


class Panel(Spec, frozen=True, kw_only=True):
    kind: str
    id: Annotated[str, Meta(max_length=80)] = ""
    title: Wording = ""
    at: tuple[Count, Count] | None = None
    span: tuple[Count, Count] | None = None
    new_page: bool = False
    device: str | None = None

    def draw(self, box: Box, context: Context) -> list[Item]:
        """The content, all of it inside `box`. Raises DoesNotFit where that cannot be."""
        raise NotImplementedError

    def split(self, box: Box, context: Context) -> Sequence[Self]:
        """Smaller panels that together hold the same, for content too large for a page; none if it is one piece."""
        return ()

    def _halved(self, field: str) -> Sequence[Self]:
        values = getattr(self, field)
        middle = (len(values) + 1) // 2
        if len(values) < 2:
            return ()
        return replace(self, **{field: values[:middle]}), replace(self, **{field: values[middle:]})
