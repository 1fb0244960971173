//! Mistakes in declarations, and where they are reported.

use amp_codegen::{
    Backend, Mistake, Notation, Request, check, compile, outline, read_declarations,
};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

fn listing(source: &str, name: &str, backend: Backend) -> Result<String, Vec<Mistake>> {
    Ok(compile(&Request::new(source, name), &[backend], &|_| {})?[0].listing())
}

/// Each error as the token that it points at, and its message.
fn errors(source: &str) -> Vec<(String, String)> {
    let error = check(source).expect_err(source);
    error
        .into_iter()
        .map(|error| {
            (
                error.span().source_text().unwrap_or_default(),
                error.to_string(),
            )
        })
        .collect()
}

#[track_caller]
fn assert_errors(source: &str, expected: &[(&str, &str)]) {
    let found = errors(source);
    let matches = |(found, (token, cause)): (&(String, String), &(&str, &str))| {
        found.0 == *token && found.1.contains(cause)
    };
    assert!(
        found.len() == expected.len() && found.iter().zip(expected).all(matches),
        "{source}\n{found:#?}"
    );
}

fn born(graphs: &str) -> String {
    format!("P: \"e+ e- > u d~ mu- vm~\" {{ {graphs} }}")
}

const GOOD: &str = "diagram { p(1), q(2), r(3, 4), s(5, 6); p -[ve]- q, p -[w]- r, q -[w]- s }";

#[test]
fn mistakes_in_a_graph_are_reported_at_their_token() {
    let cases: [(_, _, &[_]); 11] = [
        (
            "[ve]",
            "[vee]",
            &[("vee", "unknown particle `vee`; did you mean `ve`?")],
        ),
        ("s(5, 6)", "s(5)", &[("diagram", "leg 6 is unused")]),
        ("s(5, 6)", "s(5, 6, 3)", &[("3", "leg 3 is used twice")]),
        ("s(5, 6)", "s(5, 6, 9)", &[("9", "legs 1 to 6")]),
        ("q -[w]- s", "q -[w]- s, r -[z]- s", &[("r", "loop")]),
        (", q -[w]- s", "", &[("s", "disconnected")]),
        (
            "q -[w]- s",
            "q -[w]- x",
            &[("x", "no vertex is named"), ("s", "disconnected")],
        ),
        (
            "[ve]",
            "[vm]",
            &[("q", "the model has no vertex `e+ w- vm~`")],
        ),
        (
            "p -[w]- r",
            "p -[z]- r",
            &[("z", "charge is not conserved")],
        ),
        (
            "p -[w]- r",
            "p -[w-]- r",
            &[("w", "charge is not conserved")],
        ),
        (
            "p -[w]- r",
            "p -[w | w]- r",
            &[("diagram", "the same diagram twice")],
        ),
    ];
    assert_eq!(check(&born(GOOD)).unwrap(), [1]);
    for (right, wrong, expected) in cases {
        assert_errors(&born(&GOOD.replace(right, wrong)), expected);
    }
}

#[test]
fn the_same_diagram_is_found_however_it_is_written() {
    let again = "diagram { x(6, 5), y(2), z(1), v(4, 3); x -[w+]- y, y -[ve]- z, v -[w]- z }";
    assert_errors(
        &born(&format!("{GOOD} {again}")),
        &[("diagram", "the same diagram twice")],
    );
}

#[test]
fn all_mistakes_come_at_once() {
    let source = born(
        &[
            GOOD.replace("[ve]", "[x]").replace("(3, 4)", "(3, 3, 4)"),
            GOOD.replace("q -[w]", "q -[a]"),
        ]
        .concat(),
    ) + "Q: \"e+ e- > y z\";";
    assert_errors(
        &source,
        &[
            ("3", "twice"),
            ("x", "unknown particle"),
            ("a", "charge"),
            ("\"e+ e- > y z\"", "unknown particle `y`"),
        ],
    );
}

