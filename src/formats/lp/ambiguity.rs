//! Text that the grammar allows, but that its writer may well have meant otherwise.

use super::expression::is_not_finite;
use super::state::{HEADINGS, Reader};
use super::tokens::{Kind, Token};
use crate::formats::draft::Column;
use crate::formats::text::quoted;
use crate::model::{Error, Result};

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

impl<'a> Reader<'a> {
    pub fn warn_of_odd_column(&mut self, token @ Token { text, line, .. }: Token<'a>) {
        if has_loose_punctuation(text) {
            self.draft.warn(line, "is read as the name of one column, with its punctuation", text);
            self.punctuated.extend((!self.is_machine_written).then_some(token));
        }
    }

    pub fn check_label(&self, label: Token) -> Result<()> {
        let is_heading = HEADINGS.iter().any(|heading| heading.0[0].eq_ignore_ascii_case(label.text));
        let remedy = match () {
            () if self.is_machine_written => return Ok(()),
            () if label.text.starts_with('#') => "a comment begins with \\",
            () if is_heading && self.tokens.next.opens_line => "a heading takes no colon",
            () => return Ok(()),
        };
        Err(label.complaint(format!("{} would be the name of a row; {remedy}", quoted(label.text))))
    }

    /// Where a statement begins with `a:b`, that is a label and a term, or one name with a colon in it.
    pub fn settle_colons(&mut self) -> Result<()> {
        let mut joined = self.tokens.clone();
        joined.join_colons();
        let whole = joined.next;
        let Some(rest) = whole.text.get(self.tokens.next.text.len() + 1..) else { return Ok(()) };
        let after = joined.second().kind;
        let is_time = rest.bytes().all(|letter| letter.is_ascii_digit() || letter == b':');
        let has_minutes =
            is_time && rest.len() == 2 && self.tokens.next.text.ends_with(|letter: char| letter.is_ascii_digit());
        let is_column = |name: &str| self.draft.column_table.contains_key(name);
        if after == Kind::Mark(b':') || is_column(whole.text) || (is_time && rest.contains(':')) {
            self.tokens = joined;
        } else if (has_minutes && matches!(after, Kind::Sign(_))) || (rest.contains(':') && !is_column(rest)) {
            return Err(whole.complaint(format!(
                "{} could be a name, or a label and a term; put a label before it, or a space after the label's colon",
                quoted(whole.text)
            )));
        } else {
            self.not_columns.push(whole);
        }
        Ok(())
    }

    /// A word that is a column's name in one place must not have been read as something else in another.
    pub fn check_names(&self) -> Result<()> {
        let draft = &self.draft;
        if let Some(word) = self.not_columns.iter().find(|word| draft.column_table.contains_key(word.text)) {
            let name = quoted(word.text);
            return Err(word.complaint(format!("{name} is the name of a column, so it needs a coefficient before it")));
        }
        for word in &self.punctuated {
            let mut pieces = word.text.split(['(', ')', ',', ';', '/']);
            if let Some(column) = pieces.find(|piece| draft.column_table.contains_key(piece)) {
                let (word_text, column) = (quoted(word.text), quoted(column));
                return Err(word.complaint(format!(
                    "{word_text} would be a column besides {column}; terms take no parentheses, division, commas or semicolons. \
                     If it is a name, begin the file with the comment \\Problem name:"
                )));
            }
        }
        // A program whose data is missing writes these words as constants.
        let is_suspect = |&(j, column): &(u32, &Column)| {
            let is_term = |entry: &(u32, u32, f64)| entry.1 == j && (column.cost.is_some() || entry.2.abs() != 1.0);
            is_not_finite(column.name) && column.lower.or(column.upper).is_none() && !draft.entries.iter().any(is_term)
        };
        (0..).zip(&draft.columns).find(is_suspect).map_or(Ok(()), |(_, column)| {
            let name = quoted(column.name);
            Err(Error::Format(format!("{name} is no finite number; if it is a column, give it a line in Bounds")))
        })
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
