//! Colour refinement: the coarsest classes of rows and of columns whose members nothing tells apart.
//!
//! Lines begin in classes by their own numbers. A class splits when its members meet another class with unlike
//! entries. Only the lines that have moved to a new class can cause that, so a split that creeps along a chain
//! of periods, or across a grid, costs about one pass in all.

use crate::linalg::random::mix;
use crate::linalg::{Control, Csc, Halt, NONE};
use crate::model::Problem;

/// The most classes that are worth having, as a share of the lines.
const MOST_CLASSES: f64 = 0.6;
/// The most times that a line may move, on average.
const MOST_MOVES: usize = 12;

/// A partition of the rows, or of the columns.
pub struct Classes {
    pub of: Vec<u32>,
    /// The first member of each class, and the number of its members.
    pub first: Vec<u32>,
    pub size: Vec<f64>,
}

impl Classes {
    fn by(colours: &[u64]) -> Self {
        let mut table = vec![NONE; (2 * colours.len()).next_power_of_two()];
        let mut classes = Self { of: Vec::with_capacity(colours.len()), first: Vec::new(), size: Vec::new() };
        for (line, &colour) in (0..).zip(colours) {
            let mut slot = colour as usize & (table.len() - 1);
            while classes.first.get(table[slot] as usize).is_some_and(|&first| colours[first as usize] != colour) {
                slot = (slot + 1) & (table.len() - 1);
            }
            if table[slot] == NONE {
                table[slot] = classes.first.len() as u32;
                classes.first.push(line);
                classes.size.push(0.0);
            }
            classes.of.push(table[slot]);
            classes.size[table[slot] as usize] += 1.0;
        }
        classes
    }

    pub fn count(&self) -> usize {
        self.first.len()
    }

    /// The value of each class's first member.
    pub fn pick(&self, values: &[f64]) -> Vec<f64> {
        self.first.iter().map(|&line| values[line as usize]).collect()
    }

    pub fn sums(&self, values: &[f64]) -> Vec<f64> {
        let mut sums = vec![0.0; self.count()];
        self.of.iter().zip(values).for_each(|(&class, value)| sums[class as usize] += value);
        sums
    }

    /// Gives each member an equal share of its class's value.
    pub fn shares(&self, values: &[f64]) -> Vec<f64> {
        self.of.iter().map(|&class| values[class as usize] / self.size[class as usize]).collect()
    }
}

/// The classes of the rows and of the columns, unless they are too many. Colours are hashes: should two ever
/// collide, the answer fails its check, and the solve goes on without presolve.
pub fn refine(problem: &Problem, by_row: &Csc, control: &Control) -> Result<Option<[Classes; 2]>, Halt> {
    let (columns, lines) = (problem.columns() as u32, problem.columns() + problem.rows());
    let (mut refinement, mut pacer) = (Refinement::new(problem), control.pacer());
    let mut moved: Vec<u32> = (columns..lines as u32).collect();
    let mut all_columns = Some(0..columns);
    let mut moves = 0;
    while (refinement.size.len() as f64) < MOST_CLASSES * lines as f64 && moves <= MOST_MOVES * lines {
        if moved.is_empty() && all_columns.is_none() {
            let colours: Vec<u64> = refinement.class.iter().map(|&class| mix(class.into())).collect();
            let (of_columns, of_rows) = colours.split_at(columns as usize);
            return Ok(Some([of_rows, of_columns].map(Classes::by)));
        }
        moves += moved.len();
        for &line in &moved {
            pacer.spend(refinement.tint_around(line as usize, problem, by_row))?;
        }
        moved = refinement.split();
        // At first every line counts as moved: the rows, and then the columns.
        moved = all_columns.take().map_or(moved, Iterator::collect);
    }
    Ok(None)
}

/// Lines are numbered with the columns first.
struct Refinement {
    class: Vec<u32>,
    /// The members of each class.
    size: Vec<u32>,
    /// What each line has met since the last split, or zero; and the lines that have met something.
    tints: Vec<u64>,
    tinted: Vec<u32>,
}

impl Refinement {
    fn new(Problem { cost, lower, upper, row_lower, row_upper, .. }: &Problem) -> Self {
        let colour = |numbers: &[f64]| numbers.iter().fold(1, |colour, number| mix(colour ^ (number + 0.0).to_bits()));
        let of_columns = (0..cost.len()).map(|j| colour(&[cost[j], lower[j], upper[j]]));
        let of_rows = (0..row_lower.len()).map(|i| colour(&[row_lower[i], row_upper[i]]));
        let Classes { of, size, .. } = Classes::by(&of_columns.chain(of_rows).collect::<Vec<u64>>());
        let (size, tints) = (size.iter().map(|&size| size as u32).collect(), vec![0; of.len()]);
        Self { class: of, size, tints, tinted: Vec::new() }
    }

    /// Shows a line's class to the lines that cross it. Returns their number.
    fn tint_around(&mut self, line: usize, Problem { a, q, .. }: &Problem, by_row: &Csc) -> usize {
        let colour = mix(u64::from(self.class[line]) + 1);
        let mut along = |matrix: &Csc, k: usize, first: usize| {
            matrix.column(k).for_each(|(crossing, value)| self.tint(first + crossing, mix(colour ^ value.to_bits())));
            matrix.length(k)
        };
        match line.checked_sub(a.columns()) {
            Some(row) => along(by_row, row, 0),
            None => along(a, line, a.columns()) + along(q, line, 0),
        }
    }

    /// A line that is alone in its class has nothing to split from.
    #[inline(always)]
    fn tint(&mut self, line: usize, tint: u64) {
        if self.tints[line] == 0 {
            if self.size[self.class[line] as usize] == 1 {
                return;
            }
            self.tinted.push(line as u32);
        }
        // Even sums on top of a one are never zero.
        self.tints[line] = (self.tints[line] | 1).wrapping_add(tint << 1);
    }

    /// Splits the classes by their tints, and returns the lines that have moved. Those without a tint stay,
    /// or else the largest part.
    fn split(&mut self) -> Vec<u32> {
        let (mut lines, Self { class, size, tints, .. }) = (std::mem::take(&mut self.tinted), self);
        let colour = |&line: &u32| mix(std::mem::take(&mut tints[line as usize]) ^ u64::from(class[line as usize]));
        let parts = Classes::by(&lines.iter().map(colour).collect::<Vec<u64>>());
        let mut by_size: Vec<usize> = (0..parts.count()).collect();
        by_size.sort_by_key(|&part| parts.size[part] as u32);
        let mut new_classes = vec![None; parts.count()];
        for part in by_size {
            let (old, members) = (class[lines[parts.first[part] as usize] as usize] as usize, parts.size[part] as u32);
            if size[old] > members {
                size[old] -= members;
                new_classes[part] = Some(size.len() as u32);
                size.push(members);
            }
        }
        let mut destinations = parts.of.iter().map(|&part| new_classes[part as usize]);
        lines.retain(|&line| destinations.next().flatten().map(|new| class[line as usize] = new).is_some());
        lines
    }
}
