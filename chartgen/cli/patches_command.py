from typing import Any

import click

from chartgen.cli import options
from chartgen.cli.printing import print_json, print_lines


@click.command("patches")
@click.argument("chart")
@options.chart_options
@options.as_json
def command(chart: str, as_json: bool, **settings: Any) -> None:
    """Print each patch's place and colour, as CSV."""
    from chartgen.api.rendering import patches
    from chartgen.writers.patch_list import csv_lines

    rows = patches(chart, **settings)
    if as_json:
        print_json(rows)
    else:
        print_lines(csv_lines(rows))
