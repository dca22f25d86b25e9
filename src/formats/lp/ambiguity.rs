//! Text that the grammar allows, but that its writer may well have meant otherwise.

use super::state::{HEADINGS, Reader};
use super::tokens::Token;
use crate::formats::text::quoted;
use crate::model::Result;

/// Whether a name looks like a piece of a formula or of a list, as in `2 (x + y)`, `x/2` or `x,y`.
fn has_loose_punctuation(name: &str) -> bool {
    let mut depth = 0;
    for letter in name.bytes() {
        match letter {
            b'(' | b'[' | b'{' => depth += 1,
            b')' | b']' | b'}' if depth > 0 => depth -= 1,
            b')' | b',' | b';' | b'/' if depth == 0 => return true,
            _ => {}
        }
    }
    depth > 0
}

impl Reader<'_> {
    pub fn warn_of_odd_column(&mut self, Token { text, line, .. }: Token) {
        if has_loose_punctuation(text) {
            self.draft.warn(line, "is read as the name of one column, with its punctuation", text);
        }
    }

    pub fn warn_of_odd_label(&mut self, Token { text, line, .. }: Token) {
        if text.starts_with('#') {
            self.draft.warn(line, "is read as the name of a row; a comment begins with \\", text);
        } else if self.tokens.next.opens_line && HEADINGS.iter().any(|heading| heading.0[0].eq_ignore_ascii_case(text))
        {
            self.draft.warn(line, "is read as the name of a row; a heading takes no colon", text);
        }
    }

    /// A number that runs into a name can be cut in two ways, which shows once all columns are known.
    pub fn check_joined_terms(&mut self) -> Result<()> {
        for (number, name) in std::mem::take(&mut self.joined_terms) {
            let is_column = |name: &str| self.draft.column_table.contains_key(name);
            let whole = [number.text, name].concat();
            if is_column(&whole) {
                return Err(
                    number.complaint(format!("{} is a column, so it needs a coefficient before it", quoted(&whole)))
                );
            } else if number.text.split_once(['+', '-']).is_some_and(|(head, _)| is_column(&head[head.len() - 1..])) {
                self.draft.warn(number.line, "is read as one number with an exponent", number.text);
            }
        }
        Ok(())
    }
}
