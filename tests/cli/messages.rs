//! The command names a setting by its flag, and the library by its field.

use crate::common::compiler;
use crate::{Folder, has_note};
use std::sync::{Arc, Mutex};
use weylamp::{Error, Report, Run, Setup};

#[test]
fn the_command_names_its_flags() {
    let folder = Folder::new();
    let refused = |line: &str, text: &str| folder.fails(line, 2, &[text]);
    refused(
        "xsec 'e+ e-{L} > mu+ mu-' --sqrt-s 91",
        "; beams have --polarisation\n",
    );
    refused(
        "xsec 'z > e+ e-' --sqrt-s 91",
        "; `weylamp width` gives its width\n",
    );
    refused("width z --cut 'E(e-) > 1'", "error: --cut: a total width");
    folder.write("taken.json", "");
    refused(
        "xsec zh --sqrt-s 240 -o taken.json",
        "taken.json exists; add --force to replace it\n",
    );
    let limited = "xsec zh --sqrt-s 240 --isr --precision 1e-9 --max-points 1e5";
    folder.fails(limited, 1, &[", and --max-points is 1e5\n"]);

    // A card quotes the error, and finds the line by its subject.
    let keys = "process = 'a a > mu+ mu-'\nsqrt_s = 240\nbeams = 'e+,e-'\nq2_max = 1e9\n";
    folder.write("card.toml", keys);
    refused(
        "run card.toml",
        "card.toml, line 4: --q2-max: it lies above 0",
    );

    let result = folder.json(
        "xsec 'e+ e- > z h, h > b b~' --sqrt-s 240 --narrow --set width.h=0.001 --precision 0.05",
    );
    assert!(has_note(&result, "; --set width.h=auto takes the width"));
}

#[test]
fn the_library_names_its_fields() {
    let refusal = compiler().compile("e+ e-{L} > mu+ mu-").err().unwrap();
    let Error::Invalid { message, .. } = refusal else {
        panic!("{refusal}")
    };
    assert!(
        message.ends_with("; beams have `Beams::polarisation`"),
        "{message}"
    );

    let process = compiler().compile("e+ e- > z h, h > b b~").unwrap();
    let (mut setup, mut run) = (Setup::new(*process, 240.0), Run::default());
    setup.parameters.set("width.h", 0.001).unwrap();
    (setup.narrow, run.precision) = (true, 0.05);
    let notes = setup.cross_section(&run).unwrap().notes.concat();
    assert!(
        notes.contains("; `Parameters::assign(\"width.h=auto\")` takes the width"),
        "{notes}"
    );

    (setup.beams.isr, run.precision, run.max_points) = (true, 1e-9, 100_000);
    let failure = setup.cross_section(&run).unwrap_err();
    assert!(
        matches!(&failure, Error::Numerical(text) if text.ends_with("`Run::max_points` is 1e5")),
        "{failure}"
    );
}

#[test]
fn a_stop_reaches_the_run_of_an_auto_width() {
    let process = compiler().compile("e+ e- > z h, h > b b~").unwrap();
    let mut setup = Setup::new(*process, 240.0);
    setup.parameters.assign("width.h=auto").unwrap();
    let heard = Arc::new(Mutex::new(Vec::new()));
    let (mut run, notes) = (Run::default(), heard.clone());
    run.observer = Some(Arc::new(move |report| {
        if let Report::Note(text) = report {
            notes.lock().unwrap().push(text.to_owned());
        }
    }));
    run.stop.request();
    assert!(matches!(setup.cross_section(&run), Err(Error::Stopped)));
    // A width that was finished would be noted before the first batch of the run itself.
    assert_eq!(*heard.lock().unwrap(), [""; 0]);
}
