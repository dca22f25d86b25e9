//! Reads the lines of an MPS or QPS file into a [`Draft`].

use super::fields::{self, Layout, Section};
use super::sets::Choice;
use super::{EXACT_END, cones};
use crate::formats::draft::{Draft, OBJECTIVE, QuadraticRow, Row, RowKind, SPARE};
use crate::formats::names::{ESCAPE_NOTICE, UNIT_NOTICE};
use crate::formats::text::{at_line, number, quoted};
use crate::linalg::memory;
use crate::model::selection::{SELECTORS, Selection};
use crate::model::validate::INFINITE_FROM;
use crate::model::{Error, Model, Result, Sense};

/// What is wrong with the line in hand.
type Complaint<T = ()> = Result<T, String>;

/// No-break spaces come from editors and web pages. They separate fields, unless the file only reads with them in
/// names.
pub fn read(text: &str, selection: &Selection) -> Result<Model> {
    let is_wide_space = |letter: char| letter.is_whitespace() && !letter.is_ascii();
    if text.is_ascii() || !text.contains(is_wide_space) {
        return read_either_layout(text, selection);
    }
    memory::probe(text.len(), "the file's text").map_err(Error::from_halt)?;
    read_either_layout(&text.replace(is_wide_space, " "), selection)
        .or_else(|error| read_either_layout(text, selection).map_err(|_| error))
}

/// Most files read the same in both layouts, and free is the quicker. A file whose names hold
/// spaces fails as free; if it fails as fixed too, the reading that got further knows best why.
fn read_either_layout(text: &str, selection: &Selection) -> Result<Model> {
    let (mut free, mut fixed) = (Reader::new(Layout::Free, selection), Reader::new(Layout::Fixed, selection));
    match free.read(text) {
        Ok(()) => free.finish(),
        Err(Error::Format(message)) => {
            free.draft = Draft::default();
            match fixed.read(text) {
                Ok(()) => fixed.finish(),
                Err(error) if fixed.line > free.line => Err(error),
                Err(_) => Err(Error::Format(message)),
            }
        }
        Err(error) => Err(error),
    }
}

struct Reader<'a> {
    layout: Layout,
    line: usize,
    section: Option<Section>,
    draft: Draft<'a>,
    /// What OBJNAME says.
    objective: Option<&'a str>,
    column: Option<usize>,
    in_integer_block: bool,
    /// Among the N rows, and among the sets of RHS, RANGES and BOUNDS.
    choices: [Choice<'a>; 4],
    /// Whether ENDATA has come; and whether the rest of the file is ignored.
    has_ended: bool,
    is_done: bool,
}

impl<'a> Reader<'a> {
    fn new(layout: Layout, selection: &'a Selection) -> Self {
        let draft = Draft::default();
        Self {
            layout,
            line: 0,
            section: None,
            draft,
            objective: None,
            column: None,
            in_integer_block: false,
            choices: selection.0.each_ref().map(|name| Choice::new(name.as_deref())),
            has_ended: false,
            is_done: false,
        }
    }

    fn read(&mut self, text: &'a str) -> Result<()> {
        let mut fields = Vec::new();
        for line in text.split('\n') {
            self.line += 1;
            self.draft.make_room().map_err(Error::from_halt)?;
            self.take(line, &mut fields).map_err(|complaint| at_line(self.line, complaint))?;
            if self.is_done {
                break;
            }
        }
        match self.section {
            Some(Section::End) => Ok(()),
            Some(_) => {
                Err(at_line(text.lines().count(), "the file ends without ENDATA, so it may have been cut short"))
            }
            None => Err(Error::Format("the file is empty: it has no sections and no ENDATA".into())),
        }
    }

    fn finish(self) -> Result<Model> {
        let Self { mut draft, choices, .. } = self;
        choices.iter().zip(SELECTORS).try_for_each(|(choice, keyword)| choice.check(keyword)).map_err(Error::Format)?;
        draft.objective_name = choices[0].taken.unwrap_or_default();
        Ok(Model { selection: Selection(choices.map(|choice| choice.taken.map(String::from))), ..draft.finish()? })
    }

