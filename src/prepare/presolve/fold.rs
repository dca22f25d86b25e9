//! Folds the rows, and the columns, that nothing in the problem tells apart (Grohe, Kersting, Mladenov and Selman).
//!
//! Averaging a point over each [class](super::colours) keeps it feasible and does not raise a convex objective.
//! So one column can stand for each class, and one row.

use super::colours::{Classes, refine};
use crate::linalg::{Control, Csc, Halt};
use crate::model::{Point, Problem};

pub struct Folding {
    rows: Classes,
    columns: Classes,
}

impl Folding {
    /// `None` unless the problem shrinks by much.
    pub fn of(problem: &Problem, by_row: &Csc, control: &Control) -> Result<Option<Self>, Halt> {
        Ok(refine(problem, by_row, control)?.map(|[rows, columns]| Self { rows, columns }))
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
            cones: Default::default(),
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
