//! UFO models against the built-in model, closed formulas and identities. The models are in `tests/data/ufo`.

use super::common::{self, assert_close};
use super::{FEMTOBARN, assert_agrees, dot, integrate, line, run, sum, value};
use std::f64::consts::PI;
use weylamp::{
    Basis, Compiler, Event, MatrixElement, Momentum, OwnedProcess, Parameters, Process, Sample,
    Setup, Simd,
};

weylamp::process! {
    Tops: "g g > t t~ g" { model "tests/data/ufo/standard"; }
    LightMuons: "e+ e- > m+ m-" { model "tests/data/ufo/standard"; restrict light; }

    GluinosWard: "g g > go go QCD==2" { model "tests/data/ufo/exotic"; ward 1; }
    OctetsWard: "g g > so so QCD==2" { model "tests/data/ufo/exotic"; ward 1; }
    SquarksWard: "g g > ur ur~ QCD==2" { model "tests/data/ufo/exotic"; ward 2; }
    MixedWard: "u g > ur go" { model "tests/data/ufo/exotic"; ward 2; }
}

const ROUNDING: f64 = 1e-11;
/// The defaults of `exotic`.
const CHARGE: f64 = 0.3;
const STRONG: f64 = 1.2;
const YUKAWA: f64 = 0.5;
const GAUGE: f64 = 0.2;

pub fn model(name: &str) -> Compiler {
    let mut compiler = common::compiler();
    compiler.models = vec![common::data(&format!("ufo/{name}")).display().to_string()];
    compiler
}

pub fn changed(changes: &str) -> Parameters {
    let mut parameters = Parameters::default();
    for change in changes.split_whitespace() {
        parameters.assign(change).unwrap();
    }
    parameters
}

/// A collision of massless beams at 400 GeV, to two particles.
struct Point {
    momenta: [Momentum; 4],
    s: f64,
    t: f64,
    u: f64,
}

fn point(masses: [f64; 2]) -> Point {
    let (sqrt_s, [m, n]) = (400.0, masses);
    let (s, beam) = (sqrt_s * sqrt_s, sqrt_s / 2.0);
    let energy = (s + m * m - n * n) / (2.0 * sqrt_s);
    let [x, y, z] = [0.48, -0.64, 0.6].map(|part| part * (energy * energy - m * m).sqrt());
    let momenta = [
        [beam, 0.0, 0.0, beam],
        [beam, 0.0, 0.0, -beam],
        [energy, x, y, z],
        [sqrt_s - energy, -x, -y, -z],
    ];
    let (t, u) = (
        m * m - 2.0 * dot(momenta[0], momenta[2]),
        n * n - 2.0 * dot(momenta[0], momenta[3]),
    );
    Point { momenta, s, t, u }
}

fn square(process: Process, changes: &str, momenta: &[Momentum]) -> f64 {
    MatrixElement::new(process, &changed(changes))
        .unwrap()
        .squared(momenta)
        .unwrap()
}

fn exotic(line: &str, changes: &str, momenta: &[Momentum]) -> f64 {
    square(*model("exotic").compile(line).unwrap(), changes, momenta)
}

#[test]
fn the_standard_model_gives_the_reference_values() {
    let parameters = changed("width.w=0 WZ=0 width.h=0 wt=0");
    let check = |process: Process, file: &str| {
        let reference = common::json(&format!("matrix-elements/{file}.onshell.json"));
        for level in Simd::available() {
            let mut element = MatrixElement::new(process, &parameters)
                .unwrap()
                .on(level)
                .unwrap();
            for point in reference["points"].as_array().unwrap() {
                let ours = element.squared(&common::momenta(point)).unwrap();
                assert_close(ours, point["msq"].as_f64().unwrap(), 1e-9);
            }
        }
    };
    check(Tops, "g_g_to_t_tx_g");
    for (line, file) in [
        ("e+ e- > t t~ h", "ep_em_to_t_tx_h"),
        ("e+ e- > w+ w-", "ep_em_to_wp_wm"),
        ("e+ e- > w+ w- a", "ep_em_to_wp_wm_a"),
        ("e+ e- > z h", "ep_em_to_z_h"),
        ("w+ w- > w+ w-", "wp_wm_to_wp_wm"),
    ] {
        check(*model("standard").compile(line).unwrap(), file);
    }
}

