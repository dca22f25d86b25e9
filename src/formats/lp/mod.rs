//! The CPLEX LP format, with the habits of the other programs that write it.

mod ambiguity;
mod expression;
mod reader;
mod state;
mod tokens;
mod writer;

pub use reader::read;
pub use writer::{check_writable, write};

/// The comment before a row that only gives the upper end of the range above it. Few programs read both ends in one.
const REJOIN: &str = "cerne: the next row is the upper end of a range";
const NAME_NOTICE: &str = "Problem name:";

const MINIMIZE: [&str; 4] = ["min", "minimize", "minimise", "minimum"];
const MAXIMIZE: [&str; 4] = ["max", "maximize", "maximise", "maximum"];

fn is_among(word: &str, words: &[&str]) -> bool {
    words.iter().any(|known| known.eq_ignore_ascii_case(word))
}

/// Whether the text begins as no MPS or DIMACS file can.
pub fn recognises(text: &str) -> bool {
    let text = text.trim_start();
    let word = text.split(|letter: char| !letter.is_ascii_alphabetic()).next().unwrap_or_default();
    text.starts_with('\\') || text.starts_with("/*") || is_among(word, &MINIMIZE) || is_among(word, &MAXIMIZE)
}
