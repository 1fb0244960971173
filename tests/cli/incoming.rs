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
