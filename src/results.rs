//! Cross sections beyond one run: scans, result files, merging and plots.
//!
//! ```
//! use weylamp::results::{self, Files, Plot};
//! use weylamp::{Run, Setup};
//!
//! weylamp::process! { pub Zh: "e+ e- > z h"; }
//!
//! # let folder = tempfile::tempdir().unwrap();
//! # let path = folder.path().join("scan.json");
//! let (setups, run) = ([230.0, 240.0].map(|sqrt_s| Setup::new(Zh, sqrt_s)), Run::default());
//! let scan = Files::new(&[&path], &run)?.scan(&setups, &run)?;
//! assert_eq!(results::read(&path)?[1].sigma_fb, scan[1].sigma_fb);
//!
//! let mut plot = Plot::default();
//! plot.add("Born", &scan);
//! assert!(plot.svg()?.contains("<svg"));
//! # Ok::<(), weylamp::Error>(())
//! ```

use amp_runtime::Result;
use amp_runtime::analysis::histogram::Distribution;
use amp_runtime::error::invalid;
use amp_runtime::files::merge::{self, is_saved_by_a_job, missing_jobs, missing_points};
use amp_runtime::files::output::{Figure, Kind, Row, Style, Sweep, draw, with_own_curves};
use amp_runtime::runs::integration::{self, CrossSection};
use amp_runtime::runs::run::{Report, Run};
use amp_runtime::runs::scan::text_of;
use amp_runtime::runs::setup::Setup;
use amp_runtime::runs::{parallel, storage};
use serde::Serialize;
use std::path::{Path, PathBuf};

pub use amp_runtime::files::output::Limit;

/// Integrates several set-ups under one checkpoint, and says each note once. A mistake in any is found before the first runs.
///
/// Set-ups that are [at the points](Setup::at) of a [`Scan`](crate::Scan) carry their grids from one to the next, and share
/// their phase-space points where they can. A job then does only its share of them.
pub fn scan(setups: &[Setup], run: &Run) -> Result<Vec<CrossSection>> {
    Files::new(&[] as &[&Path], run)?.scan(setups, run)
}

/// A value with two digits of its error in brackets, as in `572.97(14)`.
pub fn measured(value: f64, error: f64) -> String {
    integration::Measured(value, error).to_string()
}

/// The text of a `.csv` file.
pub fn csv(results: &[CrossSection]) -> Result<String> {
    Kind::Csv.render(results, &Style::default())
}

fn owned(paths: &[impl AsRef<Path>]) -> Vec<PathBuf> {
    paths.iter().map(|path| path.as_ref().to_owned()).collect()
}

/// Files for results, which are checked before the work begins. Each ends in `.json`, `.csv`, `.yoda` or `.svg`,
/// or in `.plot` for Rivet's axis labels.
pub struct Files {
    /// Draws with a logarithmic vertical axis.
    pub log_y: bool,
    /// Drawn on each picture of a scan.
    pub limits: Vec<Limit>,
    files: Vec<(PathBuf, Kind)>,
    run: Run,
}

impl Files {
    /// Files that exist are refused, unless the run may replace them.
    ///
    /// Only JSON holds all that [`merge()`] needs, so for a job each table gets it as `NAME.json`.
    /// That belongs to its table, and is replaced with it.
    pub fn new(paths: &[impl AsRef<Path>], run: &Run) -> Result<Self> {
        let paths = owned(paths);
        let mut files = paths
            .iter()
            .map(|path| Ok((path.clone(), Kind::by_ending(path)?)))
            .collect::<Result<Vec<_>>>()?;
        files.retain(|_| parallel::is_root());
        files
            .iter()
            .try_for_each(|(path, _)| storage::check_free(path, run.replace))?;
        let tables = files
            .iter()
            .filter(|(_, kind)| matches!(kind, Kind::Csv | Kind::Yoda));
        let records = Vec::from_iter(tables.map(|(path, _)| storage::sibling(path, "json")));
        for record in records.into_iter().filter(|record| !paths.contains(record)) {
            if run.job.is_some() {
                storage::check_free(&record, run.replace || is_saved_by_a_job(&record))?;
                files.push((record, Kind::Json));
            } else if is_saved_by_a_job(&record) {
                let text = "is an earlier job's, and `merge` and `plot` would take it for the new file; delete it";
                run.report(Report::Warning(&format!("{} {text}", record.display())));
            }
        }
        if let Some(twice) = (0..paths.len()).find(|k| paths[..*k].contains(&paths[*k])) {
            return Err(invalid(
                paths[twice].display(),
                "this output is given twice",
            ));
        }
        Ok(Self {
            log_y: false,
            limits: Vec::new(),
            files,
            run: run.clone(),
        })
    }

    /// Saves one result, or a scan. If a file cannot be written, the observer is at least told the numbers.
    pub fn save(&self, results: &[CrossSection]) -> Result<()> {
        if results.is_empty() {
            return Err(invalid("results", "there are none to save"));
        }
        let style = Style {
            log_y: self.log_y,
            limits: self.limits.clone(),
        };
        let saved = self.files.iter().try_for_each(|(path, kind)| {
            storage::write_whole(path, kind.render(results, &style)?.as_bytes())
        });
        saved.inspect_err(|_| {
            for result in results {
                let mut place = format!("{} GeV", result.sqrt_s);
                if !result.point.is_empty() {
                    place += &format!(" and {}", text_of(&result.point));
                }
                let text = format!("the result at {place} was {result}");
                self.run.report(Report::Note(&text));
            }
        })
    }

