//! Names of particles that differ only by their letter case, or start with a tilde.

use crate::common::assert_close;
use crate::{Folder, assert_agree, card_in, number};
use serde_json::Value;

const BHABHA: &str = "--model capitals --sqrt-s 100";
const NAMESAKES: &str = "--model tilde --sqrt-s 200";

fn sigma(result: &Value) -> f64 {
    number(&result["sigma_fb"])
}

#[test]
fn a_capital_letter_may_name_the_antiparticle() {
    let folder = Folder::with_toys();
    let run = |line: &str, cut: &str| folder.json(&format!("xsec '{line}' {BHABHA} --cut '{cut}'"));
    assert_close(
        sigma(&run("E e > E e", "theta(3, beam) > 10 deg")),
        3211300.0,
        5e-3,
    );
    for (own, usual) in [("M", "mu+"), ("m", "mu-")] {
        let cut = |name: &str| {
            format!(
                "pt({name}) > 20 and E(a) > 10 and pt(a) > 5 and m(mu, a) > 10 and m(M, m) > 10"
            )
        };
        let line = "E e > M m A";
        assert_eq!(sigma(&run(line, &cut(own))), sigma(&run(line, &cut(usual))));
    }
    let labelled = folder.json(&format!("xsec 'E e > F F' {BHABHA} --define 'f = M m'"));
    assert_eq!(labelled["terms"][0]["process"], "e+ e- > mu+ mu-");
    // The two cuts are not the same to stored grids.
    let saving = format!("xsec 'E e > M m' {BHABHA} --grids grids.json --cut");
    folder.run(&format!("{saving} 'eta(M) > 0'"));
    folder.fails(&format!("{saving} 'eta(m) > 0'"), 2, &["cuts"]);
}

/// The model `tilde` with two more heavy fermions, `X` of 60 GeV and `x` of 30 GeV. `X` decays to `~x1` and a photon.
fn with_namesakes() -> Folder {
    let folder = Folder::with_toys();
    let add = |file: &str, text: String| {
        let path = format!("tilde/{file}.py");
        folder.write(&path, folder.text(&path) + &text);
    };
    let vertex = |name: &str, fermions: &str| {
        format!(
            "{name} = Vertex(name='{name}', particles=[{fermions}, P.A], color=['1'], \
             lorentz=[L.FFV], couplings={{(0, 0): C.GA}})\n"
        )
    };
    for (name, key, code, mass) in [("X", "MY", 9000012, 60), ("x", "My", 9000013, 30)] {
        add(
            "parameters",
            format!(
                "{key} = Parameter(name='{key}', nature='external', type='real', value={mass}., texname='M', \
             lhablock='MASS', lhacode=[{code}])\n"
            ),
        );
        add(
            "particles",
            format!(
                "F{code} = Particle(pdg_code={code}, name='{name}', antiname='{name}~', spin=2, color=1, \
             mass=Param.{key}, width=Param.ZERO, texname='x', antitexname='x', charge=-1)\n\
             G{code} = F{code}.anti()\n"
            ),
        );
        add(
            "vertices",
            vertex(&format!("V{code}"), &format!("P.G{code}, P.F{code}")),
        );
    }
    add(
        "vertices",
        vertex("Down", "P.XBar, P.F9000012") + &vertex("Up", "P.G9000012, P.X"),
    );
    folder
}

/// e⁺e⁻ → a pair of this mass at 200 GeV, over that to a massless pair.
fn threshold_factor(mass: f64) -> f64 {
    let speed = (1.0 - (mass / 100.0).powi(2)).sqrt();
    speed * (3.0 - speed * speed) / 2.0
}

#[test]
fn each_of_two_namesakes_has_its_own_mass() {
    let folder = with_namesakes();
    let pair = |name: &str, options: &str| {
        sigma(&folder.json(&format!(
            "xsec 'e+ e- > {name} {name}~' {NAMESAKES} {options}"
        )))
    };
    let massless = pair("x", "--massless x");
    folder.write("card.toml", "MY = 90");
    for (name, options, mass) in [
        ("X", "", 60.0),
        ("x", "", 30.0),
        ("X", "--set mass.X=90 --set mass.x=80", 90.0),
        ("x", "--set mass.x=80 --set mass.X=90", 80.0),
        ("X", "--params card.toml", 90.0),
        ("X", "--massless x", 60.0),
        ("X", "--massless X", 0.0),
        ("~x1", "--set mass.~x1=95", 95.0),
        ("~X1", "--massless ~x1", 0.0),
    ] {
        assert_close(pair(name, options) / massless, threshold_factor(mass), 1e-3);
    }
}

#[test]
fn such_names_serve_in_chains_cuts_and_stored_cards() {
    let folder = with_namesakes();
    let options =
        format!("{NAMESAKES} --narrow --set mass.~x1=20 --set width.X=auto --precision 1e-2");
    let named = folder.json(&format!(
        "generate 'e+ e- > X X~, X > heavy a' --define 'heavy = ~x1 x' {options} \
         --cut 'm(~x1 + X~) > 120 and pt(X) > 20' --events 5 -o first.lhe"
    ));
    let numbered = folder.json(&format!(
        "xsec 'e+ e- > 9000012 -9000012, 9000012 > 9000011 22' {options} --cut 'm(3 + 5) > 120 and pt(3 + 4) > 20'"
    ));
    assert_agree(&named, &numbered);
    folder.write("card.toml", card_in(&folder.text("first.lhe")));
    assert_eq!(
        sigma(&folder.json("run card.toml -o second.lhe")),
        sigma(&named)
    );

    folder.write(
        "own.txt",
        r#"Heavy: "e+ e- > X X~" { model "tilde"; massless ~x1; without x; }"#,
    );
    assert_agree(
        &folder.json("xsec heavy --declarations own.txt --sqrt-s 200"),
        &folder.json(&format!("xsec 'e+ e- > 9000012 -9000012' {NAMESAKES}")),
    );
}

#[test]
fn a_name_with_a_tilde_is_shown() {
    let result = Folder::with_toys().json(&format!(
        "xsec 'e+e->~x1 ~x1~' {NAMESAKES} --histogram 'pt(~x1): 2 0 100'"
    ));
    assert_close(sigma(&result), 2050.76, 1e-3);
    assert_eq!(result["terms"][0]["process"], "e+ e- > ~x1 ~x1~");
}

#[test]
fn the_name_of_the_photon_may_be_another_particle() {
    let folder = Folder::with_toys();
    let particles = folder
        .text("capitals/particles.py")
        .replace("name='m', antiname='M'", "name='a', antiname='a~'");
    folder.write("capitals/particles.py", particles);
    let codes = |line: &str| {
        let result = folder.json(&format!("xsec '{line}' {BHABHA} --cut 'pt(3) > 10'"));
        result["terms"][0]["process"].clone()
    };
    assert_eq!(codes("E e > a a~"), "e+ e- > mu- mu+");
    assert_eq!(codes("E e > A γ"), "e+ e- > A A");
}