#[test]
fn widths_and_helicities_are_those_of_the_built_in_model() {
    let (line, points) = (
        "e+ e- > mu+ mu- b b~",
        common::points("ep_em_to_mup_mum_b_bx.complex"),
    );
    let [built_in, read] =
        [common::compiler(), model("standard")].map(|own| own.compile(line).unwrap());
    for scheme in ["timelike", "fixed", "running"] {
        let mut parameters = common::parameters("complex");
        parameters
            .assign(&format!("width_scheme={scheme}"))
            .unwrap();
        let mut expected = MatrixElement::new(*built_in, &parameters).unwrap();
        let mut ours =
            MatrixElement::new(*read, &changed(&format!("width_scheme={scheme}"))).unwrap();
        let [expected, ours] = [&mut expected, &mut ours]
            .map(|own| own.amplitudes(&points[0], Basis::Helicity).unwrap());
        let largest = expected.iter().map(|own| own.squared).fold(0.0, f64::max);
        assert_eq!(ours.len(), expected.len());
        for (ours, expected) in ours.iter().zip(&expected) {
            assert!(
                ours.spins == expected.spins
                    && (ours.squared - expected.squared).abs() < ROUNDING * largest
            );
        }
    }
}

#[test]
fn a_restriction_removes_masses_and_vertices() {
    assert_eq!(
        model("standard")
            .compile("e+ e- > mu+ mu-")
            .unwrap()
            .diagrams(),
        3
    );
    assert_eq!(
        (LightMuons.notation(), LightMuons.diagrams()),
        ("e+ e- > mu+ mu-", 2)
    );
    let momenta = point([0.0; 2]).momenta;
    let unrestricted = square(
        *model("standard").compile("e+ e- > mu+ mu-").unwrap(),
        "Me=0 mass.mu=0",
        &momenta,
    );
    assert_close(square(LightMuons, "", &momenta), unrestricted, ROUNDING);
}

#[test]
fn majorana_pairs_have_the_sign_of_their_masses() {
    let scalar = 70.0_f64.powi(2);
    // The masses are 40 and -90. A phase of i in a coupling turns the sign of a mass.
    for (line, changes, [m, n], identical) in [
        ("e+ e- > n1 n1", "", [40.0, 40.0], 2.0),
        ("e+ e- > n2 n2", "", [-90.0, -90.0], 2.0),
        ("e+ e- > n1 n2", "", [40.0, -90.0], 1.0),
        ("e+ e- > n1 n2", "M2=90", [40.0, 90.0], 1.0),
        (
            "e+ e- > n1 n2",
            "M2=90 phase=1.5707963267948966",
            [40.0, -90.0],
            1.0,
        ),
    ] {
        let Point { momenta, s, t, u } = point([m, n].map(f64::abs));
        let exchange = |t: f64| (t - m * m) * (t - n * n) / (t - scalar).powi(2);
        let crossed = 2.0 * m * n * s / ((t - scalar) * (u - scalar));
        let expected = YUKAWA.powi(4) / (4.0 * identical) * (exchange(t) + exchange(u) - crossed);
        assert_close(exotic(line, changes, &momenta), expected, ROUNDING);
    }
}

#[test]
fn a_negative_mass_keeps_the_helicities() {
    let (process, momenta) = (
        model("exotic").compile("e+ e- > n1 n2").unwrap(),
        point([40.0, 90.0]).momenta,
    );
    let [negative, turned] = ["", "M2=90 phase=1.5707963267948966"].map(|changes| {
        let mut element = MatrixElement::new(*process, &changed(changes)).unwrap();
        element.amplitudes(&momenta, Basis::Helicity).unwrap()
    });
    assert_eq!(negative.len(), 4);
    for (ours, expected) in negative.iter().zip(&turned) {
        assert_close(ours.squared, expected.squared, ROUNDING);
    }
    let polarised = exotic("e+ e- > n1{L} n2{R}", "", &momenta);
    let same = negative
        .iter()
        .find(|own| own.spins.ends_with("-+"))
        .unwrap();
    assert_close(polarised, same.squared / 4.0, ROUNDING);
}