    fn warn(&mut self, kind: &'static str, name: &str) {
        self.draft.warn(self.line, kind, name);
    }

    /// Whether an indented line that begins with a star is data: some names do, such as Xpress's `*RHS*`.
    fn is_starred_data(&self, fields: &[&str]) -> bool {
        let names_a_row = fields.get(1).is_some_and(|row| self.row(row).is_ok());
        let has_value = fields[0] != "*" && fields.get(2).is_some_and(|value| number(value).is_ok());
        match self.section {
            Some(Section::Columns) if names_a_row => true,
            Some(Section::Rhs | Section::Ranges) if names_a_row && has_value => true,
            _ => self.draft.row_table.contains_key(fields[0]) || self.draft.column_table.contains_key(fields[0]),
        }
    }

    fn take(&mut self, line: &'a str, fields: &mut Vec<&'a str>) -> Complaint {
        fields::split_free(line, fields);
        if fields.is_empty() {
            return Ok(());
        } else if line.starts_with('*') || (fields[0].starts_with('*') && !self.is_starred_data(fields)) {
            return self.comment(line.trim());
        }
        let is_member = self.section == Some(Section::Cone) && self.draft.column_table.contains_key(fields[0]);
        let heading =
            fields::heading(line, fields, self.section).filter(|_| !is_member || !line.starts_with([' ', '\t']));
        // An old custom gives Q as a second file after the first. Nothing else there is part of the model.
        let is_in_q = heading.is_none() && matches!(self.section, Some(Section::Triangle | Section::Square));
        if self.has_ended
            && !is_in_q
            && !matches!(heading, Some(Section::Name | Section::Triangle | Section::Square | Section::End))
        {
            self.warn("comes after ENDATA; it and all that follows are ignored", fields[0]);
            (self.section, self.is_done) = (Some(Section::End), true);
            return Ok(());
        } else if let Some(section) = heading {
            return self.open(section, line, fields);
        }
        let section = self
            .section
            .ok_or_else(|| format!("expected NAME or ROWS, found {}; this is not an MPS file", quoted(fields[0])))?;
        match section {
            Section::Sense => return self.set_sense(fields),
            Section::ObjectiveName => return self.name_objective(line.trim()),
            Section::Unsupported(what) => return Err(format!("the section {what} is not supported")),
            _ if fields.len() == 1 && !is_member && !line.starts_with([' ', '\t']) => {
                return Err(format!("unknown section {}", quoted(fields[0])));
            }
            _ if self.layout == Layout::Fixed => fields::split_fixed(line, section, fields)?,
            _ => self.drop_trailing_comment(fields),
        }
        match section {
            Section::Rows => self.add_row(fields),
            Section::Columns => self.add_entries(fields),
            Section::Rhs | Section::Ranges => self.add_sides(section, fields),
            Section::Bounds => self.add_bound(fields),
            Section::Triangle | Section::Square | Section::QuadraticRow => self.add_quadratic(section, fields),
            Section::Cone => self.add_member(fields),
            _ => Err(format!("expected ROWS, found {}", quoted(line.trim()))),
        }
    }

    /// A `$` where a row's name could stand begins a comment, unless something has that name.
    #[inline]
    fn drop_trailing_comment(&self, fields: &mut Vec<&str>) {
        let is_name =
            |field: &str| self.draft.row_table.contains_key(field) || self.draft.column_table.contains_key(field);
        if let Some(k) = fields.iter().skip(2).position(|field| field.starts_with('$') && !is_name(field)) {
            fields.truncate(2 + k);
        }
    }

    fn comment(&mut self, line: &'a str) -> Complaint {
        if line.strip_prefix("* ") == Some(ESCAPE_NOTICE) {
            self.draft.escaped_names = true;
        } else if line.strip_prefix("* ") == Some(UNIT_NOTICE) {
            self.draft.has_unit_column = true;
        } else if line.eq_ignore_ascii_case("*SENSE:Maximize") {
            self.draft.commented_sense = Some(Sense::Maximize);
        } else if let Some((name, value)) = line.strip_prefix(EXACT_END).and_then(|rest| rest.split_once(' ')) {
            let (row, value) = (self.row(name)? as usize, number(value)?);
            self.draft.rows.get_mut(row).into_iter().for_each(|row| row.exact_end = Some(value));
        }
        Ok(())
    }

