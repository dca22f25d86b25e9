//! Sums of terms, in the objective and in the rows.

use super::is_among;
use super::state::Reader;
use super::tokens::{Kind, Token};
use crate::formats::text::quoted;
use crate::linalg::memory;
use crate::model::validate::{INFINITE_FROM, Triplets};
use crate::model::{Error, Result};

/// What the terms of a sum come to.
#[derive(Default)]
pub struct Sum {
    pub terms: Vec<(u32, f64)>,
    /// Those in brackets, as the lower triangle of Q in ½xᵀQx.
    pub quadratic: Triplets,
    pub constant: f64,
}

pub fn is_infinity(token: &Token) -> bool {
    token.kind == Kind::Name && is_among(token.text, &["inf", "infinity"])
}

pub fn is_not_finite(word: &str) -> bool {
    is_among(word, &["inf", "infinity", "nan"])
}

fn finite(value: f64, at: &Token) -> Result<f64> {
    if value.abs() < INFINITE_FROM {
        Ok(value)
    } else {
        Err(at.complaint(format!("the coefficient at {} is infinite (1e20 or more)", quoted(at.text))))
    }
}

impl<'a> Reader<'a> {
    /// The product of any signs that come next; `None` without one.
    fn signs(&mut self) -> Option<f64> {
        let mut product = None;
        while let Kind::Sign(sign) = self.tokens.next.kind {
            product = Some(sign * product.unwrap_or(1.0));
            self.tokens.take();
        }
        product
    }

    fn coefficient(&mut self) -> Option<f64> {
        let Kind::Number(value) = self.tokens.next.kind else { return None };
        let (is_joined, number) = (self.tokens.runs_on(), self.tokens.take());
        if is_joined && self.tokens.next.kind == Kind::Name {
            self.joined_terms.push((number, self.tokens.next.text));
        }
        Some(value)
    }

    /// A number or infinity, with its signs.
    pub fn value_if_any(&mut self) -> Option<f64> {
        let sign = self.signs().unwrap_or(1.0);
        let infinity = is_infinity(&self.tokens.next).then(|| self.tokens.take()).map(|_| f64::INFINITY);
        infinity.or_else(|| self.coefficient()).map(|value| sign * value + 0.0)
    }

    pub fn value(&mut self) -> Result<f64> {
        self.value_if_any().ok_or_else(|| self.tokens.next.unexpected("a number"))
    }

    /// Whether the next token names a column, and not a row or a section. Within a line, one word is no heading here.
    fn is_at_column(&self) -> bool {
        let (next, second) = (self.tokens.next, || self.tokens.second());
        let is_heading = self.heading().is_some() && (next.opens_line || !second().opens_line);
        next.kind == Kind::Name && !self.is_at_label() && !is_heading
    }

    /// HiGHS writes names that begin with a digit, which the format does not allow. Where nothing but a
    /// name can stand, they are read.
    pub fn respell(&mut self) {
        self.tokens.respell();
        let Token { line, text, .. } = self.tokens.next;
        self.draft.warn(line, "begins as a number does, and is read as the name of a column", text);
        self.has_numeric_names = true;
    }

    pub fn column(&mut self) -> Result<u32> {
        self.tokens.join_colons();
        let token = self.tokens.expect(Kind::Name, "a column")?;
        self.draft.make_room().map_err(Error::from_halt)?;
        let (known, j) = (self.draft.columns.len(), self.draft.column_named(token.text, false));
        if j as usize == known {
            if token.text.contains('[') && token.text.ends_with(',') {
                return Err(
                    token.complaint(format!("{} is cut short, as a name cannot hold white space", quoted(token.text)))
                );
            }
            self.warn_of_odd_column(token);
        }
        Ok(j)
    }

    /// Terms, for as long as signs join them. There may be none.
    pub fn sum(&mut self, is_objective: bool) -> Result<Sum> {
        let mut sum = Sum::default();
        for count in 0.. {
            let signs = self.signs();
            if signs.is_none() && count > 0 {
                break;
            }
            let (first, written) = (self.tokens.next, self.coefficient());
            let factor = finite(signs.unwrap_or(1.0) * written.unwrap_or(1.0), &first)?;
            let is_product = written.is_some() && self.tokens.take_if(Kind::Mark(b'*'));
            if written.is_some() && self.tokens.next.begins_as_number() && !self.is_at_label() {
                self.respell();
            }
            if self.tokens.is_before_colon() && self.heading().is_none() {
                self.tokens.join_colons();
            }
            if self.tokens.next.kind == Kind::Mark(b'[') {
                self.brackets(factor, is_objective, &mut sum.quadratic)?;
            } else if is_product || (signs.is_some() && written.is_none()) || self.is_at_column() {
                memory::reserve(&mut sum.terms, 1, "the model").map_err(Error::from_halt)?;
                let name = self.tokens.next;
                sum.terms.push((self.column()?, factor));
                if is_not_finite(name.text) && !self.tokens.next.opens_line && self.is_at_column() {
                    return Err(name.complaint(format!("the coefficient {} is no finite number", quoted(name.text))));
                }
                if matches!(self.tokens.next.kind, Kind::Mark(b'*' | b'^')) {
                    return Err(self.tokens.next.complaint("a square or a product must stand within [ ]"));
                }
            } else if written.is_some() {
                memory::reserve(&mut self.not_columns, 1, "the model").map_err(Error::from_halt)?;
                self.not_columns.push(first);
                sum.constant += factor;
            } else {
                break;
            }
        }
        Ok(sum)
    }

    /// `[ a x ^ 2 + b x * y ]`, and in the objective usually `/ 2`.
    fn brackets(&mut self, factor: f64, is_objective: bool, quadratic: &mut Triplets) -> Result<()> {
        let (opening, first) = (self.tokens.take(), quadratic.len());
        while !self.tokens.take_if(Kind::Mark(b']')) {
            let is_first = quadratic.len() == first;
            let sign =
                self.signs().or(is_first.then_some(1.0)).ok_or_else(|| self.tokens.next.unexpected("+, - or ]"))?;
            let value = sign * self.coefficient().inspect(|_| _ = self.tokens.take_if(Kind::Mark(b'*'))).unwrap_or(1.0);
            if self.tokens.next.begins_as_number() {
                self.respell();
            }
            let j = self.column()?;
            let k = if self.tokens.take_if(Kind::Mark(b'^')) {
                self.tokens.expect(Kind::Number(2.0), "the power 2").map(|_| j)?
            } else {
                self.tokens.expect(Kind::Mark(b'*'), "^ 2, or * and a column").and_then(|_| self.column())?
            };
            memory::reserve(quadratic, 1, "the model").map_err(Error::from_halt)?;
            quadratic.push((j.max(k), j.min(k), if j == k { 2.0 * value } else { value }));
        }
        let is_halved = self.tokens.take_if(Kind::Mark(b'/'));
        if is_halved {
            self.tokens.expect(Kind::Number(2.0), "2 after ] /")?;
        } else if is_objective {
            self.draft.warn(opening.line, "has no / 2 after it, so its terms count in full", "[ ]");
        }
        for entry in &mut quadratic[first..] {
            entry.2 = finite(entry.2 * factor * if is_halved { 0.5 } else { 1.0 }, &opening)?;
        }
        Ok(())
    }
}
