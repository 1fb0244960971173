//! SLHA cards as spectrum calculators write them, and the cards beside a restriction.

use crate::common::assert_close;
use crate::{Folder, number};
use serde_json::Value;

const MUONS: &str = "xsec 'e+ e- > mu+ mu-' --model vector --sqrt-s 240";
const STAUS: &str = "xsec 'e+ e- > ta1+ ta1-' --model staus --sqrt-s 500";

/// The command gives this cross section in fb, and a note with these words.
#[track_caller]
fn check(folder: &Folder, line: &str, sigma: f64, words: &str) {
    let result = folder.json(line);
    assert_close(number(&result["sigma_fb"]), sigma, 1e-3);
    assert!(result["notes"].to_string().contains(words), "{result}");
}

#[test]
fn a_restriction_takes_its_defaults_from_the_cards_beside_it() {
    let folder = Folder::with_toys();
    let (one, two) = (
        format!("{MUONS} --restrict one"),
        format!("{MUONS} --restrict two"),
    );
    check(&folder, &one, 77.308, "paramcard_one.dat");
    check(&folder, &two, 12784.4, "param_two.dat");
    check(
        &folder,
        &format!("{MUONS} --restrict param_two.dat"),
        12784.4,
        "param_two.dat",
    );
    check(
        &folder,
        &format!("{one} --params vector/param_two.dat"),
        12784.4,
        "",
    );

    folder.write(
        "vector/paramcard_two.dat",
        folder.read("vector/paramcard_one.dat"),
    );
    check(&folder, &two, 77.308, "paramcard_two.dat");
    folder.write(
        "vector/restrict_default.dat",
        folder.read("vector/restrict_one.dat"),
    );
    folder.write(
        "vector/param_default.dat",
        folder.read("vector/param_two.dat"),
    );
    check(&folder, MUONS, 12784.4, "param_default.dat");
    folder.write("vector/param_default.dat", "");
    folder.fails(
        MUONS,
        2,
        &["param_default.dat", "none of the free parameters"],
    );
}

#[test]
fn a_default_card_does_not_free_what_its_restriction_fixes() {
    let folder = Folder::with_toys();
    let restriction = folder.text("vector/restrict_one.dat").replace("0.11", "0");
    folder.write("vector/restrict_one.dat", restriction);
    let qed = folder.json(&format!("{MUONS} --restrict none --set gx=0"));
    check(
        &folder,
        &format!("{MUONS} --restrict one"),
        number(&qed["sigma_fb"]),
        "gx = 0",
    );
}

#[test]
fn what_is_no_parameter_is_passed_over_with_a_note() {
    let folder = Folder::with_toys();
    for (card, words) in [
        ("xsection", "not used: XSECTION"),
        ("decay1l", "not used: DECAY1L"),
    ] {
        let line = format!("xsec 'e+ e- > z h' --sqrt-s 250 --params cards/{card}.dat");
        check(&folder, &line, 244.472, words);
    }
    let plain = folder.text("cards/two-scales.dat");
    let odd = "Block Results\n 1 2 ||(e e)->(h1)Z||\n NaN 3 25 5 5\n";
    folder.write(
        "cards/text.dat",
        format!("XSECTION 250 11 -11 2 23 25\n 0 0 0 1 1 0 0.2 toy\n{plain}{odd}"),
    );
    for (card, words) in [
        ("higgsbounds", "not used: block HIGGSBOUNDS"),
        ("two-scales", "not used: block GAUGE"),
        ("text", "not used: XSECTION, block GAUGE, block RESULTS"),
    ] {
        let line = format!("{MUONS} --restrict none --params cards/{card}.dat");
        check(&folder, &line, 5264.54, words);
    }
}

