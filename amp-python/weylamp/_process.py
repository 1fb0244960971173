"""Matrix elements on arrays."""

from collections.abc import Mapping
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _native
from ._keywords import Keywords, Value, keywords, table
from ._listener import Listener


class Process:
    """One process with its parameters, ready to be evaluated. Threads can share it, and it can be pickled.

    `process` is a process line or a short name. The keywords are those of `weylamp eval`, such as `params`, `set`,
    `model`, `restrict`, `massless` and `polarisation`.

    Momenta are `[E, px, py, pz]` in GeV, in the order of the line, as an array of the shape (..., legs, 4).
    They must be on shell and balance, to 1e-8 of the total energy.
    """

    def __init__(self, process: str, **options: Value) -> None:
        self.__setstate__(keywords({"process": process, **options}))

    def __getstate__(self) -> Keywords:
        return self._keywords

    def __setstate__(self, state: Keywords) -> None:
        self._keywords = state
        with Listener() as listener:
            self._element = _native.Element(state, listener)

    def __repr__(self) -> str:
        return f"<weylamp.Process {self.notation}>"

    @property
    def notation(self) -> str:
        """The process line, in its normal form."""
        return self._element.notation

    @property
    def pdg(self) -> tuple[int, ...]:
        """The PDG code of each leg."""
        return tuple(self._element.pdg)

    @property
    def masses(self) -> tuple[float, ...]:
        """The mass of each leg, in GeV."""
        return tuple(self._element.masses)

    def with_parameters(self, changes: Mapping[str, Value]) -> "Process":
        """This process after further entries of `set`, such as `{"mass.w": 80.4}`. Nothing is compiled again."""
        if not isinstance(changes, Mapping):
            raise ValueError('the changes are a mapping, such as {"mass.w": 80.4}')
        assignments = [f"{key}={','.join(values)}" for key, values in table(changes)]
        changed = object.__new__(type(self))
        changed._keywords = [*self._keywords, ("set", assignments)]
        with Listener() as listener:
            changed._element = self._element.changed(assignments, listener)
        return changed

    def msq(self, momenta: ArrayLike) -> NDArray[np.float64]:
        """|M|² at each point: summed over final spins and colours, averaged over initial ones, and divided by n! for
        identical final particles. Momenta of the shape (n, legs, 4) give the shape (n,).
        """
        (squares,) = self._evaluate(momenta, None, columns=1)
        return squares

    def msq_by_helicity(self, momenta: ArrayLike, *, linear: bool = False) -> dict[str, NDArray[np.float64]]:
        """The square of each helicity amplitude at each point, summed over colours, and neither averaged nor weighted
        by the polarisation. A key has `-`, `0` or `+` for each leg; one that is left out is zero everywhere.

        With `linear`, vector bosons have the real polarisation vectors `1`, `2` and `3`.
        """
        basis: Literal["helicity", "linear"] = "linear" if linear else "helicity"
        labels = self._element.labels(basis)
        return dict(zip(labels, self._evaluate(momenta, basis, columns=len(labels)), strict=True))

    def _evaluate(
        self, momenta: ArrayLike, basis: Literal["helicity", "linear"] | None, columns: int
    ) -> list[NDArray[np.float64]]:
        given = self._checked(momenta)
        points = np.require(given, np.float64, ["C_CONTIGUOUS", "ALIGNED"]).reshape(-1, *given.shape[-2:])
        rows = np.empty((len(points), columns))
        try:
            with Listener() as listener:
                self._element.fill(points, rows, basis, listener)
        except ValueError as error:
            if given.dtype.kind == "f" and given.itemsize < points.itemsize:
                raise ValueError(f"{error}; {given.dtype} is too coarse for momenta, so make them in float64") from None
            raise
        shaped = rows.reshape(*given.shape[:-2], columns)
        return list(np.moveaxis(shaped, -1, 0))

    def _checked(self, momenta: ArrayLike) -> NDArray[Any]:
        expected = f"{self.notation} takes real numbers of the shape (n, {len(self.pdg)}, 4)"
        if isinstance(momenta, np.ma.MaskedArray) and np.any(momenta.mask):
            raise ValueError(f"momenta: {expected}, and some of these are masked")
        try:
            array = np.asarray(momenta)
        except (TypeError, ValueError) as error:
            raise ValueError(f"momenta: {expected}, and these make no array: {error}") from None
        if array.dtype.kind not in "fiu":
            raise ValueError(f"momenta: {expected}, and these have the type {array.dtype}")
        if array.shape[-2:] != (len(self.pdg), 4):
            raise ValueError(f"momenta: {expected}, and these have the shape {array.shape}")
        return array
