//! Models in a file of declarations.

use super::{Folder, common, number};

const SCALAR: &str =
    r#"{ parameter lam = 10; scalar sx { pdg: 35, mass: 400 } vertex "h h sx" = lam / 2; }"#;

#[test]
fn a_declared_model_keeps_the_name_of_a_built_in_one() {
    let folder = Folder::new();
    let speed = (1.0 - (2.0 * 125.0_f64 / 400.0).powi(2)).sqrt();
    let exact = 10.0 * 10.0 * speed / (32.0 * std::f64::consts::PI * 400.0);
    for name in ["Mine", "Anomalous", "Ckm", "Heft"] {
        folder.write("mine.txt", format!("model {name} {SCALAR}"));
        let line =
            format!("width 'sx > h h' --declarations mine.txt --model {name} --set mass.h=125");
        common::assert_close(number(&folder.json(&line)["width_gev"]), exact, 1e-12);
    }
}

#[test]
fn a_model_that_nothing_uses_gets_a_note() {
    let folder = Folder::new();
    folder.write("mine.txt", format!("model Mine {SCALAR}"));
    let result = folder.json("xsec 'e+ e- > z h' --sqrt-s 240 --declarations mine.txt");
    assert!(result["notes"].to_string().contains("--model Mine"));
}

#[test]
fn a_vertex_that_is_not_hermitian_is_refused() {
    let folder = Folder::new();
    let write = |vertices: &str| {
        let particles = "scalar p { pdg: 35, mass: 50 } scalar q { pdg: 37, mass: 60, charge: 1 }";
        folder.write(
            "mine.txt",
            format!("model Mine {{ parameter y = 0; parameter k = 0; {particles} {vertices} }}"),
        );
    };
    let command = "model Mine --declarations mine.txt";
    for vertices in [
        r#"vertex "b b~ p" { left: y }"#,
        r#"vertex "b b~ p" { left: y, right: k }"#,
        r#"vertex "b b~ p" { left: i * y, right: i * y }"#,
        r#"vertex "b b~ h" { left: -1e-14, right: 1e-14 }"#,
        r#"vertex "e- e+ z" { right: i * y }"#,
        r#"vertex "u u~ g" { left: sqrt(-2) }"#,
        r#"vertex "h h p" = y + i * k;"#,
        r#"vertex "z h p" = y * dot(p2 - p3, e1);"#,
        r#"vertex "z q q~" = i * y * dot(p2 - p3, e1);"#,
        r#"vertex "z q q~" = y * dot(p2, e1);"#,
    ] {
        write(vertices);
        folder.fails(command, 2, &["mine.txt", "not Hermitian"]);
    }
    for vertices in [
        r#"vertex "b b~ p" { left: y - i * k, right: y + i * k }"#,
        r#"vertex "b b~ p" { left: y } vertex "b~ b p" { right: y }"#,
        r#"vertex "b b~ p" { left: 1 - sw^2, right: (mass(w) / mass(z))^2 }"#,
        r#"vertex "b s~ p" { left: i * y }"#,
        r#"vertex "z h p" = i * y * dot(p2 - p3, e1);"#,
        r#"vertex "z q q~" = y * dot(p2 + p2 + p1, e1);"#,
        r#"vertex "z w+ q~" = i * y * dot(e1, e2);"#,
    ] {
        write(vertices);
        folder.run(command);
    }
}

#[test]
fn functions_have_the_branch_cuts_of_cmath() {
    use std::f64::consts::{FRAC_PI_2 as HALF, FRAC_PI_3, LN_2, PI, SQRT_2};
    // acosh(2) and atanh(1/2). The signs are Python's, at x = 2.
    let (cosh, tanh) = (2.0_f64.acosh(), 0.5_f64.atanh());
    let values = [
        ("cmath.asin(x)", HALF, cosh),
        ("cmath.asin(-x)", -HALF, cosh),
        ("cmath.acos(x)", 0.0, -cosh),
        ("cmath.acos(-x)", PI, -cosh),
        ("cmath.atanh(x)", tanh, HALF),
        ("cmath.atanh(-x)", -tanh, HALF),
        ("cmath.acosh(-x)", cosh, PI),
        ("cmath.acosh(1/x)", 0.0, FRAC_PI_3),
        ("cmath.atan(complex(0,x))", HALF, tanh),
        ("cmath.atan(complex(0,-x))", HALF, -tanh),
        ("cmath.atan(-complex(0,x))", -HALF, -tanh),
        ("cmath.asinh(complex(0,x))", cosh, HALF),
        ("cmath.asinh(complex(0,-x))", cosh, -HALF),
        ("cmath.asinh(-complex(0,x))", -cosh, -HALF),
        ("asec(1/x)", 0.0, -cosh),
        ("acsc(-1/x)", -HALF, cosh),
        ("cmath.sqrt(-x)", 0.0, SQRT_2),
        ("cmath.sqrt(-complex(2,0))", 0.0, -SQRT_2),
        ("cmath.sqrt(complex(-x,-0.))", 0.0, -SQRT_2),
        ("(-x)**0.5", 0.0, SQRT_2),
        ("(-complex(x,0))**0.5", 0.0, -SQRT_2),
        ("cmath.log(-cmath.sqrt(x))", LN_2 / 2.0, -PI),
        ("cmath.log((-x).conjugate())", LN_2, PI),
        ("cmath.log(complex(-x,0).conjugate())", LN_2, -PI),
        ("cmath.asin((-x)*(-1))", HALF, cosh),
        ("cmath.asin(complex(x,-0.)*1)", HALF, cosh),
        ("cmath.asin(complex(x,-0.))", HALF, -cosh),
    ];
    let folder = Folder::with_toys();
    let original = folder.text("branch-cut/parameters.py");
    for (formula, re, im) in values {
        // The shift makes the size of the coupling show both signs.
        let shifted = format!("{formula} + 0.5");
        folder.write(
            "branch-cut/parameters.py",
            original.replace("cmath.asin(x)", &shifted),
        );
        let width = number(&folder.json("width 'sx > p1 p1' --model branch-cut")["width_gev"]);
        let square = 100.0 * ((re + 0.5_f64).powi(2) + (im + 1.0_f64).powi(2));
        let exact = square * 0.99_f64.sqrt() / (32.0 * PI * 200.0);
        assert!(
            (width / exact - 1.0).abs() < 1e-12,
            "{formula}: {width}, and not {exact}"
        );
    }
}

#[test]
fn heft_warns_where_it_is_a_part_of_a_loop() {
    let folder = Folder::new();
    for (line, energy, warns) in [
        ("e+ e- > h a", 240, true),
        ("e+ e- > h a, h > b b~", 240, true),
        ("e- a > e- h", 240, true),
        ("g g > h h", 300, true),
        ("u u~ > h g", 1000, true),
        ("u u~ > h g", 200, false),
        ("e+ e- > z h, h > a a", 240, false),
        ("e+ e- > z h, (h > z a, z > mu+ mu-)", 1000, false),
        ("a a > h, h > b b~", 125, false),
    ] {
        let result = folder.json(&format!(
            "xsec '{line}' --model Heft --sqrt-s {energy} --precision 0.05"
        ));
        assert_eq!(
            result["notes"].to_string().contains("part of the loop"),
            warns,
            "{line}"
        );
    }
}