    fn open(&mut self, section: Section, line: &'a str, fields: &[&'a str]) -> Complaint {
        let previous = self.section.replace(section);
        match section {
            Section::Name if previous.is_none() => self.draft.name = line.trim_ascii()[4..].trim_ascii(),
            Section::Sense if fields.len() > 1 => return self.set_sense(&fields[1..]),
            Section::ObjectiveName if fields.len() > 1 => return self.name_objective(fields[1]),
            Section::End => self.has_ended = true,
            Section::Columns => {
                if let Some(name) = self.objective.filter(|name| !matches!(self.row(name), Ok(OBJECTIVE | SPARE))) {
                    return Err(format!("OBJNAME names {}, which is not an N row", quoted(name)));
                }
            }
            Section::Cone => self.draft.cones.push((self.line, cones::of_heading(fields)?, Vec::new())),
            Section::QuadraticRow => return self.open_quadratic_row(fields, true),
            Section::Triangle if !self.has_ended && fields.get(1).is_some_and(|row| self.row(row) != Ok(OBJECTIVE)) => {
                return self.open_quadratic_row(fields, false);
            }
            Section::Triangle | Section::Square => {
                if fields.get(1).is_some_and(|row| self.row(row) != Ok(OBJECTIVE)) {
                    return Err(format!("the quadratic part of row {} must come before ENDATA", quoted(fields[1])));
                } else if !self.draft.quadratic.is_empty() {
                    return Err("the quadratic objective is given twice".into());
                }
                if self.has_ended {
                    self.warn("comes after ENDATA, and is read as the quadratic objective", fields[0]);
                }
                self.draft.both_triangles = section == Section::Square;
            }
            _ => {}
        }
        Ok(())
    }

    fn set_sense(&mut self, fields: &[&str]) -> Complaint {
        self.draft.sense = Some(match fields.join(" ").to_ascii_uppercase().as_str() {
            "MIN" | "MINIMIZE" | "MINIMISE" => Sense::Minimize,
            "MAX" | "MAXIMIZE" | "MAXIMISE" => Sense::Maximize,
            _ => return Err(format!("OBJSENSE takes MIN or MAX, not {}", quoted(&fields.join(" ")))),
        });
        Ok(())
    }

    fn name_objective(&mut self, name: &'a str) -> Complaint {
        if self.objective.replace(name).or(self.choices[0].taken).is_some_and(|earlier| earlier != name) {
            return Err("OBJNAME must come before ROWS, and only once".into());
        } else if !self.choices[0].is_made() && self.choices[0].taken.is_none() {
            self.choices[0] = Choice::new(Some(name));
        }
        Ok(())
    }

    #[inline]
    fn row(&self, name: &str) -> Complaint<u32> {
        self.draft.row_table.get(name).copied().ok_or_else(|| format!("row {} is not in ROWS", quoted(name)))
    }

    /// For BOUNDS, Q and cones. Some writers leave a column with no entries out of COLUMNS.
    fn column(&mut self, name: &'a str) -> u32 {
        let (known, j) = (self.draft.columns.len(), self.draft.column_named(name, false));
        if j as usize == known {
            self.warn("is not in COLUMNS, and is added as a column with no entries", name);
        }
        j
    }

    fn add_row(&mut self, fields: &[&'a str]) -> Complaint {
        let &[letter, name] = fields else {
            let several = fields.len() == 6 && fields[0].eq_ignore_ascii_case("N");
            return Err(if several {
                "a model with several objectives is not supported".into()
            } else {
                expected("a row's type and name", fields)
            });
        };
        let kind = match letter {
            "L" | "l" => Some(RowKind::Less),
            "G" | "g" => Some(RowKind::Greater),
            "E" | "e" => Some(RowKind::Equal),
            "N" | "n" => None,
            _ => return Err(format!("the row type {} is not N, L, G or E", quoted(letter))),
        };
        let number = if let Some(kind) = kind {
            self.draft.rows.push(Row { name, kind, rhs: None, range: None, exact_end: None });
            self.draft.rows.len() as u32 - 1
        } else if self.is_chosen(0, Some(name)) {
            OBJECTIVE
        } else {
            SPARE
        };
        self.draft
            .row_table
            .insert(name, number)
            .map_or(Ok(()), |_| Err(format!("row {} is declared twice", quoted(name))))
    }

    fn add_entries(&mut self, fields: &[&'a str]) -> Complaint {
        let is_marker = |field: &str| {
            field.starts_with(['\'', '"']) && field.trim_matches(['\'', '"']).eq_ignore_ascii_case("MARKER")
        };
        if let Some(k) = fields.iter().position(|field| is_marker(field)) {
            self.in_integer_block =
                match fields[k + 1..].concat().trim_matches(['\'', '"']).to_ascii_uppercase().as_str() {
                    "INTORG" => true,
                    "INTEND" => false,
                    other => return Err(format!("the marker {} is not supported", quoted(other))),
                };
            return Ok(());
        } else if !matches!(fields.len(), 3 | 5) {
            return Err(expected("a column, then one or two rows with their values", fields));
        }
        let j = self.current_column(fields[0])?;
        for pair in fields[1..].chunks_exact(2) {
            match (self.row(pair[0])?, coefficient(pair[1])?) {
                (SPARE, _) => {}
                (OBJECTIVE, value) => {
                    if let Some(earlier) = self.draft.columns[j].cost.replace(value) {
                        self.draft.columns[j].cost = Some(earlier + value);
                        self.warn("has two costs, which are summed", fields[0]);
                    }
                }
                (i, value) => self.draft.entries.push((i, j as u32, value)),
            }
        }
        Ok(())
    }

    #[inline]
    fn current_column(&mut self, name: &'a str) -> Complaint<usize> {
        match self.column {
            Some(j) if name.is_empty() || self.draft.columns[j].name == name => Ok(j),
            None if name.is_empty() => Err("the first column has no name".into()),
            _ => Ok(*self.column.insert(self.draft.column_named(name, self.in_integer_block) as usize)),
        }
    }

    /// Whether a line belongs to what is read of this part of the [`Selection`]. One with no name does.
    fn is_chosen(&mut self, part: usize, name: Option<&'a str>) -> bool {
        const IGNORED: [&str; 4] = [
            "is an N row besides the objective; such rows are left out",
            "is a second RHS set; only the first counts",
            "is a second RANGES set; only the first counts",
            "is a second BOUNDS set; only the first counts",
        ];
        let Some(name) = name.filter(|name| !self.choices[part].takes(name)) else { return true };
        if part == 0 || !self.choices[part].is_made() {
            self.warn(IGNORED[part], name);
        }
        false
    }

    fn add_sides(&mut self, section: Section, fields: &[&'a str]) -> Complaint {
        let (set, pairs) = match fields.len() {
            2 | 4 => (None, fields),
            3 | 5 => (Some(fields[0]), &fields[1..]),
            _ => return Err(expected("a set, then one or two rows with their values", fields)),
        };
        for pair in pairs.chunks_exact(2) {
            let (row, mut value) = (self.row(pair[0])?, number(pair[1])?);
            if !self.is_chosen(1 + usize::from(section == Section::Ranges), set) {
                continue;
            }
            let slot = match (row, section) {
                (OBJECTIVE, Section::Rhs) => {
                    value = -coefficient(pair[1])?;
                    &mut self.draft.constant
                }
                (SPARE, _) => continue,
                (OBJECTIVE, _) => return Err(format!("the objective {} cannot have a range", quoted(pair[0]))),
                (_, Section::Rhs) => &mut self.draft.rows[row as usize].rhs,
                _ => &mut self.draft.rows[row as usize].range,
            };
            if let Some(earlier) = slot.replace(value).filter(|&earlier| earlier != value) {
                return Err(format!("row {} is given both {earlier} and {value}", quoted(pair[0])));
            }
        }
        Ok(())
    }

    fn add_bound(&mut self, fields: &[&'a str]) -> Complaint {
        const INFINITY: f64 = f64::INFINITY;
        let kind = match fields.first().map(|kind| kind.as_bytes()) {
            Some(&[first, second]) => [first, second].map(|letter| letter.to_ascii_uppercase()),
            _ => [0; 2],
        };
        let valueless = matches!(&kind, b"FR" | b"MI" | b"PL" | b"BV");
        let (set, name, value) = match *fields {
            [_, name] if valueless => (None, name, "0"),
            [_, set, name] if valueless && (self.draft.column_table.contains_key(name) || number(name).is_err()) => {
                (Some(set), name, "0")
            }
            [_, name, value] => (None, name, value),
            [_, set, name, value] => (Some(set), name, value),
            _ => return Err(expected("a bound's type, set, column and value", fields)),
        };
        if matches!(&kind, b"SC" | b"SI") {
            return Err(format!("the bound type {} (semi-continuous) is not supported", fields[0]));
        }
        let (value, j) = (number(value)?, self.column(name));
        let (lower, upper) = match &kind {
            b"LO" | b"LI" => (Some(value), None),
            b"UP" | b"UI" => (None, Some(value)),
            b"FX" => (Some(value), Some(value)),
            b"FR" => (Some(-INFINITY), Some(INFINITY)),
            b"MI" => (Some(-INFINITY), None),
            b"PL" => (None, Some(INFINITY)),
            b"BV" => (Some(0.0), Some(1.0)),
            _ => return Err(format!("unknown bound type {}", quoted(fields[0]))),
        };
        if self.is_chosen(3, set) {
            self.draft.set_bounds(self.line, j, lower, upper);
            self.draft.columns[j as usize].integer |= matches!(&kind, b"LI" | b"UI" | b"BV");
        }
        Ok(())
    }

    fn open_quadratic_row(&mut self, fields: &[&str], both_triangles: bool) -> Complaint {
        let name = fields.get(1).ok_or("QCMATRIX takes the name of a row")?;
        match self.row(name)? {
            OBJECTIVE | SPARE => {
                return Err(format!("{} is for a constraint, and {} is an N row", fields[0], quoted(name)));
            }
            row => self.draft.quadratic_rows.push(QuadraticRow { row, entries: Vec::new(), both_triangles }),
        }
        self.section = Some(Section::QuadraticRow);
        Ok(())
    }

    fn add_quadratic(&mut self, section: Section, fields: &[&'a str]) -> Complaint {
        if !matches!(fields.len(), 3 | 5) {
            return Err(expected("two columns and a value", fields));
        }
        for pair in fields[1..].chunks_exact(2) {
            let (j, i, value) = (self.column(fields[0]), self.column(pair[0]), coefficient(pair[1])?);
            match self.draft.quadratic_rows.last_mut().filter(|_| section == Section::QuadraticRow) {
                Some(row) => row.entries.push((i, j, value)),
                None => self.draft.quadratic.push((i, j, value)),
            }
        }
        Ok(())
    }

    fn add_member(&mut self, fields: &[&'a str]) -> Complaint {
        let &[name] = fields else { return Err(expected("one column", fields)) };
        let j = self.column(name);
        self.draft.cones.last_mut().into_iter().for_each(|cone| cone.2.push(j));
        Ok(())
    }
}

#[inline]
fn coefficient(token: &str) -> Complaint<f64> {
    let value = number(token)?;
    if value.abs() < INFINITE_FROM {
        Ok(value)
    } else {
        Err(format!("the coefficient {} is infinite (1e20 or more)", quoted(token)))
    }
}

fn expected(what: &str, fields: &[&str]) -> String {
    format!("expected {what}, found {}", quoted(&fields.join(" ")))
}
