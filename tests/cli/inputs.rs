use crate::Folder;

const CARD: &str = "process = \"e+ e- → μ+ μ- γ\"\nsqrt_s = 189\nparams = \"fixed.toml\"\ncut = [\"E(γ) > 1.d-1\"]\npolarization = [0.3, -0.8]\n\
    precision = 0.02\n\n[set]\nmass.z = 91\n";

fn encodings(text: &str) -> Vec<Vec<u8>> {
    let windows = format!("\u{feff}{}", text.replace('\n', "\r\n"));
    let utf16 = |bytes: fn(u16) -> [u8; 2]| windows.encode_utf16().flat_map(bytes).collect();
    vec![
        text.into(),
        windows.clone().into(),
        utf16(u16::to_le_bytes),
        utf16(u16::to_be_bytes),
    ]
}

#[test]
fn a_card_equals_its_flags_in_any_encoding() {
    let folder = Folder::new();
    folder.fetch("parameters/fixed.toml");
    let flags = "xsec muon_pair_gamma --sqrt-s 1.89d2 --params fixed.toml --cut 'E(a)>100 MeV' --polarisation 0.3,-0.8 --precision 2e-2 --set MASS.Z=91.0";
    let (expected, parameters) = (
        folder.json(flags)["sigma_fb"].clone(),
        folder.text("fixed.toml"),
    );
    for (card, parameters) in encodings(CARD)
        .into_iter()
        .zip(encodings(&parameters.replace("128.07", "\"1.2807D2\"")))
    {
        folder.write("card.toml", card);
        folder.write("fixed.toml", parameters);
        assert_eq!(folder.json("run card.toml")["sigma_fb"], expected);
    }
    assert_eq!(folder.json("run card.toml --sqrt-s 200")["sqrt_s"], 200.0);
}

#[test]
fn points_read_the_same_in_any_encoding() {
    let folder = Folder::new();
    let points = "{\"points\": [\n{\"momenta\": [[5, 0, 0, 5], [5.0, 0, 0, -5], [\"5.d0\", 3, 0, 4], [5, -3, 0, -4]]}\n]}";
    let line = "eval muon_pair --points points.json --set mass.e=0 --set mass.mu=0";
    let evaluate = |bytes: Vec<u8>| {
        folder.write("points.json", bytes);
        folder.run(line)
    };
    let results: Vec<String> = encodings(points).into_iter().map(evaluate).collect();
    assert!(
        results
            .iter()
            .all(|result| *result == results[0] && result.trim().parse::<f64>().unwrap() > 0.0)
    );
    folder.write("points.json", points.replace("5.d0", "five"));
    folder.fails(line, 2, &["points.json, line 2", "`five` is not a number"]);
}

#[test]
fn mistakes_in_a_card_name_their_line() {
    let folder = Folder::new();
    folder.fetch("parameters/fixed.toml");
    let cases = [
        ("sqrt_s", "sqrts", "line 2", "did you mean `sqrt_s`"),
        ("189", "\"high\"", "line 2", "not a number"),
        ("189", "189,5", "line 2", "189,5"),
        ("E(γ)", "F(γ)", "line 4", "unknown observable"),
        ("-0.8", "-8", "line 5", "between -1 and 1"),
        (
            "precision = 0.02",
            "polarisation = [0, 0]",
            "line 6",
            "already given in line 5",
        ),
        (
            "mass.z = 91",
            "mass.zz = 91",
            "line 9",
            "did you mean `mass.z`",
        ),
        ("mass.z = 91", "width.z = -1", "line 9", "not be negative"),
        (
            "mass.z = 91",
            "mass.z = nan",
            "line 9",
            "not a finite number",
        ),
        ("[set]\n", "", "line 8", "[set]"),
        ("[set]", "version = 2\n[set]", "line 8", "format version 1"),
    ];
    for (right, wrong, line, cause) in cases {
        folder.write("card.toml", CARD.replace(right, wrong));
        folder.fails("run card.toml", 2, &[&format!("card.toml, {line}"), cause]);
    }
    folder.write("card.toml", CARD);
    folder.write(
        "fixed.toml",
        folder.text("fixed.toml").replace("alpha_s", "alphas"),
    );
    folder.fails(
        "run card.toml",
        2,
        &["fixed.toml, line 5", "did you mean `alpha_s`"],
    );
    folder.write("card.toml", "#".repeat(2 << 20));
    folder.fails("run card.toml", 2, &["limited to 1 MiB"]);
}

#[test]
fn bad_options_are_refused_with_their_cause() {
    let folder = Folder::new();
    let cases = [
        ("xsec udmu_gama --sqrt-s 91", "did you mean `ud_mu_gamma`"),
        ("xsec zh", "--sqrt-s"),
        ("xsec zh --sqrt-s 200", "below the threshold"),
        ("xsec zh --sqrt-s -250", "beam energy"),
        ("xsec zh --sqrt-s nan", "not a finite number"),
        ("xsec zh --sqrt-s 250:1e9:1", "at most"),
        (
            "xsec zh --sqrt-s 250 --polarisation 1.2,0",
            "between -1 and 1",
        ),
        ("xsec zh --sqrt-s 250 --spread 30%", "energy spread"),
        ("xsec zh --sqrt-s 250 --precision 0", "precision"),
        ("xsec zh --sqrt-s 250 --params jk98", "no preset"),
        (
            "xsec zh --sqrt-s 250 --params missing.toml",
            "cannot read missing.toml",
        ),
        ("xsec zh --sqrt-s 250 --set mass.w=95", "below mass.z"),
        ("xsec zh --sqrt-s 250 --job 5/4", "I/N"),
        ("xsec zh --sqrt-s 250 --channels paper", "W pairs"),
        ("xsec zh --sqrt-s 250 --histogram 'E(z): 1e9 0 1'", "bins"),
        (
            "xsec zh --sqrt-s 250 -o nowhere/result.json",
            "folder does not exist",
        ),
        ("xsec zh zh --sqrt-s 250", "twice"),
        ("xsec ud_mu_gamma --sqrt-s 189", "E(a) > 0.1"),
        (
            "xsec ud_mu --sqrt-s 189 --part soft --cutoff 0.1 --set mass.u=0",
            "massless",
        ),
        (
            "xsec muon_pair --sqrt-s 91 --isr --set mass.e=1e-12",
            "with a mass",
        ),
        ("generate zh --sqrt-s 250 --events 0 -o x.lhe", "positive"),
        ("generate zh --sqrt-s 250 --events 10 -o x.root", ".hepmc"),
        (
            "generate zh --sqrt-s 250 --events 10 -o x.lhe --reweight mass.q=1",
            "unknown parameter",
        ),
    ];
    for (line, cause) in cases {
        folder.fails(line, 2, &[cause]);
    }
    assert!(folder.names().is_empty());
}
