"""Keywords as the entries of a run card. What the keys mean, and whether they exist, is the card's business."""

import numbers
import os
from collections.abc import Mapping, Sequence
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Path: TypeAlias = str | os.PathLike[str]
Scalar: TypeAlias = Path | float | np.generic
#: What a card can hold, or None.
Value: TypeAlias = Scalar | Sequence[Scalar] | NDArray[Any] | Mapping[str, "Value"] | None
#: Each key with its value as text, or with the items of its list.
Keywords: TypeAlias = list[tuple[str, list[str]]]


def keywords(options: Mapping[str, Value]) -> Keywords:
    """None is an entry with no items, which leaves its option out."""
    return table({key: [] if value is None else value for key, value in options.items()})


def table(values: Mapping[str, Value], prefix: str = "") -> Keywords:
    """The keys of an inner mapping follow its own, after a dot. Here None is the value `none`."""
    entries: Keywords = []
    for name, value in values.items():
        key = f"{prefix}{name}"
        if isinstance(value, Mapping):
            entries += table(value, prefix=f"{key}.") or [(key, [])]
        elif value is None:
            entries.append((key, ["none"]))
        else:
            entries.append((key, [_text(key, item) for item in _items(value)]))
    return entries


def is_list(value: object) -> bool:
    if hasattr(value, "__array__"):
        return np.asarray(value).ndim > 0
    return isinstance(value, Sequence) and not isinstance(value, str | bytes)


def _items(value: Any) -> list[object]:
    return list(value) if is_list(value) else [value]


def _text(key: str, value: object) -> str:
    if isinstance(value, np.generic | np.ndarray):
        value = value.tolist()
    if isinstance(value, bool):
        return "true" if value else "false"
    if isinstance(value, numbers.Integral):
        return str(int(value))
    if isinstance(value, numbers.Real):
        return repr(float(value))
    if isinstance(value, str | os.PathLike):
        return os.fsdecode(value)
    raise ValueError(
        f"keyword `{key}`: it must be a number, a string or a flat list, and holds a {type(value).__name__}"
    )
