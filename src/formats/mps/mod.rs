//! MPS and its quadratic extension QPS, in the fixed and the free layout.

pub mod basis;
mod cones;
mod fields;
mod reader;
mod sets;
mod writer;

pub use cones::over_columns;
pub use reader::read;
pub use writer::{check_writable, write};

/// Begins the comment that gives a row's name and the exact far end of its range.
const EXACT_END: &str = "* cerne: exact end of range: ";

/// HiGHS takes a line that begins with one of these for a heading, even if it is indented.
const HEADINGS_WITH_A_VALUE: [&str; 5] = ["NAME", "OBJSENSE", "QSECTION", "QCMATRIX", "CSECTION"];

/// Whether some reader of free MPS would stumble at this letter of a name.
fn is_awkward(name: &str, place: usize, letter: char) -> bool {
    let begins_comment = place == 0 && matches!(letter, '$' | '*');
    let is_heading = place == 0 && HEADINGS_WITH_A_VALUE.iter().any(|heading| heading.eq_ignore_ascii_case(name));
    is_heading || letter.is_whitespace() || letter.is_control() || matches!(letter, '\'' | '\u{feff}') || begins_comment
}
