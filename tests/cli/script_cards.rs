//! What a script's run card means: its beams, its scales and its cuts.

use crate::Folder;

/// The values of a key in the card of `generate e+ e- > mu+ mu-`, with these `set`s.
fn values(folder: &Folder, line: &str, sets: &str, key: &str) -> Vec<String> {
    let sets = String::from_iter(
        sets.split(';')
            .filter(|own| !own.is_empty())
            .map(|own| format!("\nset {own}")),
    );
    let text = |value: &toml::Value| value.as_str().map_or(value.to_string(), String::from);
    match folder
        .card_of(&format!("generate {line}\nlaunch{sets}"))
        .get(key)
    {
        Some(toml::Value::Array(items)) => items.iter().map(text).collect(),
        other => other.into_iter().map(text).collect(),
    }
}

#[test]
fn beams_and_scales() {
    let folder = Folder::new();
    for (line, sets, key, expected) in [
        ("p p > z", "", "beam_energies", "6500,6500"),
        ("p p > z", "lhc 13.6", "beam_energies", "6800,6800"),
        ("p p > z", "lpp2 = -1", "beams", "p,p~"),
        ("u u~ > z", "", "pdf", "nn23lo1"),
        (
            "u u~ > z",
            "pdlabel lhapdf;run_card lhaid 247000",
            "pdf",
            "247000",
        ),
        ("u u~ > z", "", "scale", "clustering"),
        (
            "u u~ > z",
            "dynamical_scale_choice 3;scalefact 4",
            "scale",
            "2*ht",
        ),
        ("u u~ > z", "fixed_fac_scale T", "scale_f", "91.188"),
        ("u u~ > z", "fixed_scale 50", "scale", "50"),
        ("u u~ > z", "", "variations", "scale"),
        ("u u~ > z", "use_syst .false.", "variations", ""),
        ("u u~ > t t~ QCD^2==4", "", "scale", "0.5*ht"),
        ("u u~ > t t~", "lpp 0", "beams", ""),
        ("u e- > u e-", "", "beam_energies", "6500,1000"),
        ("e+ e- > z h", "", "beam_energies", "500,500"),
        (
            "e+ e- > z h",
            "ilc 250;polbeam2 -80",
            "polarisation",
            "0,-0.8",
        ),
        ("e+{R} e-{L} > z h", "", "polarisation", "1,-1"),
        (
            "e+ e- > z h",
            "lpp1 -3;lpp2 3;pdlabel isronlyll",
            "isr",
            "true",
        ),
        ("vm e- > mu- ve", "", "polarisation", "-1,0"),
        ("w+ w- > h h", "", "beams", "e+,e-"),
        ("w+ w- > h h", "lpp1 -4;lpp2 4", "pdf", "eva"),
        (
            "a a > w+ w-",
            "lpp1 -3;lpp2 3;pdlabel iww;fixed_scale 2",
            "q2_max",
            "4",
        ),
        ("e+ e- > z h, z > b b~", "bwcutoff 50", "window", "50"),
    ] {
        assert_eq!(
            values(&folder, line, sets, key).concat(),
            expected,
            "{line} with {sets}"
        );
    }
}

#[test]
fn cuts() {
    let folder = Folder::new();
    let pair = "e+ e- > mu+ mu- h";
    let cases: [(&str, &str, &[&str]); 9] = [
        (
            pair,
            "",
            &[
                "pt(lepton) > 10",
                "abs_y(lepton) < 2.5",
                "dRy(lepton, lepton) > 0.4",
            ],
        ),
        ("e+ e- > b b~ a", "", &["pt(a) > 10", "abs_y(a) < 2.5"]),
        ("e+ e- > z h, z > mu+ mu-", "", &[]),
        (
            "e+ e- > z a, z > mu+ mu-",
            "etaa -1",
            &["pt(direct a) > 10"],
        ),
        (
            "e+ e- > z h, z > e+ e-",
            "no_parton_cut;cut_decays True;mmll 80;ptl2min 5",
            &["m(e+, e-) > 80", "pt(lepton[2]) > 5"],
        ),
        (
            pair,
            "no_parton_cut;mmll 100;mmllmax 80",
            &["all(m(mu+, mu-) < 80 or m(mu+, mu-) > 100)"],
        ),
        (
            pair,
            "no_parton_cut;ptheavy 5;eta_max_pdg {25: 2};el 3;elmax 400",
            &["3 < E(lepton) < 400", "abs_y(h) < 2", "pt(h[1]) > 5"],
        ),
        (
            "e+ e- > vm vm~ h",
            "misset 30",
            &["pt(neutrino + neutrino) > 30"],
        ),
        (
            "u d > u d h QCD=0",
            "no_parton_cut;deltaeta 3;htjmin 50;dsqrt_shat 400",
            &[
                "ht(jet) > 50",
                "(y(jet[1]) > 0 and y(jet[2]) < -0) or (y(jet[1]) < -0 and y(jet[2]) > 0)",
                "abs(y(jet[1]) - y(jet[2])) > 3",
                "m(1, 2) > 400",
            ],
        ),
    ];
    for (line, sets, expected) in cases {
        assert_eq!(
            values(&folder, line, sets, "cut"),
            expected,
            "{line} with {sets}"
        );
    }
}

#[test]
fn a_label_keeps_the_particles_that_it_had() {
    let script = "define j = j b b~ / g\ndefine jet = j / u u~ d d~ s s~ c c~\ndefine x = mu+\ngenerate e+ e- > x mu-\n\
                  define x = ta+ / e+\nadd process e+ e- > x ta-\nadd process e+ e- > 2jet\nlaunch";
    let card = Folder::new().card_of(script);
    let texts = |key: &str| {
        Vec::from_iter(
            card[key]
                .as_array()
                .unwrap()
                .iter()
                .map(|own| own.as_str().unwrap()),
        )
    };
    assert_eq!(
        texts("process"),
        [
            "e+ e- > x mu- @1 [madgraph]",
            "e+ e- > x_2 ta- @2 [madgraph]",
            "e+ e- > 2jet_2 @3 [madgraph]"
        ]
    );
    assert_eq!(
        texts("define")[..3],
        ["jet_2 = b b~", "x = mu+", "x_2 = ta+"]
    );
}

#[test]
fn parameters_by_all_their_names() {
    let folder = Folder::with_toys();
    let sets =
        "MT=170;mass 25 = 120;param_card width wz 2;decay 24 Auto;yukawa all 3;mdl_mb 4;mb default";
    let expected =
        "WZ=2.0 WW=auto MB=4.7 MT=170.0 MH=120.0 ymb=3.0 ymt=3.0 ymtau=3.0 alpha_s_loops=2";
    assert_eq!(
        values(&folder, "e+ e- > z h", sets, "set").join(" "),
        expected
    );

    // MadGraph numbers the names that differ only in their case.
    let path = folder.path("vector/parameters.py");
    let twin = |name: &str, code: u32| {
        format!(
            "\n{name} = Parameter(name='{name}', nature='external', type='real', value=1.5, texname='', lhablock='TWIN', lhacode=[{code}])"
        )
    };
    let text = std::fs::read_to_string(&path).unwrap() + &twin("Twin", 1) + &twin("TWIN", 2);
    std::fs::write(path, text).unwrap();
    folder.write("script.mg5", "import model vector-full\ngenerate e+ e- > mu+ mu-\noutput x\ny\nlaunch\nset no_parton_cut\nset twin__2 7\nset TWIN 5");
    assert!(
        folder
            .run("run script.mg5 --print-card")
            .contains("\"Twin=5.0\",\n    \"TWIN=7.0\"")
    );
}
