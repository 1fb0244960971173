//! Any text gives a value or an error, and never a panic.

use amp_runtime::analysis::expression::{Cut, Recombination, normal_form};
use amp_runtime::analysis::histogram::Histogram;
use amp_runtime::files::parameter_file::parse;
use amp_runtime::physics::parameters::{assignments, in_model};
use amp_runtime::{input, physics::decay::Decay, runs::run::Job};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use std::path::Path;

/// Arbitrary text, or these pieces in any order.
fn soup(pieces: &'static [&'static str]) -> impl Strategy<Value = String> {
    prop_oneof![1 => r"\PC*", 4 => prop::collection::vec(prop::sample::select(pieces), 0..14).prop_map(|pieces| pieces.concat())]
}

const EXPRESSION: &[&str] = &[
    "E(a)",
    "m(mu+ + mu-, 3)",
    "theta(l, beam)",
    "abs(",
    "max(",
    "sqrt(",
    "cos_theta_cs(l-, l+)",
    " * ",
    "/",
    "^",
    "pi",
    "[",
    "]",
    ";",
    "abs_eta",
    "ΔR",
    "(",
    ")",
    ",",
    "+",
    "-",
    "~",
    " ",
    " > ",
    " < ",
    "≥",
    ": ",
    "1",
    "0.5",
    "1.d-3",
    "1e999",
    "−2",
    "e",
    " deg",
    "°",
    " GeV",
    "^2",
    "²",
    " log",
    "γ",
    "canonical",
    "/",
    " and ",
    " or ",
    "not ",
    "any(",
    "count(",
    " == ",
    "pt(j[",
    "]",
    "E(a) > 1",
];

/// Well-formed cuts.
fn formula() -> impl Strategy<Value = String> {
    let selector = "(j|a|mu[+-]?|e-|vl~?|x\\+\\+)(\\[[1-3]\\])?|missing|[1-9]";
    let sum = (selector, prop::option::of((" [+-] ", selector)))
        .prop_map(|(first, more)| first + &more.map_or(String::new(), |(sign, next)| sign + &next));
    let observable = prop_oneof![
        ("E|PT|abs_eta|m2|recoil", sum.clone()).prop_map(|(f, a)| format!("{f}({a})")),
        ("m|theta|dR|y_durham", sum.clone(), sum).prop_map(|(f, a, b)| format!("{f}( {a},{b} )")),
    ];
    let range =
        (observable, " ?(<|>|<=|≥) ?-?[0-2](\\.5)?").prop_map(|(left, right)| left + &right);
    let atom = prop_oneof![
        range.clone(),
        ("any|ALL", range.clone()).prop_map(|(word, body)| format!("{word}({body})")),
        (range, "(<=?|>=?|==|!=)[1-4]").prop_map(|(body, limit)| format!("count({body}){limit}")),
        Just("Canonical".to_owned()),
    ];
    atom.prop_recursive(4, 8, 2, |part| {
        prop_oneof![
            part.clone().prop_map(|part| format!("not {part}")),
            part.clone().prop_map(|part| format!("({part})")),
            (part.clone(), " (and|or|OR) ", part).prop_map(|(a, word, b)| a + &word + &b),
        ]
    })
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 500, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn a_well_formed_cut_is_read_and_so_is_its_normal_form(text in formula()) {
        let normal = normal_form(&text.parse().unwrap());
        prop_assert_eq!(&normal_form(&normal.parse().unwrap()), &normal);
        prop_assert_eq!(normal_form(&format!("( {text} )").parse().unwrap()), normal);
    }
}

/// Stored files hold these.
#[test]
fn normal_forms_do_not_change() {
    for (text, normal) in [
        (" CANONICAL ", "canonical"),
        ("100 MeV <= e(γ)", "E(a) > 0.1"),
        ("90>m(u,d~)>70", "70.0 < m(u + d~) < 90.0"),
        ("abs(rapidity(mu++mu -))<2", "abs_y(mu+ + mu-) < 2.0"),
        ("pt(mu + a) > 1", "pt(mu + a) > 1.0"),
        ("ΔR(l-, tau+) > 0.4", "delta_r(l-, ta+) > 0.4"),
        ("m2(e - mu- -3) < 0", "m2(e - mu- - 3) < 0.0"),
        ("any(pt(j[1])>1)", "count(pt(j[1]) > 1.0) >= 1"),
    ] {
        assert_eq!(normal_form(&text.parse().unwrap()), normal);
    }
}

