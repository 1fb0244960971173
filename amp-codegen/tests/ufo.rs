//! The reader of UFO files: formulas mean what they do in Python, and no text makes it panic.

use amp_codegen::{Contents, Request, contents};
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};
use std::fs;
use std::path::{Path, PathBuf};
use tempfile::TempDir;

const FILES: [&str; 6] = [
    "particles.py",
    "parameters.py",
    "couplings.py",
    "lorentz.py",
    "vertices.py",
    "coupling_orders.py",
];

fn config(cases: u32) -> Config {
    Config {
        cases,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..Config::default()
    }
}

/// A copy of one of the test models.
struct Copy(TempDir);

impl Copy {
    fn of(model: &str) -> Self {
        let copy = Self(tempfile::tempdir().unwrap());
        let folder = Path::new(env!("CARGO_MANIFEST_DIR"))
            .join("../tests/data/ufo")
            .join(model);
        for entry in fs::read_dir(folder).unwrap().map(Result::unwrap) {
            fs::copy(entry.path(), copy.0.path().join(entry.file_name())).unwrap();
        }
        copy
    }

    fn path(&self, file: &str) -> PathBuf {
        self.0.path().join(file)
    }

    fn edit(&self, file: &str, change: impl FnOnce(String) -> String) {
        fs::write(
            self.path(file),
            change(fs::read_to_string(self.path(file)).unwrap()),
        )
        .unwrap();
    }

    fn read(&self) -> Result<Contents, String> {
        let mut request = Request::new("", "");
        request.models.push(self.0.path().display().to_string());
        contents(&request).map_err(|mistakes| mistakes[0].message.clone())
    }
}

/// The value that the reader gives a formula, as the mass of the Higgs.
fn value_of(formula: &str) -> f64 {
    let copy = Copy::of("standard");
    copy.edit("parameters.py", |text| {
        format!("{text}Q = Parameter('Q', 'internal', 'real', '{formula}', '')\n")
    });
    copy.edit("particles.py", |text| text + "H.mass = Param.Q\n");
    let formulas = copy.read().unwrap().ufo.unwrap().formulas;
    let defaults: Vec<f64> = formulas
        .externals
        .iter()
        .map(|own| own.default.unwrap())
        .collect();
    let higgs = formulas.poles.iter().find(|pole| pole.pdg == 25).unwrap();
    formulas.evaluate(&defaults)[higgs.mass.step as usize].re
}

/// Text with no more brackets than Python needs, how tightly it binds, and its value.
#[derive(Clone, Debug)]
struct Formula {
    text: String,
    binding: u8,
    value: f64,
}

impl Formula {
    fn at_least(&self, binding: u8) -> String {
        if self.binding < binding {
            format!("({})", self.text)
        } else {
            self.text.clone()
        }
    }
}

fn formulas() -> impl Strategy<Value = Formula> {
    let new = |text: String, binding, value| Formula {
        text,
        binding,
        value,
    };
    let leaves = [
        ("2", 2.0),
        ("3.", 3.0),
        (".5", 0.5),
        ("7e-1", 0.7),
        ("delta", 0.7),
        ("MB", 4.7),
        ("cmath.pi", std::f64::consts::PI),
    ];
    let leaf = prop::sample::select(leaves.to_vec())
        .prop_map(move |(text, value)| new(text.into(), 5, value));
    leaf.prop_recursive(5, 40, 3, move |inner| {
        (0..9, inner.clone(), inner.clone(), inner).prop_map(move |(kind, a, b, c)| match kind {
            0 => new(
                format!("{} + {}", a.at_least(1), b.at_least(2)),
                1,
                a.value + b.value,
            ),
            1 => new(
                format!("{}-{}", a.at_least(1), b.at_least(2)),
                1,
                a.value - b.value,
            ),
            2 => new(
                format!("{}*{}", a.at_least(2), b.at_least(3)),
                2,
                a.value * b.value,
            ),
            3 => new(
                format!("{}/(1 + abs({}))", a.at_least(2), b.text),
                2,
                a.value / (1.0 + b.value.abs()),
            ),
            4 => new(format!("-{}", a.at_least(3)), 3, -a.value),
            5 => new(format!("{}**2", a.at_least(5)), 4, a.value * a.value),
            6 => new(
                format!("2**-cmath.atan({})", a.text),
                4,
                (-a.value.atan()).exp2(),
            ),
            7 => new(
                format!("(complex({}, {})*1j).imag", a.text, b.text),
                5,
                a.value,
            ),
            _ => {
                let text = format!(
                    "{} if {} >= 1.234 else {}",
                    a.at_least(1),
                    b.at_least(1),
                    c.text
                );
                new(text, 0, if b.value >= 1.234 { a.value } else { c.value })
            }
        })
    })
}

