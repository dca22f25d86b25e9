//! Reads CBF. Rows and columns keep the order of the file.

use super::LINEAR;
use crate::cones::{Cone, Cones};
use crate::formats::text::{at_line, number, quoted};
use crate::linalg::memory;
use crate::model::validate::{self, MOST_ENTRIES, MOST_ROWS_OR_COLUMNS, Triplets};
use crate::model::{Error, Model, Nonlinear, Problem, Result, Sense, check_cone};

/// A file may declare this many rows and columns beyond one for each of its bytes; so a header alone takes little
/// memory.
const MOST_UNMENTIONED: usize = 1_000_000;

type Complaint<T = ()> = Result<T, String>;

/// The lines that are not blank, without their comments, and with their numbers.
fn lines(text: &str) -> impl Iterator<Item = (usize, &str)> {
    let content = |line| str::split_once(line, '#').map_or(line, |parts| parts.0).trim();
    (1..).zip(text.lines().map(content)).filter(|line| !line.1.is_empty())
}

pub fn recognises(text: &str) -> bool {
    lines(text).next().is_some_and(|(_, line)| line.eq_ignore_ascii_case("VER"))
}

/// What VAR or CON says of each column or row.
#[derive(Default)]
struct Domain {
    lower: Vec<f64>,
    upper: Vec<f64>,
    cones: Cones,
}

#[derive(Default)]
struct Contents {
    seen: Vec<String>,
    sense: Option<Sense>,
    /// The weights of each kind of power cone.
    weights: Vec<Vec<f64>>,
    columns: Domain,
    rows: Domain,
    integrality: Vec<bool>,
    costs: Vec<(usize, f64)>,
    constant: f64,
    entries: Triplets,
    constants: Vec<(usize, f64)>,
}

struct Reader<L> {
    lines: L,
    line: usize,
    most_declared: usize,
    read: Contents,
}

pub fn read(text: &str) -> Result<Model> {
    memory::probe(8 * text.len(), "the model").map_err(Error::from_halt)?;
    let most_declared = MOST_ROWS_OR_COLUMNS.min(text.len() + MOST_UNMENTIONED);
    let mut reader = Reader { lines: lines(text), line: 0, most_declared, read: Contents::default() };
    while let Some((line, keyword)) = reader.lines.next() {
        reader.line = line;
        reader.section(keyword).map_err(|complaint| at_line(reader.line, complaint))?;
    }
    reader.read.finish()
}

fn count(token: &str, most: usize) -> Complaint<usize> {
    let count = token.parse().map_err(|_| format!("expected a count, found {}", quoted(token)))?;
    if count <= most { Ok(count) } else { Err(format!("the count {count} is past the limit of {most} for this file")) }
}

fn index(token: &str, kind: &str, Domain { lower, .. }: &Domain) -> Complaint<usize> {
    let (count, section) = (lower.len(), if kind == "row" { "CON" } else { "VAR" });
    let index = token.parse().ok().filter(|&index| index < count);
    index
        .ok_or_else(|| format!("{kind} {} is not among the {count} that {section} has declared, from 0", quoted(token)))
}

fn coefficient(token: &str) -> Complaint<f64> {
    validate::coefficient(number(token)?, || quoted(token)).map_err(|error| error.to_string())
}

impl<'a, L: Iterator<Item = (usize, &'a str)>> Reader<L> {
    /// The next line, which must have N fields.
    fn fields<const N: usize>(&mut self, what: &str) -> Complaint<[&'a str; N]> {
        let cut_short = || format!("the file ends before {what}, so it may have been cut short");
        let (number, line) = self.lines.next().ok_or_else(cut_short)?;
        self.line = number;
        let mut words = line.split_whitespace();
        let fields: [&str; N] = std::array::from_fn(|_| words.next().unwrap_or_default());
        match fields[N - 1].is_empty() || words.next().is_some() {
            true => Err(format!("expected {what}, found {}", quoted(line))),
            false => Ok(fields),
        }
    }

