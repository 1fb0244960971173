//! `--model DIR`: restrictions, cards, notes and event files.

use super::{Folder, assert_agree, card_in, common, number};
use serde_json::Value;

const ZH: &str = "xsec 'e+ e- > z h' --sqrt-s 240 --model standard";
const PAIR: &str = "'e+ e- > n1 n2, n2 > e- er+' --sqrt-s 400 --model exotic --precision 1e-2";

/// With copies of the test models.
fn folder() -> Folder {
    let folder = Folder::new();
    for model in ["standard", "exotic", "unusual"] {
        std::fs::create_dir(folder.path(model)).unwrap();
        for entry in common::data("ufo")
            .join(model)
            .read_dir()
            .unwrap()
            .map(Result::unwrap)
        {
            std::fs::copy(entry.path(), folder.path(model).join(entry.file_name())).unwrap();
        }
    }
    folder
}

fn named<'a>(rows: &'a Value, name: &str) -> &'a Value {
    rows.as_array()
        .unwrap()
        .iter()
        .find(|row| row["name"] == name)
        .unwrap()
}

fn has_note(result: &Value, text: &str) -> bool {
    let notes = result["notes"].as_array().unwrap();
    notes
        .iter()
        .any(|note| note.as_str().unwrap().contains(text))
}

#[test]
fn model_lists_particles_and_parameters() {
    let folder = folder();
    let exotic = folder.json("model exotic");
    let neutralino = named(&exotic["particles"], "n2");
    assert_eq!(
        (&neutralino["antiname"], number(&neutralino["mass_gev"])),
        (&"n2".into(), -90.0)
    );
    assert_eq!(named(&exotic["particles"], "y")["spin"], 2.0);
    assert_eq!(
        named(&exotic["particles"], "grv")["unsupported"],
        "spin 3/2"
    );

    let light = folder.json("model standard --restrict light --set kb=2");
    let parameter = |name: &str| named(&light["parameters"], name);
    assert_eq!(light["particles"].as_array().unwrap().len(), 11);
    assert_eq!(
        (
            &parameter("Me")["restricted"],
            &parameter("kt")["restricted"]
        ),
        (&"fixed".into(), &"tied to kb".into())
    );
    assert_eq!(
        [parameter("kt"), parameter("delta"), parameter("WH")].map(|own| number(&own["value"])),
        [2.0, 0.0, 1.0]
    );
    assert!(parameter("delta")["restricted"].is_null() && parameter("WT")["value"] == "auto");

    assert!(
        folder
            .run("model standard")
            .contains("--restrict takes none, light")
    );
    assert!(folder.run("model heft").contains("c_hgg"));
}

#[test]
fn the_default_restriction_applies_unless_another_is_named() {
    let folder = folder();
    let diagrams = |options: &str| {
        folder.json(&format!(
            "diagrams 'e+ e- > mu+ mu-' --model standard -o d.svg --force {options}"
        ))["diagrams"]
            .clone()
    };
    assert_eq!(diagrams(""), 3);
    folder.write(
        "standard/restrict_default.dat",
        folder.read("standard/restrict_light.dat"),
    );
    assert_eq!(
        (diagrams(""), diagrams("--restrict none")),
        (2.into(), 3.into())
    );
}

#[test]
fn a_card_and_set_go_by_the_names_of_the_model() {
    let folder = folder();
    folder.write("card.dat", "BLOCK SMINPUTS\n 1 80.0\nBLOCK MASS\n 25 120\n 24 80.0\n 11 0\nDECAY 24 7\nBLOCK OTHER\n 1 5\n");
    let carded = folder.json(&format!("{ZH} --params card.dat"));
    let set = folder.json(&format!("{ZH} --set mw=80 --set mass.h=120 --set Me=0"));
    assert_eq!(carded["sigma_fb"], set["sigma_fb"]);
    assert_agree(&carded, &folder.json("xsec 'e+ e- > z h' --sqrt-s 240 --params pdg-tree --set alpha_inv=132.23 --set mass.w=80 --set mass.z=91.1876 --set mass.h=120 --set width_scheme=timelike"));
    for text in [
        "not given, and so as in standard: aEWM1",
        "WW = 1.97",
        "OTHER 1",
        "WEIGHTED<=4",
    ] {
        assert!(has_note(&carded, text), "{text}: {}", carded["notes"]);
    }
    assert!(!has_note(
        &folder.json("xsec 'e+ e- > z h QED=2' --sqrt-s 240 --model standard"),
        "WEIGHTED"
    ));
}

