from typing import Any

import click

from chartgen.cli import options
from chartgen.cli.printing import print_lines


@click.command("render")
@click.argument("charts", nargs=-1, metavar="[CHART]...")
@options.output
@click.option("-f", "--format", "formats", multiple=True, metavar="pdf,ps", help="Any of pdf, ps, eps, svg, png.")
@options.chart_options
@click.option("--panel", metavar="ID", help="Write this panel alone, cropped, as a figure.")
@click.option("--width", type=float, metavar="MM", help="The width of that figure.")
@click.option("--dpi", default=300.0, show_default=True, help="For formats made of pixels.")
def command(charts: tuple[str, ...], formats: tuple[str, ...], **settings: Any) -> None:
    """Write charts as files.

    CHART is a built-in name or a TOML file. With none, every built-in chart is written.
    """
    from chartgen.api.rendering import render

    print_lines(render(charts or None, formats=",".join(formats or ["pdf,ps"]), **settings))
