"""An event generator for lepton colliders that compiles scattering processes to SIMD code.

The keywords of each call are the keys of a run card: `weylamp COMMAND --help` lists them.

>>> result = weylamp.xsec("e+ e- > z h", sqrt_s=240, cut=["pt(h) > 10"])
>>> events = weylamp.generate("e+ e- > j j mu- vm~", sqrt_s=240, events=100_000)
>>> squares = weylamp.Process("e+ e- > mu+ mu- b b~").msq(momenta)
"""

from . import _native
from ._commands import diagrams, generate, generate_chunks, width, xsec
from ._events import Events
from ._histogram import Histogram
from ._listener import WeylampWarning
from ._process import Process
from ._results import CrossSection, Diagrams, Generated, PartialWidth, Scan, Term, Weight, Width

__version__ = _native.VERSION
__all__ = [
    "CrossSection",
    "Diagrams",
    "Events",
    "Generated",
    "Histogram",
    "PartialWidth",
    "Process",
    "Scan",
    "Term",
    "Weight",
    "WeylampWarning",
    "Width",
    "diagrams",
    "generate",
    "generate_chunks",
    "width",
    "xsec",
]
