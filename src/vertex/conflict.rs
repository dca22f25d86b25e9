//! From a dual ray to an irreducible set of bounds that no point meets.
//!
//! The simplex method's ray is one row of its tableau, vₚ = −Σ αₖvₖ. The vₖ are independent, so without the bound
//! of any one of them the row can be met: its set is irreducible (Gleeson and Ryan). That holds in exact
//! arithmetic, so each member is then left out in turn, to see a point that meets the rest.

use crate::linalg::rounding::DATA_ERROR;
use crate::linalg::{Control, Halt, NONE, basis};
use crate::model::{Bound, Problem};
use crate::simplex::{Outcome, Tableau};
use std::collections::VecDeque;

/// A variable, with the columns before the rows, and one of its bounds.
pub type Member = (usize, Bound);

const UNBOUNDED: (f64, f64) = (f64::NEG_INFINITY, f64::INFINITY);
/// Two computations of one entry are alike within this fraction of it.
const ALIKE: f64 = 1e-9;
/// Other sets are looked for this many times, or within this many pivots; and longer while the best is frail.
const TRIES: (usize, usize) = (12, 20_000);
const TRIES_IF_FRAIL: (usize, usize) = (2000, 200_000);
/// That search picks among this many weak members, and keeps this many variables freed.
const WEAKEST: usize = 4;
const MOST_FREED: usize = 12;
/// A set is frail if, without some member, the nearest point that meets the rest is this far beyond its bound.
/// Other solvers would not find that point.
const FRAIL: f64 = 1e7;
/// What each try at a ray divides the tolerance by, as a slight conflict shows only under a tight one; and whether it
/// may project.
const TRIES_AT_A_RAY: [(f64, bool); 4] = [(1.0, false), (128.0, false), (16384.0, false), (1.0, true)];

/// The bounds that a ray presses on, and how hard.
pub struct Proof {
    pub members: Vec<Member>,
    multipliers: Vec<f64>,
    /// By how much the weighted sum of those bounds cannot be met.
    margin: f64,
}

impl Proof {
    pub fn new(problem: &Problem, y: &[f64]) -> Self {
        let mut proof = Self { members: Vec::new(), multipliers: Vec::new(), margin: 0.0 };
        let of_column = |j: usize| {
            let sum = problem.a.compensated_dot(j, y);
            if sum.value().abs() > DATA_ERROR * sum.terms { -sum.value() } else { 0.0 }
        };
        for (k, multiplier) in (0..problem.columns()).map(of_column).chain(y.iter().copied()).enumerate() {
            let bound = if multiplier > 0.0 { Bound::Lower } else { Bound::Upper };
            if multiplier != 0.0 && bound.of(problem.bounds(k)).is_finite() {
                proof.members.push((k, bound));
                proof.multipliers.push(multiplier.abs());
                proof.margin += multiplier * bound.of(problem.bounds(k));
            }
        }
        proof
    }

    /// The variables, with those that it leans on least first.
    fn weakest_first(&self) -> impl Iterator<Item = usize> + '_ {
        let mut order: Vec<usize> = (0..self.members.len()).collect();
        order.sort_by(|&a, &b| self.multipliers[a].total_cmp(&self.multipliers[b]));
        order.into_iter().map(|place| self.members[place].0)
    }

    /// The frailty in orders of magnitude, and then the size. Less is better.
    fn rank(&self) -> (u32, usize) {
        let furthest = self.margin / self.multipliers.iter().copied().fold(f64::INFINITY, f64::min);
        ((furthest / FRAIL).log10().ceil() as u32, self.members.len())
    }
}

/// Some rows and the columns that they meet, with no objective.
struct Part {
    problem: Problem,
    /// The number in the whole problem of each variable, ascending.
    variables: Vec<usize>,
}

impl Part {
    /// The rows among the members. `bounds` gives those of any variable.
    fn new(whole: &Problem, members: &[Member], bounds: impl Fn(usize) -> (f64, f64)) -> Self {
        let (n, mut problem) = (whole.columns(), Problem::default());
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

    /// With no bounds but the members.
    fn bare(whole: &Problem, members: &[Member]) -> Self {
        Self::new(whole, members, |k| {
            let kept = |bound: Bound| members.binary_search(&(k, bound)).map(|_| bound.of(whole.bounds(k)));
            (kept(Bound::Lower).unwrap_or(UNBOUNDED.0), kept(Bound::Upper).unwrap_or(UNBOUNDED.1))
        })
    }

    fn in_whole(&self, proof: &Proof) -> Vec<Member> {
        proof.members.iter().map(|&(k, bound)| (self.variables[k], bound)).collect()
    }

    fn proof(&self, outcome: Outcome) -> Option<Proof> {
        let Outcome::Infeasible(ray) = outcome else { return None };
        Some(Proof::new(&self.problem, ray.y()))
    }

    /// A tableau that is at a ray.
    fn refuted<'a>(&'a self, control: &'a Control) -> Result<(Tableau<'a>, Proof), Halt> {
        control.check()?;
        for (tightening, may_project) in TRIES_AT_A_RAY {
            let mut tableau = Tableau::cold(&self.problem, control)?;
            tableau.tolerance /= tightening;
            tableau.may_project_rays = may_project;
            tableau.most_pivots = TRIES_IF_FRAIL.1 + 100 * tableau.v.len();
            let mut proof = self.proof(tableau.optimize_from_afar()?);
            // A conflict may also be lost beside large values.
            if proof.is_none() && !tableau.trusts_tiny_entries {
                tableau.move_origin((1.0, 1.0))?;
                proof = self.proof(tableau.optimize()?);
            }
            if let Some(proof) = proof {
                return Ok((tableau, proof));
            }
        }
        Err(Halt::Breakdown)
    }
}