#[test]
fn arrows_may_clash() {
    let Point { momenta, s, t, u } = point([70.0; 2]);
    let exchange = |mass: f64| mass / (t - mass * mass) + mass / (u - mass * mass);
    let expected = YUKAWA.powi(4) * s * (exchange(40.0) + exchange(-90.0)).powi(2) / 8.0;
    assert_close(exotic("e- e- > er- er-", "", &momenta), expected, ROUNDING);
    assert_close(exotic("e+ e+ > se+ se+", "", &momenta), expected, ROUNDING);
}

#[test]
fn each_spin_and_colour_has_its_width() {
    let closed = |ratio: f64| (1.0 - ratio * ratio).powi(2);
    let gluon_pair = 0.01_f64.powi(2) * 20.0_f64.powi(3) / (64.0 * PI);
    for (line, expected) in [
        ("h++ > e+ e+", YUKAWA.powi(2) * 300.0 / (32.0 * PI)),
        (
            "n2 > e- er+",
            YUKAWA.powi(2) * 90.0 / (32.0 * PI) * closed(70.0 / 90.0),
        ),
        (
            "go > u ur~",
            YUKAWA.powi(2) * 60.0 / (64.0 * PI) * closed(20.0 / 60.0),
        ),
        (
            "go > u~ ur",
            YUKAWA.powi(2) * 60.0 / (64.0 * PI) * closed(20.0 / 60.0),
        ),
        ("lq > u e+", GAUGE.powi(2) * 300.0 / (24.0 * PI)),
        ("vo > u u~", GAUGE.powi(2) * 300.0 / (24.0 * PI)),
        ("phi > g g", 8.0 * gluon_pair),
        ("so > g g", 5.0 / 3.0 * gluon_pair),
    ] {
        let width = model("exotic").width(
            line,
            &changed("cGluons=0.01 width.lq=1 width.vo=1 width.h=1 width.phi=1 width.so=1"),
            &run(1e-3, 1),
        );
        assert_close(width.unwrap().width_gev, expected, ROUNDING);
    }
}

#[test]
fn coloured_pairs_keep_the_ward_identity() {
    for (ward, masses) in [
        (GluinosWard, [60.0; 2]),
        (OctetsWard, [20.0; 2]),
        (SquarksWard, [20.0; 2]),
        (MixedWard, [20.0, 60.0]),
    ] {
        let momenta = point(masses).momenta;
        let (rest, whole) = (
            square(ward, "", &momenta),
            exotic(ward.notation(), "", &momenta),
        );
        assert!(
            rest < 1e-24 * whole,
            "{}: {rest:e} of {whole:e}",
            ward.notation()
        );
    }
}

#[test]
fn octets_have_no_colourless_part() {
    // Two gluons meet in δ_ab. Against photons that is Tr(T T)² = 2 for 9.
    let momenta = [
        [110.0, 0.0, 0.0, 110.0],
        [110.0, 0.0, 0.0, -110.0],
        [100.0, 60.0, 0.0, 80.0],
        [100.0, -60.0, 0.0, -80.0],
        [20.0, 0.0, 0.0, 0.0],
    ];
    let gluons = exotic("u u~ > c c~ phi QCD==2 ODD=0", "cGluons=1", &momenta);
    let photons = exotic("u u~ > c c~ phi QED==2 ODD=0", "cPhotons=1", &momenta);
    assert_close(
        gluons / photons,
        2.0 / 9.0 * (STRONG / (2.0 / 3.0 * CHARGE)).powi(4),
        ROUNDING,
    );
}

