//! Colour refinement: the coarsest classes of rows and of columns whose members nothing tells apart.
//!
//! Rows or columns begin in classes by their own numbers. A class splits when its members meet another class with
//! unlike entries. Only the rows or columns that have moved to a new class can cause that, so a split that creeps along
//! a chain of periods, or across a grid, costs about one pass in all.

use crate::linalg::random::mix;
use crate::linalg::{Control, Csc, Halt, NONE};
use crate::model::Problem;

/// The most classes that are worth having, as a fraction of the rows or columns.
const MOST_CLASSES: f64 = 0.6;
/// The most times that a row or column may move, on average.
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
        for (vector, &colour) in (0..).zip(colours) {
            let mut slot = colour as usize & (table.len() - 1);
            while classes.first.get(table[slot] as usize).is_some_and(|&first| colours[first as usize] != colour) {
                slot = (slot + 1) & (table.len() - 1);
            }
            if table[slot] == NONE {
                table[slot] = classes.first.len() as u32;
                classes.first.push(vector);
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
        self.first.iter().map(|&vector| values[vector as usize]).collect()
    }

    pub fn sums(&self, values: &[f64]) -> Vec<f64> {
        let mut sums = vec![0.0; self.count()];
        self.of.iter().zip(values).for_each(|(&class, value)| sums[class as usize] += value);
        sums
    }

    /// Gives each member an equal fraction of its class's value.
    pub fn shares(&self, values: &[f64]) -> Vec<f64> {
        self.of.iter().map(|&class| values[class as usize] / self.size[class as usize]).collect()
    }
}

/// The classes of the rows and of the columns, unless they are too many. Colours are hashes: should two ever
/// collide, the answer fails its check, and the solve goes on without presolve.
pub fn refine(problem: &Problem, by_row: &Csc, control: &Control) -> Result<Option<[Classes; 2]>, Halt> {
    let (columns, vectors) = (problem.columns() as u32, problem.columns() + problem.rows());
    let (mut refinement, mut pacer) = (Refinement::new(problem), control.pacer());
    let mut moved: Vec<u32> = (columns..vectors as u32).collect();
    let mut all_columns = Some(0..columns);
    let mut moves = 0;
    while (refinement.size.len() as f64) < MOST_CLASSES * vectors as f64 && moves <= MOST_MOVES * vectors {
        if moved.is_empty() && all_columns.is_none() {
            let colours: Vec<u64> = refinement.class.iter().map(|&class| mix(class.into())).collect();
            let (of_columns, of_rows) = colours.split_at(columns as usize);
            return Ok(Some([of_rows, of_columns].map(Classes::by)));
        }
        moves += moved.len();
        for &vector in &moved {
            pacer.spend(refinement.tint_around(vector as usize, problem, by_row))?;
        }
        moved = refinement.split();
        // At first every row or column counts as moved: the rows, and then the columns.
        moved = all_columns.take().map_or(moved, Iterator::collect);
    }
    Ok(None)
}

/// The columns are numbered first, and then the rows.
struct Refinement {
    class: Vec<u32>,
    /// The members of each class.
    size: Vec<u32>,
    /// What each row or column has met since the last split, or zero; and the rows or columns that have met something.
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

    /// Shows a vector's class to the rows or columns that cross it. Returns their number.
    fn tint_around(&mut self, vector: usize, Problem { a, q, .. }: &Problem, by_row: &Csc) -> usize {
        let colour = mix(u64::from(self.class[vector]) + 1);
        let mut along = |matrix: &Csc, k: usize, first: usize| {
            matrix.column(k).for_each(|(crossing, value)| self.tint(first + crossing, mix(colour ^ value.to_bits())));
            matrix.length(k)
        };
        match vector.checked_sub(a.columns()) {
            Some(row) => along(by_row, row, 0),
            None => along(a, vector, a.columns()) + along(q, vector, 0),
        }
    }

    /// A row or column that is alone in its class has nothing to split from.
    #[inline(always)]
    fn tint(&mut self, vector: usize, tint: u64) {
        if self.tints[vector] == 0 {
            if self.size[self.class[vector] as usize] == 1 {
                return;
            }
            self.tinted.push(vector as u32);
        }
        // Even sums on top of a one are never zero.
        self.tints[vector] = (self.tints[vector] | 1).wrapping_add(tint << 1);
    }

    /// Splits the classes by their tints, and returns the rows or columns that have moved. Those without a tint stay,
    /// or else the largest part.
    fn split(&mut self) -> Vec<u32> {
        let (mut vectors, Self { class, size, tints, .. }) = (std::mem::take(&mut self.tinted), self);
        let colour =
            |&vector: &u32| mix(std::mem::take(&mut tints[vector as usize]) ^ u64::from(class[vector as usize]));
        let parts = Classes::by(&vectors.iter().map(colour).collect::<Vec<u64>>());
        let mut by_size: Vec<usize> = (0..parts.count()).collect();
        by_size.sort_by_key(|&part| parts.size[part] as u32);
        let mut new_classes = vec![None; parts.count()];
        for part in by_size {
            let (old, members) =
                (class[vectors[parts.first[part] as usize] as usize] as usize, parts.size[part] as u32);
            if size[old] > members {
                size[old] -= members;
                new_classes[part] = Some(size.len() as u32);
                size.push(members);
            }
        }
        let mut destinations = parts.of.iter().map(|&part| new_classes[part as usize]);
        vectors.retain(|&vector| destinations.next().flatten().map(|new| class[vector as usize] = new).is_some());
        vectors
    }
}
