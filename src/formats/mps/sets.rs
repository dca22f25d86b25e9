//! Which of a file's objectives, or of the sets in one section, is read.

use crate::formats::text::quoted;

/// The most names in a message.
const LISTED: usize = 10;

/// Without a choice, the first is read.
#[derive(Default)]
pub struct Choice<'a> {
    chosen: Option<&'a str>,
    /// The name that has been read, and the first few that have been passed over.
    pub taken: Option<&'a str>,
    passed: Vec<&'a str>,
}

impl<'a> Choice<'a> {
    pub fn new(chosen: Option<&'a str>) -> Self {
        Self { chosen, ..Self::default() }
    }

    pub fn is_made(&self) -> bool {
        self.chosen.is_some()
    }

    #[inline]
    pub fn takes(&mut self, name: &'a str) -> bool {
        let is_taken = self.chosen.or(self.taken).is_none_or(|wanted| wanted == name);
        if is_taken {
            self.taken = Some(name);
        } else if self.passed.len() < LISTED && !self.passed.contains(&name) {
            self.passed.push(name);
        }
        is_taken
    }

    /// A choice that matches nothing is a mistake, unless the file has nothing to choose from.
    pub fn check(&self, keyword: &str) -> Result<(), String> {
        let Some(chosen) = self.chosen.filter(|_| self.taken.is_none() && !self.passed.is_empty()) else {
            return Ok(());
        };
        let others: Vec<String> = self.passed.iter().map(|name| quoted(name)).collect();
        Err(format!("{keyword} is {}, which the file does not have; it has {}", quoted(chosen), others.join(", ")))
    }
}