#[test]
fn a_contact_term_is_the_exchange_of_a_heavy_vector() {
    let momenta = point([0.0; 2]).momenta;
    for line in [
        "e+ e- > mu+ mu- / h++",
        "e+ e- > e+ e- / h++",
        "e- e- > e- e- / h++",
    ] {
        let line = format!("{line} ODD=0");
        let exchange = exotic(&line, "MX=1e9 gX=1e6", &momenta);
        assert_close(exotic(&line, "gX=0 cV=-1e-6", &momenta), exchange, ROUNDING);
        assert!((exotic(&line, "gX=0", &momenta) / exchange - 1.0).abs() > 0.01);
    }
}

#[test]
fn equal_structures_cancel() {
    for (line, masses, [first, second]) in [
        ("e+ e- > mu+ mu- NP==1", [0.0; 2], ["cT", "cFierz"]),
        (
            "e+ e- > mu+ mu- NP==1",
            [0.0; 2],
            ["cDipole", "cCommutator"],
        ),
        ("e+ e- > a phi", [0.0, 20.0], ["cGammas", "cEpsilon"]),
        ("e+ e- > a phi", [0.0, 20.0], ["cColumns", "cPlain"]),
    ] {
        let momenta = point(masses).momenta;
        let [alone, difference] =
            [0, -1].map(|other| exotic(line, &format!("{first}=1 {second}={other}"), &momenta));
        assert!(
            alone > 0.0 && difference < 1e-24 * alone,
            "{first}: {difference:e} of {alone:e}"
        );
    }
}

#[test]
fn a_vertex_of_five_fills_the_phase_space() {
    let (mut setup, _owners) = line(&model("exotic"), "e+ e- > phi phi phi", 400.0, &[]);
    setup.parameters = changed("cFive=1e-3 Mphi=0.01");
    let s = 400.0_f64.powi(2);
    let (square, volume) = (1e-6 * s / 2.0 / 6.0, s / (256.0 * PI.powi(3)));
    assert_agrees(
        &integrate(&setup, 2e-3, 1),
        (FEMTOBARN * square * volume / (2.0 * s), 0.0),
    );
}

#[test]
fn orders_in_the_square_are_its_terms_in_a_coupling() {
    let momenta = point([0.0; 2]).momenta;
    let with = |bounds: &str, coupling: f64| {
        exotic(
            &format!("e+ e- > mu+ mu- X=0 ODD=0 {bounds}"),
            &format!("cV={coupling}"),
            &momenta,
        )
    };
    let [minus, zero, plus] = [-1e-6, 0.0, 1e-6].map(|coupling| with("NP<=1", coupling));
    let (linear, quadratic) = ((plus - minus) / 2.0, (plus + minus) / 2.0 - zero);
    for (bounds, expected) in [
        ("NP=0", zero),
        ("NP^2==0", zero),
        ("NP^2==1", linear),
        ("NP^2<=1", zero + linear),
        ("NP^2>0", linear + quadratic),
        ("NP>0", quadratic),
        ("QED^2==2", linear),
        ("WEIGHTED<=4", zero),
    ] {
        assert_close(with(bounds, 1e-6), expected, 1e-10);
    }
    // An interference keeps its digits however small it is.
    assert_close(with("NP^2==1", -1e-20), -1e-14 * linear, 1e-10);
    assert_close(
        exotic("e+ e- > mu+ mu-", "cV=1e-6", &momenta),
        zero,
        ROUNDING,
    );
}

/// The exchange of `x` in its interference with the photon, which changes sign at its pole.
fn interference(cuts: &[&str]) -> (Setup, Vec<OwnedProcess>) {
    let (mut setup, owners) = line(
        &model("exotic"),
        "e+ e- > mu+ mu- a NP=0 ODD=0 X^2==2",
        400.0,
        cuts,
    );
    setup.cuts.extend(
        ["pt(a) > 10", "m(mu+, mu-) > 100", "m(mu, a) > 10"].map(|cut| cut.parse().unwrap()),
    );
    setup.parameters = changed("width.x=30");
    (setup, owners)
}