#[test]
fn a_block_that_the_model_reads_has_one_scale() {
    let folder = Folder::with_toys();
    let twice =
        |name: &str| format!("Block {name} Q= 91\n 5 2.9\nBlock {name} Q=1.0D+03\n 5 2.4\n");
    let card = folder.text("cards/two-scales.dat");
    folder.write("used.dat", card.clone() + &twice("NEWCOUP"));
    folder.fails(
        &format!("{MUONS} --params used.dat"),
        2,
        &["NEWCOUP", "two scales", "1e3"],
    );
    folder.write("unused.dat", card + &twice("YUKAWA"));
    check(
        &folder,
        &format!("{MUONS} --params unused.dat"),
        5264.54,
        "block YUKAWA",
    );
    folder.fails(
        "xsec zh --sqrt-s 240 --params unused.dat",
        2,
        &["YUKAWA", "two scales"],
    );
}

/// The staus with one more parameter for each block and its codes.
fn with_parameters(entries: &[(&str, &str)]) -> Folder {
    let folder = Folder::with_toys();
    let mut text = folder.text("staus/parameters.py");
    for (k, (block, codes)) in entries.iter().enumerate() {
        text += &format!(
            "p{k} = Parameter(name='p{k}', nature='external', type='real', value=7., texname='p', \
             lhablock='{block}', lhacode=[{codes}])\n"
        );
    }
    folder.write("staus/parameters.py", text);
    folder
}

#[test]
fn blocks_of_the_first_accord_are_converted() {
    let expected = [
        ("USQMIX", "6, 3", -0.6),
        ("USQMIX", "1, 1", 1.0),
        ("USQMIX", "2, 3", 0.0),
        ("DSQMIX", "3, 6", 0.28),
        ("SNUMIX", "2, 2", 1.0),
        ("FRALPHA", "1", -0.11),
        ("TU", "3, 3", -450.0),
        ("TE", "1, 1", 0.0),
        ("TE", "3, 3", -25.0),
        ("MSL2", "2, 2", 40000.0),
        ("MSU2", "3, 3", -900.0),
    ];
    let folder = with_parameters(&expected.map(|(block, codes, _)| (block, codes)));
    let card = folder.text("cards/staumix.dat")
        + "Block STOPMIX\n 1 1 0.8\n 1 2 0.6\n 2 1 -0.6\n 2 2 0.8\n\
           Block SBOTMIX\n 1 1 0.96\n 1 2 0.28\n 2 1 -0.28\n 2 2 0.96\nBlock ALPHA\n -0.11\n\
           Block AU Q= 500\n 3 3 -500\nBlock YU Q= 500\n 3 3 0.9\n\
           Block AE\n 1 1 -250\n 3 3 -250\nBlock YE\n 3 3 0.1\nBlock MSOFT\n 32 200\n 46 -30\n";
    folder.write("first.dat", &card);
    let line = format!("{STAUS} --params first.dat");
    check(&folder, &line, 7.2272, "STAUMIX as SELMIX");
    let values: Value = folder.json(&line)["setup"]["parameters"].take();
    for (k, (.., value)) in expected.into_iter().enumerate() {
        assert_eq!(values[format!("p{k}")], value, "{:?}", expected[k]);
    }
    for (right, wrong, cause) in [
        ("YU Q= 500", "YU Q= 91", "different scales"),
        ("Block YE\n 3 3 0.1\n", "", "YE 3 3 is not given"),
        (" 2 1 -0.6\n", "", "STOPMIX must have"),
    ] {
        folder.write("first.dat", card.replace(right, wrong));
        folder.fails(&line, 2, &["first.dat, line", cause]);
    }
}

#[test]
fn a_block_of_the_second_accord_is_not_lost_on_a_model_of_the_first() {
    let folder = with_parameters(&[("STOPMIX", "1, 1")]);
    folder.write(
        "second.dat",
        folder.text("cards/staumix.dat") + "Block USQMIX\n 3 3 0.8\n",
    );
    folder.fails(
        &format!("{STAUS} --params second.dat"),
        2,
        &["USQMIX", "STOPMIX"],
    );
}
