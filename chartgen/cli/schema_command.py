import json

import click


@click.command("schema")
def command() -> None:
    """Print a JSON Schema of templates, for editors."""
    from chartgen.sheet.schema import template_schema

    click.echo(json.dumps(template_schema(), indent=2))
