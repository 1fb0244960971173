import json
import pickle
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pytest
from conftest import ROOT, command

import weylamp

LINE = "e+ e- > u d~ mu- vm~ a"
POINTS = ROOT / "tests/data/matrix-elements/ep_em_to_u_dx_mum_vmx_a.fixed.json"
PARAMETERS = ROOT / "tests/data/parameters/fixed.toml"
EVAL = f"eval '{LINE}' --points '{POINTS}' --params '{PARAMETERS}'"
REFERENCE = json.loads(POINTS.read_text())["points"]
MOMENTA = np.array([point["momenta"] for point in REFERENCE])


@pytest.fixture
def process():
    return weylamp.Process(LINE, params=PARAMETERS)


def test_the_reference_values(process):
    generic = [point["region"] == "generic" for point in REFERENCE]
    expected = np.array([point["msq"] for point in REFERENCE])
    assert any(generic)
    np.testing.assert_allclose(process.msq(MOMENTA)[generic], expected[generic], rtol=1e-10)
    assert (process.notation, process.pdg) == (LINE, (-11, 11, 2, -1, 13, -14, 22))


def test_the_digits_of_the_command():
    expected = command(f"{EVAL} --set mass.w=79 --polarisation 0.3,-0.8")["msq"]
    process = weylamp.Process(LINE, params=PARAMETERS, set={"mass.w": 79}, polarisation=[0.3, -0.8])
    assert process.msq(MOMENTA).tolist() == expected


@pytest.mark.parametrize("linear", [False, True])
def test_helicities_are_those_of_the_command(process, linear):
    expected = command(f"{EVAL} --helicities {'--linear' if linear else ''}")["by_helicity"]
    # Several columns of points, and a last one that is not full.
    found = process.msq_by_helicity(np.tile(MOMENTA, (6, 1, 1)), linear=linear)
    for number, point in enumerate(6 * expected):
        assert {label: squares[number] for label, squares in found.items() if squares[number]} == point


def test_changed_parameters_are_further_entries_of_set():
    options = {"params": PARAMETERS, "polarisation": [0.3, -0.8]}
    first = weylamp.Process(LINE, set={"width.w": "auto"}, **options)
    before = first.msq(MOMENTA)
    changed = first.with_parameters({"mass.w": 79})
    expected = weylamp.Process(LINE, set={"width.w": "auto", "mass.w": 79}, **options).msq(MOMENTA)
    assert np.array_equal(changed.msq(MOMENTA), expected)
    assert np.array_equal(pickle.loads(pickle.dumps(changed)).msq(MOMENTA), expected)
    assert np.array_equal(first.msq(MOMENTA), before)
    assert np.all(before != expected)
    with pytest.raises(ValueError, match="mass.q"):
        first.with_parameters({"mass.q": 1})


def test_a_decay_gives_its_width():
    decay = weylamp.Process("h > b b~")
    higgs, bottom, _ = decay.masses
    size = np.sqrt(higgs**2 / 4 - bottom**2)
    square = decay.msq([[higgs, 0, 0, 0], [higgs / 2, size, 0, 0], [higgs / 2, -size, 0, 0]])
    assert square * size / (8 * np.pi * higgs**2) == pytest.approx(weylamp.width("h > b b~").width_gev, rel=1e-12)


def test_a_model_from_declarations():
    Path("scalar.txt").write_text(
        'model Extra { parameter y = 0.1; scalar phi { pdg: 35, mass: 60 } vertex "z z phi" = y * dot(e1, e2); }'
    )
    options = {"declarations": "scalar.txt", "model": "Extra"}
    events = weylamp.generate("e+ e- > z phi", sqrt_s=240, events=10, **options)
    momenta = events.momenta.reshape(10, 4, 4)
    process = weylamp.Process("e+ e- > z phi", **options)
    np.testing.assert_allclose(process.with_parameters({"y": 0.3}).msq(momenta), 9 * process.msq(momenta), rtol=1e-12)


