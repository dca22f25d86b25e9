//! From a dual ray to an irreducible set of bounds that no point meets.
//!
//! The simplex method's ray is one row of its tableau, vₚ = −Σ αₖvₖ. The vₖ are independent, so without the bound
//! of any one of them the row can be met: its set is irreducible (Gleeson and Ryan). That holds in exact
//! arithmetic, so each member is then left out in turn, to see a point that meets the rest.

use crate::linalg::{Control, Halt, NONE, Random};
use crate::model::{Bound, Problem};
use crate::simplex::{Outcome, Tableau};

/// A variable, with the columns before the rows, and one of its bounds.
pub type Member = (usize, Bound);

/// A column's product with the ray is zero if it is below this share of its terms.
const CANCELLED: f64 = 1e-12;
/// Other random perturbations lead to other sets. This many are tried, or as many as fit in this many pivots.
const TRIES: (u64, usize) = (8, 20_000);
/// A slight conflict shows only under a tighter tolerance.
const TOLERANCES: [f64; 3] = [1e-8, 1e-10, 1e-12];

/// The bounds that a ray presses on.
pub fn support(problem: &Problem, y: &[f64]) -> Vec<Member> {
    let n = problem.columns();
    let multiplier = |k: usize| match k.checked_sub(n) {
        Some(i) => y[i],
        None => Some(problem.a.tally_column(k, y)).filter(|sum| sum.value().abs() > CANCELLED * sum.terms).map_or(0.0, |sum| -sum.value()),
    };
    let pressed = |k: usize| match multiplier(k) {
        0.0 => None,
        value => Some((k, if value > 0.0 { Bound::Lower } else { Bound::Upper })),
    };
    (0..n + y.len()).filter_map(pressed).filter(|&(k, bound)| bound.of(problem.bounds(k)).is_finite()).collect()
}

/// The members' rows and the columns that they meet, with no other bounds and no objective.
struct Part {
    problem: Problem,
    /// The number in the whole problem of each variable, ascending.
    variables: Vec<usize>,
}

impl Part {
    fn new(whole: &Problem, members: &[Member]) -> Self {
        let (n, mut problem) = (whole.columns(), Problem::default());
        let bounds = |k: usize| {
            let has = |bound| members.binary_search(&(k, bound)).is_ok();
            let (lower, upper) = whole.bounds(k);
            (if has(Bound::Lower) { lower } else { f64::NEG_INFINITY }, if has(Bound::Upper) { upper } else { f64::INFINITY })
        };
        let (mut place, rows) = (vec![NONE; whole.rows()], members.iter().map(|member| member.0).filter(|&k| k >= n));
        for k in rows.clone() {
            place[k - n] = problem.rows() as u32;
            problem.push_row(bounds(k));
        }
        let entries = |j: usize| whole.a.column(j).filter(|entry| place[entry.0] != NONE);
        let mut variables: Vec<usize> = (0..n).filter(|&j| entries(j).next().is_some()).collect();
        for &j in &variables {
            problem.push_column(0.0, bounds(j), entries(j).map(|(i, value)| (place[i] as usize, value)));
        }
        variables.extend(rows);
        Self { problem, variables }
    }

    /// The members in the ray that the tableau ends with, if it ends with one.
    fn proof(&self, outcome: Outcome) -> Option<Vec<Member>> {
        let Outcome::Infeasible(ray) = outcome else { return None };
        Some(support(&self.problem, &ray.y).into_iter().map(|(k, bound)| (self.variables[k], bound)).collect())
    }

    /// A tableau at a ray of this part, and that ray's members.
    fn refuted<'a>(&'a self, seed: u64, control: &'a Control) -> Result<(Tableau<'a>, Vec<Member>), Halt> {
        for tolerance in TOLERANCES {
            let mut tableau = Tableau::cold(&self.problem, control)?;
            (tableau.tolerance, tableau.random) = (tolerance, Random::new(seed));
            tableau.most_pivots = 10_000 + 100 * tableau.v.len();
            if let Some(members) = self.proof(tableau.optimize_from_afar()?) {
                return Ok((tableau, members));
            }
        }
        Err(Halt::Breakdown)
    }
}

/// Shrinks the members of a ray to an irreducible set. After a halt they are the smallest set so far.
pub fn shrink(problem: &Problem, members: &mut Vec<Member>, control: &Control) -> Result<(), Halt> {
    control.check()?;
    let (first, mut pivots) = (Part::new(problem, members), 0);
    for seed in 0..TRIES.0 {
        let (tableau, found) = first.refuted(seed, control)?;
        if found.len() < members.len() {
            *members = found;
        }
        pivots += tableau.pivots;
        if pivots > TRIES.1 {
            break;
        }
    }
    let mut needed = Vec::new();
    while let Some(fewer) = leave_one_out(problem, members, &mut needed, control)? {
        *members = fewer;
    }
    Ok(())
}

/// A smaller set that is still infeasible, if there is one. `needed` gathers those that no such set can lack.
fn leave_one_out(
    problem: &Problem,
    members: &[Member],
    needed: &mut Vec<Member>,
    control: &Control,
) -> Result<Option<Vec<Member>>, Halt> {
    let part = Part::new(problem, members);
    let (mut tableau, found) = part.refuted(0, control)?;
    if found.len() < members.len() {
        return Ok(Some(found));
    }
    let all_bounds = tableau.given.bounds.clone();
    for member in members {
        let (Ok(k), Err(place)) = (part.variables.binary_search(&member.0), needed.binary_search(member)) else {
            continue;
        };
        control.check()?;
        let mut others = all_bounds.clone();
        others[k] = (f64::NEG_INFINITY, f64::INFINITY);
        tableau.given.bounds.clone_from(&others);
        match part.proof(tableau.optimize()?) {
            Some(fewer) if fewer.len() < members.len() => return Ok(Some(fewer)),
            None if tableau.given.bounds == others => needed.insert(place, *member),
            // Neither a ray nor a point has held up.
            _ => return Err(Halt::Breakdown),
        }
    }
    Ok(None)
}
