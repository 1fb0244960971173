//! Many jobs in one folder.

use crate::Folder;
use amp_runtime::runs::storage::{PendingFile, check_free, write_whole};
use std::process::Stdio;

/// Threads stand in for jobs, since each opening of a file has a lock of its own.
fn at_once(job: impl Fn(u8) + Sync) {
    std::thread::scope(|scope| {
        for number in 0..8 {
            let job = &job;
            scope.spawn(move || (0..100).for_each(|_| job(number)));
        }
    });
}

const LENGTH: usize = 5000;

#[track_caller]
fn assert_whole(bytes: &[u8]) {
    assert!(bytes == [bytes[0]; LENGTH]);
}

#[test]
fn writers_of_one_file_all_succeed_and_it_is_always_whole() {
    let folder = Folder::new();
    at_once(|number| {
        check_free(&folder.path("grids.json"), true).unwrap();
        write_whole(&folder.path("grids.json"), &[number; LENGTH]).unwrap();
        assert_whole(&folder.read("grids.json"));
    });
    assert_eq!(folder.names(), ["grids.json"]);
}

#[test]
fn a_second_run_is_refused_or_has_a_part_of_its_own() {
    let folder = Folder::new();
    at_once(|number| match PendingFile::open(&folder.path("x.lhe"), 0) {
        Ok(mut file) => {
            file.write(&[number; LENGTH]).unwrap();
            file.commit().unwrap();
            assert_whole(&folder.read("x.lhe"));
        }
        Err(error) => assert!(error.to_string().contains("another run"), "{error}"),
    });
}

#[test]
fn only_the_parts_of_killed_writers_are_cleared_away() {
    let folder = Folder::new();
    let kept = ["g.00000000000000aa.part", "g.notes.part", "h.0.part"];
    for name in ["g.0.part", "g.00000000000000bb.part"].iter().chain(&kept) {
        folder.write(name, "");
    }
    let alive = std::fs::File::open(folder.path(kept[0])).unwrap();
    alive.lock().unwrap();
    check_free(&folder.path("g"), false).unwrap();
    assert_eq!(folder.names(), kept);
}

#[test]
fn jobs_that_start_together_get_the_grids_and_the_results_of_jobs_in_turn() {
    let (together, in_turn) = (Folder::new(), Folder::new());
    let lines = Vec::from_iter((1..=12).map(|job| {
        format!("xsec zh --sqrt-s 240 --isr --precision 0.02 --grids g.json --job {job}/12")
    }));
    let start = |line: &String| {
        let mut command = together.command(line);
        command.stdout(Stdio::piped()).stderr(Stdio::piped());
        command.spawn().unwrap()
    };
    for (job, line) in Vec::from_iter(lines.iter().map(start))
        .into_iter()
        .zip(&lines)
    {
        let output = job.wait_with_output().unwrap();
        assert!(output.stdout == in_turn.run(line).as_bytes(), "{output:?}");
    }
    assert_eq!(together.names(), ["g.json"]);
    assert!(together.read("g.json") == in_turn.read("g.json"));
}
