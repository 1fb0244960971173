//! A program gets from the library what the command prints.

use crate::common::compiler;
use crate::{Folder, number};
use serde_json::json;
use std::sync::{Arc, Mutex};
use weylamp::results::{self, Files, Plot};
use weylamp::{Finder, Job, Parameters, Report, Run, Sample, Setup, Simd, Term};

const LINE: &str = "e- e+ > ta- ta+";

fn rough() -> Run {
    let mut run = Run::default();
    run.precision = 0.01;
    run
}

#[test]
fn listings_drawings_code_and_widths() -> weylamp::Result<()> {
    let (folder, parameters) = (Folder::new(), Parameters::default());
    assert_eq!(json!(compiler().model(&parameters)?), folder.json("model"));

    let process = Finder::new(compiler(), &[])?.find(LINE)?;
    let drawing = folder.run(&format!("diagrams '{LINE}' --first 2"));
    assert_eq!(process.draw(1..usize::MAX).trim_end(), drawing.trim_end());
    let code = folder.json(&format!("code '{LINE}' --simd neon"));
    assert_eq!(compiler().code(&process, Simd::Neon)?, code["code"]);

    let cuts = ["E(mu+) > 20".parse()?];
    let width = compiler().width_with_cuts("t > b mu+ vm", &parameters, &cuts, &rough())?;
    let expected = folder.json("width 't > b mu+ vm' --cut 'E(mu+) > 20' --precision 0.01");
    assert_eq!(width.width_gev, number(&expected["width_gev"]));
    Ok(())
}

#[test]
fn a_radiative_scan_in_jobs() -> weylamp::Result<()> {
    let folder = Folder::new();
    let mut finder = Finder::new(compiler(), &[])?;
    let born = finder.find(LINE)?;
    let radiative = finder.radiative(*born)?;
    let terms = [Term::Hard {
        process: *radiative,
        cutoff: 5.0,
    }];
    let setups = [Setup::sum(terms, 90.0)?, Setup::sum(terms, 92.0)?];
    let mut run = rough();
    run.job = Some(Job::new(1, 3)?);
    let paths = [folder.path("1.csv"), folder.path("2.csv")];
    Files::new(&paths[..1], &run)?.scan(&setups, &run)?;
    let options = "--part hard --cutoff 5 --sqrt-s 90,92 --precision 0.01";
    folder.run(&format!("xsec '{LINE}' {options} --job 2/3 -o 2.csv"));

    let warnings = Arc::new(Mutex::new(Vec::new()));
    let heard = warnings.clone();
    run.observer = Some(Arc::new(move |report| {
        if let Report::Warning(text) = report {
            heard.lock().unwrap().push(text.to_owned());
        }
    }));
    let merged = results::merge(&paths, &run)?;
    assert!(warnings.lock().unwrap()[0].starts_with("1 of the jobs"));
    folder.run("merge 1.csv 2.csv -o all.json -o all.csv");
    assert_eq!(results::csv(&merged)?, folder.text("all.csv"));

    let mut plot = Plot::default();
    plot.add("all", &results::read(folder.path("all.json"))?);
    folder.run("plot all.json -o all.svg");
    assert_eq!(plot.svg()?, folder.text("all.svg"));
    Ok(())
}

#[test]
fn events_in_jobs() -> weylamp::Result<()> {
    let (folder, mut run) = (Folder::new(), rough());
    let setup = Setup::new(*compiler().compile(LINE)?, 91.0);
    let paths = [folder.path("1.lhe"), folder.path("2.lhe")];
    for (index, path) in (1..).zip(&paths) {
        run.job = Some(Job::new(index, 2)?);
        setup.write_events(path, &Sample::new(10), &run)?;
    }
    let merged = results::merge_events(&paths, folder.path("ours.lhe"), &run)?;
    folder.run("merge 1.lhe 2.lhe -o theirs.lhe");
    assert_eq!(merged.events, 20);
    assert_eq!(folder.text("ours.lhe"), folder.text("theirs.lhe"));
    Ok(())
}

#[test]
fn an_empty_list_is_refused() {
    let (folder, run, none) = (Folder::new(), Run::default(), [""; 0]);
    let files = Files::new(&[folder.path("a.svg")], &run).unwrap();
    let refusals = [
        results::scan(&[], &run).err(),
        results::merge(&none, &run).err(),
        results::merge_events(&none, folder.path("a.lhe"), &run).err(),
        files.save(&[]).err(),
        Plot::default().svg().err(),
    ];
    assert!(
        refusals
            .iter()
            .all(|error| error.as_ref().is_some_and(weylamp::Error::is_bad_input))
    );
}