    /// A count, and then so many lines.
    fn list<const N: usize>(&mut self, what: &str, take: impl Fn(&mut Contents, [&str; N]) -> Complaint) -> Complaint {
        let [length] = self.fields("the length of the list")?;
        (0..count(length, MOST_ENTRIES)?)
            .try_for_each(|_| self.fields(what).and_then(|line| take(&mut self.read, line)))
    }

    fn section(&mut self, given: &str) -> Complaint {
        let keyword = given.to_ascii_uppercase();
        if self.read.seen.contains(&keyword) {
            return Err(format!("the section {keyword} comes twice"));
        } else if self.read.seen.is_empty() && keyword != "VER" {
            return Err(format!("a CBF file begins with VER, not {}", quoted(given)));
        }
        match keyword.as_str() {
            "VER" => match self.fields("the version")? {
                ["1" | "2" | "3" | "4"] => {}
                [other] => return Err(format!("the version is {}; 1 to 4 are read", quoted(other))),
            },
            "OBJSENSE" => match self.fields("MIN or MAX")? {
                [sense] if sense.eq_ignore_ascii_case("MIN") => self.read.sense = Some(Sense::Minimize),
                [sense] if sense.eq_ignore_ascii_case("MAX") => self.read.sense = Some(Sense::Maximize),
                [other] => return Err(format!("OBJSENSE takes MIN or MAX, not {}", quoted(other))),
            },
            "POWCONES" => self.read.weights = self.weights()?,
            "POW*CONES" => _ = self.weights()?,
            "VAR" => self.read.columns = self.domain()?,
            "CON" => self.read.rows = self.domain()?,
            "INT" => self.list("a column", |read, [j]| {
                read.integrality.resize(read.columns.lower.len(), false);
                index(j, "column", &read.columns).map(|j| read.integrality[j] = true)
            })?,
            "OBJACOORD" => self.list("a column and its cost", |read, [j, value]| {
                read.costs.push((index(j, "column", &read.columns)?, coefficient(value)?));
                Ok(())
            })?,
            "OBJBCOORD" => self.read.constant = coefficient(self.fields::<1>("the objective's constant")?[0])?,
            "ACOORD" => self.list("a row, a column and a value", |read, [i, j, value]| {
                let (i, j) = (index(i, "row", &read.rows)?, index(j, "column", &read.columns)?);
                coefficient(value).map(|value| read.entries.push((i as u32, j as u32, value)))
            })?,
            "BCOORD" => self.list("a row and its constant", |read, [i, value]| {
                read.constants.push((index(i, "row", &read.rows)?, coefficient(value)?));
                Ok(())
            })?,
            "PSDVAR" | "PSDCON" | "OBJFCOORD" | "FCOORD" | "HCOORD" | "DCOORD" => {
                if self.fields("the length of the list")? != ["0"] {
                    return Err(format!("semidefinite cones ({keyword}) are not supported"));
                }
            }
            "CHANGE" => return Err("a sequence of models (CHANGE) is not supported".into()),
            _ if number(given.split_whitespace().next().unwrap_or_default()).is_ok() => {
                return Err(format!("expected a keyword, found {}; a list is longer than its count", quoted(given)));
            }
            _ => return Err(format!("unknown keyword {}", quoted(given))),
        }
        self.read.seen.push(keyword);
        Ok(())
    }

    fn weights(&mut self) -> Complaint<Vec<Vec<f64>>> {
        let [kinds, _] = self.fields("the numbers of power cones and of their weights")?;
        let mut of_one = |_| {
            let length = count(self.fields::<1>("the number of a power cone's weights")?[0], MOST_ENTRIES)?;
            (0..length).map(|_| coefficient(self.fields::<1>("a power cone's weight")?[0])).collect()
        };
        (0..count(kinds, MOST_ENTRIES)?).map(&mut of_one).collect()
    }