    /// A [`scan`] whose checkpoint stays until its results are saved here.
    pub fn scan(&self, setups: &[Setup], run: &Run) -> Result<Vec<CrossSection>> {
        if setups.is_empty() {
            return Err(invalid("scan", "it needs at least one set-up"));
        }
        if self.files.iter().any(|(_, kind)| *kind == Kind::Svg) {
            check_picture(setups, &self.limits)?;
        }
        integration::scan(setups, run, |results| self.save(results))
    }
}

/// Refuses a scan that could not be drawn, before it runs.
fn check_picture(setups: &[Setup], limits: &[Limit]) -> Result<()> {
    let sweep = Sweep {
        label: String::new(),
        rows: setups.iter().map(Row::of_setup).collect(),
    };
    Figure::of_sweeps("", "", &[sweep], limits).map(drop)
}

/// The JSON that holds a result: the file itself, or the one that a job saved beside its table.
fn record(path: &Path) -> Result<PathBuf> {
    let beside = storage::sibling(path, "json");
    match Kind::by_ending(path)? {
        Kind::Json => Ok(path.to_owned()),
        _ if beside.exists() => Ok(beside),
        _ => Err(invalid(
            path.display(),
            format!(
                "this does not say how it was made, and {} is not there; save results as .json too",
                beside.display()
            ),
        )),
    }
}

/// The result in a `.json` file or in the table of a job, or those of a scan.
pub fn read(path: impl AsRef<Path>) -> Result<Vec<CrossSection>> {
    merge::read_results(&record(path.as_ref())?)
}

fn some(paths: &[impl AsRef<Path>]) -> Result<Vec<PathBuf>> {
    match paths {
        [] => Err(invalid("merge", "it needs at least one file")),
        _ => Ok(owned(paths)),
    }
}

fn warn_of_missing(result: &CrossSection, run: &Run) {
    if let missing @ 1.. = missing_jobs(result) {
        let text = format!("{missing} of the jobs are missing; the result is right for the others");
        run.report(Report::Warning(&text));
    }
}

/// Joins the result files of jobs, energy by energy or point by point. The run's observer is warned of jobs that are missing.
pub fn merge(paths: &[impl AsRef<Path>], run: &Run) -> Result<Vec<CrossSection>> {
    let records: Result<Vec<_>> = some(paths)?.iter().map(|path| record(path)).collect();
    let results = merge::merge_results(&records?)?;
    match missing_points(&results) {
        None => warn_of_missing(&results[0], run),
        Some(0) => {}
        Some(missing) => {
            let text = format!("{missing} of the points of the scan are in none of these files");
            run.report(Report::Warning(&text));
        }
    }
    Ok(results)
}

/// An event file that was joined from those of jobs.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Merged {
    /// What the events are normalised to.
    #[serde(flatten)]
    pub cross_section: CrossSection,
    /// The number in the file.
    pub events: u64,
}

/// Joins the event files of jobs into one of their format. The run gives the threads, the observer, and whether the
/// output may be replaced.
pub fn merge_events(
    paths: &[impl AsRef<Path>],
    output: impl AsRef<Path>,
    run: &Run,
) -> Result<Merged> {
    run.check()?;
    let merged = merge::merge_events(
        &some(paths)?,
        output.as_ref(),
        run.replace,
        run.thread_count(),
    )?;
    warn_of_missing(&merged.result, run);
    for warning in &merged.warnings {
        run.report(Report::Warning(warning));
    }
    Ok(Merged {
        cross_section: merged.result,
        events: merged.events,
    })
}

/// Overlays results: the scans over the same parameter in one figure, and the histograms with the same bins in one each.
/// A scan over two is a map.
#[derive(Clone, Debug, Default)]
pub struct Plot {
    /// Draws with a logarithmic vertical axis.
    pub log_y: bool,
    /// Each is a line beside the curves of scans, and a contour on their maps.
    pub limits: Vec<Limit>,
    runs: Vec<(String, Vec<CrossSection>)>,
}

impl Plot {
    /// Adds one result, or a scan, with its label in the legend. Variations are bands, and each other
    /// further weight has its own curves.
    pub fn add(&mut self, label: &str, results: &[CrossSection]) {
        self.runs.push((label.into(), results.to_vec()));
        let labelled = |(name, results)| (format!("{label} [{name}]"), results);
        self.runs
            .extend(with_own_curves(results).into_iter().map(labelled));
    }

    /// The picture.
    pub fn svg(&self) -> Result<String> {
        let runs = self.runs.iter();
        let runs = Vec::from_iter(runs.map(|(label, results)| (label.clone(), &results[..])));
        if runs.is_empty() || runs.iter().any(|(_, results)| results.is_empty()) {
            return Err(invalid("plot", "it needs results to draw"));
        }
        let style = Style {
            log_y: self.log_y,
            limits: self.limits.clone(),
        };
        draw(&Figure::of_results(&runs, &style)?)
    }
}

/// The SVG of one histogram.
pub fn draw_histogram(histogram: &Distribution) -> Result<String> {
    let curves = [(histogram.observable.clone(), histogram)];
    draw(&[Figure::of_histograms("", &curves)])
}
