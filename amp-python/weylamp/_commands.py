"""The commands as functions. Each converts its keywords, calls the library, and gives the result a form."""

import numbers
import os
import sys
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any, TypeAlias, TypeVar, overload

from numpy.typing import NDArray

from . import _native
from ._events import Events, take
from ._keywords import Keywords, Path, Value, is_list, keywords
from ._listener import Listener
from ._model import Model, read_model
from ._results import (
    CrossSection,
    DecayTable,
    Diagrams,
    Generated,
    Scan,
    ScannedWidth,
    Showered,
    Width,
    read_cross_section,
    read_generated,
    read_scanned_width,
    read_width,
)

Outcome = TypeVar("Outcome")
#: Texts such as `mass.h=120:130:2`, or the values of each parameter.
Scanned: TypeAlias = str | Sequence[str] | Mapping[str, Value]

if sys.executable:
    _native.set_interpreter(sys.executable)


def _call(command: Callable[[Keywords, Listener], Outcome], /, **options: Value) -> Outcome:
    with Listener() as listener:
        return command(keywords(options), listener)


@overload
def xsec(process: str | Sequence[str], *, scan: Scanned, **options: Value) -> Scan: ...  # type: ignore[overload-overlap]
@overload
def xsec(process: str | Sequence[str], *, sqrt_s: float | None = None, **options: Value) -> CrossSection: ...
@overload
def xsec(process: str | Sequence[str], *, sqrt_s: Sequence[float] | NDArray[Any], **options: Value) -> Scan: ...
@overload
def xsec(process: str | Sequence[str], *, sqrt_s: str, **options: Value) -> CrossSection | Scan: ...
def xsec(process: str | Sequence[str], *, sqrt_s: Value = None, **options: Value) -> CrossSection | Scan:
    """Integrates a cross section, and fills its histograms. `scan`, or a list or range of energies, gives a scan.

    `process` is a process line or a short name; several are summed. The keywords are those of `weylamp xsec --help`,
    such as `collider`, `cut`, `histogram`, `params`, `set`, `precision` and `seed`.
    """
    found, is_scan = _call(_native.xsec, process=process, sqrt_s=sqrt_s, **options)
    results = Scan(map(read_cross_section, found))
    # A card cannot tell a list of one energy from that energy.
    return results if is_scan or is_list(sqrt_s) else results[0]


@overload
def generate(process: str | Sequence[str], *, output: None = None, **options: Value) -> Events: ...
@overload
def generate(  # type: ignore[overload-overlap]
    process: str | Sequence[str], *, output: Path, scan: Scanned, **options: Value
) -> list[Generated]: ...
@overload
def generate(process: str | Sequence[str], *, output: Path, **options: Value) -> Generated: ...
def generate(
    process: str | Sequence[str], *, output: Path | None = None, **options: Value
) -> Events | Generated | list[Generated]:
    """Generates events as arrays. With an `output` the same events go to that file instead.

    `process` is a process line or a short name; several are mixed by their cross sections. The keywords are those of
    `weylamp generate --help`, such as `events`, `sqrt_s`, `cut`, `weighted`, `reweight` and `seed`.
    """
    found = _call(_native.generate, process=process, output=output, **options)
    if isinstance(found, _native.Generated):
        return read_generated(found)
    if isinstance(found, list):
        return [read_generated(own) for own in found]
    return take(found, found.remaining, Listener())


def generate_chunks(process: str | Sequence[str], *, chunk_size: int = 100_000, **options: Value) -> Iterator[Events]:
    """The events of `generate` in constant memory, `chunk_size` at a time. The last chunk has the rest.

    The call integrates, and each chunk is made when it is asked for.
    """
    if not (isinstance(chunk_size, numbers.Real) and chunk_size >= 1 and chunk_size % 1 == 0):
        raise ValueError(f"keyword `chunk_size`: it is a whole number from 1 on, and {chunk_size!r} is not")
    if any(key.lower() == "output" and items for key, items in keywords(options)):
        raise ValueError("keyword `output`: chunks go to no file; `generate` writes one in constant memory")
    stream = _call(_native.generate, process=process, **options)
    assert isinstance(stream, _native.Stream)
    return _chunks(stream, int(chunk_size))


def _chunks(stream: _native.Stream, size: int) -> Iterator[Events]:
    listener = Listener()
    while stream.remaining:
        yield take(stream, size, listener)


def run(script: Path, **options: Value) -> list[Generated]:
    """Carries out a command file of MadGraph, and gives a result for each launch and each point of a scan.

    The keywords are those of `generate`. They replace what the script has, or add to the repeatable ones.
    """
    with Listener() as listener:
        return [read_generated(own) for own in _native.run(os.fspath(script), keywords(options), listener)]


def shower(file: Path, **options: Value) -> Showered:
    """Showers and hadronises a Les Houches file with Pythia, into HepMC3. `generate(shower=True)` does the same.

    The keywords are those of `weylamp shower --help`, such as `output`, `pythia` and `seed`.
    """
    return Showered(*_call(_native.shower, file=file, **options))


@overload
def width(process: str, *, scan: Scanned, **options: Value) -> list[ScannedWidth]: ...  # type: ignore[overload-overlap]
@overload
def width(process: str, **options: Value) -> Width: ...
def width(process: str, **options: Value) -> Width | list[ScannedWidth]:
    """The total width of a particle such as `h`, or the partial width of a line such as `h > b b~`.

    The keywords are those of `weylamp width --help`. With `scan` there is one for each point.
    """
    widths = _call(_native.width, process=process, **options)
    return [read_scanned_width(own) for own in widths] if widths[0].point else read_width(widths[0])


def decay_table(particles: str | Sequence[str] = "all", **options: Value) -> DecayTable:
    """The total widths of all particles of a model, or of some, with their channels.

    With an `output`, all parameters and this table go to that SLHA card. The keywords are those of
    `weylamp width --help`.
    """
    names = particles if isinstance(particles, str) else " ".join(particles)
    widths, slha, notes = _call(_native.decay_table, process=names, **options)
    return DecayTable({name: read_width(width) for name, width in widths}, slha, notes)


def model(model: Path | Sequence[str] | None = None, **options: Value) -> Model:
    """The particles and parameters of a UFO folder, or of the Standard Model with any models that add to it.

    The keywords are those of `weylamp model --help`: `restrict`, `declarations`, `params` and `set`.
    """
    return read_model(_call(_native.list_model, model=model, **options))


def diagrams(process: str, **options: Value) -> Diagrams:
    """Draws the Feynman diagrams of a process. The keywords are those of `weylamp diagrams --help`."""
    return Diagrams(_call(_native.diagrams, process=process, **options))