    fn domain(&mut self) -> Complaint<Domain> {
        let [total, cones] = self.fields("the numbers of entries and of cones")?;
        let (total, mut domain) = (count(total, self.most_declared)?, Domain::default());
        validate::size(0, total, 0).map_err(|error| error.to_string())?;
        for _ in 0..count(cones, MOST_ENTRIES)? {
            let [name, size] = self.fields("a cone and its size")?;
            let (name, first) = (name.to_ascii_uppercase(), domain.lower.len());
            let end = first + count(size, self.most_declared)?;
            if end > total {
                return Err(format!("the cones have more than the {total} entries that were declared"));
            }
            let linear = LINEAR.iter().find(|linear| linear.0 == name);
            if linear.is_none() {
                let cone = self.read.cone(&name)?;
                check_cone(cone, end - first).map_err(|error| error.to_string())?;
                domain.cones.push(cone, first as u32..end as u32);
            }
            let (lower, upper) = linear.unwrap_or(&LINEAR[0]).1;
            domain.lower.resize(end, lower);
            domain.upper.resize(end, upper);
        }
        match domain.lower.len() {
            sum if sum < total => Err(format!("the cones have {sum} entries, but {total} were declared")),
            _ => Ok(domain),
        }
    }
}

impl Contents {
    fn cone(&self, name: &str) -> Complaint<Cone> {
        let power = name.strip_prefix('@').and_then(|rest| rest.strip_suffix(":POW"));
        match (name, power.map(|kind| self.weights.get(kind.parse::<usize>().ok()?).map(Vec::as_slice))) {
            ("Q", _) => Ok(Cone::SecondOrder),
            ("QR", _) => Ok(Cone::Rotated),
            ("EXP", _) => Ok(Cone::Exponential),
            (_, Some(Some(&[first, second]))) if first > 0.0 && second > 0.0 => {
                Ok(Cone::Power(first / (first + second)))
            }
            (_, Some(Some(_))) => {
                Err(format!("the power cone {name} is not supported: it must have two positive weights"))
            }
            (_, Some(None)) => Err(format!("the cone {} is not in POWCONES, which must come first", quoted(name))),
            ("SVECPSD", _) => Err("semidefinite cones (SVECPSD) are not supported".into()),
            _ => Err(format!("the cone {} is not supported; F, L+, L-, L=, Q, QR, EXP and POW are", quoted(name))),
        }
    }

    fn finish(self) -> Result<Model> {
        let Self { mut rows, columns, .. } = self;
        let missing =
            |section: &str| Error::Format(format!("there is no {section}, so the file may have been cut short"));
        let sense = self.sense.ok_or_else(|| missing("OBJSENSE"))?;
        let (m, n) = (rows.lower.len(), columns.lower.len());
        if !self.seen.iter().any(|keyword| keyword == "VAR") {
            return Err(missing("VAR"));
        }
        let (mut a, mut repeated) = (validate::matrix(m, n, &self.entries, 0)?, 0);
        let mut summed = |entries: &[(usize, f64)], size: usize| {
            let mut sums = vec![0.0; size];
            for &(k, value) in entries {
                repeated += usize::from(sums[k] != 0.0);
                sums[k] = validate::coefficient(sums[k] + value, || format!("the sum for entry {k}"))?;
            }
            Ok::<_, Error>(sums)
        };
        let (cost, constants) = (summed(&self.costs, n)?, summed(&self.constants, m)?);
        repeated += self.entries.len() - a.entries();
        a.drop_zeros();
        rows.cones.members.iter().for_each(|&i| rows.lower[i as usize] = 0.0);
        let shifted = |bounds: Vec<f64>| bounds.iter().zip(&constants).map(|(bound, b)| bound - b + 0.0).collect();
        let problem = Problem {
            a,
            q: crate::linalg::Csc::zero(n, n),
            cost,
            constant: self.constant,
            lower: columns.lower,
            upper: columns.upper,
            row_lower: shifted(rows.lower),
            row_upper: shifted(rows.upper),
            cones: Cones::default(),
        };
        Ok(Model {
            numbers: problem.into(),
            sense,
            integrality: self.integrality,
            nonlinear: Nonlinear { column_cones: columns.cones, row_cones: rows.cones, ..Nonlinear::default() },
            warnings: Vec::from_iter(
                (repeated > 0).then(|| format!("{repeated} coordinates are repeated, and are summed")),
            ),
            ..Model::default()
        })
    }
}
