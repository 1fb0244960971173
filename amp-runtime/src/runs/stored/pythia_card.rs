//! The Pythia cards of the second release. They have no checksum, so only their text shows an edit.
//!
//! These paragraphs are that release's, and stay as they are when today's cards change.

use crate::runs::events::lifetime::decay_length;

const TITLE: &str = "! Showers and hadronises Weylamp's events with Pythia 8.\n";

const ALWAYS: &str = "
! The incoming leptons of each event are the beams themselves, and what they radiated is already in the event.
PDF:lepton = off
PartonLevel:ISR = off

! Such a beam can take no recoil. An outgoing electron that chose it for its partner would never radiate.
TimeShower:allowBeamRecoil = off
";

const IF_NEEDED: [&str; 4] = [
    "
! The photons of the beams are real, and must not split into pairs.
TimeShower:QEDshowerByGamma = off
",
    "
! Each tau decays by its own helicity in the file. Pythia would otherwise guess how a pair of them was made.
TauDecays:externalMode = 0
",
    "
! Showers start below the gluons and photons of the matrix element, as the <scales> of each event say.
Beams:setProductionScalesFromLHEF = on
! Pythia then ignores SCALUP, and these make it start from the full energy in an event without <scales>.
SigmaProcess:factorScale2 = 4
SigmaProcess:factorScale3 = 5
",
    "
! A photon enters the process as it is, and has no partons.
Photon:ProcessType = 4
PartonLevel:MPI = off
",
];

const OWN_PARTICLES: &str = "
! The model's own particles. They decay only where the events have them decay, after a flight by their lifetime.
SLHA:readFrom = 0
LesHouches:setLifetime = 2
";

const NO_HADRONS: &str = "
! Pythia never ends an event in which it must make a hadron of one of them.
HadronLevel:all = off
";

fn loose_check(tolerance: f64) -> String {
    format!(
        "
! Pythia checks each event against the beam energies at the head of the file.
! It must keep the event's own incoming momenta, and tolerate their spread in that check.
LesHouches:matchInOut = off
Check:epTolErr = {tolerance:.1e}
Check:epTolWarn = {tolerance:.1e}
"
    )
}

/// What follows the lines of one of the model's own particles, if its mean lifetime fits its width.
fn after_particle(text: &str) -> Option<&str> {
    let (line, rest) = text.split_once('\n')?;
    let (code, values) = line.split_once(":all = ")?;
    let [.., width, "0", "0", length] = values.split(' ').collect::<Vec<_>>()[..] else {
        return None;
    };
    (length.parse() == Ok(decay_length(width.parse().ok()?))).then_some(())?;
    rest.strip_prefix(&format!("{code}:mayDecay = off\n"))
}

/// What is left of a text after all that such a card can have.
fn after_card<'a>(text: &'a str, events: &str) -> Option<&'a str> {
    let mut rest = text.strip_prefix(TITLE)?;
    while rest.starts_with("! Warning: ") {
        rest = rest.split_once('\n')?.1;
    }
    rest = rest.strip_prefix("Beams:frameType = 4\n")?;
    let naming = format!("{events}\nMain:numberOfEvents = ");
    let (folder, rest) = rest.strip_prefix("Beams:LHEF = ")?.split_once(&naming)?;
    let (count, rest) = rest.split_once('\n')?;
    (!folder.contains('\n') && count.parse::<u64>().is_ok()).then_some(())?;
    let mut rest = rest.strip_prefix(ALWAYS)?;
    let tolerance = |line: &str| line.strip_prefix("Check:epTolErr = ")?.parse().ok();
    let check = rest
        .lines()
        .find_map(tolerance)
        .map(loose_check)
        .unwrap_or_default();
    for paragraph in IF_NEEDED.into_iter().chain([check.as_str(), OWN_PARTICLES]) {
        rest = rest.strip_prefix(paragraph).unwrap_or(rest);
    }
    while let Some(after) = after_particle(rest) {
        rest = after;
    }
    Some(rest.strip_prefix(NO_HADRONS).unwrap_or(rest))
}

/// Whether the text is such a card, for the event file of this name, and shows no edit.
pub fn is_unedited(text: &str, events: &str) -> bool {
    after_card(text, events) == Some("")
}

/// Those that all releases write alike.
fn settings(text: &str) -> Vec<&str> {
    let is_of_lifetimes = |line: &str| line.contains(":setLifetime") || line.contains(":tauCalc");
    let lines = text
        .lines()
        .filter(|line| !line.is_empty() && !line.starts_with('!'));
    lines.filter(|line| !is_of_lifetimes(line)).collect()
}

/// Whether such a card has the settings of one of today.
pub fn says_the_same(card: &str, today: &str) -> bool {
    settings(card) == settings(today)
}