#[test]
fn an_interference_gives_events_of_both_signs() {
    const BELOW: &str = "m(mu+, mu-) < 300";
    let (setup, _owners) = interference(&[]);
    let [whole, below] =
        [&setup, &interference(&[BELOW]).0].map(|own| value(&integrate(own, 5e-3, 1)));
    for weighted in [false, true] {
        let mut sample = Sample::new(60_000);
        sample.weighted = weighted;
        sample
            .other_weights
            .push(("twice".into(), changed("width.x=30 gX=0.4")));
        let events: Vec<Event> = setup
            .events(&sample, &run(5e-3, 2))
            .unwrap()
            .map(Result::unwrap)
            .collect();
        let size = events[0].weight.abs();
        assert!(weighted || events.iter().all(|event| event.weight.abs() == size));
        assert!(
            events.iter().any(|event| event.weight < 0.0)
                && events.iter().any(|event| event.weight > 0.0)
        );
        assert_close(events[0].other_weights[0], 4.0 * events[0].weight, ROUNDING);

        let is_below = |event: &Event| {
            let muons = event.particles.iter().filter(|own| own.pdg.abs() == 13);
            let pair = sum(muons.map(|own| own.momentum));
            dot(pair, pair) < 300.0_f64.powi(2)
        };
        for (counts, (sigma, error)) in [
            (&(|_: &Event| true) as &dyn Fn(&Event) -> bool, whole),
            (&is_below, below),
        ] {
            let weights = events
                .iter()
                .filter(|event| counts(event))
                .map(|event| event.weight / events.len() as f64);
            let (mean, variance) = weights.fold((0.0, 0.0), |(mean, variance), w| {
                (mean + w, variance + w * w)
            });
            assert!(
                (mean - sigma).abs() < 4.0 * error.hypot(f64::sqrt(variance)),
                "{mean} is not {sigma}"
            );
        }
    }
}

#[test]
fn a_chain_through_a_majorana_fermion_has_its_branching_ratio() {
    let compiler = model("exotic");
    let production = integrate(&line(&compiler, "e+ e- > n1 n2", 400.0, &[]).0, 2e-3, 1);
    for decay in ["e- er+", "e+ er-"] {
        let (mut setup, _owners) = line(
            &compiler,
            &format!("e+ e- > n1 n2, n2 > {decay}"),
            400.0,
            &[],
        );
        (setup.narrow, setup.parameters) = (true, changed("W2=auto"));
        assert_agrees(
            &integrate(&setup, 2e-3, 2),
            (production.sigma_fb / 2.0, production.error_fb / 2.0),
        );
    }
}

#[test]
fn beams_that_the_model_has_massless_radiate_with_their_mass() {
    for yfs in [false, true] {
        let massive = model("standard").compile("e+ e- > mu+ mu-").unwrap();
        let [light, exact] = [LightMuons, *massive].map(|process| {
            let mut setup = Setup::new(process, 91.2);
            (setup.beams.isr, setup.beams.yfs) = (true, yfs);
            setup.cuts.push("m(mu+, mu-) > 10".parse().unwrap());
            integrate(&setup, 2e-3, 1)
        });
        assert_agrees(&light, value(&exact));
    }
}

#[test]
fn what_is_not_supported_is_refused_where_it_is_needed() {
    for (line, cause) in [
        ("e+ e- > a y{0}", "a polarisation of spin 2"),
        ("er- > e- grv", "`grv`, which has spin 3/2"),
        (
            "e+ e- > u u~ QED<=2",
            "`dummy`, which has a custom propagator that cannot be read",
        ),
        ("phi > c c~", "the form factor `Dipole`"),
    ] {
        let message = model("exotic").compile(line).unwrap_err().to_string();
        assert!(message.contains(cause), "{line}: {message}");
    }
    for line in [
        "e+ e- > mu+ mu-",
        "e+ e- > mu+ mu- / y QED<=2",
        "e+ e- > u u~ ODD=0",
    ] {
        assert!(model("exotic").compile(line).unwrap().diagrams() > 0);
    }
}
