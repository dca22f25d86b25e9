//! Folds the rows, and the columns, that nothing in the problem tells apart (Grohe, Kersting, Mladenov and Selman).
//!
//! Lines are coloured by their own numbers, and then again and again by their entries and the colours
//! that those meet. Once no class splits, averaging a point over each class keeps it feasible and
//! does not raise a convex objective. So one column can stand for each class, and one row.

use crate::linalg::random::mix;
use crate::linalg::{Control, Csc, Halt, NONE};
use crate::model::{Point, Problem};

/// A chain of like periods splits by one period a round, and seldom leaves anything to fold.
const MOST_ROUNDS: usize = 12;
/// The most classes that are worth folding to, as a share of the lines.
const MOST_CLASSES: f64 = 0.6;

/// A partition of the rows, or of the columns.
struct Classes {
    of: Vec<u32>,
    /// The first member of each class, and the number of its members.
    first: Vec<u32>,
    size: Vec<f64>,
}

pub struct Folding {
    rows: Classes,
    columns: Classes,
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

    fn count(&self) -> usize {
        self.first.len()
    }

    /// The value of each class's first member.
    fn pick(&self, values: &[f64]) -> Vec<f64> {
        self.first.iter().map(|&line| values[line as usize]).collect()
    }

    fn sums(&self, values: &[f64]) -> Vec<f64> {
        let mut sums = vec![0.0; self.count()];
        self.of.iter().zip(values).for_each(|(&class, value)| sums[class as usize] += value);
        sums
    }

    /// Gives each member an equal share of its class's value.
    fn shares(&self, values: &[f64]) -> Vec<f64> {
        self.of.iter().map(|&class| values[class as usize] / self.size[class as usize]).collect()
    }
}

fn colour_of(numbers: &[f64]) -> u64 {
    numbers.iter().fold(1, |colour, number| mix(colour ^ (number + 0.0).to_bits()))
}

/// What an entry adds to its line's next colour, given the colour of the line that crosses there.
#[inline(always)]
fn tint(value: f64, crossing: u64) -> u64 {
    mix(crossing ^ value.to_bits())
}

impl Folding {
    /// `None` unless the problem shrinks by much. Colours are hashes: should two ever collide, the
    /// answer fails its check, and the solve goes on without presolve.
    pub fn of(problem: &Problem, control: &Control) -> Result<Option<Self>, Halt> {
        let Problem { a, q, cost, lower, upper, row_lower, row_upper, .. } = problem;
        let mut of_rows: Vec<u64> = (0..a.rows).map(|i| colour_of(&[row_lower[i], row_upper[i]])).collect();
        let mut of_columns: Vec<u64> = (0..cost.len()).map(|j| colour_of(&[cost[j], lower[j], upper[j]])).collect();
        let mut classes_before = 0;
        for _ in 0..MOST_ROUNDS {
            let folding = Self { rows: Classes::by(&of_rows), columns: Classes::by(&of_columns) };
            let classes = folding.rows.count() + folding.columns.count();
            if classes as f64 >= MOST_CLASSES * (a.rows + cost.len()) as f64 {
                break;
            } else if std::mem::replace(&mut classes_before, classes) == classes {
                return Ok(Some(folding));
            }
            control.check()?;
            let mut next = Vec::with_capacity(cost.len());
            for (j, &colour) in of_columns.iter().enumerate() {
                let in_a = a.column(j).map(|(i, value)| tint(value, of_rows[i]));
                let in_q = q.column(j).map(|(k, value)| tint(value, !of_columns[k]));
                next.push(mix(in_a.chain(in_q).fold(colour, u64::wrapping_add)));
            }
            of_columns = next;
            for (j, &colour) in of_columns.iter().enumerate() {
                a.column(j).for_each(|(i, value)| of_rows[i] = of_rows[i].wrapping_add(tint(value, colour)));
            }
        }
        Ok(None)
    }

    /// The problem in which all columns of a class have one value.
    pub fn apply(&self, problem: &Problem) -> Problem {
        let Self { rows, columns } = self;
        // The two halves of Q must stay equal to the last bit, so one is mirrored.
        let half = self.block_sums(&problem.q, columns, |_| 1.0);
        let mirrored = half.triplets().filter(|(i, j, _)| i >= j).flat_map(|(i, j, value)| {
            let (i, j) = (i as u32, j as u32);
            [(i, j, value), (j, i, value)].into_iter().take(if i == j { 1 } else { 2 })
        });
        Problem {
            a: self.block_sums(&problem.a, rows, |class| rows.size[class]),
            q: Csc::from_triplets(columns.count(), columns.count(), &mirrored.collect::<Vec<_>>()),
            cost: columns.pick(&problem.cost).iter().zip(&columns.size).map(|(cost, size)| cost * size).collect(),
            constant: problem.constant,
            lower: columns.pick(&problem.lower),
            upper: columns.pick(&problem.upper),
            row_lower: rows.pick(&problem.row_lower),
            row_upper: rows.pick(&problem.row_upper),
        }
    }

    /// The sum of each block of the matrix, over a divisor for each class of its rows.
    fn block_sums(&self, matrix: &Csc, rows: &Classes, divisor: impl Fn(usize) -> f64) -> Csc {
        let (mut sums, mut entries) = (Csc::with_capacity(rows.count(), 0), Vec::new());
        for (&j, size) in self.columns.first.iter().zip(&self.columns.size) {
            entries.clear();
            entries.extend(matrix.column(j as usize).map(|(i, value)| (rows.of[i] as usize, value)));
            entries.sort_by_key(|entry| entry.0);
            for run in entries.chunk_by(|a, b| a.0 == b.0) {
                let (sum, terms) = run.iter().fold((0.0, 0.0), |(sum, terms), (_, a)| (sum + a, terms + a.abs()));
                if sum.abs() > f64::EPSILON * terms {
                    sums.push(run[0].0, sum * (size / divisor(run[0].0)));
                }
            }
            sums.end_column();
        }
        sums
    }

    pub fn unfold(&self, Point { x, y, z }: &Point) -> Point {
        let x = self.columns.of.iter().map(|&class| x[class as usize]).collect();
        Point { x, y: self.rows.shares(y), z: self.columns.shares(z) }
    }

    /// The mean of x and the sum of y over each class.
    pub fn fold(&self, Point { x, y, .. }: &Point) -> Point {
        let x = self.columns.sums(x).iter().zip(&self.columns.size).map(|(sum, size)| sum / size).collect();
        Point { x, y: self.rows.sums(y), z: Vec::new() }
    }
}
