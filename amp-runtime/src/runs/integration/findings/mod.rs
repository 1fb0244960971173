//! What the user should know of a result, as a few more points of its run show it.

mod branching;
mod collisions;
mod extrapolation;
mod hadrons;
mod improved;
mod inclusive;
mod parameters;
mod sharp;
mod survey;
mod virtuality;
mod weights;
mod windows;
mod zero;

pub use survey::Survey;

use crate::error::Result;
use crate::note::Note;
use crate::physics::parameters::Parameters;

/// The run goes on to make so many events, with these further weights.
pub fn findings(
    survey: &mut Survey,
    other_weights: &[(String, Parameters)],
    events: u64,
) -> Result<Vec<Note>> {
    let mut found = parameters::findings(survey)?;
    found.extend(improved::finding(survey));
    found.extend(zero::findings(survey));
    found.extend(windows::opened(survey));
    found.extend(windows::tails(survey));
    found.extend(collisions::finding(survey));
    found.extend(sharp::finding(survey));
    found.extend(branching::findings(survey));
    found.extend(inclusive::findings(survey));
    found.extend(hadrons::finding(survey));
    found.extend(extrapolation::finding(survey));
    found.extend(virtuality::finding(survey));
    found.extend(weights::findings(survey, other_weights, events)?);
    // A finding takes a width that failed for none, and so does not pass on a stop.
    survey.run.stop.check()?;
    Ok(found)
}
