"""Which page is which, when the two files have different numbers of them."""

from collections.abc import Hashable, Sequence, Set

import numpy as np


def align(first: Sequence[Set[Hashable]], second: Sequence[Set[Hashable]]) -> list[tuple[int, int]]:
    """Each page of the shorter file gets one of the longer, in order, so that they share the most features."""
    if len(first) > len(second):
        return [(ours, theirs) for theirs, ours in align(second, first)]
    spare = len(second) - len(first)
    # totals[i][skip]: the best score for pages 0 … i, with page i paired to page i + skip.
    totals = [np.zeros(spare + 1)]
    for index, ours in enumerate(first):
        scores = [len(ours & theirs) / max(len(ours | theirs), 1) for theirs in second[index : index + spare + 1]]
        totals.append(np.maximum.accumulate(totals[-1]) + scores)
    pairs, skip = [], spare
    for index in reversed(range(len(first))):
        skip = int(totals[index + 1][: skip + 1].argmax())
        pairs.append((index, index + skip))
    return pairs[::-1]
