//! Writes a model down a column and a row at a time.

use crate::planted::Random;
use cerne::Model;
use cerne::sprs::TriMat;

type Entries = Vec<(usize, f64)>;

#[derive(Clone, Default)]
pub struct Draft {
    pub columns: Vec<[f64; 3]>,
    pub rows: Vec<(f64, Entries, f64)>,
    /// Entries of the lower triangle of Q, which are summed.
    pub squares: Vec<(usize, usize, f64)>,
    pub constant: f64,
}

impl Draft {
    pub fn column(&mut self, cost: f64, lower: f64, upper: f64) -> usize {
        self.columns.push([cost, lower, upper]);
        self.columns.len() - 1
    }

    pub fn row(&mut self, lower: f64, entries: impl IntoIterator<Item = (usize, f64)>, upper: f64) {
        self.rows.push((lower, entries.into_iter().collect(), upper));
    }

    pub fn model(&self) -> Model {
        let mut model = Model::new();
        self.columns
            .iter()
            .for_each(|&[cost, lower, upper]| model.add_columns(&[cost], &[lower], &[upper], None).unwrap());
        self.rows.iter().for_each(|row| model.add_rows(&[row.0], &[row.2], None).unwrap());
        let n = self.columns.len();
        let (mut a, mut q) = (TriMat::new((self.rows.len(), n)), TriMat::new((n, n)));
        for (i, row) in self.rows.iter().enumerate() {
            row.1.iter().filter(|entry| entry.1 != 0.0).for_each(|&(j, value)| a.add_triplet(i, j, value));
        }
        for &(i, j, value) in &self.squares {
            q.add_triplet(i, j, value);
            if i != j {
                q.add_triplet(j, i, value);
            }
        }
        model.set_matrix(a.to_csc::<usize>().view()).unwrap();
        model.set_quadratic(q.to_csc::<usize>().view()).unwrap();
        model.set_constant(self.constant).unwrap();
        model
    }
}

pub fn pick<T: Copy>(random: &mut Random, choices: &[T]) -> T {
    choices[random.below(choices.len())]
}

pub fn power_of_ten(random: &mut Random, least: i32, most: i32) -> f64 {
    10f64.powi(random.whole(least, most) as i32)
}
