from pathlib import Path
from xml.etree import ElementTree

import awkward as ak
import numpy as np
import pytest
import vector
from conftest import command

import weylamp

LINE = "e+ e- > j j mu- vm~"
OPTIONS = {"sqrt_s": 240, "isr": "yfs", "precision": 0.02, "events": 300, "reweight": "heavy: mass.w=80.5"}
FLAGS = "--sqrt-s 240 --isr=yfs --precision 0.02 --events 300 --reweight 'heavy: mass.w=80.5'"
ARRAYS = ["pdg", "momenta", "mass", "status", "mother", "helicity", "colour", "lifetime", "weights", "term", "scale"]


@pytest.fixture
def events():
    return weylamp.generate(LINE, **OPTIONS)


def test_the_events_are_those_of_the_file(events):
    expected = command(f"generate '{LINE}' {FLAGS} -o events.lhe")
    records = ElementTree.parse("events.lhe").findall("event")
    blocks = [record.text.strip().splitlines() for record in records]
    heads = np.loadtxt([block[0] for block in blocks])
    lines = np.loadtxt([line for block in blocks for line in block[1:]])
    assert len(events) == 300
    assert events.cross_section.sigma_fb == expected["sigma_fb"]
    assert events.cross_section.notes == expected["notes"]
    assert np.array_equal(events.offsets, np.cumsum([0, *heads[:, 0]]))
    assert np.array_equal(events.term + 1, heads[:, 1])
    assert np.array_equal(events.weights, heads[:, 2])
    assert events.other_weights["heavy"].tolist() == [float(record.find("rwgt/wgt").text) for record in records]
    assert np.array_equal(events.pdg, lines[:, 0])
    assert np.array_equal(events.status, lines[:, 1])
    assert np.array_equal(events.colour, lines[:, 4:6])
    assert np.array_equal(events.momenta, lines[:, [9, 6, 7, 8]])
    assert np.array_equal(events.mass, lines[:, 10])
    assert np.array_equal(events.helicity, lines[:, 12])
    from_resonance = lines[:, 2] > 2
    assert np.array_equal(events.mother > 1, from_resonance)
    assert np.array_equal(events.mother[from_resonance] + 1, lines[from_resonance, 2])


def test_the_lifetimes_are_those_of_the_file():
    events = weylamp.generate("zh", sqrt_s=240, set={"width.h": 1e-13}, events=20)
    command("generate zh --sqrt-s 240 --set width.h=1e-13 --events 20 -o events.lhe")
    blocks = [record.text.strip().splitlines() for record in ElementTree.parse("events.lhe").findall("event")]
    assert np.array_equal(events.lifetime, np.loadtxt([line for block in blocks for line in block[1:]])[:, 11])
    assert np.array_equal(events.lifetime > 0, events.pdg == 25)


@pytest.mark.parametrize(("size", "lengths"), [(128, [128, 128, 44]), (150.0, [150, 150]), (10**30, [300])])
def test_chunks_join_to_the_whole(events, size, lengths):
    chunks = list(weylamp.generate_chunks(LINE, chunk_size=size, threads=3, **OPTIONS))
    assert [len(chunk) for chunk in chunks] == lengths
    for name in ARRAYS:
        assert np.array_equal(np.concatenate([getattr(chunk, name) for chunk in chunks]), getattr(events, name))
    assert np.array_equal(np.concatenate([np.diff(chunk.offsets) for chunk in chunks]), np.diff(events.offsets))
    assert all(chunk.offsets[0] == 0 for chunk in chunks)


def test_chunks_are_made_when_asked_for():
    chunks = weylamp.generate_chunks("zh", sqrt_s=240, events=10**9, chunk_size=10)
    assert len(next(chunks)) == len(next(chunks)) == 10


def test_weighted_events_have_the_cross_section_as_their_mean():
    events = weylamp.generate("w_pair", sqrt_s=200, events=20_000, weighted=True)
    error = np.hypot(events.weights.std() / np.sqrt(len(events)), events.cross_section.error_fb)
    assert abs(events.weights.mean() - events.cross_section.sigma_fb) < 4 * error


def test_other_weights_are_ratios_of_matrix_elements():
    events = weylamp.generate(
        "ud_mu", sqrt_s=189, events=100, precision=0.02, reweight=["a: mass.w=80", "b: mass.w=81"]
    )
    momenta = events.momenta[events.status != 2].reshape(100, 6, 4)
    process = weylamp.Process("ud_mu")
    for name, mass in [("a", 80), ("b", 81)]:
        ratios = process.with_parameters({"mass.w": mass}).msq(momenta) / process.msq(momenta)
        np.testing.assert_allclose(events.other_weights[name], ratios, rtol=1e-9)


def test_awkward_takes_the_arrays_without_a_copy(events):
    array = events.to_awkward()
    assert np.shares_memory(array.particles.layout.offsets.data, events.offsets)
    particles = array.particles.layout.content
    columns = [*events.momenta.T, events.pdg, events.status, events.mother, events.helicity, *events.colour.T]
    for field, ours in zip(particles.fields, columns, strict=True):
        assert np.shares_memory(particles[field].data, ours), field
    for theirs, ours in [(array.weight, events.weights), (array.other_weights.heavy, events.other_weights["heavy"])]:
        assert np.shares_memory(theirs.layout.data, ours)
    assert array.particles[7].pdg.tolist() == events.pdg[events.offsets[7] : events.offsets[8]].tolist()


def test_vector_knows_the_particles(events):
    vector.register_awkward()
    particles = events.to_awkward().particles
    np.testing.assert_allclose(ak.sum(particles[particles.status == 1], axis=1).mass, 240, rtol=1e-9)


@pytest.mark.parametrize(
    ("call", "options", "message"),
    [
        (weylamp.generate, {}, "--events"),
        (weylamp.generate, {"events": 0}, "must be positive"),
        (weylamp.generate, {"events": 1.5}, "not a whole number"),
        (weylamp.generate, {"events": 1, "comment": "mine"}, "there is no output"),
        (weylamp.generate_chunks, {"events": 1, "output": "a.lhe"}, "chunks go to no file"),
        (weylamp.generate_chunks, {"events": 1, "chunk_size": 0}, "chunk_size"),
        (weylamp.generate_chunks, {"events": 1, "chunk_size": "7"}, "chunk_size"),
        (weylamp.generate_chunks, {"events": 1, "cut": "pt("}, r"pt\("),
    ],
)
def test_refusals_come_at_the_call(call, options, message):
    with pytest.raises(ValueError, match=message):
        call("zh", sqrt_s=240, **options)
    assert not any(Path().iterdir())


def test_more_events_than_any_memory_holds():
    with pytest.raises(MemoryError, match="generate_chunks"):
        weylamp.generate("zh", sqrt_s=240, events=10**14, max_points=10**15)
