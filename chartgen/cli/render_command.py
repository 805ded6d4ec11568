from typing import Any

import click

from chartgen.cli import options
from chartgen.cli.printing import print_lines


@click.command("render")
@click.argument("charts", nargs=-1, metavar="[CHART]...")
@options.file_options
@options.chart_options
@click.option("--panel", metavar="ID", help="Write this panel alone, cropped, as a figure.")
@click.option("--width", type=float, metavar="MM", help="The width of that figure.")
@click.option("--jobs", default=0, metavar="N", help="Processes for many charts.  [default: one for each core]")
def command(charts: tuple[str, ...], **settings: Any) -> None:
    """Write charts as files.

    CHART is a built-in name or a TOML file. With none, every built-in chart is written.
    """
    from chartgen.api.rendering import render

    print_lines(render(charts or None, **settings))