#[test]
fn widths_are_computed_overridden_or_found() {
    let folder = folder();
    let width = |options: &str| {
        number(
            &named(
                &folder.json(&format!("model standard {options}"))["particles"],
                "w+",
            )["width_gev"],
        )
    };
    // The model counts nine channels, of which it has two.
    let decays = number(&folder.json("width w+ --model standard --precision 1e-2")["width_gev"]);
    common::assert_close(decays, width("") * 2.0 / 9.0, 1e-4);
    assert_eq!(width("--set width.w=3"), 3.0);
    let auto = folder.json(
        "xsec 'e+ e- > t t~, t > b w+' --sqrt-s 400 --model standard --restrict light --narrow",
    );
    assert!(has_note(&auto, "width.t is"));
    assert_agree(
        &auto,
        &folder.json("xsec 'e+ e- > t t~' --sqrt-s 400 --model standard --restrict light"),
    );
}

#[test]
fn an_event_file_tells_of_new_particles_and_repeats_itself() {
    let folder = folder();
    let result = folder.json(&format!(
        "generate {PAIR} --set W2=auto --reweight 'half: y=0.25' --events 50 -o a.lhe"
    ));
    assert!(!has_note(&result, "will not decay"));
    let text = folder.text("a.lhe");
    assert!(text.contains("BLOCK QNUMBERS 2000011 # er- er+\n  1 -3\n  2 1\n  3 1\n  4 1\n"));
    assert!(
        folder
            .text("a.lhe.cmnd")
            .contains("1000023:all = n2 void 2 0 0 9e1 ")
    );
    folder.fails("run a.lhe", 2, &["event file", "weylamp_card"]);
    folder.write("card.toml", card_in(&text));
    folder.run("run card.toml -o b.lhe");
    let events = |text: &str| text[text.find("<event>").unwrap()..].to_owned();
    assert_eq!(events(&folder.text("b.lhe")), events(&text));
    assert!(has_note(
        &folder.json("generate 'e+ e- > n1 n2' --sqrt-s 400 --model exotic --events 5 -o c.lhe"),
        "will not decay a final `n2`"
    ));
}

#[test]
fn an_interference_is_written_and_merged_with_its_signs() {
    let folder = folder();
    let line = "generate 'e+ e- > mu+ mu- a NP=0 ODD=0 X^2==2' --model exotic --sqrt-s 400 --set width.x=30 --precision 2e-2 \
        --cut 'pt(a) > 10' --cut 'm(mu+, mu-) > 100' --cut 'm(mu, a) > 10' --events 300";
    folder.run(&format!("{line} --job 1/2 -o a.lhe"));
    folder.run(&format!("{line} --job 2/2 -o b.lhe"));
    folder.run("merge a.lhe b.lhe -o all.lhe");
    let text = folder.text("all.lhe");
    assert!(text.contains(" -1 -1 -1 -1 -4 1\n") && text.contains("negweights"));
    let weight = |event: &str| {
        event
            .split_whitespace()
            .nth(2)
            .unwrap()
            .parse::<f64>()
            .unwrap()
    };
    let negative = text
        .split("<event>")
        .skip(1)
        .filter(|event| weight(event) < 0.0)
        .count();
    assert!((30..570).contains(&negative), "{negative}");
}

