//! Ratio tests. A *blocker* has `room`, which a step uses up at some `rate`.

use super::tableau::Tableau;
use crate::linalg::basis;
use crate::linalg::vector::larger;

/// A smaller entry is taken for rounding.
const SMALLEST_PIVOT: f64 = 1e-9;
/// A pivot is as good as any if it is this fraction of the largest on offer, or of one.
const GOOD_PIVOT: f64 = 0.1;

#[derive(Clone, Copy)]
pub struct Blocker {
    pub who: usize,
    pub room: f64,
    pub rate: f64,
}

impl Blocker {
    /// The step that it allows if it may be overrun a little.
    #[inline(always)]
    fn reach(&self, tolerance: f64) -> f64 {
        (larger(self.room, -0.4 * tolerance) + 0.5 * tolerance) / self.rate
    }

    /// The tolerance is lost beside a room of 1e9, so rounding must not put a blocker beyond its own reach.
    #[inline(always)]
    fn is_within(&self, step: f64) -> bool {
        self.room <= step * self.rate * (1.0 + 4.0 * f64::EPSILON)
    }

    pub fn step(&self) -> f64 {
        self.room.max(0.0) / self.rate
    }
}

/// The longest step that overruns none.
pub fn free_step(blockers: &[Blocker]) -> f64 {
    blockers.iter().map(Blocker::step).fold(f64::INFINITY, f64::min)
}

fn steepest<'a>(blockers: impl Iterator<Item = &'a Blocker>) -> Option<Blocker> {
    blockers.copied().reduce(|best, next| if next.rate > best.rate { next } else { best })
}

fn least_reach(blockers: &[Blocker], tolerance: f64) -> f64 {
    blockers.iter().fold(f64::INFINITY, |least, blocker| -larger(-least, -blocker.reach(tolerance)))
}

/// Harris's test: among those that block within the tolerance of the first, the one with the largest rate.
/// `None` if a step of `distance` is free.
pub fn harris(blockers: &[Blocker], distance: f64, tolerance: f64) -> Option<Blocker> {
    let reach = least_reach(blockers, tolerance);
    if reach < distance { steepest(blockers.iter().filter(|blocker| blocker.is_within(reach))) } else { None }
}

/// Harris's test with bound flipping. The dual objective rises at `slope`; a blocker can be passed by moving
/// it to its other bound, which lowers the slope by its rate times its `width`.
///
/// Returns the blocker that enters, and leaves in the list only those to flip. `None` if the rise has no end.
pub fn long_step(
    blockers: &mut Vec<Blocker>,
    mut slope: f64,
    tolerance: f64,
    width: impl Fn(usize) -> f64,
) -> Option<Blocker> {
    // The groups that are passed gather at the front. `near` ends those that could matter soon.
    let (mut passed, mut near, mut horizon, mut groups) = (0, 0, 0.0, Vec::new());
    while slope > 0.0 && passed < blockers.len() {
        let mut reach = least_reach(&blockers[passed..near], tolerance);
        if reach > horizon {
            reach = least_reach(&blockers[passed..], tolerance);
            horizon = 8.0 * reach;
            near += move_to_front(&mut blockers[near..], horizon);
        }
        let end = passed + move_to_front(&mut blockers[passed..near], reach);
        slope -= blockers[passed..end].iter().map(|blocker| blocker.rate * width(blocker.who)).sum::<f64>();
        groups.push((passed, steepest(blockers[passed..end].iter())?));
        passed = end;
    }
    let good = GOOD_PIVOT * steepest(groups.iter().map(|group| &group.1))?.rate.min(1.0);
    let &(before, entering) = groups.iter().rfind(|group| group.1.rate >= good)?;
    blockers.truncate(before);
    (slope <= tolerance).then_some(entering)
}

/// Moves those within `step` to the front, and counts them.
fn move_to_front(blockers: &mut [Blocker], step: f64) -> usize {
    let mut count = 0;
    for k in 0..blockers.len() {
        if blockers[k].is_within(step) {
            blockers.swap(count, k);
            count += 1;
        }
    }
    count
}

impl Tableau<'_> {
    /// An entry this small may be the error of the updates.
    pub fn least_pivot(&self) -> f64 {
        match (self.basis.lu.is_fresh(), self.trusts_tiny_entries) {
            (true, true) => 0.0,
            (true, false) => SMALLEST_PIVOT,
            (false, _) => 100.0 * SMALLEST_PIVOT,
        }
    }

    /// The nonbasic variables whose reduced costs would lose their sign if `direction` times the loaded
    /// row were taken from them.
    #[inline]
    pub fn dual_blockers(&self, direction: f64, least: f64, blockers: &mut Vec<Blocker>) {
        // Each is written, and kept only if it blocks: a branch here could not be predicted.
        let (row, z, rest) = (self.basis.row_entries(), &self.z[..], &self.rest[..]);
        blockers.resize(row.len(), Blocker { who: 0, room: 0.0, rate: 0.0 });
        let (out, mut count) = (&mut blockers[..], 0);
        for (who, entry) in row {
            let fall = direction * entry;
            out[count] = Blocker { who, room: z[who] * 1f64.copysign(fall), rate: entry.abs() };
            count += usize::from((entry.abs() > least) & rest[who].may_move(fall));
        }
        blockers.truncate(count);
    }

    /// The places whose variables would meet a bound if the loaded column's variable moved in `direction`.
    #[inline]
    pub fn primal_blockers(&self, direction: f64, least: f64, blockers: &mut Vec<Blocker>) {
        let (values, bounds, basic) = (&self.v[..], &self.bounds[..], &self.basis.columns[..]);
        blockers.clear();
        blockers.resize(self.basis.column.marked(), Blocker { who: 0, room: 0.0, rate: 0.0 });
        let (out, mut count) = (&mut blockers[..], 0);
        for (who, entry) in self.basis.column.entries() {
            let (value, (lower, upper)) = (values[basic[who] as usize], bounds[basic[who] as usize]);
            let room = [upper - value, value - lower][usize::from(direction * entry > 0.0)];
            out[count] = Blocker { who, room, rate: entry.abs() };
            count += usize::from((entry.abs() > least) & (room < f64::INFINITY));
        }
        blockers.truncate(count);
    }

    /// The pivot of k at this place, if the loaded column and the loaded multipliers agree on it.
    pub fn confirmed_pivot(&self, place: usize, k: usize) -> Option<f64> {
        let in_row: f64 = basis::entries(&self.a, k).map(|(i, entry)| entry * self.basis.multipliers.values()[i]).sum();
        let (in_column, allowed) =
            (self.basis.column.values()[place], if self.basis.lu.is_fresh() { 1e-2 } else { 1e-7 });
        ((in_column - in_row).abs() < allowed * in_column.abs()).then_some(in_row)
    }
}