def test_threads_share_a_process(process):
    parts = [np.roll(np.tile(MOMENTA, (100, 1, 1)), shift, axis=0) for shift in range(8)]
    with ThreadPoolExecutor(4) as pool:
        assert np.array_equal(list(pool.map(process.msq, parts)), [process.msq(part) for part in parts])


def unaligned(array):
    memory = np.zeros(array.nbytes + 1, np.uint8)[1:].view(np.float64).reshape(array.shape)
    memory[...] = array
    assert not memory.flags.aligned
    return memory


def read_only(array):
    return np.frombuffer(array.tobytes()).reshape(array.shape)


@pytest.mark.parametrize(
    "disguise",
    [
        np.asfortranarray,
        unaligned,
        read_only,
        np.ndarray.tolist,
        np.ma.masked_invalid,
        lambda array: array[::-1].copy()[::-1],
        lambda array: np.repeat(array, 2, axis=2)[:, :, ::2],
        lambda array: array.astype(">f8"),
        lambda array: array.astype(np.longdouble),
    ],
)
def test_other_layouts_are_converted(process, disguise):
    assert np.array_equal(process.msq(disguise(MOMENTA)), process.msq(MOMENTA))


def test_whole_numbers_are_converted():
    process = weylamp.Process("e+ e- > mu+ mu-", massless=["e", "mu"])
    point = np.array([[[5, 0, 0, 5], [5, 0, 0, -5], [5, 3, 0, 4], [5, -3, 0, -4]]])
    assert process.msq(point) == process.msq(point.astype(float)) > 0


def test_leading_axes_are_kept(process):
    squares = process.msq(MOMENTA)
    assert process.msq(MOMENTA[0]) == squares[0]
    assert np.shape(process.msq(MOMENTA[0])) == ()
    assert process.msq(MOMENTA[:0]).shape == (0,)
    assert np.array_equal(process.msq(np.broadcast_to(MOMENTA, (2, *MOMENTA.shape))), [squares, squares])
    assert {one.shape for one in process.msq_by_helicity(MOMENTA[:6].reshape(2, 3, 7, 4)).values()} == {(2, 3)}


@pytest.mark.parametrize(
    ("momenta", "message"),
    [
        (MOMENTA[:, :6], r"takes real numbers of the shape \(n, 7, 4\), and these have the shape \(27, 6, 4\)"),
        (MOMENTA.transpose(0, 2, 1), "the shape"),
        (MOMENTA.reshape(-1, 28), "the shape"),
        (1.0, "the shape"),
        (MOMENTA.astype(complex), "the type complex128"),
        (MOMENTA.astype(str), "the type"),
        (MOMENTA > 0, "the type bool"),
        (None, "the type object"),
        ([MOMENTA[0], MOMENTA[1, :3]], "make no array"),
        (np.ma.masked_less(MOMENTA, 0), "masked"),
        (MOMENTA.astype(np.float32), "float32 is too coarse"),
        (MOMENTA[:, :, ::-1], "point 1: leg 1 is off shell"),
        (np.zeros((3, 7, 4)), "point 1: leg 1 is off shell"),
    ],
)
def test_other_arrays_are_refused(process, momenta, message):
    for method in [process.msq, process.msq_by_helicity]:
        with pytest.raises(ValueError, match=message):
            method(momenta)


@pytest.mark.parametrize("value", [np.nan, np.inf, 1e300, -1.0])
def test_a_bad_point_is_named(process, value):
    momenta = np.tile(MOMENTA, (10, 1, 1))
    momenta[200, 3, 0] = value
    for method in [process.msq, process.msq_by_helicity]:
        with pytest.raises(ValueError, match="point 201: leg 4"):
            method(momenta)


def test_a_singular_point_is_refused():
    process = weylamp.Process("e+ e- > e+ e-", massless="e")
    forward = 2 * [[5, 0, 0, 5], [5, 0, 0, -5]]
    soft = [*forward, [0, 0, 0, 0]]
    radiative = weylamp.Process(f"{process.notation} a", massless="e")
    for method in [radiative.msq, radiative.msq_by_helicity]:
        with pytest.raises(ValueError, match="point 1: the matrix element is singular"):
            method(soft)
