//! Densities and α_s.

use crate::toy::{COUPLING, DAT, Installed, info, member};
use amp_densities::{DEFAULT, Member, PARTONS, Set, WIDTH};
use serde::Deserialize;
use std::collections::BTreeMap;

fn default() -> Member {
    Set::built_in().member(0).unwrap()
}

#[track_caller]
fn assert_close(ours: f64, theirs: f64, tolerance: f64, place: &str) {
    assert!(
        (ours - theirs).abs() <= tolerance * theirs.abs(),
        "{place}: {ours} is not {theirs}"
    );
}

#[test]
fn the_default_set_agrees_with_lhapdf() {
    #[derive(Deserialize)]
    struct Point {
        x: f64,
        q: f64,
        alpha_s: f64,
        xf: BTreeMap<i32, f64>,
    }
    let points: Vec<Point> = serde_json::from_str(include_str!("../data/default.json")).unwrap();
    let proton = default();
    for Point { x, q, alpha_s, xf } in points {
        assert_close(proton.alpha_s(q), alpha_s, 1e-12, &format!("α_s({q})"));
        for (pdg, value) in xf {
            assert_close(
                proton.xf(pdg, x, q),
                value,
                1e-10,
                &format!("{pdg} at {x}, {q}"),
            );
        }
    }
    assert_eq!(proton.lhapdf_id(), Some(247_000));
}

#[derive(Deserialize)]
struct Case<Point> {
    entries: String,
    points: Vec<Point>,
}

#[derive(Deserialize)]
struct Reference {
    densities: Vec<Case<(f64, f64, [f64; 5])>>,
    couplings: Vec<Case<(f64, f64)>>,
}

fn reference() -> Reference {
    serde_json::from_str(include_str!("../data/toy.json")).unwrap()
}

#[test]
fn subgrids_and_each_rule_agree_with_lhapdf() {
    for Case { entries, points } in reference().densities {
        let toy = member(info(&entries), DAT).unwrap();
        for (x, q, values) in points {
            for (pdg, value) in [-2, 2, 21, 11, 3].into_iter().zip(values) {
                assert_close(
                    toy.xf(pdg, x, q),
                    value,
                    1e-10,
                    &format!("{entries}{pdg} at {x}, {q}"),
                );
            }
        }
    }
}

#[test]
fn each_type_of_coupling_agrees_with_lhapdf() {
    for Case { entries, points } in reference().couplings {
        let toy = member(info(&entries), DAT).unwrap();
        let tolerance = match (entries.contains("ode"), entries.contains("OrderQCD: 4")) {
            // LHAPDF's coarse steps miss the closed form of the next test by 2e-4.
            (true, _) => 1e-3,
            // Its β₃ is off in the fifth digit.
            (false, true) => 1e-4,
            (false, false) => 1e-6,
        };
        for (q, value) in points {
            assert_close(
                toy.alpha_s(q),
                value,
                tolerance,
                &format!("{entries}α_s({q})"),
            );
        }
    }
}

#[test]
fn one_loop_is_solved_exactly() {
    let entries = "AlphaS_Type: ode\nAlphaS_OrderQCD: 1\nNumFlavors: 5\n";
    let toy = member(info(entries), DAT).unwrap();
    for q in [1.0_f64, 2.0, 30.0, 1000.0] {
        // 33 - 2n grows by 2 below each of the two masses.
        let below = |mass: f64| (q / mass).ln().min(0.0);
        let sum = 23.0 * (q / 91.1876).ln() + 2.0 * (below(4.5) + below(1.4));
        let inverse = 1.0 / 0.118 + sum / (6.0 * std::f64::consts::PI);
        assert_close(toy.alpha_s(q), 1.0 / inverse, 1e-6, entries);
    }
}

#[test]
fn a_column_has_the_digits_of_its_points() {
    let floored = member(info(&format!("{COUPLING}ForcePositive: 2")), DAT).unwrap();
    for member in [default(), floored] {
        let x: [f64; WIDTH] = std::array::from_fn(|i| 0.7_f64.powi(i as i32));
        let q: [f64; WIDTH] = std::array::from_fn(|i| 0.5 * 1.2_f64.powi((i * 29 % WIDTH) as i32));
        let (lanes, mut xf) = (!0b100, [[7.0; WIDTH]; PARTONS.len()]);
        let outside = member.on(&x, &q, lanes, &mut xf);
        let couplings = member.alpha_s_on(&q, lanes);
        assert!(outside != 0 && outside != lanes);
        assert!(xf.iter().all(|column| column[2] == 7.0));
        for i in (0..WIDTH).filter(|i| *i != 2) {
            assert_eq!(xf.map(|column| column[i]), member.at(x[i], q[i]));
            assert_eq!(outside >> i & 1 == 0, member.covers(x[i], q[i]));
            assert_eq!(couplings[i], member.alpha_s(q[i]));
        }
    }
}