#[test]
fn a_changed_model_is_compiled_again() {
    let folder = folder();
    let line = "xsec 'e+ e- > mu+ mu- b b~' --sqrt-s 240 --model standard --precision 2e-2 --cut 'm(mu+, mu-) > 20' --grids run.json";
    let sigma = || number(&folder.json(line)["sigma_fb"]);
    let before = sigma();
    folder.write(
        "standard/parameters.py",
        folder
            .text("standard/parameters.py")
            .replace("132.23", "66.115"),
    );
    folder.fails(line, 2, &["different set-up"]);
    std::fs::remove_file(folder.path("run.json")).unwrap();
    assert!(sigma() > 4.0 * before);
}

#[test]
fn declarations_and_cards_find_a_model_beside_them() {
    let folder = folder();
    std::fs::create_dir(folder.path("runs")).unwrap();
    folder.write(
        "runs/zh.rs",
        "Higgs: \"e+ e- > z h\" { model \"../standard\"; }",
    );
    folder.write(
        "runs/zh.toml",
        "process = 'e+ e- > z h'\nsqrt_s = 240\nmodel = '../standard'\n[set]\nMH = 125\n",
    );
    let expected = &folder.json(ZH)["sigma_fb"];
    assert_eq!(
        &folder.json("xsec higgs --sqrt-s 240 --declarations runs/zh.rs")["sigma_fb"],
        expected
    );
    assert_eq!(&folder.json("run runs/zh.toml")["sigma_fb"], expected);
}

#[test]
fn a_new_crate_names_the_folder() {
    let folder = folder();
    let crate_ = folder.json("new muons 'e+ e- > m+ m-' --model standard --restrict light");
    assert_eq!(crate_["diagrams"], 2);
    assert!(
        folder
            .text("muons/src/main.rs")
            .contains("standard\"; restrict \"light\";")
    );
}

#[test]
fn bad_input_is_named() {
    let folder = folder();
    folder.write("other.dat", "BLOCK OTHER\n 1 5\n");
    folder.write("twice.dat", "BLOCK MASS\n 25 120\n 25 121\n");
    for (options, causes) in [
        (
            "--restrict heavy",
            &["no restriction `heavy`", "light, none"][..],
        ),
        (
            "--restrict light --set Me=1",
            &["fixes Me at 0", "--restrict none"],
        ),
        ("--restrict light --set kt=1", &["ties kt to kb"]),
        ("--set vev=200", &["computes vev"]),
        ("--set alpha_inv=137", &["unknown parameter `alpha_inv`"]),
        ("--set aEWN1=137", &["did you mean `aEWM1`"]),
        ("--set MZ=auto", &["only a width"]),
        ("--set WZ=-1", &["WZ", "width of `z`"]),
        ("--set aEWM1=0", &["parameters"]),
        ("--isr --set alpha_isr_inv=-1", &["between 50"]),
        ("--params pdg", &["preset `pdg`"]),
        ("--params other.dat", &["none of the free parameters"]),
        ("--params twice.dat", &["line 3", "line 2"]),
        ("--model Ckm", &["no other model"]),
    ] {
        folder.fails(&format!("{ZH} {options}"), 2, causes);
    }
    let zh = "xsec 'e+ e- > z h' --sqrt-s 240";
    folder.fails(&format!("{zh} --restrict light"), 2, &["only a UFO model"]);
    folder.fails(
        &format!("{zh} --model ."),
        2,
        &["no UFO model", "particles.py"],
    );
    folder.fails(&format!("{zh} --model other.dat"), 2, &["no folder"]);
    folder.fails(&format!("{zh} --model absent/model"), 2, &["cannot read"]);
    folder.fails(&format!("{zh} --set g_x=auto"), 2, &["g_x"]);
    folder.fails(
        "xsec 'e+ e- > z h NP=1' --sqrt-s 240 --model standard",
        2,
        &["unknown coupling order `NP`"],
    );
}

