//! Solutions as JSON. JSON has no infinity or NaN, so those are written as null.

use crate::model::validate::{INFINITE_FROM, widen};
use crate::model::{BasisStatus, Error, Result, Solution, Status};
use serde_json::{Map, Value};
use std::io::{self, Write};

/// Raised only by a change that an older reader would misread.
const FORMAT_VERSION: u64 = 1;

/// A scalar of a solution, by reference, so that one list serves writing, reading and look-up.
#[derive(Clone, Copy)]
pub enum Field<R, C, F, T> {
    Real(R),
    /// Its infinities have a sign, so they are written as 1e20.
    Bound(R),
    Count(C),
    Flag(F),
    Text(T),
}

pub type Scalar<'a> = Field<&'a f64, &'a usize, &'a bool, &'a String>;

macro_rules! fields {
    ($solution:ident $(, $mutable:tt)?) => {
        [
            ("objective", Field::Real(&$($mutable)? $solution.objective)),
            ("iterations", Field::Count(&$($mutable)? $solution.statistics.iterations)),
            ("cg_iterations", Field::Count(&$($mutable)? $solution.statistics.cg_iterations)),
            ("factor_nonzeros", Field::Count(&$($mutable)? $solution.statistics.factor_nonzeros)),
            ("linear_solver", Field::Text(&$($mutable)? $solution.statistics.linear_solver)),
            ("seconds", Field::Real(&$($mutable)? $solution.statistics.seconds)),
            ("message", Field::Text(&$($mutable)? $solution.message)),
            ("primal_residual", Field::Real(&$($mutable)? $solution.residuals.primal)),
            ("dual_residual", Field::Real(&$($mutable)? $solution.residuals.dual)),
            ("gap", Field::Real(&$($mutable)? $solution.residuals.gap)),
            ("attempts", Field::Text(&$($mutable)? $solution.statistics.attempts)),
            ("dual_objective", Field::Real(&$($mutable)? $solution.dual_objective)),
            ("dual_bound", Field::Bound(&$($mutable)? $solution.dual_bound)),
            ("largest_violation", Field::Real(&$($mutable)? $solution.largest_violation)),
            ("violated_row", Field::Text(&$($mutable)? $solution.violated_row)),
            ("preconditioner", Field::Text(&$($mutable)? $solution.statistics.preconditioner)),
            ("von_neumann_iterations", Field::Count(&$($mutable)? $solution.statistics.von_neumann_iterations)),
            ("first_order_iterations", Field::Count(&$($mutable)? $solution.statistics.first_order_iterations)),
            ("simplex_iterations", Field::Count(&$($mutable)? $solution.statistics.simplex_iterations)),
            ("crossover_pivots", Field::Count(&$($mutable)? $solution.statistics.crossover_pivots)),
            ("cost_scaling_phases", Field::Count(&$($mutable)? $solution.statistics.cost_scaling_phases)),
            ("factor_flops", Field::Real(&$($mutable)? $solution.statistics.factor_flops)),
            ("reused_analysis", Field::Flag(&$($mutable)? $solution.statistics.reused_analysis)),
            ("presolve_seconds", Field::Real(&$($mutable)? $solution.statistics.timings.presolve)),
            ("ordering_seconds", Field::Real(&$($mutable)? $solution.statistics.timings.ordering)),
            ("assembly_seconds", Field::Real(&$($mutable)? $solution.statistics.timings.assembly)),
            ("factor_seconds", Field::Real(&$($mutable)? $solution.statistics.timings.factor)),
            ("solves_seconds", Field::Real(&$($mutable)? $solution.statistics.timings.solves)),
            ("first_order_seconds", Field::Real(&$($mutable)? $solution.statistics.timings.first_order)),
            ("simplex_seconds", Field::Real(&$($mutable)? $solution.statistics.timings.simplex)),
            ("crossover_seconds", Field::Real(&$($mutable)? $solution.statistics.timings.crossover)),
            ("cost_scaling_seconds", Field::Real(&$($mutable)? $solution.statistics.timings.cost_scaling)),
        ]
    };
}

/// Each with its key.
pub fn scalars(solution: &Solution) -> [(&'static str, Scalar<'_>); 32] {
    fields!(solution)
}

impl<'a> Scalar<'a> {
    /// As reading the JSON would give it.
    pub fn number(self) -> Option<f64> {
        match self {
            Self::Real(&value) => Some(if value.is_finite() { value } else { f64::INFINITY }),
            Self::Bound(&value) => Some(value),
            Self::Count(&value) => Some(value as f64),
            Self::Flag(&value) => Some(value.into()),
            Self::Text(_) => None,
        }
    }

    pub fn text(self) -> Option<&'a str> {
        if let Self::Text(text) = self { Some(text) } else { None }
    }
}

/// The status and every scalar.
pub fn summary(solution: &Solution) -> Map<String, Value> {
    let values = scalars(solution).map(|(key, field)| match field {
        Field::Real(value) => (key, Value::from(*value)),
        Field::Bound(value) => (key, Value::from(value.clamp(-INFINITE_FROM, INFINITE_FROM))),
        Field::Count(value) => (key, Value::from(*value)),
        Field::Flag(value) => (key, Value::from(*value)),
        Field::Text(value) => (key, Value::from(value.as_str())),
    });
    [("status", solution.status.name().into())]
        .into_iter()
        .chain(values)
        .map(|(key, value)| (key.into(), value))
        .collect()
}