const FILE: &[&str] = &[
    "\n",
    "\nBlock MASS\n",
    "\nBLOCK SMINPUTS # x\n",
    "\nDECAY ",
    " 1 ",
    " 2 ",
    " 23 ",
    " 24 ",
    " 99 ",
    "1.2D+02",
    "-1",
    "nan",
    "auto",
    "0",
    "#",
    "[mass]\n",
    "w = ",
    "alpha_inv = ",
    "\"",
    "[",
    "]",
    "{",
    "}",
    "=",
    ".",
    "width_scheme",
    "version",
];

proptest! {
    #![proptest_config(ProptestConfig { cases: 20_000, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn expressions(text in soup(EXPRESSION)) {
        let errors = [text.parse::<Histogram>().err(), text.parse::<Recombination>().err(), text.parse::<Decay>().err(), text.parse::<Job>().err()];
        prop_assert!(errors.iter().flatten().all(|error| error.is_bad_input() && !error.to_string().is_empty()));
        if let Ok(cut) = text.parse::<Cut>() {
            prop_assert_eq!(normal_form(&normal_form(&cut).parse().unwrap()), normal_form(&cut));
        }
    }

    #[test]
    fn parameter_files(text in soup(FILE)) {
        match parse(Path::new("card"), &text) {
            Ok(parameters) => prop_assert!(assignments(&parameters).values().all(|value| !value.is_null())),
            Err(error) => prop_assert!(error.to_string().starts_with("card")),
        }
    }

    #[test]
    fn encodings(bytes in any::<Vec<u8>>()) {
        prop_assert!(!input::decode(&bytes).contains('\r'));
    }
}

#[test]
fn deep_nesting_is_refused() {
    assert!(parse(Path::new("card"), &format!("w = {}", "[".repeat(500_000))).is_err());
    for opening in ["(", "not "] {
        let error = opening.repeat(200).parse::<Cut>().unwrap_err();
        assert!(error.to_string().contains("nested at most"));
    }
    assert!("abs(".repeat(100_000).parse::<Cut>().is_err());
}

#[test]
fn a_madgraph_card_gives_madgraphs_w_mass() {
    let card = "#  a card\nBlock mass\n  6 1.730000e+02 # MT\n 23 9.118800D+01\n 24 80.0 # dependent\n 13 0\nBlock sminputs\n 1 1.325070e+02\n 2 1.166390e-05\n \
        3 1.18e-01\nBlock yukawa\n 6 173\nDECAY 24 2.0476\n 0.33 2 2 -1\nDECAY 23 2.4\nDECAY 22 0.0\nBlock QNUMBERS 82\n 1 0\n";
    let parameters = parse(Path::new("param_card.dat"), card).unwrap();
    assert!((parameters.get("mass.w").unwrap() - 80.419_002).abs() < 1e-6);
    assert_eq!(
        ["width.w", "mass.mu", "alpha_inv", "alpha_photon_inv"].map(|key| parameters.get(key)),
        [Some(2.0476), Some(0.0), Some(132.507), None]
    );
    // A card that makes no Standard Model may be a UFO model's, so it is refused only when it meets a built-in one.
    let refusal = |right: &str, wrong: &str| {
        let read = parse(Path::new("param_card.dat"), &card.replace(right, wrong));
        read.and_then(|parameters| in_model(&parameters, None))
            .unwrap_err()
            .to_string()
    };
    assert!(refusal("DECAY 24", "DECAI 24").contains("expected BLOCK or DECAY"));
    assert!(refusal("DECAY 24", "DECAY 25").contains("nothing in it gives width.w"));
    let error = refusal("2.0476", "-2");
    assert!(
        error.contains("param_card.dat, line 13") && error.contains("negative"),
        "{error}"
    );
}