#[test]
fn an_operator_of_a_low_hierarchy_leaves_the_standard_diagrams() {
    let folder = folder();
    for (file, line) in [
        ("coupling_orders", "NP = CouplingOrder('NP', 99, 1)"),
        (
            "couplings",
            "low = Coupling('low', '1e-6j', {'NP':1, 'QED':1})",
        ),
        (
            "lorentz",
            "FFFF = Lorentz('FFFF', [ 2, 2, 2, 2 ], 'Gamma(-1,2,1)*Gamma(-1,4,3)')",
        ),
        (
            "vertices",
            "V = Vertex('V', [ P.E, P.e, P.M, P.m ], [ '1' ], [ L.FFFF ], {(0,0):C.low})",
        ),
    ] {
        let path = format!("standard/{file}.py");
        folder.write(&path, format!("{}\n{line}\n", folder.text(&path)));
    }
    let xsec = |bound: &str| {
        folder.json(&format!(
            "xsec 'e+ e- > m+ m- {bound}' --sqrt-s 200 --model standard"
        ))
    };
    let (sought, all, contact) = (xsec(""), xsec("NP<=1"), xsec("WEIGHTED<=3"));
    assert!(has_note(&sought, "WEIGHTED<=4"));
    assert_eq!(sought["sigma_fb"], all["sigma_fb"]);
    assert!(number(&contact["sigma_fb"]) < 0.5 * number(&all["sigma_fb"]));
}

#[test]
fn decays_that_differ_in_one_product_do_not_overlap() {
    let result =
        folder().json("width 'h > x b b~' --define 'x = a g' --cut 'E(3) > 5' --precision 0.05");
    assert_eq!(result["channels"].as_array().unwrap().len(), 2);
    assert!(!has_note(&result, "counted twice"), "{}", result["notes"]);
}

#[test]
fn a_particle_that_decays_is_not_missing() {
    let share_of_all_energy = |width: &str| {
        let result = folder().json(&format!("xsec 'e+ e- > n1 n2' --sqrt-s 400 --model exotic --precision 1e-2 --set W2={width} --histogram 'E(missing): 2 0 600'"));
        number(&result["histograms"][0]["bins"][1]["sigma_fb"]) / number(&result["sigma_fb"])
    };
    assert_eq!(share_of_all_energy("0.5"), 0.0);
    common::assert_close(share_of_all_energy("0"), 1.0, 1e-12);
}

#[test]
fn a_parameter_that_no_diagram_has_gets_a_warning() {
    let folder = folder();
    let run = |bound: &str, options: &str| {
        folder.json(&format!("generate 'e+ e- > mu+ mu- {bound}' --sqrt-s 100 --model exotic --precision 1e-2 --events 5 -o a.lhe --force {options}"))
    };
    assert!(has_note(
        &run("", "--set cV=1e-6 --set ee=0.2"),
        "no diagram depends on cV;"
    ));
    assert!(has_note(
        &run("", "--reweight cDipole=1e-3"),
        "no diagram depends on cDipole;"
    ));
    assert!(!has_note(
        &run("NP<=1 ODD=0", "--set cV=1e-6 --reweight cDipole=1e-3"),
        "no diagram depends"
    ));
}

/// Without the Ward identity a forward electron's photon must keep its whole current, as it does in a subset of the diagrams.
#[test]
fn a_model_that_breaks_the_ward_identity_is_taken_as_it_is() {
    let folder = folder();
    let couplings = folder.text("standard/couplings.py");
    folder.write(
        "standard/couplings.py",
        couplings.replace("'ee*1j'", "'2*ee*1j'"),
    );
    let xsec = |restriction: &str| {
        let options = "--model standard --sqrt-s 400 --set width_scheme=fixed --cut 'pt(e-) > 20' --precision 1e-2";
        folder.json(&format!("xsec 'e+ e- > e- ve~ w+ {restriction}' {options}"))
    };
    assert_agree(&xsec(""), &xsec("$$ t"));
}

