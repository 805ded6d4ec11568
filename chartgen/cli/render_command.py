from typing import Any

import click

from chartgen.cli import options
from chartgen.cli.printing import print_lines


@click.command("render")
@click.argument("charts", nargs=-1, metavar="[CHART]...")
@options.output
@click.option("-f", "--format", "formats", multiple=True, metavar="pdf,ps", help="Any of pdf, ps, eps.")
@options.chart_options
def command(charts: tuple[str, ...], formats: tuple[str, ...], **settings: Any) -> None:
    """Write charts as files.

    CHART is a built-in name or a TOML file. With none, every built-in chart is written.
    """
    from chartgen.api.rendering import render

    print_lines(render(charts or None, formats=",".join(formats or ["pdf,ps"]), **settings))