/// Shrinks the members of a ray to an irreducible set. After a halt they are the smallest set so far.
pub fn shrink(problem: &Problem, members: &mut Vec<Member>, control: &Control) -> Result<(), Halt> {
    choose(&Part::new(problem, members, |k| problem.bounds(k)), members, control)?;
    let mut needed = Vec::new();
    loop {
        let part = Part::bare(problem, members);
        match leave_one_out(&part, members, &mut needed, control) {
            Ok(Some(fewer)) => *members = fewer,
            Err(Halt::Breakdown) if needs_all(&part, members.len(), control)? => return Ok(()),
            ended => return ended.map(drop),
        }
    }
}

/// Where the ray fades along a chain, the points that meet the rest are too large to check. But the argument above
/// asks only that no αₖ is zero; and one that comes out alike from its row and from its column is no rounding.
fn needs_all(part: &Part, count: usize, control: &Control) -> Result<bool, Halt> {
    let (mut tableau, proof) = part.refuted(control)?;
    let Tableau { a, basis, .. } = &mut tableau;
    let (basic, others): (Vec<_>, Vec<_>) =
        proof.members.iter().map(|member| member.0).partition(|&k| basis.contains(k));
    let place = basis.columns.iter().position(|&k| basic == [k as usize]);
    let Some(place) = place.filter(|_| proof.members.len() == count) else { return Ok(false) };
    let y = basis.refined_multipliers(a, place);
    for k in others {
        control.check()?;
        let (in_row, in_column) = (basis::compensated_dot(a, k, &y).value(), basis.refined_column(a, k)[place]);
        if (in_row - in_column).abs() >= ALIKE * in_row.abs() {
            return Ok(false);
        }
    }
    Ok(true)
}

/// Walks from one of the simplex method's rays to another, each time by freeing a variable of the last: by turns
/// one of those that it leans on least, and any. The members become those of the best ray.
fn choose(part: &Part, members: &mut Vec<Member>, control: &Control) -> Result<(), Halt> {
    let (mut tableau, mut last) = part.refuted(control)?;
    let (mut best, all_bounds, mut freed) = (last.rank(), tableau.given.bounds.clone(), VecDeque::new());
    *members = part.in_whole(&last);
    for tries in 0.. {
        let (most_tries, most_pivots) = if best.0 > 0 { TRIES_IF_FRAIL } else { TRIES };
        if tries >= most_tries || tableau.pivots >= most_pivots || last.members.is_empty() {
            break;
        }
        control.check()?;
        let among = if tries % 2 == 0 { last.members.len().min(WEAKEST) } else { last.members.len() };
        freed.push_front(last.weakest_first().nth(tableau.random.below(among)).unwrap_or_default());
        freed.truncate(MOST_FREED);
        tableau.given.bounds.clone_from(&all_bounds);
        freed.iter().for_each(|&k| tableau.given.bounds[k] = UNBOUNDED);
        tableau.most_pivots = tableau.pivots + tableau.v.len();
        match tableau.optimize().map(|outcome| part.proof(outcome)) {
            Ok(Some(proof)) => last = proof,
            Ok(None) | Err(Halt::Breakdown | Halt::IterationLimit) => _ = freed.pop_front(),
            Err(halt) => return Err(halt),
        }
        if last.rank() < best {
            (best, *members) = (last.rank(), part.in_whole(&last));
        }
    }
    Ok(())
}

/// A smaller set that is still infeasible, if there is one. `needed` gathers those that no such set can lack.
fn leave_one_out(
    part: &Part,
    members: &[Member],
    needed: &mut Vec<Member>,
    control: &Control,
) -> Result<Option<Vec<Member>>, Halt> {
    let (mut tableau, proof) = part.refuted(control)?;
    if proof.members.len() < members.len() {
        return Ok(Some(part.in_whole(&proof)));
    }
    let all_bounds = tableau.given.bounds.clone();
    for &(k, bound) in &proof.members {
        let Err(place) = needed.binary_search(&(part.variables[k], bound)) else { continue };
        control.check()?;
        let mut others = all_bounds.clone();
        others[k] = UNBOUNDED;
        tableau.given.bounds.clone_from(&others);
        match part.proof(tableau.optimize()?) {
            Some(fewer) if fewer.members.len() < members.len() => return Ok(Some(part.in_whole(&fewer))),
            None if tableau.given.bounds == others => needed.insert(place, (part.variables[k], bound)),
            // Neither a ray nor a point has held up.
            _ => return Err(Halt::Breakdown),
        }
    }
    Ok(None)
}