#[test]
fn an_impossible_process_says_why() {
    let cases = [
        (
            "e+ e- > mu+ u",
            "",
            "charge is not conserved: the beams carry 0 and the final state 5/3",
        ),
        ("e+ e- > mu+ e-", "", "electron number"),
        ("e+ e- > u d d ve~", "", "baryon number"),
        ("e+ e- > u s~ w-", "", "model Ckm"),
        ("e+ e- > g g", "", "no diagrams"),
        ("e+ e- > mu+ mu-", "without a, z, h;", "`without`"),
        ("e+ e- > t > mu+ mu-", "", "resonances"),
        ("e+ e- > a a a a a a a a", "", "limited to 2 → 7"),
        (
            "e+ e- > e+ e- e+ e- e+ e- a",
            "",
            "diagrams, past the limit",
        ),
        ("e+ e- a > mu+ mu-", "", "two beams"),
    ];
    for (process, settings, cause) in cases {
        assert_errors(
            &format!("P: \"{process}\" {{ {settings} }}"),
            &[(&format!("\"{process}\""), cause)],
        );
    }
    let mistakes = listing("P: \"g g > g g g g g g\";", "P", Backend::Avx2).unwrap_err();
    assert!(mistakes[0].place == Some((1, 1)) && mistakes[0].message.contains("colour flows"));
}

#[test]
fn filters_and_derived_processes_count_as_expected() {
    let source = r#"
        All: "e+ e- > u d~ d u~" { without h; }
        Weak = All { qcd <= 0; }
        Strong = All { qed <= 2; }
        Ww = All as "e+ e- > w+ w- > u d~ d u~";
        Zz = All as "e+ e- > z z > u d~ d u~";
        Born: "e+ e- > u d~ mu- vm~" { without h; }
        Two = Born + photon + photon;
        Higgs: "e+ e- > mu+ mu-";
        NoYukawa = Higgs { massless e; }
    "#;
    assert_eq!(check(source).unwrap(), [43, 35, 8, 3, 2, 10, 587, 3, 2]);
}

#[test]
fn restrictions_in_a_line_count_as_in_madgraph() {
    let count = |line: &str| outline(&Request::new("", line)).unwrap().diagrams;
    let cases = [
        ("e+ e- > u d~ d u~ / h", 43),
        ("e+ e- > u d~ d u~ / h QCD=0", 35),
        ("e+ e- > u d~ d u~ / h QCD==2", 8),
        ("e+ e- > u d~ d u~ / h WEIGHTED<=6", 8),
        ("e+ e- > u d~ d u~ / h QED>2", 35),
        ("e+ e- > e+ e- / h", 4),
        ("e+ e- > e+ e- / h $$ z", 3),
        ("e+ e- > e+ e- / 25 $$ 22 23", 2),
        // The W⁺ decays to the quarks, and the W⁻ to the leptons.
        ("e+ e- > u d~ mu- vm~ / h $$ w+", 4),
        ("e+ e- > u d~ mu- vm~ / h $$ w-", 3),
    ];
    for (line, diagrams) in cases {
        assert_eq!(count(line), diagrams, "{line}");
    }
}

#[test]
fn mistakes_in_a_file_have_their_line_and_column() {
    let cases = [
        (
            "A: \"e+ e- > z h\";\n  B = C + photon;",
            (2, 7),
            "no process `C`",
        ),
        (
            "// μ\nA: \"e+ e- > z z\" { massless z; }",
            (2, 29),
            "only fermions",
        ),
        ("A: \"e+ e- > z h\" {\n", (1, 18), "not matched"),
        ("A: \"e+ e- > z h\";\nB", (2, 2), "end of input"),
        (
            "use x;\nweylamp::process! {\n A: \"h > z\"; }\nfn main() {}",
            (3, 5),
            "two",
        ),
    ];
    for (source, place, cause) in cases {
        let mistakes = read_declarations(source, "".as_ref()).unwrap_err();
        assert!(
            mistakes[0].place == Some(place) && mistakes[0].message.contains(cause),
            "{mistakes:?}"
        );
    }
}

