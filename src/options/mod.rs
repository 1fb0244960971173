//! Options as the command line, cards and Python's keywords give them, and the calls of the library that they stand for.
//!
//! `table` is the mechanism. `values`, `beams` and `groups` turn text into the library's types, and each of the other
//! files has the options of one task, which it carries out through the public API.

mod beams;
mod caller;
mod card;
mod diagrams;
mod element;
mod event_stream;
mod flags;
mod generate;
mod groups;
mod model;
mod scan;
mod shower;
pub(crate) mod table;
mod values;
mod width;
mod width_scan;
mod xsec;

pub use caller::{Caller, INTERPRETER};
pub(crate) use card::{Card, one_line};
pub use card::{Keywords, from_keywords, plain_keywords};
pub use diagrams::{Diagrams, Drawing};
pub use element::{Element, ElementOptions};
pub use event_stream::EventStream;
pub use flags::{FLAGS, error_text};
pub use generate::{Destination, Generate, SampleOptions, Series};
pub(crate) use groups::{ParameterOptions, ProcessOptions, SetupOptions, WorkerOptions};
pub use model::ModelOptions;
pub(crate) use scan::{LimitOptions, ScanOptions};
pub use shower::{ShowerFile, shower_command};
pub use table::Table;
pub use width::{ComputedTable, ComputedWidth, WidthOptions};
pub(crate) use width_scan::{figures_of_widths, saved_widths};
pub use xsec::Xsec;
