"""Running text, with formulas between dollar signs."""

import re
from dataclasses import replace

from chartgen.errors import DoesNotFit
from chartgen.typeset.block import Align, Block, em, in_a_row, stacked
from chartgen.typeset.font import SERIF
from chartgen.typeset.formula import formula
from chartgen.typeset.text import plain

# The smallest type for anything that may hold a formula: its indices are then 5 pt.
MIN_PROSE = 7.2
# Pandoc's rule, by which "$5 or $6" is text: no space inside either dollar, and no digit after the second.
MATHS = re.compile(r"(?<!\\)\$(?!\s)((?:[^$\\]|\\.)+?)(?<!\s)\$(?!\d)", re.S)


def _words(text: str, size: float, decimal_mark: str) -> list[list[str | Block]]:
    """What stands between spaces; a formula is never broken."""
    words: list[list[str | Block]] = [[]]
    for index, part in enumerate(MATHS.split(text)):
        if index % 2:
            words[-1].append(formula(part, size, decimal_mark, inline=True))
            continue
        first, *others = re.split(r"[ \t\n]", part.replace("\\$", "$"))
        words[-1].append(first)
        words += [[other] for other in others]
    return words


def _line(words: list[list[str | Block]], size: float, font: str) -> Block:
    """Neighbouring text is joined, so that it can be searched for as it reads."""
    parts: list[str | Block] = [""]
    for part in [part for word in words for part in (" ", *word)][1:]:
        if isinstance(part, str) and isinstance(parts[-1], str):
            parts[-1] += part
        else:
            parts.append(part)
    line = in_a_row(plain(part, size, font) if isinstance(part, str) else part for part in parts)
    # Indices may reach into the gap between lines; otherwise the lines would be unevenly spaced.
    strut = plain("", size, font)
    ascent = line.ascent if line.ascent > 1.2 * strut.ascent else strut.ascent
    return replace(line, ascent=ascent, descent=line.descent if line.descent > 1.8 * strut.descent else strut.descent)


def prose(
    text: str,
    size: float,
    font: str = SERIF,
    decimal_mark: str = ".",
    width: float | None = None,
    align: Align = "left",
) -> Block:
    """Broken at each line end, and with a `width` also between words. An empty line parts paragraphs."""
    space = plain(" ", size, font).width
    lines: list[Block] = []
    for source in text.strip("\n").split("\n"):
        if lines and not source.strip():
            lines.append(Block(ascent=0.25 * em(size)))
            continue
        line: list[list[str | Block]] = []
        used = -space
        for word in _words(source, size, decimal_mark):
            length = sum((plain(part, size, font) if isinstance(part, str) else part).width for part in word)
            if width is not None and length > width:
                raise DoesNotFit(
                    f"a word or formula in {source[:40]!r} is wider than its {max(width, 0):.0f} mm at the"
                    f" smallest type, {size:g} pt; shorten it, or take a larger span or paper"
                )
            if width is not None and used + space + length > width:
                lines.append(_line(line, size, font))
                line, used = [], -space
            line.append(word)
            used += space + length
        lines.append(_line(line, size, font))
    return stacked(lines, 0.24 * em(size), align)