#[test]
fn mistakes_in_a_model_are_reported() {
    let cases = [
        (
            "vertex \"e- e+ zq\" { left: 1 }",
            "\"e- e+ zq\"",
            "unknown particle",
        ),
        (
            "vertex \"e- ve~ z\" { left: 1 }",
            "\"e- ve~ z\"",
            "charge is not conserved",
        ),
        ("vertex \"e- e+ g\" { left: 1 }", "\"e- e+ g\"", "colour"),
        ("vertex \"e- e+ z\" { lefty: 1 }", "lefty", "unknown field"),
        ("vertex \"e- e+ z\" { left: 2 * gz }", "gz", "unknown name"),
        ("vertex \"z z h\" = dot(e1, p2);", "dot", "`e2` of `z` once"),
        ("vertex \"h h h\" = 1 / 0;", "0", "divides by zero"),
        ("parameter sw = 1;", "sw", "taken"),
        ("scalar x { mass: 1 }", "x", "`pdg`"),
        ("scalar x { pdg: 25 }", "x", "another particle"),
    ];
    for (item, token, cause) in cases {
        assert_errors(
            &format!("model M {{ {item} }} P: \"e+ e- > mu+ mu-\" {{ model M; }}"),
            &[(token, cause)],
        );
    }
}

#[test]
fn the_listing_has_the_code_and_its_operation_count() {
    let source = "P: \"e+ e- > mu+ mu-\";";
    let code = listing(source, "P", Backend::Avx512).unwrap();
    let count: usize = code
        .lines()
        .nth(2)
        .unwrap()
        .split(' ')
        .nth(1)
        .unwrap()
        .parse()
        .unwrap();
    let is_operation = |line: &&str| {
        line.starts_with('v')
            && !["vmov", "vpmov", "vzero"]
                .iter()
                .any(|other| line.starts_with(other))
    };
    assert_eq!(code.lines().filter(is_operation).count(), count);
    assert!(
        listing(source, "P", Backend::Plain)
            .unwrap()
            .contains("fn plain(")
    );
}

const VALID: &str = r#"model M { parameter k = 0.1 ; let j = sqrt ( k ) ^ 2 / ( 1 + i * mass ( w ) ) ;
    vector x { pdg : 32 , charge : 1 , mass : 5 , width : 1 } scalar y { pdg : 35 } fermion f { pdg : 17 , colour : 3 }
    vertex "e- ve~ x" { left : j , right : k } vertex "x x~ y" = i * k * dot ( e1 , e2 ) * dot ( p1 - p2 , p3 ) ; }
    pub B : "e+ e- > mu+ mu-" { model M ; massless e ; qed <= 4 ; diagram { u ( 1 , 2 ) , v ( 3 , 4 ) ; u - [ a | z ] - v } }
    P = B as "e+ e- > ta+ ta-" + photon { ward 5 ; } Q : "e+ e- > x x~ y" { model M ; without z ; }"#;

proptest! {
    #![proptest_config(ProptestConfig { cases: 1000, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn any_text_is_an_answer_or_an_error(text in r"\PC*|[a-z+~>→γ -]{0,30}|e\+ e- > [a-z0-9+~>/$=<|*@#,(){}\[\] -]{0,20}( QCD[<=>^]{1,2}[0-9])?") {
        if let Ok(notation) = Notation::parse(&text) {
            prop_assert_eq!(Notation::parse(&notation.to_string()), Ok(notation));
        }
        prop_assert!(check(&text).is_ok() || !errors(&text).is_empty());
    }

    #[test]
    fn any_change_of_words_is_an_answer_or_an_error(edits in prop::collection::vec(any::<(prop::sample::Index, prop::sample::Index)>(), 0..3)) {
        let original: Vec<&str> = VALID.split_whitespace().collect();
        let mut words = original.clone();
        edits.iter().for_each(|(at, other)| *at.get_mut(&mut words) = *other.get(&original));
        let outcome = listing(&words.join(" "), "P", Backend::Avx2);
        prop_assert!(outcome.is_ok() || !edits.is_empty(), "{outcome:?}");
    }
}
