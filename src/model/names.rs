//! The names of a model's rows, or of its columns.

use super::{Error, Result};
use std::borrow::Cow;
use std::collections::HashMap;
use std::ops::Range;
use std::sync::OnceLock;

/// Whatever has no name of its own is called by `LETTER` and its number from one.
#[derive(Clone, Debug, Default)]
pub struct Names<const LETTER: char> {
    /// All in one string, which halves their memory; with the bytes that no name uses any longer.
    text: String,
    unused: usize,
    /// This may be shorter than the model.
    given: Vec<Range<usize>>,
    /// Who has each name, once someone has looked one up.
    bearers: OnceLock<HashMap<Box<str>, Vec<u32>>>,
}

impl<const LETTER: char, T: AsRef<str>> FromIterator<T> for Names<LETTER> {
    fn from_iter<I: IntoIterator<Item = T>>(given: I) -> Self {
        let mut names = Self::default();
        names.given = given.into_iter().map(|name| names.store(name.as_ref())).collect();
        names
    }
}

impl<const LETTER: char> Names<LETTER> {
    fn store(&mut self, name: &str) -> Range<usize> {
        self.text.push_str(name);
        self.text.len() - name.len()..self.text.len()
    }

    fn compacted(&self) -> Self {
        self.given.iter().map(|span| &self.text[span.clone()]).collect()
    }

    fn own(&self, index: usize) -> Option<&str> {
        self.given.get(index).map(|span| &self.text[span.clone()]).filter(|name| !name.is_empty())
    }

    pub fn get(&self, index: usize) -> Cow<'_, str> {
        self.own(index).map_or_else(|| format!("{LETTER}{}", index + 1).into(), Cow::Borrowed)
    }

    pub fn set(&mut self, index: usize, name: &str) {
        self.given.resize(self.given.len().max(index + 1), 0..0);
        let new = self.store(name);
        let old = std::mem::replace(&mut self.given[index], new);
        self.unused += old.len();
        if self.unused > self.text.len() / 2 + self.given.len() {
            *self = self.compacted();
        } else if let Some(bearers) = self.bearers.get_mut() {
            bearers.entry(self.text[old].into()).or_default().retain(|&bearer| bearer as usize != index);
            bearers.entry(name.into()).or_default().extend((!name.is_empty()).then_some(index as u32));
        }
    }

    /// The one among `count` of this `kind` that has the name. The caller numbers them from `base`.
    pub fn find(&self, kind: &str, name: &str, count: usize, base: usize) -> Result<usize> {
        let bearers = self.bearers.get_or_init(|| {
            let mut bearers = HashMap::<_, Vec<u32>>::new();
            let named = (0..self.given.len()).filter_map(|index| Some((self.own(index)?, index as u32)));
            named.for_each(|(name, index)| bearers.entry(name.into()).or_default().push(index));
            bearers
        });
        let numbered = name.strip_prefix(LETTER).and_then(|number| number.parse::<usize>().ok()?.checked_sub(1));
        let by_default =
            numbered.filter(|&index| index < count && self.own(index).is_none() && self.get(index) == name);
        let mut found = bearers.get(name).into_iter().flatten().map(|&index| index as usize).chain(by_default);
        match (found.next(), found.next()) {
            (Some(index), None) => Ok(index),
            (Some(one), Some(other)) => Err(Error::Argument(format!(
                "the name {name:?} is used twice: by {kind} {} and {kind} {}",
                one.min(other) + base,
                one.max(other) + base
            ))),
            _ => Err(Error::Argument(format!("no {kind} is named {name:?}"))),
        }
    }

    pub fn delete(&mut self, is_deleted: &[bool]) {
        crate::linalg::vector::delete_marked(&mut self.given, is_deleted);
        *self = self.compacted();
    }
}
