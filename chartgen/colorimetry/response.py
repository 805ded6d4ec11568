"""A calibrated device's smooth map from drive values to CIELAB, and its numerical inverse."""

from dataclasses import dataclass
from itertools import product
from typing import NamedTuple

import numpy as np

from chartgen.colorimetry.arrays import Array, floats
from chartgen.progress import tracked

_TOE_WIDTH = 0.04
_BATCH = 256
_STARTS = floats(list(product(np.linspace(0.05, 0.95, 9), repeat=3)))
_RESTARTS = (2, 6, 16, 60)
_REACHED = 1e-6
_HUE_WEIGHT = 30.0


class Kernel(NamedTuple):
    """A Matérn 5/2 function in each channel, multiplied.

    The toes stretch the last few percent before 0 and before 1, where the first ink or light acts more
    strongly than any smooth curve through the other samples would have it.
    """

    length: float = 1.0
    dark_toe: float = 0.0
    light_toe: float = 0.0

    def _toes(self, drive: Array) -> tuple[Array, Array]:
        return self.dark_toe * np.exp(-drive / _TOE_WIDTH), self.light_toe * np.exp((drive - 1) / _TOE_WIDTH)

    def _offsets(self, drive: Array, centres: Array) -> list[Array]:
        (dark, light), (centre_dark, centre_light) = self._toes(drive), self._toes(centres)
        here, there = (drive - dark + light) / self.length, (centres - centre_dark + centre_light) / self.length
        return [np.subtract.outer(here[:, channel], there[:, channel]) for channel in range(3)]

    def matrix(self, drive: Array, centres: Array) -> Array:
        x, y, z = (np.abs(offset) for offset in self._offsets(drive, centres))
        return floats((1 + x + x * x / 3) * (1 + y + y * y / 3) * (1 + z + z * z / 3) * np.exp(-(x + y + z)))

    def slopes(self, drive: Array, centres: Array, matrix: Array) -> list[Array]:
        """The derivatives of `matrix` by each channel of `drive`."""
        dark, light = self._toes(drive)
        stretch = (1 + (dark + light) / _TOE_WIDTH) / self.length
        return [
            -matrix * offset * (1 + abs(offset)) / (3 + 3 * abs(offset) + offset**2) * stretch[:, [channel]]
            for channel, offset in enumerate(self._offsets(drive, centres))
        ]


@dataclass(frozen=True, eq=False)
class Response:
    """lab = mean + kernel(drive, centres) @ weights"""

    kernel: Kernel
    mean: Array
    centres: Array
    weights: Array

    def __call__(self, drive: Array) -> Array:
        flat = drive.reshape(-1, 3)
        batches = np.array_split(flat, len(flat) // _BATCH + 1)
        lab = [self.kernel.matrix(batch, self.centres) @ self.weights for batch in batches]
        return floats(self.mean + np.vstack(lab)).reshape(drive.shape)

    def nearest(self, lab: Array, across_hue: Array) -> Array:
        """Drive values on 0-1 for ``(n, 3)`` colours: exact inside the gamut, else the nearest of the same hue.

        `across_hue` is, for each colour, the direction in CIELAB in which its hue would change.
        """
        starts = self(_STARTS)
        sections = len(lab) // _BATCH + 1
        batches = zip(np.array_split(lab, sections), np.array_split(across_hue, sections))
        return np.vstack(
            [self._solve(colours, across, starts) for colours, across in tracked(batches, "colours", sections)]
        )

    def _solve(self, lab: Array, across_hue: Array, starts: Array) -> Array:
        ranked = np.linalg.norm(lab[:, np.newaxis] - starts, axis=2).argsort(axis=1, kind="stable")
        plain = np.broadcast_to(np.eye(3), (len(lab), 3, 3))
        drive, cost = self._descend(_STARTS[ranked[:, 0]], lab, plain)
        # Where a channel has almost no effect, the search can stick in a ripple; it is tried from further off.
        for rank in _RESTARTS:
            rows = np.flatnonzero(cost > _REACHED)
            other, other_cost = self._descend(_STARTS[ranked[rows, rank]], lab[rows], plain[rows])
            better = other_cost < cost[rows] - 1e-6
            drive[rows[better]], cost[rows[better]] = other[better], other_cost[better]
        rows = np.flatnonzero(cost > _REACHED)
        hue_held = plain[rows] + _HUE_WEIGHT * across_hue[rows, :, np.newaxis] * across_hue[rows, np.newaxis, :]
        drive[rows] = self._descend(drive[rows], lab[rows], hue_held)[0]
        return floats(drive)

    def _descend(self, drive: Array, lab: Array, metric: Array) -> tuple[Array, Array]:
        """Gauss-Newton steps within the unit cube, each shortened until it helps. Returns the squared miss too."""
        step, reach, cost = np.zeros_like(drive), np.ones(len(lab)), np.full(len(lab), np.inf)
        rows = np.arange(len(lab))
        for _ in range(60):
            if not len(rows):
                break
            trial = np.clip(drive[rows] + reach[rows, np.newaxis] * step[rows], 0, 1)
            matrix = self.kernel.matrix(trial, self.centres)
            miss = np.einsum("nij,nj->ni", metric[rows], self.mean + matrix @ self.weights - lab[rows])
            better = (miss**2).sum(axis=1) < cost[rows]
            moved = rows[better]
            slopes = self.kernel.slopes(trial[better], self.centres, matrix[better])
            jacobian = metric[moved] @ np.stack([slope @ self.weights for slope in slopes], axis=-1)
            drive[moved], cost[moved] = trial[better], (miss[better] ** 2).sum(axis=1)
            step[moved] = _bounded_step(drive[moved], jacobian, miss[better])
            reach[rows] = np.where(better, np.minimum(2 * reach[rows], 1), reach[rows] / 3)
            rows = rows[(cost[rows] > 1e-10) & (reach[rows] * abs(step[rows]).max(axis=1) > 1e-7)]
        return drive, cost


def _bounded_step(drive: Array, jacobian: Array, miss: Array) -> Array:
    """A channel that stands at its limit and would go past it is held, and the others make up for it."""
    free = np.ones(drive.shape, bool)
    downhill = -np.einsum("nij,ni->nj", jacobian, miss)
    step = downhill
    for _ in range(3):
        free &= ~(((drive <= 0) & (step < 0)) | ((drive >= 1) & (step > 0)))
        held = jacobian * free[:, np.newaxis, :]
        normal = held.transpose(0, 2, 1) @ held
        damping = 1e-9 * (1 + np.trace(normal, axis1=1, axis2=2))[:, np.newaxis, np.newaxis] * np.eye(3)
        step = np.linalg.solve(normal + damping, (downhill * free)[..., np.newaxis])[..., 0]
    return floats(step / np.maximum(abs(step).max(axis=1, keepdims=True) / 0.3, 1))
