"""Histograms, in the plotting protocol of Scikit-HEP (UHI)."""

import json
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _native


@dataclass(frozen=True)
class Traits:
    circular: bool = False
    discrete: bool = False
    underflow: bool = True
    overflow: bool = True


class Axis:
    """A sequence of bins, each with its two edges."""

    traits = Traits()

    def __init__(self, label: str, edges: list[float], traits: Traits = traits) -> None:
        self.label = label
        self.traits = traits
        self._bins = list(pairwise(edges))

    @property
    def edges(self) -> NDArray[np.float64]:
        return np.array([self._bins[0][0], *(high for _, high in self._bins)], dtype=np.float64)

    def __getitem__(self, index: int) -> tuple[float, float]:
        return self._bins[index]

    def __len__(self) -> int:
        return len(self._bins)

    def __iter__(self) -> Iterator[tuple[float, float]]:
        return iter(self._bins)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Axis) and self._bins == other._bins


class Histogram:
    """The cross section in each bin of an observable, in fb, and not divided by the width of the bin.

    `mplhep.histplot` draws it, and `hist.Hist` converts it. With `flow`, an array starts with the underflow and ends
    with the overflow. With two axes an array is indexed `[x, y]` and has no such bins, and `mplhep.hist2dplot` draws it.
    """

    kind = "COUNT"

    def __init__(self, record: _native.Distribution | dict[str, Any]) -> None:
        """A dict is one of the `histograms` of a result file."""
        self._bins = record if isinstance(record, _native.Distribution) else _native.Distribution(json.dumps(record))

    def __setstate__(self, state: dict[str, Any]) -> None:
        # A pickle of an earlier release holds such a dict.
        if "_record" in state:
            state["_bins"] = Histogram(state.pop("_record"))._bins
        self.__dict__.update(state)

    def __repr__(self) -> str:
        if self._bins.y:
            x, y = self.axes
            return f"<weylamp.Histogram of {self.observable} and {self._bins.y[0]}: {len(x)} by {len(y)} bins>"
        edges = self.edges
        return f"<weylamp.Histogram of {self.observable}: {len(edges) - 1} bins from {edges[0]:g} to {edges[-1]:g}>"

    @property
    def observable(self) -> str:
        return self._bins.observable

    @property
    def unit(self) -> str:
        """That of the edges."""
        return self._bins.unit

    @property
    def edges(self) -> NDArray[np.float64]:
        return np.array(self._bins.edges, dtype=np.float64)

    @property
    def axes(self) -> tuple[Axis, ...]:
        """`observable`, `unit` and `edges` are those of the first."""
        x, y = (self.observable, self.unit, self._bins.edges), self._bins.y
        traits = Traits(underflow=y is None, overflow=y is None)
        axes = [x, y] if y else [x]
        return tuple(Axis(f"{name} [{unit}]" if unit else name, edges, traits) for name, unit, edges in axes)

    def values(self, flow: bool = False) -> NDArray[np.float64]:
        """In fb."""
        return self._array(self._bins.sigma_fb, flow)

    def variances(self, flow: bool = False) -> NDArray[np.float64]:
        """The squares of the errors, in fb²."""
        return np.square(self._array(self._bins.error_fb, flow))

    def counts(self, flow: bool = False) -> NDArray[np.float64]:
        """How many unweighted events would give the same relative error."""
        values, variances = self.values(flow), self.variances(flow)
        counts = np.zeros_like(values)
        np.divide(values**2, variances, out=counts, where=variances > 0)
        return counts

    def _to_boost_histogram_(self) -> Any:
        """Called by hist and boost-histogram, so the latter is there."""
        import boost_histogram

        flow = self._bins.y is None
        axes = [
            boost_histogram.axis.Variable(axis.edges, underflow=flow, overflow=flow, __dict__={"label": axis.label})
            for axis in self.axes
        ]
        histogram = boost_histogram.Histogram(*axes, storage=boost_histogram.storage.Weight())
        histogram[...] = np.stack([self.values(flow=True), self.variances(flow=True)], axis=-1)
        return histogram

    def _repr_svg_(self) -> str:
        return self._bins.svg()

    def _array(self, with_flow: list[float], flow: bool) -> NDArray[np.float64]:
        if self._bins.y:
            return np.array(with_flow[1:-1], dtype=np.float64).reshape([len(axis) for axis in self.axes])
        return np.array(with_flow if flow else with_flow[1:-1], dtype=np.float64)
