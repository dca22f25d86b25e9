//! Reads the sections of an LP file into a [`Draft`].

use super::expression::{Sum, is_infinity};
use super::state::{Reader, Section};
use super::tokens::{Kind, Relation};
use super::{MAXIMIZE, MINIMIZE, NAME_NOTICE, is_among};
use crate::formats::draft::{Draft, QuadraticRow, Row, RowKind};
use crate::formats::names::{ESCAPE_NOTICE, UNIT_NOTICE};
use crate::linalg::memory;
use crate::model::{Error, Model, Result, Sense};

pub fn read(text: &str) -> Result<Model> {
    let mut reader = Reader::new(text);
    for comment in text.lines().map_while(|line| line.strip_prefix('\\')).map(str::trim) {
        reader.draft.escaped_names |= comment == ESCAPE_NOTICE;
        reader.draft.has_unit_column |= comment == UNIT_NOTICE;
        reader.is_machine_written |= comment.starts_with(NAME_NOTICE) || comment.starts_with('*');
        reader.draft.name = comment.strip_prefix(NAME_NOTICE).map_or(reader.draft.name, str::trim);
    }
    reader.objective()?;
    while reader.section != Some(Section::End) {
        reader.statement()?;
    }
    reader.check_joined_terms()?;
    reader.check_names()?;
    let Reader { mut draft, tokens, .. } = reader;
    if tokens.next.kind != Kind::End {
        draft.warn(tokens.next.line, "comes after End; it and all that follows are ignored", tokens.next.text);
    }
    for j in 0..draft.columns.len() {
        let column = &mut draft.columns[j];
        let (name, is_crossed) = (column.name, column.lower.is_none() && column.upper.is_some_and(|upper| upper < 0.0));
        (column.lower, column.upper) = (column.lower.or(Some(0.0)), column.upper.or(Some(f64::INFINITY)));
        if is_crossed {
            draft.warn(0, "has a negative upper bound, and keeps its lower bound of 0", name);
        }
    }
    Draft { may_repeat: true, ..draft }.finish()
}

