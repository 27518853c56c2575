"""Steps grouped into consecutive runs."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from h2desk.common import Floats, Ints


@dataclass(frozen=True, eq=False)
class Periods:
    """Consecutive runs of steps, such as days or months."""

    edges: Ints
    """The first step of each period, and then the number of steps."""

    @classmethod
    def where_changes(cls, labels: np.ndarray) -> "Periods":
        changes = np.flatnonzero(labels[1:] != labels[:-1]) + 1
        return cls(np.concatenate([[0], changes, [len(labels)]]))

    def __len__(self) -> int:
        return len(self.edges) - 1

    @property
    def starts(self) -> Ints:
        return self.edges[:-1]

    @cached_property
    def lengths(self) -> Ints:
        return np.diff(self.edges)

    @cached_property
    def of_step(self) -> Ints:
        """The number of the period that holds each step."""
        return np.repeat(np.arange(len(self)), self.lengths)

    def sum(self, values: np.ndarray) -> Floats:
        return np.add.reduceat(values, self.starts, dtype=np.float64)

    def mean(self, values: np.ndarray) -> Floats:
        return self.sum(values) / self.lengths

    def steps(self, period: int) -> slice:
        return slice(int(self.edges[period]), int(self.edges[period + 1]))