proptest! {
    #![proptest_config(config(200))]

    #[test]
    fn formulas_follow_the_order_of_python(formula in formulas()) {
        let value = value_of(&formula.text);
        prop_assert!((value - formula.value).abs() <= 1e-12 * (1.0 + formula.value.abs()), "{value}");
    }

    #[test]
    fn damage_is_read_or_named(
        model in prop::sample::select(vec!["standard", "exotic"]),
        file in prop::sample::select(FILES.to_vec()),
        place in any::<prop::sample::Index>(),
        cut in 0..12_usize,
        inserted in r#"[-+*/(),.:='"\[\]{}\\#\n 0-9a-fPTj]{0,4}"#,
    ) {
        let copy = Copy::of(model);
        copy.edit(file, |mut text| {
            let start = place.index(text.len());
            text.replace_range(start..text.len().min(start + cut), &inserted);
            text
        });
        if let Err(message) = copy.read() {
            prop_assert!(message.contains(".py"), "{message}");
        }
    }
}

#[test]
fn a_broken_file_gets_its_name_and_line() {
    let deep = format!("'{}1{}'", "(".repeat(5000), ")".repeat(5000));
    let wide = format!("'{}'", ["(Metric(1,2) + P(1,1)*P(2,2))"; 14].join("*"));
    for (file, old, new, cause) in [
        ("parameters.py", "'ee/sw'", "'ee/sv'", "no parameter `sv`"),
        ("parameters.py", "'ee/sw'", "'ee/'", "expected a value"),
        (
            "parameters.py",
            "'ee/sw'",
            "'__import__(\"os\").system(\"ls\")'",
            "expected arithmetic",
        ),
        ("parameters.py", "'ee/sw'", "'erf(ee)'", "no function `erf`"),
        ("parameters.py", "'ee/sw'", &deep, "more than 100 deep"),
        ("parameters.py", "'ee/sw'", "'ee/sw", "not closed"),
        ("parameters.py", "91.1876", "1e999", "not a finite number"),
        (
            "parameters.py",
            "Parameter('MH'",
            "Parameter('MZ'",
            "already declared",
        ),
        (
            "particles.py",
            "Param.MT",
            "Param.Mt",
            "parameters.py has no `Mt`",
        ),
        (
            "particles.py",
            "Particle(14,",
            "Particle(12,",
            "another particle",
        ),
        (
            "particles.py",
            "VE = ve.anti()",
            "for x in all_particles: pass",
            "never run",
        ),
        (
            "particles.py",
            "VE = ve.anti()",
            "os.remove('x')",
            "never run",
        ),
        (
            "lorentz.py",
            "'Gamma(3,2,1)'",
            "'Gamma(3,2,-1)'",
            "left open",
        ),
        (
            "lorentz.py",
            "'Gamma(3,2,1)'",
            "'Gamma(1,2,3)'",
            "no particle of spin 1",
        ),
        ("lorentz.py", "'Metric(1,2)'", "'P(1,1)'", "index 2 once"),
        ("lorentz.py", "'Metric(1,2)'", &wide, "limit of 5000 terms"),
        (
            "vertices.py",
            "'T(3,2,1)'",
            "'T(3,1,2)'",
            "with the colour 3",
        ),
        ("vertices.py", "'f(1,2,3)'", "'1'", "must occur once"),
        ("vertices.py", "(0,0):C.hhh", "(0,1):C.hhh", "past the end"),
        ("vertices.py", "L.SSS", "L.VVS", "spins"),
        ("couplings.py", "{'QCD':2}", "{'QCD':2.5}", "whole number"),
    ] {
        let (copy, mut line) = (Copy::of("standard"), 0);
        copy.edit(file, |text| {
            line = 1 + text[..text.find(old).unwrap()].matches('\n').count();
            text.replacen(old, new, 1)
        });
        let message = copy.read().err().unwrap();
        assert!(
            message.contains(&format!("{file}, line {line}:")) && message.contains(cause),
            "{message}"
        );
    }
}

#[test]
fn functions_cannot_call_each_other_without_end() {
    let copy = Copy::of("standard");
    copy.edit("function_library.py", |text| {
        text.replace("1./cmath.cos(z.real)", "sec(z) + sec(z)")
    });
    assert!(copy.read().err().unwrap().contains("more than 400 deep"));
}

#[test]
fn line_ends_marks_and_stray_files_change_nothing() {
    let copy = Copy::of("standard");
    let vertices = copy.read().unwrap().vertices;
    for file in FILES {
        copy.edit(file, |text| {
            format!("\u{feff}{}", text.replace('\n', "\r\n"))
        });
    }
    let latin = [
        &b"# Universit\xe9\n"[..],
        &fs::read(copy.path("function_library.py")).unwrap(),
    ]
    .concat();
    fs::write(copy.path("function_library.py"), latin).unwrap();
    fs::write(copy.path("._particles.py"), [0, 5, 22, 7]).unwrap();
    fs::write(copy.path("CT_vertices.py"), "for x in loops: CTVertex(x)").unwrap();
    assert_eq!(copy.read().unwrap().vertices, vertices);
}

#[test]
fn a_switch_chooses_a_branch() {
    let copy = Copy::of("standard");
    let vertices = copy.read().unwrap().vertices;
    copy.edit("configuration.py", |text| text.replace("True", "False"));
    assert_eq!(copy.read().unwrap().vertices, vertices - 1);
    copy.edit("configuration.py", |_| {
        "higgsSelfCoupling = random() > 0.5".into()
    });
    assert!(
        copy.read()
            .err()
            .unwrap()
            .contains("this `if` needs Python")
    );
}
