"""Data on stdout."""

import json
from collections.abc import Iterable

import click


def _rounded(value: object) -> object:
    if isinstance(value, float):
        return round(value, 6) + 0.0
    if isinstance(value, dict):
        return {key: _rounded(inner) for key, inner in value.items()}
    return [_rounded(inner) for inner in value] if isinstance(value, list | tuple) else value


def print_json(data: object) -> None:
    click.echo(json.dumps(_rounded(data), allow_nan=False))


def print_lines(lines: Iterable[object]) -> None:
    """As UTF-8 whatever the locale, since users' text may hold any character."""
    click.echo("".join(f"{line}\n" for line in lines).encode("utf-8", "surrogateescape"), nl=False)
