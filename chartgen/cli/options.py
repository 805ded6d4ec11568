"""Options that several commands share."""

from collections.abc import Callable, Sequence
from typing import Any, TypeVar

import click

F = TypeVar("F", bound=Callable[..., Any])


def _overrides(context: click.Context, parameter: click.Parameter, settings: tuple[str, ...]) -> dict[str, object]:
    if not settings:
        return {}
    from chartgen.sheet.overrides import Typed

    for setting in settings:
        if "=" not in setting:
            raise click.UsageError(f"--set {setting}: write KEY=VALUE, as in frame.title=Proof")
    return {key.strip(): Typed(value) for key, value in (setting.split("=", 1) for setting in settings)}


output = click.option("-o", "--output", default="output", show_default=True, metavar="DIR", help="Where files go.")
as_json = click.option("--json", "as_json", is_flag=True, help="Print JSON.")
lang = click.option("--lang", metavar="en|de|fr", help="Language of the page.")
_CHART_OPTIONS = (
    click.option("--space", metavar="SPACE", help="Colour in the file: lab, srgb, rgb or cmy0."),
    click.option("--device", metavar="NAME|FILE", help="offset, srgb or a device file."),
    click.option("--paper", metavar="PAPER", help="a4, a3, letter, a4-portrait … or WIDTHxHEIGHT in mm."),
    lang,
    click.option(
        "--set",
        "overrides",
        multiple=True,
        metavar="KEY=VALUE",
        callback=_overrides,
        help="Override a template key.",
    ),
)


def _with(options: Sequence[Callable[[F], F]], command: F) -> F:
    for option in reversed(options):
        command = option(command)
    return command


def chart_options(command: F) -> F:
    return _with(_CHART_OPTIONS, command)


_MEASUREMENT_OPTIONS = (
    click.option(
        "--illuminant", metavar="D50|D65", help="Of the file's Lab or XYZ.  [default: its own word, else D50]"
    ),
    click.option("--device-scale", type=float, metavar="1|100|255", help="Full scale of its RGB or CMYK."),
    click.option("--colour-scale", type=float, metavar="1|100", help="Full scale of its XYZ or spectra."),
    click.option("--display", is_flag=True, help="It is a display's light: take it relative to its own white."),
    click.option("--condition", metavar="M0|M1|M2|M3", help="Which readings of a CxF file that has several."),
    click.option("--chart", metavar="CHART|FILE", help="The chart or patch list that was printed; joined by id."),
    *_CHART_OPTIONS,
)


def measurement_options(command: F) -> F:
    return _with(_MEASUREMENT_OPTIONS, command)
