//! Beams of other particles than massive electrons.

use crate::{Folder, assert_agree, assert_close_to};

#[test]
fn a_neutrino_beam_has_one_helicity() {
    let folder = Folder::new();
    let result = folder.json("xsec 'vm e- > vm e-' --beam-energies 1,rest");
    assert_close_to(&result, 0.001_604_6, 0.005);
    assert!(crate::has_note(&result, "left-handed"));
    for (line, polarisation) in [("e- ve~ > mu- vm~", "0,1"), ("vt vt~ > z h", "-1,1")] {
        let command = format!("xsec '{line}' --sqrt-s 300");
        let polarised = folder.json(&format!("{command} --polarisation={polarisation}"));
        assert_eq!(folder.json(&command)["sigma_fb"], polarised["sigma_fb"]);
        assert!(!crate::has_note(&polarised, "left-handed"));
    }
}

#[test]
fn a_lepton_that_is_massless_in_the_process_radiates_with_its_mass() {
    let folder = Folder::new();
    let pairs = "xsec 'e+ e- > mu+ mu-' --sqrt-s 91.2";
    assert_close_to(
        &folder.json(&format!("{pairs} --isr --massless e")),
        1_476_270.0,
        0.005,
    );
    for (command, massless) in [
        (&*format!("{pairs} --isr=yfs"), "--massless e"),
        (&*format!("{pairs} --isr"), "--set mass.e=0"),
        (
            "xsec 'mu+ mu- > z h' --collider muon-3000 --precision 3e-3",
            "--massless mu",
        ),
        (
            "xsec 'a a > ta+ ta-' --beams e+,e- --sqrt-s 240 --precision 3e-3",
            "--set mass.e=0",
        ),
    ] {
        assert_agree(
            &folder.json(&format!("{command} {massless}")),
            &folder.json(command),
        );
    }
}

/// The card wzp6_egamma_eZ_Zmumu_ecm240 of HEP-FCC/FCC-config, with the defaults of WHIZARD's model `SM`.
const ELECTRON_AND_Z: &str = "xsec 'e- a > z > e- mu+ mu-' --beams e-,e+ --sqrt-s 240 --isr --spread 0.165% \
    --set width_scheme=timelike --set gf=1.16639e-5 --set mass.z=91.1882 --set mass.w=80.419 --set width.z=2.443 \
    --set alpha_photon_inv=none --precision 3e-3";

#[test]
fn the_spectrum_of_budnev_gives_the_cross_section_of_whizard() {
    let folder = Folder::new();
    let result = folder.json(&format!(
        "{ELECTRON_AND_Z} --q2-max 57600 --photon-spectrum budnev"
    ));
    assert_close_to(&result, 103.7, 0.015);
    folder.fails(
        "xsec zh --sqrt-s 240 --photon-spectrum budnev",
        2,
        &["--photon-spectrum", "--beams"],
    );
}

#[test]
fn a_note_says_where_the_greatest_virtuality_matters() {
    let folder = Folder::new();
    assert!(crate::has_note(&folder.json(ELECTRON_AND_Z), "% larger"));
    let inclusive = folder.json(&format!("{ELECTRON_AND_Z} --q2-max 4000"));
    assert!(!crate::has_note(&inclusive, "--q2-max"));
    let light = folder.json("xsec 'a a > mu+ mu-' --beams e+,e- --sqrt-s 240 --precision 0.01");
    assert!(crate::has_note(&light, "% smaller"));
}

#[test]
fn the_pole_of_a_beam_that_can_decay_is_named() {
    let folder = Folder::new();
    let soft = "xsec 'mu- a > vm e- ve~' --beams mu-,mu+ --sqrt-s 3000 --precision 0.01";
    folder.fails(soft, 2, &["`mu-` can decay", "pole", "m(vm, e-, ve~) >"]);
    let result = folder.json(&format!("{soft} --cut 'm(e-, ve~) > 10'"));
    assert_close_to(&result, 513.0, 0.05);
    assert!(!crate::has_note(&result, "pole"));

    let is_warned = |line: &str, cut: &str| {
        let result = folder.json(&format!(
            "xsec '{line}' --sqrt-s 500 --precision 0.05 --cut '{cut}'"
        ));
        crate::has_note(&result, "can decay")
    };
    assert!(is_warned("mu+ mu- > w+ e- ve~", "E(e-) > 1"));
    assert!(is_warned("mu+ mu- > w- e+ ve", "E(e+) > 1"));
    for cut in [
        "pt(e-) > 1",
        "m(e-, ve~) > 0.21",
        "theta(e-, beam) > 10 deg",
    ] {
        assert!(!is_warned("mu+ mu- > w+ e- ve~", cut));
    }
    assert!(!is_warned("e+ e- > w+ mu- vm~", "E(mu-) > 1"));
}
