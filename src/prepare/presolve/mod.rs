//! Presolve: rules that shrink a problem, applied in rounds until they find little more.

mod basis;
mod colours;
mod columns;
mod dependent;
mod duplicates;
mod fold;
mod locks;
mod numbers;
mod postsolve;
mod rows;
mod sparsify;
mod substitute;
mod vectors;
mod work;

use crate::linalg::{Control, Csc, Halt};
use crate::model::{BasisStatus, Point, Problem};
use fold::Folding;
use postsolve::Journal;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use work::{NoOptimum, Work};

const MOST_ROUNDS: usize = 100;
/// The passes over the whole matrix run again only if they led to removing this fraction of it.
const WORTH_REPEATING: usize = 50;

/// A smaller problem, and the way back from its points.
pub struct Presolved {
    pub problem: Problem,
    /// For each row, the magnitudes that have moved into its bounds.
    pub shifted: Vec<f64>,
    /// It comes before the steps of the journal.
    folding: Option<Folding>,
    journal: Journal,
    /// The original number of each remaining row and column, and the original counts.
    rows: Vec<u32>,
    columns: Vec<u32>,
    shape: (usize, usize),
}

enum Stop {
    NoOptimum,
    Moot,
    Halt(Halt),
}

impl From<NoOptimum> for Stop {
    fn from(_: NoOptimum) -> Self {
        Self::NoOptimum
    }
}

impl From<Halt> for Stop {
    fn from(halt: Halt) -> Self {
        Self::Halt(halt)
    }
}

/// `None` means that the problem seems to have no optimum. One that `may_fold` can lose its vertices.
pub fn presolve(problem: &Problem, may_fold: bool, control: &Control) -> Result<Option<Presolved>, Halt> {
    let _claim = control.memory.claim(6 * problem.bytes() + 60 * (problem.rows() + problem.columns()), "presolve")?;
    let by_row = problem.a.transposed();
    // Few problems fold, so the rules begin on this one meanwhile.
    let is_folding = AtomicBool::new(false);
    let look_for_folding = || {
        let folding = if may_fold && !problem.is_conic() { Folding::of(problem, &by_row, control)? } else { None };
        is_folding.store(folding.is_some(), Relaxed);
        Ok::<_, Halt>(folding)
    };
    let (folding, unfolded) =
        control.pool.beside(look_for_folding, || by_rules(problem, &by_row, control, &is_folding));
    let unfolded = unfolded?;
    let Some(folding) = folding? else { return Ok(unfolded) };
    drop(unfolded);
    let folded = folding.apply(problem);
    let presolved = by_rules(&folded, &folded.a.transposed(), control, &AtomicBool::new(false))?;
    Ok(presolved.map(|presolved| Presolved { folding: Some(folding), ..presolved }))
}

/// It gives up once it `is_moot`.
fn by_rules(
    problem: &Problem,
    by_row: &Csc,
    control: &Control,
    is_moot: &AtomicBool,
) -> Result<Option<Presolved>, Halt> {
    if is_moot.load(Relaxed) {
        return Ok(None);
    }
    let mut work = Work::new(problem, by_row);
    match reduce(&mut work, problem.a.entries(), control, is_moot) {
        Ok(()) => {}
        Err(Stop::NoOptimum | Stop::Moot) => return Ok(None),
        Err(Stop::Halt(halt)) => return Err(halt),
    }
    let (reduced, rows, columns) = match work.changes + work.journal.steps.len() {
        0 => (problem.clone(), (0..problem.rows() as u32).collect(), (0..problem.columns() as u32).collect()),
        _ => work.extract(),
    };
    Ok(Some(Presolved {
        problem: reduced,
        shifted: rows.iter().map(|&i| work.shifted[i as usize]).collect(),
        folding: None,
        journal: work.journal,
        rows,
        columns,
        shape: (problem.rows(), problem.columns()),
    }))
}

fn reduce(work: &mut Work, entries: usize, control: &Control, is_moot: &AtomicBool) -> Result<(), Stop> {
    let size = work.cost.len() + work.row_bounds.len();
    let (mut pacer, mut at_last_sweep) = (control.pacer(), None);
    for _ in 0..MOST_ROUNDS {
        if is_moot.load(Relaxed) {
            return Err(Stop::Moot);
        }
        let before = work.changes;
        work.allowance = 4 * entries + 10_000;
        for i in work.rows.take_pending().into_iter().map(|i| i as usize) {
            if work.rows.alive[i] {
                pacer.spend(8 * work.rows.stored(i).len())?;
                work.examine_row(i)?;
            }
        }
        for j in work.columns.take_pending().into_iter().map(|j| j as usize) {
            if work.columns.alive[j] {
                pacer.spend(8 * work.columns.stored(j).len())?;
                work.examine_column(j)?;
            }
        }
        let remaining = size.saturating_sub(work.changes);
        if work.changes - before > remaining / 2000 {
            continue;
        } else if at_last_sweep.is_some_and(|then| work.changes - then <= remaining / WORTH_REPEATING) {
            break;
        }
        let is_first = at_last_sweep.replace(work.changes).is_none();
        work.fix_dominated()?;
        control.check()?;
        work.merge_duplicates(&control.pool)?;
        if is_first {
            work.allowance = entries + 10_000;
            work.sparsify();
        }
    }
    work.remove_dependent_equations();
    Ok(())
}

impl Presolved {
    /// The point of the original problem that a point of the reduced one stands for.
    pub fn postsolve(&self, reduced: Point) -> Point {
        let mut point = self.spread(reduced);
        self.journal.undo(&mut point);
        self.folding.iter().fold(point, |point, folding| folding.unfold(&point))
    }

    /// A vertex of a folded problem is the centre of a face of the original.
    pub fn keeps_vertices(&self) -> bool {
        self.folding.is_none()
    }

    /// The same for a vertex; and which of the original columns, and then rows, are basic.
    pub fn postsolve_vertex(&self, reduced: Point, statuses: &[BasisStatus]) -> (Point, Vec<bool>) {
        let (mut point, (rows, columns)) = (self.spread(reduced), self.shape);
        let mut is_basic = [vec![false; columns], vec![true; rows]].concat();
        let places = self.columns.iter().map(|&j| j as usize).chain(self.rows.iter().map(|&i| columns + i as usize));
        places.zip(statuses).for_each(|(k, &status)| is_basic[k] = status == BasisStatus::Basic);
        self.journal.undo_with_basis(&mut point, &mut is_basic);
        (point, is_basic)
    }

    /// The point at the original size, with zeros for what was removed.
    fn spread(&self, reduced: Point) -> Point {
        let spread = |values: Vec<f64>, places: &[u32], size: usize| {
            let mut whole = vec![0.0; size];
            places.iter().zip(values).for_each(|(&place, value)| whole[place as usize] = value);
            whole
        };
        let (rows, columns) = self.shape;
        Point {
            x: spread(reduced.x, &self.columns, columns),
            y: spread(reduced.y, &self.rows, rows),
            z: spread(reduced.z, &self.columns, columns),
        }
    }

    /// The x and y of the reduced problem that are nearest in meaning to those of the original.
    pub fn reduce(&self, point: Point) -> Point {
        let mut point = self.folding.iter().fold(point, |point, folding| folding.fold(&point));
        self.journal.redo(&mut point);
        let pick = |values: &[f64], places: &[u32]| places.iter().map(|&place| values[place as usize]).collect();
        Point { x: pick(&point.x, &self.columns), y: pick(&point.y, &self.rows), z: Vec::new() }
    }
}
