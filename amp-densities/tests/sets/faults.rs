//! Missing, incomplete, damaged and foreign sets.

use crate::toy::{COUPLING, DAT, Installed, info, member};
use amp_densities::{DEFAULT, Error};
use proptest::prelude::*;
use proptest::sample::{Index, select};

#[track_caller]
fn assert_refused<T: std::fmt::Debug>(result: Result<T, Error>, expected: &str) {
    let message = result.unwrap_err().to_string();
    assert!(message.contains(expected), "{message}");
}

#[test]
fn a_missing_set_says_where_to_get_it() {
    let installed = Installed::new(info(COUPLING), &[DAT]);
    let within = |name: &str| installed.folder().join(name).display().to_string();
    for (text, expected) in [
        ("CT18NNLO", "`lhapdf install CT18NNLO`"),
        ("CT18NNLO/3", "/CT18NNLO.tar.gz"),
        ("toi", "did you mean `Toy`?"),
        ("Toy/1", "there is no member 1"),
        ("Toy/-1", "not the number of a member"),
        (&format!("{DEFAULT}/1"), "only the central member"),
        ("cteq6l.LHpdf", "LHAPDF 5"),
        (
            "303600",
            "no installed set of parton densities has the LHAPDF number 303600",
        ),
        ("303600/2", "add the two numbers"),
        ("247001", "only the central member"),
        (&within("Toy.info"), "name the folder"),
        (&within(".."), "no set of LHAPDF 6"),
        ("no/such", "there is no folder"),
        ("", "is empty"),
    ] {
        assert_refused(installed.open(text), expected);
    }
}

#[test]
fn an_incomplete_set_serves_with_the_members_that_it_has() {
    let installed = Installed::new(
        info(COUPLING).replace("NumMembers: 1", "NumMembers: 101"),
        &[DAT, DAT],
    );
    let set = installed.open("Toy").unwrap();
    assert_eq!(set.member(1).unwrap().number(), 1);
    assert_refused(
        set.member(2),
        "has no Toy_0002.dat, so the set is incomplete",
    );
    assert_refused(set.all_members(), "files for 2 of its 101 members");
}

#[test]
fn damage_is_named_with_its_line() {
    for (old, new, expected) in [
        (
            "lhagrid1",
            "lhagrid2",
            "Toy_0000.dat, line 2: `Format`: `lhagrid2` is not supported",
        ),
        (
            "PdfType: central",
            "<!DOCTYPE html>",
            "line 1: `<!DOCTYPE html>` is no `Key: value`",
        ),
        ("0.002", "0.2", "line 4: the knots in x must rise"),
        ("1e-05", "0", "line 4: the knots in x must lie between"),
        ("0.9 1", "0.9 2", "line 4: the knots in x must end at 1"),
        ("1.7 ", "1,7 ", "line 5: `1,7` is not a finite number"),
        ("1.7 ", "", "`---` must follow the 40 lines"),
        (
            "1.7 ",
            "1.6 1.7 ",
            "has 50 lines of values, and its knots need 60",
        ),
        ("21 11", "21 0", "line 6: the flavour 21 is listed twice"),
        ("21 11", "21", "line 7: there are 5 values for 4 flavours"),
        ("21 11", "21 22", "the flavours differ"),
        (
            "4.5 6",
            "5 6",
            "starts at Q = 5, and the one before it ends at 4.5",
        ),
        ("e+00", "e+999", "is not a finite number"),
    ] {
        assert_refused(member(info(COUPLING), DAT.replacen(old, new, 1)), expected);
    }
    for (old, new, expected) in [
        ("NumMembers: 1", "", "`NumMembers` is missing"),
        (
            "NumMembers: 1",
            "NumMembers: 1\nNumMembers: 2",
            "gives it another value",
        ),
        ("21,11", "21,22", "is it of another set?"),
        ("0.1]", "0.1", "does not end with `]`"),
        (", 0.1]", "]", "2 values for 3 scales"),
        ("10, 100", "100, 10", "the scales of α_s must rise"),
        ("0.4", "-0.4", "α_s must be positive"),
        (
            "AlphaS_Type: ipol",
            "AlphaS_OrderQCD: 0",
            "`AlphaS_Type` is missing",
        ),
        ("ipol", "spline", "only ipol, analytic, ode"),
        (
            "ipol",
            "analytic\nAlphaS_OrderQCD: 2",
            "`AlphaS_Lambda5` is missing",
        ),
        ("QMax", "forcepositive: 1\nQMax", "write `ForcePositive`"),
    ] {
        assert_refused(member(info(COUPLING).replacen(old, new, 1), DAT), expected);
    }
}

#[test]
fn a_file_cut_anywhere_is_refused() {
    let ends = DAT.trim_end().match_indices('\n').map(|(at, _)| at);
    for end in ends.flat_map(|end| [end - 2, end]) {
        assert!(member(info(COUPLING), &DAT[..end]).is_err(), "cut at {end}");
    }
    assert_refused(member(info(COUPLING), &DAT[..DAT.len() / 2]), "cut short");
}

const WORDS: [&str; 18] = [
    "", "0", "-1", "1", "4", "6", "4.5", "91.1876", "1e-99", "1e99", "1e308", "nan", "\n",
    "\n---\n", "[", "#", ":", "é",
];
const COUPLINGS: [&str; 3] = [
    COUPLING,
    "AlphaS_Type: ode\nAlphaS_OrderQCD: 3\nNumFlavors: 5\nAlphaS_Qs: [1, 500]\nInterpolator: cubic\n",
    "AlphaS_Type: analytic\nAlphaS_OrderQCD: 2\nNumFlavors: 5\nAlphaS_Lambda4: 0.3\nAlphaS_Lambda5: 0.2\n",
];

/// With some of its words replaced. The first lines get as many changes as all the others.
fn changed(text: &str, changes: &[(Index, bool, &str)]) -> String {
    let is_gap = |letter: char| letter.is_whitespace() || "[],".contains(letter);
    let mut words: Vec<String> = text.split_inclusive(is_gap).map(str::to_owned).collect();
    for (place, is_early, new) in changes {
        let at = place.index(if *is_early { 30 } else { words.len() });
        words[at] = format!(
            "{new}{}",
            words[at].trim_start_matches(|letter| !is_gap(letter))
        );
    }
    words.concat()
}

fn changes() -> impl Strategy<Value = Vec<(Index, bool, &'static str)>> {
    proptest::collection::vec((any::<Index>(), any::<bool>(), select(&WORDS[..])), 0..3)
}

proptest! {
    #[test]
    fn a_changed_set_is_refused_or_finite_on_its_grid(
        coupling in select(&COUPLINGS[..]), of_info in changes(), of_dat in changes(), shares in [0.0..1.0, 0.0..1.0_f64],
    ) {
        if let Ok(toy) = member(changed(&info(coupling), &of_info), changed(DAT, &of_dat)) {
            let within = |[low, high]: [f64; 2], share| (low * (high / low).powf(share)).clamp(low, high);
            let (x, q) = (within(toy.x_range(), shares[0]), within(toy.q_range(), shares[1]));
            prop_assert!(toy.at(x, q).iter().all(|value| value.is_finite()));
            prop_assert!(!toy.alpha_s(q).is_nan());
        }
    }

    #[test]
    fn arbitrary_bytes_are_refused(bytes in any::<Vec<u8>>()) {
        prop_assert!(member(&bytes, DAT).is_err() && member(info(COUPLING), &bytes).is_err());
    }
}
