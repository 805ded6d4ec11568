"""How much input is too much. Each limit lies well above real use; past it comes a quick refusal."""

from chartgen.errors import ChartgenError

TOML_BYTES = 32_000_000
TABLE_BYTES = 128_000_000
PATCHES = 250_000
PAGES = 2_000
NESTING = 32


def enforce(count: float, limit: int, what: str, cure: str = "split the job") -> None:
    if count > limit:
        raise ChartgenError(f"{count:,.0f} {what} are past the limit of {limit:,}; {cure}")
