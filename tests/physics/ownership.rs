//! Who keeps a process alive, and programs as each release let them be written.

use crate::common::{compiler, data};
use crate::run;
use amp_runtime::physics::process::{Loaded, load};
use std::sync::{Arc, Weak};
use weylamp::{MatrixElement, OwnedProcess, Parameters, Process, Sample, Setup, Term, process};

process! {
    Pair: "mu- mu+ > ta- ta+";
    Radiative: "mu- mu+ > ta- ta+ a";
}

/// It sees the kernel go, and does not own it. So no two tests may compile the same line.
fn watch(process: Process) -> Weak<Loaded> {
    Arc::downgrade(&load(process).unwrap())
}

fn sigma(setup: &Setup) -> f64 {
    setup.cross_section(&run(0.01, 1)).unwrap().sigma_fb
}

#[test]
fn a_process_is_freed_with_its_last_owner() {
    let owned = compiler().compile("mu- mu+ > c~ c").unwrap();
    let (handle, watcher) = (*owned, watch(*owned));
    let setup = Setup::new(handle, 100.0);
    drop(owned);
    assert!(sigma(&setup) > 0.0);
    drop(setup);
    assert_eq!(watcher.strong_count(), 0);
    assert_eq!(handle.notation(), "mu- mu+ > c~ c");
}

#[test]
fn a_sum_owns_all_its_terms() {
    let family = compiler().subprocesses("ta- ta+ > vl~ vl").unwrap();
    let watchers = Vec::from_iter(family.iter().map(|own| watch(**own)));
    let setup = Setup::sum(family.iter().map(|own| Term::Tree(**own)), 100.0).unwrap();
    let expected = sigma(&setup);
    drop(family);
    assert_eq!(watchers.len(), 3);
    assert!(watchers.iter().all(|own| own.strong_count() > 0));
    assert_eq!(sigma(&setup), expected);
    drop(setup);
    assert!(watchers.iter().all(|own| own.strong_count() == 0));
    assert!(Setup::sum([], 100.0).is_err());
}

#[test]
fn a_handle_never_gets_the_kernel_of_a_changed_model() {
    let folder = tempfile::tempdir().unwrap();
    for file in data("field/vector").read_dir().unwrap() {
        let file = file.unwrap();
        std::fs::copy(file.path(), folder.path().join(file.file_name())).unwrap();
    }
    let mut compiler = compiler();
    compiler.models = vec![folder.path().to_str().unwrap().into()];
    let handle = *compiler.compile("e+ e- > mu+ mu-").unwrap();
    let refusal = || {
        let element = MatrixElement::new(handle, &Parameters::default());
        element.err().unwrap().to_string()
    };

    let couplings = folder.path().join("couplings.py");
    let text = std::fs::read_to_string(&couplings).unwrap();
    std::fs::write(&couplings, text.replace("complex(0,1)", "complex(0,2)")).unwrap();
    assert!(refusal().contains("its model has changed"), "{}", refusal());
    std::fs::remove_file(&couplings).unwrap();
    assert!(refusal().contains("no longer compiles"), "{}", refusal());
}

/// Processes are statics, and are copied freely.
#[test]
fn a_program_for_the_first_release() -> weylamp::Result<()> {
    static ALL: [&Process; 2] = [&Pair, &Radiative];
    let (born, radiative) = (*ALL[0], *ALL[1]);
    let notation: &'static str = radiative.notation();

    let mut setup = Setup::new(born, 100.0);
    setup.terms = vec![
        Term::Tree(born),
        Term::Hard {
            process: radiative,
            cutoff: 5.0,
        },
    ];
    let result = std::thread::spawn(move || setup.cross_section(&run(0.05, 1)));
    let terms = result.join().unwrap()?.terms;
    assert_eq!(terms[1].process, notation);
    assert!(terms.iter().all(|term| term.sigma_fb > 0.0));
    Ok(())
}

/// A function gives a set-up, and drops the owners of the terms that it has assigned.
#[test]
fn a_program_for_the_second_release() -> weylamp::Result<()> {
    fn quarks() -> weylamp::Result<(Setup, f64, Weak<Loaded>)> {
        let up: OwnedProcess = compiler().compile("ta- ta+ > u~ u")?;
        let down: OwnedProcess = compiler().compile("ta- ta+ > d~ d")?;
        let mut setup = Setup::new(*up, 100.0);
        setup.terms = vec![Term::Tree(*up), Term::Tree(*down)];
        let with_owners = sigma(&setup);
        Ok((setup, with_owners, watch(*down)))
    }

    let (setup, with_owners, down) = quarks()?;
    assert_eq!(down.strong_count(), 0);
    assert_eq!(sigma(&setup), with_owners);
    let events = setup.events(&Sample::new(100), &run(0.01, 1))?;
    drop(setup);
    let events = events.collect::<weylamp::Result<Vec<_>>>()?;
    assert!(events.iter().any(|event| event.term == 1));
    Ok(())
}