impl<'a> Reader<'a> {
    fn label(&mut self) -> Result<&'a str> {
        self.settle_colons()?;
        if !self.is_at_label() {
            return Ok("");
        }
        let (label, _colon) = (self.tokens.take(), self.tokens.take());
        self.check_label(label)?;
        Ok(label.text)
    }

    fn objective(&mut self) -> Result<()> {
        let first = self.tokens.take();
        self.draft.sense = Some(match first.text {
            word if is_among(word, &MINIMIZE) => Sense::Minimize,
            word if is_among(word, &MAXIMIZE) => Sense::Maximize,
            _ => return Err(first.unexpected("Minimize or Maximize, as the CPLEX LP format begins")),
        });
        if self.tokens.next.kind == Kind::Mark(b':') {
            return Err(first
                .complaint(format!("{} takes no colon; lp_solve's format, which has one, is not read", first.text)));
        } else if self.tokens.next.text == "multi" && self.tokens.second().kind == Kind::Sign(-1.0) {
            return Err(first.complaint("a model with several objectives is not supported"));
        }
        self.draft.objective_name = if self.heading().is_some() { "" } else { self.label()? };
        let Sum { terms, quadratic, constant } = self.sum(true)?;
        (self.draft.quadratic, self.draft.constant) = (quadratic, Some(constant));
        terms.into_iter().for_each(|(j, cost)| *self.draft.columns[j as usize].cost.get_or_insert(0.0) += cost);
        Ok(())
    }

    fn statement(&mut self) -> Result<()> {
        if let Some((section, after)) = self.heading() {
            let is_again = self.section == Some(section) && section == Section::Rows && self.draft.rows.is_empty();
            if is_again && !self.tokens.next.text.eq_ignore_ascii_case("lazy") {
                return Err(self
                    .tokens
                    .next
                    .complaint("the rows begin twice; a column named as that heading must not open a line"));
            }
            (self.section, self.tokens) = (Some(section), after);
            return Ok(());
        }
        let (next, known) = (self.tokens.next, self.draft.columns.len());
        match self.section {
            _ if next.kind == Kind::End => {
                return Err(next.complaint("the file ends without End, so it may have been cut short"));
            }
            Some(Section::Rows) => return self.row(),
            Some(Section::Bounds) => self.bound()?,
            Some(Section::Integers) => self.integer(false)?,
            Some(Section::Binaries) => self.integer(true)?,
            Some(Section::Unsupported(what)) => return Err(next.complaint(format!("{what} are not supported"))),
            _ => return Err(next.unexpected("+, - or Subject To")),
        }
        if let Some(name) = self.draft.columns.get(known).map(|column| column.name) {
            self.draft.warn(next.line, "is in no row and not in the objective", name);
        }
        Ok(())
    }

    fn relation(&mut self) -> Option<Relation> {
        let Kind::Relation(relation) = self.tokens.next.kind else { return None };
        self.tokens.take();
        Some(relation)
    }

    /// A value and a relation that come before the columns, as seen from the columns.
    fn leading_limit(&mut self) -> Option<(Relation, f64)> {
        let before = self.tokens.clone();
        let may_be = matches!(before.next.kind, Kind::Sign(_) | Kind::Number(_)) || is_infinity(&before.next);
        let found = may_be.then(|| self.value_if_any().zip(self.relation())).flatten();
        // In `0 >= -1` the first number is the row.
        let mut after = self.tokens.clone();
        while matches!(after.next.kind, Kind::Sign(_)) {
            after.take();
        }
        let is_last = matches!(after.take().kind, Kind::Number(_))
            && after.next.opens_line
            && !matches!(after.next.kind, Kind::Relation(_));
        let Some((value, relation)) = found.filter(|_| !is_last || self.section == Some(Section::Bounds)) else {
            self.tokens = before;
            return None;
        };
        Some((relation.mirrored(), value))
    }

    /// The bounds that a leading and a trailing limit give, at least one of which is there.
    fn limits(&mut self, leading: Option<(Relation, f64)>) -> Result<(Option<f64>, Option<f64>)> {
        let (at, mut bounds) = (self.tokens.next, (None, None));
        let may_trail = leading.is_none() || matches!(at.kind, Kind::Relation(_));
        let trailing = match may_trail {
            true => Some((self.relation().ok_or_else(|| at.unexpected("+, -, <=, >= or ="))?, self.value()?)),
            false => None,
        };
        for (relation, value) in leading.into_iter().chain(trailing) {
            let lower = (relation != Relation::Less).then(|| bounds.0.replace(value));
            let upper = (relation != Relation::Greater).then(|| bounds.1.replace(value));
            if lower.flatten().or(upper.flatten()).is_some() {
                return Err(at.complaint("the two relations of a range must both be <= or both be >="));
            }
        }
        Ok(bounds)
    }

    /// What is left on the line would otherwise pass for the beginning of the next statement.
    fn end_of_statement(&self) -> Result<()> {
        match self.tokens.next {
            next if next.kind == Kind::Arrow => Err(next.complaint("indicator constraints are not supported")),
            next if next.opens_line || self.is_at_label() => Ok(()),
            next => Err(next.unexpected("the end of the line, as a right-hand side is a single number")),
        }
    }

    fn row(&mut self) -> Result<()> {
        let (may_rejoin, name) = (self.tokens.take_if(Kind::Rejoin), self.label()?);
        if is_among(self.tokens.next.text, &["S1", "S2"]) && self.tokens.second().kind == Kind::Mark(b':') {
            return Err(self.tokens.next.complaint("special ordered sets (SOS) are not supported"));
        }
        let (leading, at) = (self.leading_limit(), self.tokens.next);
        let Sum { terms, quadratic, constant } = self.sum(false)?;
        let is_empty = terms.is_empty() && quadratic.is_empty();
        if is_empty && leading.is_some() {
            return Err(at.unexpected("a row's terms"));
        } else if is_empty && constant != 0.0 {
            return Err(at.complaint(
                "the row has numbers and no column; a name that is a number needs a coefficient before it",
            ));
        }
        let (lower, upper) = self.limits(leading)?;
        self.end_of_statement()?;
        let lower = lower.map_or(f64::NEG_INFINITY, |lower| lower - constant);
        let upper = upper.map_or(f64::INFINITY, |upper| upper - constant);

        let Draft { rows, entries, quadratic_rows, .. } = &mut self.draft;
        let i = rows.len() as u32;
        let above = entries.iter().rev().take_while(|entry| entry.0 + 1 == i).map(|entry| (entry.1, entry.2));
        let quadratic_above =
            quadratic_rows.last().filter(|last| last.row + 1 == i).map_or(&[][..], |last| &last.entries);
        let is_same = || above.eq(terms.iter().rev().copied()) && quadratic_above == quadratic;
        match rows.last_mut().take_if(|_| may_rejoin && lower.is_infinite() && is_same()) {
            Some(Row { kind: RowKind::UpTo(end @ f64::INFINITY), .. }) => *end = upper,
            _ => {
                memory::reserve(entries, terms.len(), "the model").map_err(Error::from_halt)?;
                memory::reserve(rows, 1, "the model").map_err(Error::from_halt)?;
                entries.extend(terms.into_iter().map(|(j, value)| (i, j, value)));
                quadratic_rows.extend((!quadratic.is_empty()).then_some(QuadraticRow {
                    row: i,
                    entries: quadratic,
                    both_triangles: false,
                }));
                rows.push(Row { name, kind: RowKind::UpTo(upper), rhs: Some(lower), range: None, exact_end: None });
            }
        }
        Ok(())
    }

    /// Whether a line of Bounds that could begin with a value begins with such a name.
    fn opens_with_numeric_name(&self) -> Result<bool> {
        if !self.has_numeric_names || !self.tokens.next.begins_as_number() {
            return Ok(false);
        }
        let is_column = |word: &str| self.draft.column_table.contains_key(word);
        match self.tokens.words().take(4).collect::<Vec<_>>()[..] {
            [first, "<=" | ">=", last] if is_column(first) && is_column(last) => Err(self
                .tokens
                .next
                .complaint(format!("{first} and {last} are both columns, so this bound could be of either"))),
            [first, _] | [first, _, _] => Ok(is_column(first)),
            _ => Ok(false),
        }
    }

    /// As in `INF <= 2`, and not in `inf >= x`.
    fn opens_with_infinite_name(&self) -> bool {
        let mut ahead = self.tokens.clone();
        is_infinity(&ahead.take()) && ahead.second().kind != Kind::Name
    }

    /// Whether another bound begins here: a column or a value, and then a relation or `free` on the same line.
    fn is_at_bound(&self) -> bool {
        let mut ahead = self.tokens.clone();
        if matches!(ahead.next.kind, Kind::Sign(_)) {
            ahead.take();
        }
        ahead.join_colons();
        ahead.take();
        !ahead.next.opens_line && (matches!(ahead.next.kind, Kind::Relation(_)) || is_among(ahead.next.text, &["free"]))
    }

    fn bound(&mut self) -> Result<()> {
        let line = self.tokens.next.line;
        let leading = if self.opens_with_numeric_name()? || self.opens_with_infinite_name() {
            None
        } else {
            self.leading_limit()
        };
        if self.has_numeric_names && self.tokens.next.begins_as_number() {
            self.respell();
        }
        let j = self.column()?;
        let is_free = leading.is_none() && self.tokens.next.text.eq_ignore_ascii_case("free");
        let (lower, upper) = if is_free {
            self.tokens.take();
            (Some(f64::NEG_INFINITY), Some(f64::INFINITY))
        } else {
            self.limits(leading)?
        };
        if !self.is_at_bound() {
            self.end_of_statement()?;
        }
        self.draft.set_bounds(line, j, lower, upper);
        Ok(())
    }

    fn integer(&mut self, is_binary: bool) -> Result<()> {
        let j = self.column()?;
        let column = &mut self.draft.columns[j as usize];
        column.integer = true;
        if is_binary {
            column.lower = Some(column.lower.map_or(0.0, |lower| lower.max(0.0)));
            column.upper = Some(column.upper.map_or(1.0, |upper| upper.min(1.0)));
        }
        Ok(())
    }
}
