"""The terms of `expand`, and their polynomial at other values of the parameters."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from ._histogram import Histogram


@dataclass(frozen=True, eq=False)
class ExpansionTerm:
    """One term of a cross section as a polynomial."""

    #: That of its weight: `nominal`, `cHW`, `cHW^2` or `cHW*cHB`.
    name: str
    #: Its monomial, in the shift of each parameter from the result's `expansion_origin`.
    powers: dict[str, int]
    #: The coefficient of that monomial.
    sigma_fb: float
    #: One standard deviation. The terms come from the same points, so their errors are correlated.
    error_fb: float
    #: The coefficient in each bin.
    histograms: list[Histogram] = field(repr=False)


@dataclass(frozen=True)
class WidthTerm:
    """The same for a width."""

    name: str
    powers: dict[str, int]
    width_gev: float
    error_gev: float


def monomials(
    terms: Sequence[ExpansionTerm | WidthTerm], origin: Mapping[str, float], point: Mapping[str, float]
) -> list[float]:
    """What multiplies each term at these values. A parameter that has none stays at the origin."""
    if not terms:
        raise ValueError("this result has no expansion; ask for one with the keyword `expand`")
    for name in point:
        if name not in origin:
            raise ValueError(f"the expansion is not in `{name}`, but in {', '.join(origin)}")
    shifts = {name: point.get(name, value) - value for name, value in origin.items()}
    return [math.prod(shifts[name] ** power for name, power in term.powers.items()) for term in terms]