#[test]
fn a_point_without_meaning_has_no_partons() {
    let proton = default();
    for bad in [0.0, -1.0, f64::NAN, f64::INFINITY] {
        assert_eq!(
            [proton.at(bad, 10.0), proton.at(0.1, bad)],
            [[0.0; PARTONS.len()]; 2]
        );
    }
    assert_eq!(proton.xf(21, 1.5, 10.0), 0.0);
}

#[test]
fn the_checksum_follows_the_numbers_and_not_their_spelling() {
    let checksum = |entries: &str, dat: &str| member(info(entries), dat).unwrap().checksum();
    let plain = checksum(COUPLING, DAT);
    let respelled = DAT
        .replace("e-0", "D-")
        .replace(' ', "\t ")
        .replace('\n', " \r\n\r\n");
    let as_lines = "# α_s\nAlphaS_Type: 'IPOL' # a table\nAlphaS_Qs:\n  - 1\n  - 10\n  - 1e2\nAlphaS_Vals: [0.4,\n0.2, 0.1]";
    assert_eq!(checksum(as_lines, &respelled), plain);
    assert_ne!(checksum(COUPLING, &DAT.replacen("e-01", "e-02", 1)), plain);
    assert_ne!(checksum(&COUPLING.replace("0.4", "0.5"), DAT), plain);
    assert_ne!(checksum(&format!("{COUPLING}ForcePositive: 1"), DAT), plain);
}

#[test]
fn thresholds_may_be_written_loosely() {
    let plain = member(info(COUPLING), DAT).unwrap();
    let doubled =
        "AlphaS_Type: ipol\nAlphaS_Qs: [1, 1, 10, 100, ]\nAlphaS_Vals: [0.4, 0.4, 0.2, 0.1, ]";
    let rounded = DAT.replace("\n4.5 6", "\n4.5000001 6");
    assert_eq!(member(info(doubled), rounded).unwrap(), plain);
    let apart = member(info(COUPLING), DAT.replace("\n4.5 6", "\n4.501 6")).unwrap();
    assert_close(
        apart.xf(21, 0.1, 4.501),
        plain.xf(21, 0.1, 4.5),
        1e-14,
        "after the gap",
    );
}

#[test]
fn a_member_is_named_after_its_set_and_has_its_own_coupling() {
    let own = format!("AlphaS_Vals: [0.5, 0.25, 0.125]\n{DAT}");
    let info = info(COUPLING).replace("NumMembers: 1", "NumMembers: 3\nSetIndex: 500");
    let installed = Installed::new(info, &[DAT, &own]);
    let folder = installed.folder().display().to_string();
    for text in ["Toy/1".to_owned(), format!("{folder}/1")] {
        let set = installed.open(&text).unwrap();
        let member = set.member(set.chosen()).unwrap();
        assert_eq!(
            (member.set_name(), member.lhapdf_id(), member.alpha_s(10.0)),
            ("Toy", Some(501), 0.25)
        );
    }
    let set = installed.open(&format!("{folder}/")).unwrap();
    assert_eq!(set.member(set.chosen()).unwrap().alpha_s(10.0), 0.2);
}

#[test]
fn a_member_is_found_by_its_number_in_lhapdf() {
    let info = info(COUPLING).replace("NumMembers: 1", "NumMembers: 2\nSetIndex: 500");
    let installed = Installed::new(info, &[DAT, DAT]);
    let found = |text| {
        installed
            .open(text)
            .map(|set| (set.name().to_owned(), set.chosen()))
    };
    assert_eq!(found("501").unwrap(), ("Toy".into(), 1));
    assert_eq!(found("247000").unwrap(), (DEFAULT.into(), 0));
    assert!(found("502").is_err());

    let index = installed.folder().with_file_name("pdfsets.index");
    std::fs::write(index, "500 Toy 1\n600 Absent 1\n").unwrap();
    assert_eq!(found("500").unwrap(), ("Toy".into(), 0));
    for (text, expected) in [
        ("600", "`lhapdf install Absent`"),
        ("603", "member 3 of Absent"),
    ] {
        let message = found(text).unwrap_err().to_string();
        assert!(message.contains(expected), "{message}");
    }
}

/// The values are from MadGraph 3.5.7, whose iteration leaves an error of up to 1e-7.
#[test]
fn nn23lo1_has_the_coupling_and_the_edges_of_madgraph() {
    let [own, plain] =
        ["nn23lo1", DEFAULT].map(|name| Set::open_in(name, &[]).unwrap().member(0).unwrap());
    for (q, alpha_s) in [
        (1.2, 0.614_213_444_544),
        (3.3, 0.305_063_359_698),
        (10.0, 0.207_498_761_17),
        (91.188, 0.13),
        (700.0, 0.097_172_320_278),
        (20_000.0, 0.068_893_349_779),
    ] {
        assert_close(own.alpha_s(q), alpha_s, 2e-6, "α_s");
    }
    assert_eq!(own.at(0.01, 50.0), plain.at(0.01, 50.0));
    assert_eq!(own.at(0.01, 0.5), plain.at(0.01, 1.0));
    assert_eq!(own.at(0.01, 2e4), plain.at(0.01, 1e4));
    assert_eq!(own.lhapdf_id(), Some(247_000));
    assert_ne!(own, plain);
}
