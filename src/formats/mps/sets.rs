//! Which of a file's objectives, or of the sets in one section, is read.

use crate::formats::text::quoted;

/// Without a choice, the first is read.
#[derive(Default)]
pub struct Choice<'a> {
    chosen: Option<&'a str>,
    /// The name that has been read, and the first that has been passed over.
    pub taken: Option<&'a str>,
    passed: Option<&'a str>,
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
        if is_taken { &mut self.taken } else { &mut self.passed }.get_or_insert(name);
        is_taken
    }

    /// A choice that matches nothing is a mistake, unless the file has nothing to choose from.
    pub fn check(&self, keyword: &str) -> Result<(), String> {
        match (self.chosen, self.taken, self.passed) {
            (Some(chosen), None, Some(other)) => {
                Err(format!("{keyword} is {}, which the file does not have; it has {}", quoted(chosen), quoted(other)))
            }
            _ => Ok(()),
        }
    }
}
