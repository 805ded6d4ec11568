"""Charts into files, and into lists of patches."""

import re
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from os import PathLike
from pathlib import Path
from typing import Any

from chartgen import limits
from chartgen.colorimetry.device import Device
from chartgen.drawing.colours import CHANNELS
from chartgen.drawing.page import Document, Patches
from chartgen.errors import ChartgenError, note, require_known
from chartgen.files import builtin
from chartgen.files.atomic import write_all
from chartgen.files.builtin import Source
from chartgen.sheet.compose import compose
from chartgen.sheet.figure import compose_figure
from chartgen.sheet.template import ChartOptions, Template, load_template
from chartgen.writers import FORMATS
from chartgen.writers.encoding import Encoding, clipping_note

_UNSAFE = re.compile(r"[^\w.+-]")


def format_names(formats: str | Iterable[str]) -> list[str]:
    names = [name.strip().lower() for name in (formats.split(",") if isinstance(formats, str) else formats)]
    if not any(names):
        raise ChartgenError(f"no format is given; choose from {', '.join(FORMATS)}")
    return [require_known("format", name, FORMATS) for name in dict.fromkeys(names) if name]


def encoded(template: Template, space: str, panel: str | None = None, width: float | None = None) -> Document:
    drawing = compose(template, space) if panel is None else compose_figure(template, space, panel, width)
    document = Encoding(space, template.spaces.device).apply(drawing)
    if message := clipping_note(document, space):
        note(f"{template.name}: {message}")
    return document


def document_files(document: Document, stem: Path, format: str) -> Iterator[tuple[Path, bytes]]:
    kind, pages = FORMATS[format], document.pages
    if not kind.file_per_page or len(pages) == 1:
        yield Path(f"{stem}.{format}"), kind.write(document)
        return
    for number, page in enumerate(pages, 1):
        path = Path(f"{stem}-{number:0{len(str(len(pages)))}}.{format}")
        yield path, kind.write(replace(document, pages=[page]))


def render(
    charts: Source | Iterable[Source] | None = None,
    output: Source = "output",
    *,
    formats: str | Iterable[str] = ("pdf", "ps"),
    space: str | None = None,
    device: Source | Device | None = None,
    paper: str | None = None,
    lang: str | None = None,
    overrides: Mapping[str, object] | None = None,
    panel: str | None = None,
    width: float | None = None,
    dpi: float = 300,
) -> list[Path]:
    """Write charts (built-in names or TOML files; by default every built-in one) into the folder `output`.

    With `panel`, only that one is written, cropped and `width` mm wide.
    Either every file is written or none is. Returns their paths.
    """
    if (panel is None and width is not None) or (panel is not None and charts is None):
        raise ChartgenError("a figure needs a chart and a panel, as in: hue-circle --panel e16 --width 85")
    limits.check_dpi(dpi)
    if charts is None:
        charts = builtin.names(builtin.CHARTS)
    sources = [charts] if isinstance(charts, str | PathLike) else list(dict.fromkeys(charts))
    names = format_names(formats)
    templates = [load_template(source, ChartOptions(space, device, paper, lang, overrides)) for source in sources]

    def files() -> Iterator[tuple[Path, bytes]]:
        for template in templates:
            stem = template.name if panel is None else f"{template.name}-{_UNSAFE.sub('_', panel)}"
            spaces = {name: FORMATS[name].space or template.space for name in names}
            documents = {one: encoded(template, one, panel, width) for one in dict.fromkeys(spaces.values())}
            for name in names:
                if space not in (None, spaces[name]):
                    note(f"{name} holds only sRGB, so the space {space} does not apply to it")
                yield from document_files(replace(documents[spaces[name]], dpi=dpi), Path(output) / stem, name)

    return write_all(files())


def patch_rows(document: Document) -> Iterator[dict[str, Any]]:
    for number, page in enumerate(document.pages, 1):
        for item in page.items:
            if not isinstance(item, Patches):
                continue
            colours = item.colours
            columns = (item.boxes, colours.lab, colours.space, colours.values, colours.clipped)
            for id, box, lab, space, values, clipped in zip(item.ids, *(column.tolist() for column in columns)):
                yield {
                    "id": id,
                    "page": number,
                    **dict(zip(("x", "y", "width", "height"), box)),
                    "lab": lab,
                    "space": space,
                    "values": values[: CHANNELS[space]],
                    "clipped": clipped,
                }


def patches(
    chart: Source,
    *,
    space: str | None = None,
    device: Source | Device | None = None,
    paper: str | None = None,
    lang: str | None = None,
    overrides: Mapping[str, object] | None = None,
) -> list[dict[str, Any]]:
    """Each patch as `render` would write it: id, page, x, y, width, height, lab, space, values, clipped."""
    template = load_template(chart, ChartOptions(space, device, paper, lang, overrides))
    return list(patch_rows(encoded(template, template.space)))