pub fn write(solution: &Solution, out: &mut dyn Write) -> io::Result<()> {
    write!(out, "{{\n\"format_version\": {FORMAT_VERSION}")?;
    summary(solution).iter().try_for_each(|(key, value)| write!(out, ",\n\"{key}\": {value}"))?;
    let vectors = [
        ("x", Some(&solution.x)),
        ("row_activities", Some(&solution.row_activities)),
        ("row_duals", Some(&solution.row_duals)),
        ("reduced_costs", Some(&solution.reduced_costs)),
        ("dual_ray", solution.dual_ray.as_ref()),
        ("primal_ray", solution.primal_ray.as_ref()),
    ];
    for (key, vector) in vectors.into_iter().filter_map(|(key, vector)| Some((key, vector?))) {
        write_list(out, key, vector.iter().copied())?;
    }
    for (key, basis) in [("column_basis", &solution.column_basis), ("row_basis", &solution.row_basis)] {
        if let Some(basis) = basis {
            write_list(out, key, basis.iter().map(|status| status.name()))?;
        }
    }
    for (key, ranges) in [("cost_ranges", &solution.cost_ranges), ("rhs_ranges", &solution.rhs_ranges)] {
        if let Some(ranges) = ranges {
            write_list(out, key, ranges.iter().map(|&(least, most)| vec![least, most]))?;
        }
    }
    writeln!(out, "\n}}")
}

/// Ten items a line, so that an editor can open a large one.
fn write_list(out: &mut dyn Write, key: &str, items: impl Iterator<Item = impl Into<Value>>) -> io::Result<()> {
    write!(out, ",\n\"{key}\": [")?;
    for (k, item) in items.enumerate() {
        write!(
            out,
            "{}{}",
            if k == 0 {
                ""
            } else if k % 10 == 0 {
                ",\n"
            } else {
                ", "
            },
            item.into()
        )?;
    }
    write!(out, "]")
}

/// Only `x` is required, so that a starting point is easy to write by hand.
pub fn read(text: &str) -> Result<Solution> {
    crate::linalg::memory::probe(32 * text.len(), "the solution").map_err(Error::from_halt)?;
    let object: Map<String, Value> =
        serde_json::from_str(text).map_err(|cause| Error::Format(format!("not a solution in JSON: {cause}")))?;
    if let Some(version) =
        object.get("format_version").filter(|version| version.as_f64() != Some(FORMAT_VERSION as f64))
    {
        return Err(Error::Format(format!("format_version is {version}, and this release reads {FORMAT_VERSION}")));
    }
    // A solve that overflowed writes nulls, and its file still opens. In a point typed by hand one is a slip.
    for key in ["x", "row_duals"].into_iter().filter(|_| !object.contains_key("status")) {
        if let Some(place) = object.get(key).and_then(|list| list.as_array()?.iter().position(Value::is_null)) {
            return Err(Error::Format(format!("entry {place} of {key:?} is null, and a start needs a number")));
        }
    }
    let real = |value: &Value| if value.is_null() { Some(f64::INFINITY) } else { value.as_f64() };
    let reals = |key| list(&object, key, real);
    let basis = |key| list(&object, key, |value| BasisStatus::ALL.into_iter().find(|status| value == status.name()));
    let range = |value: &Value| match &value.as_array()?[..] {
        [least, most] => Some((if least.is_null() { f64::NEG_INFINITY } else { least.as_f64()? }, real(most)?)),
        _ => None,
    };
    let mut solution = Solution {
        x: reals("x")?.ok_or_else(|| Error::Format("the key \"x\" is missing".into()))?,
        row_activities: reals("row_activities")?.unwrap_or_default(),
        row_duals: reals("row_duals")?.unwrap_or_default(),
        reduced_costs: reals("reduced_costs")?.unwrap_or_default(),
        dual_ray: reals("dual_ray")?,
        primal_ray: reals("primal_ray")?,
        column_basis: basis("column_basis")?,
        row_basis: basis("row_basis")?,
        cost_ranges: list(&object, "cost_ranges", range)?,
        rhs_ranges: list(&object, "rhs_ranges", range)?,
        ..Solution::default()
    };
    if let Some(value) = object.get("status") {
        solution.status =
            Status::ALL.into_iter().find(|status| value == status.name()).ok_or_else(|| malformed("status"))?;
    }
    for (key, field) in fields!(solution, mut) {
        let Some(value) = object.get(key) else { continue };
        let stored = match field {
            Field::Real(slot) => real(value).map(|value| *slot = value),
            Field::Bound(slot) => {
                value.as_f64().or(value.as_null().map(|()| f64::NAN)).map(|value| *slot = widen(value))
            }
            Field::Count(slot) => {
                value.as_f64().filter(|count| *count >= 0.0 && count.fract() == 0.0).map(|value| *slot = value as usize)
            }
            Field::Flag(slot) => value.as_bool().map(|value| *slot = value),
            Field::Text(slot) => value.as_str().map(|value| *slot = value.into()),
        };
        stored.ok_or_else(|| malformed(key))?;
    }
    // A file without these keys knows no better.
    if !object.contains_key("dual_objective") {
        solution.dual_objective = solution.objective;
    }
    if !object.contains_key("dual_bound") && solution.status != Status::Unsolved {
        solution.dual_bound = if solution.status == Status::Optimal { solution.dual_objective } else { f64::NAN };
    }
    Ok(solution)
}

fn list<T>(object: &Map<String, Value>, key: &str, item: impl Fn(&Value) -> Option<T>) -> Result<Option<Vec<T>>> {
    let items = |value: &Value| value.as_array()?.iter().map(&item).collect::<Option<Vec<T>>>();
    object.get(key).map(|value| items(value).ok_or_else(|| malformed(key))).transpose()
}

fn malformed(key: &str) -> Error {
    Error::Format(format!("the key {key:?} holds the wrong kind of value"))
}
