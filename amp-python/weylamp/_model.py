"""The particles and parameters of a model. Their fields are those of the command's JSON."""

from dataclasses import dataclass

from . import _native, _notebook


@dataclass(frozen=True)
class Particle:
    """A particle of a model, which stands for its antiparticle too."""

    #: As in a process line.
    name: str
    antiname: str
    #: As in `mass.NAME`.
    species: str
    pdg: int
    #: None for a spin that no process can have.
    spin: float | None
    #: The dimension of its representation, which is negative for an antitriplet.
    colour: int
    #: In units of the positron's.
    charge: float
    #: That of a Majorana fermion can be negative.
    mass_gev: float
    #: None for `auto`.
    width_gev: float | None
    #: The feature that keeps it out of processes.
    unsupported: str | None


@dataclass(frozen=True)
class Parameter:
    """A parameter of a model."""

    #: As `set` takes it.
    name: str
    #: A number, or a word such as `auto`.
    value: float | str
    #: Its block in a card, for a UFO model.
    block: str | None
    #: Its place in that block.
    codes: tuple[int, ...]
    #: `fixed` or `tied to NAME`, if the restriction keeps it from being set.
    restricted: str | None


@dataclass(frozen=True, repr=False)
class Model:
    """What a model holds, with the values of a set of parameters."""

    #: By name.
    particles: dict[str, Particle]
    #: By name.
    parameters: dict[str, Parameter]
    #: The names of the coupling orders.
    orders: list[str]
    #: How many there are.
    vertices: int
    #: The one that a UFO model was read with.
    restriction: str | None
    #: All that its folder has.
    restrictions: list[str]

    def __repr__(self) -> str:
        return f"<weylamp.Model with {len(self.particles)} particles and {len(self.parameters)} parameters>"

    def _repr_html_(self) -> str:
        particles = [
            (own.name, str(own.pdg), f"{own.mass_gev:g}", "auto" if own.width_gev is None else f"{own.width_gev:g}")
            for own in self.particles.values()
        ]
        parameters = [(own.name, str(own.value), own.restricted or "") for own in self.parameters.values()]
        return _notebook.table(["particle", "PDG", "mass [GeV]", "width [GeV]"], particles) + _notebook.table(
            ["parameter", "value", "restricted"], parameters
        )


def read_model(model: _native.Model) -> Model:
    particles = {fields[0]: Particle(*fields) for fields in model.particles}
    parameters = {
        name: Parameter(name, value, block, tuple(codes), restricted)
        for name, value, block, codes, restricted in model.parameters
    }
    return Model(particles, parameters, model.orders, model.vertices, model.restriction, model.restrictions)
