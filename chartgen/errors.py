"""The one error that bad input raises, and help with its wording."""

import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager


class ChartgenError(ValueError):
    """Bad input. The message names the file, the place, the cause and the cure."""


class ChartgenWarning(UserWarning):
    """Something was assumed, clipped or left out. The command line prints these as notes."""


class PastALimit(ChartgenError):
    """Input that is too large. No other way of reading it may be tried."""


class DoesNotFit(ChartgenError):
    """Content needs more room than it was given; the layout may try again with more."""


@contextmanager
def located(place: object) -> Iterator[None]:
    """Put a file name or a key in front of any error raised inside."""
    try:
        yield
    except ChartgenError as error:
        raise type(error)(f"{place}: {error}") from None


def suggest(word: str, known: Iterable[str]) -> str:
    """The cure for an unknown word: the nearest known one, else all of them."""
    from difflib import get_close_matches

    by_lower = {name.lower(): name for name in known}
    if close := get_close_matches(word.lower(), by_lower, n=1):
        return f"did you mean '{by_lower[close[0]]}'?"
    return "choose from " + ", ".join(by_lower.values())


def require_known(what: str, word: str, known: Iterable[str]) -> str:
    names = list(known)
    if word not in names:
        raise ChartgenError(f"unknown {what} {word!r}; {suggest(word, names)}")
    return word


def note(message: str) -> None:
    """Tell the user of something that was assumed, clipped or left out."""
    warnings.warn(message, ChartgenWarning, stacklevel=3)


def printable(text: str) -> str:
    """With control characters spelled out: text from a user's file must not steer a terminal or end a line."""
    return text if text.isprintable() else "".join(c if c.isprintable() else repr(c)[1:-1] for c in text)
