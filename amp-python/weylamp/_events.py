"""Events as flat arrays."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _native, _notebook
from ._listener import Listener
from ._results import CrossSection, read_cross_section


@dataclass(frozen=True, eq=False, repr=False)
class Events:
    """n events. The particles of event i are `offsets[i]:offsets[i + 1]` of the arrays over all particles.

    Each event has the beams, the resonances, the final legs in the order of the process, scattered leptons, and last
    the photons that the beams radiated. The parton of a hadron stands in the place of its beam, and the parent
    of a decay in that of both.
    """

    #: (n + 1,)
    offsets: NDArray[np.int64]

    #: (particles,)
    pdg: NDArray[np.int32]
    #: (particles, 4): E, px, py and pz in the laboratory, in GeV.
    momenta: NDArray[np.float64]
    #: (particles,): in GeV. A resonance has its actual mass.
    mass: NDArray[np.float64]
    #: (particles,): -1 for a beam or a parent, 2 for a resonance, 1 for a final particle.
    status: NDArray[np.int8]
    #: (particles,): the position of the mother in the same event, or -1 for a beam and for what comes from both.
    mother: NDArray[np.int32]
    #: (particles,): -1, 0 or 1 for a leg of the process, and else 9.
    helicity: NDArray[np.int8]
    #: (particles, 2): the Les Houches tags of the colour and the anticolour, or 0. A sextet has a negative one.
    colour: NDArray[np.int32]
    #: (particles,): the proper time cτ after which a long-lived particle decays, in mm, and else 0.
    lifetime: NDArray[np.float64]

    #: (n,): one for unweighted events. Weighted ones, and an interference's, have the cross section in fb as their mean.
    weights: NDArray[np.float64]
    #: (n,) for each name of `reweight`, and for each of the `variations`: what the weights would be with that.
    other_weights: dict[str, NDArray[np.float64]]
    #: (n,): the position of the event's process in `cross_section.terms`.
    term: NDArray[np.int32]
    #: (n,): the energy of the hard process in its own frame, in GeV. With a hadron beam it is the factorisation scale.
    scale: NDArray[np.float64]

    #: What the events are normalised to.
    cross_section: CrossSection
    #: The share of the cross section that was lost in weights above the maximum, among the points drawn so far.
    bias: float

    #: (n,), if α_s runs: its scale in GeV, and its value there.
    renormalisation_scale: NDArray[np.float64] | None = None
    alpha_s: NDArray[np.float64] | None = None
    #: (n, 2), with a hadron beam: the share of its beam that each incoming particle has, and its density x f(x).
    x: NDArray[np.float64] | None = None
    xf: NDArray[np.float64] | None = None

    def __len__(self) -> int:
        return len(self.weights)

    def __repr__(self) -> str:
        return f"<weylamp.Events: {len(self)} of {self.cross_section}>"

    def _repr_html_(self) -> str:
        summary = f"{len(self)} events with {len(self.pdg)} particles; bias {self.bias:.3%}"
        return _notebook.paragraphs([summary]) + self.cross_section._repr_html_()

    def to_awkward(self) -> Any:
        """An Awkward Array on the same memory. Each event has `particles`, `weight`, `term`, `scale` and any
        `other_weights`. A particle is a `Momentum4D` of the package vector, with `E`, `px`, `py`, `pz`, `pdg`,
        `status`, `mother`, `helicity`, `colour` and `anticolour`.
        """
        import awkward

        def record(columns: dict[str, Any], name: str | None = None) -> Any:
            return awkward.zip(columns, depth_limit=1, with_name=name, highlevel=False)

        components = dict(zip(["E", "px", "py", "pz"], self.momenta.T, strict=True))
        tags = dict(zip(["colour", "anticolour"], self.colour.T, strict=True))
        # With `mass` beside `E`, vector would refuse the record. It computes that itself.
        others = {name: getattr(self, name) for name in ["pdg", "status", "mother", "helicity"]}
        particles = record(components | others | tags, "Momentum4D")
        columns = {
            "particles": awkward.contents.ListOffsetArray(awkward.index.Index64(self.offsets), particles),
            "weight": self.weights,
            "term": self.term,
            "scale": self.scale,
        }
        if self.other_weights:
            columns["other_weights"] = record(self.other_weights)
        return awkward.Array(record(columns))


def take(stream: _native.Stream, most: int, listener: Listener) -> Events:
    """The next events of a stream."""
    with listener:
        arrays = stream.take(min(most, stream.remaining), listener)
    names = stream.weight_names
    other_weights = arrays.pop("other_weights").reshape(len(arrays["weights"]), len(names))
    for name, shape in [("renormalisation_scale", (-1,)), ("alpha_s", (-1,)), ("x", (-1, 2)), ("xf", (-1, 2))]:
        values = arrays.pop(name)
        if len(values):
            arrays[name] = values.reshape(shape)
    return Events(
        momenta=arrays.pop("momenta").reshape(-1, 4),
        colour=arrays.pop("colour").reshape(-1, 2),
        other_weights=dict(zip(names, other_weights.T, strict=True)),
        cross_section=read_cross_section(stream.cross_section),
        bias=stream.bias,
        **arrays,
    )