#[test]
fn a_folder_may_have_any_encoding_and_line_ends() {
    let folder = folder();
    let line = format!("{ZH} --restrict light");
    let plain = folder.json(&line);
    for file in ["standard/restrict_light.dat", "standard/parameters.py"] {
        let text = format!("\u{feff}{}", folder.text(file).replace('\n', "\r"));
        let bytes: Vec<u8> = text.encode_utf16().flat_map(u16::to_le_bytes).collect();
        folder.write(file, bytes);
    }
    assert_eq!(folder.json(&line)["sigma_fb"], plain["sigma_fb"]);
}

#[test]
fn sextets_and_odd_charges_reach_the_files() {
    let folder = folder();
    let run = "--model unusual --sqrt-s 1000 --events 20 --precision 5e-2";
    for seed in [1, 2] {
        folder.run(&format!(
            "generate 'u u~ > six six~' {run} --seed {seed} -o {seed}.lhe"
        ));
    }
    folder.run("merge 1.lhe 2.lhe -o both.lhe");
    let text = folder.text("both.lhe");
    let signs = |pdg: &str| {
        let line = text.lines().find(|line| line.starts_with(pdg)).unwrap();
        let tags = line.split(' ').skip(4).take(2);
        Vec::from_iter(tags.map(|tag| tag.parse::<i32>().unwrap().signum()))
    };
    assert_eq!(
        [signs("9000002 1 "), signs("-9000002 1 ")],
        [[1, -1], [-1, 1]]
    );
    assert!(
        folder
            .text("1.lhe.cmnd")
            .contains("9000002:all = six six~ 1 4 3 ")
    );

    folder.run(&format!(
        "generate 'e+ e- > milli milli~' {run} -o milli.lhe"
    ));
    let card = folder.text("milli.lhe.cmnd");
    assert!(card.contains("= milli milli~ 2 0 0 ") && card.contains("round that of `milli`"));
    let listing = folder.json("model unusual --set Qmilli=0.25");
    assert_eq!(named(&listing["particles"], "milli")["charge"], 0.25);
    assert_eq!(named(&listing["particles"], "half")["charge"], 0.5);
}

#[test]
fn complex_masses_change_the_inputs() {
    let folder = folder();
    let run = "xsec 'e+ e- > w+ w-' --model mg5_sm --sqrt-s 200 --precision 1e-2 --set MW=80.4";
    folder.fails(run, 2, &["computes MW"]);
    let run = format!("{run} --set width_scheme=complex");
    let [plain, changed] = ["", "--set Gf=1e-5"].map(|more| folder.json(&format!("{run} {more}")));
    assert_eq!(plain["sigma_fb"], changed["sigma_fb"]);
    assert!(has_note(&changed, "not used: Gf") && !has_note(&plain, "not used"));
    assert!(has_note(&plain, "has a real mass"));
    folder.fails(&format!("{run} --set MZ=80"), 2, &["below the Z mass"]);
    let listing = folder.json("model mg5_sm --set width_scheme=complex --set mass.w=80.4");
    assert_eq!(named(&listing["parameters"], "MW")["value"], 80.4);
    assert_eq!(
        named(&listing["parameters"], "ymt")["restricted"],
        "follows the masses"
    );
}

#[test]
fn a_changed_propagator_is_noticed_where_it_is_used() {
    let folder = folder();
    let run = |line: &str, grids: &str| {
        format!("xsec '{line}' --model unusual --sqrt-s 400 --precision 1e-2 --grids {grids}")
    };
    let (custom, plain) = (run("e+ e- > t t~ ODD=2", "a"), run("e+ e- > u u~", "b"));
    let before = [&custom, &plain].map(|own| folder.json(own));
    let text = folder.text("unusual/propagators.py");
    folder.write(
        "unusual/propagators.py",
        text.replace("'running', \"1\"", "'running', \"2\""),
    );
    assert_eq!(folder.json(&plain)["sigma_fb"], before[1]["sigma_fb"]);
    folder.fails(&custom, 2, &["custom checksum"]);
    let after = folder.json(&run("e+ e- > t t~ ODD=2", "c"));
    common::assert_close(
        number(&after["sigma_fb"]),
        4.0 * number(&before[0]["sigma_fb"]),
        1e-9,
    );
}
