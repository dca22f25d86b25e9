//! Triangular solves for a block of right-hand sides, which read the factor once for all of them.

use super::Factor;
use crate::linalg::gemm::{self, Matrix, Mode};
use crate::linalg::vector::vectorised;
use crate::linalg::{Halt, memory, products};

/// The right-hand sides in a block, when there are many and when there are few.
const WIDE: usize = 32;
const SLIM: usize = 4;
/// Columns up to which plain loops beat a dense product.
const NARROW: usize = 12;

/// Some columns of a unit lower triangular L, stored densely by column. Their own rows come first.
#[derive(Clone, Copy)]
pub struct Columns<'a> {
    pub rows: &'a [u32],
    pub width: usize,
    pub values: &'a [f64],
}

#[inline(always)]
fn subtract<const LANES: usize>(sum: &mut [f64; LANES], factor: f64, row: &[f64; LANES]) {
    *sum = std::array::from_fn(|lane| sum[lane] - factor * row[lane]);
}

impl<'a> Columns<'a> {
    #[inline(always)]
    fn at(&self, row: usize, column: usize) -> f64 {
        self.values[column * self.rows.len() + row]
    }

    /// The diagonal block, and what lies below it.
    fn parts(&self) -> (Matrix<'a>, Matrix<'a>) {
        let (height, width) = (self.rows.len(), self.width);
        let whole = Matrix::by_column(self.values, height, width, height);
        (whole.part([0, 0], [width, width]), whole.part([width, 0], [height - width, width]))
    }

    /// Runs `work` on copies of its own rows of x and of the others, and stores the first `changed` rows back.
    #[inline(always)]
    fn gathered<const LANES: usize>(
        &self,
        x: &mut [[f64; LANES]],
        room: &mut Vec<[f64; LANES]>,
        changed: usize,
        work: impl FnOnce(&mut [f64], &mut [f64]),
    ) {
        room.clear();
        room.extend(self.rows.iter().map(|&row| x[row as usize]));
        let (own, below) = room.split_at_mut(self.width);
        work(own.as_flattened_mut(), below.as_flattened_mut());
        self.rows.iter().zip(&room[..changed]).for_each(|(&row, values)| x[row as usize] = *values);
    }

    /// x ← L⁻¹x over these columns.
    #[inline(always)]
    pub fn forward<const LANES: usize>(&self, x: &mut [[f64; LANES]], room: &mut Vec<[f64; LANES]>) {
        if self.width > NARROW {
            return self.gathered(
                x,
                room,
                self.rows.len(),
                #[inline(always)]
                |own, below| {
                    gemm::solve_lower(self.parts().0, own, LANES);
                    let known = Matrix::by_column(own, LANES, self.width, LANES);
                    gemm::subtract(below, LANES, Mode::Add, known, self.parts().1, false);
                },
            );
        }
        room.clear();
        for (i, &row) in self.rows.iter().enumerate() {
            let mut sum = x[row as usize];
            room.iter().enumerate().for_each(|(k, known)| subtract(&mut sum, self.at(i, k), known));
            x[row as usize] = sum;
            if i < self.width {
                room.push(sum);
            }
        }
    }

    /// x ← L⁻ᵀx over these columns.
    #[inline(always)]
    pub fn backward<const LANES: usize>(&self, x: &mut [[f64; LANES]], room: &mut Vec<[f64; LANES]>) {
        if self.width > NARROW {
            return self.gathered(
                x,
                room,
                self.width,
                #[inline(always)]
                |own, below| {
                    let known = Matrix::by_column(below, LANES, below.len() / LANES, LANES);
                    gemm::subtract(own, LANES, Mode::Add, known, self.parts().1.transposed(), false);
                    gemm::solve_lower_transposed(self.parts().0, own, LANES);
                },
            );
        }
        for k in (0..self.width).rev() {
            let (mut sum, column) = (x[self.rows[k] as usize], &self.values[k * self.rows.len()..]);
            for (&row, &entry) in self.rows.iter().zip(column).skip(k + 1) {
                subtract(&mut sum, entry, &x[row as usize]);
            }
            x[self.rows[k] as usize] = sum;
        }
    }
}

/// Pairs each entry of the vectors with its lane in x, a stretch of rows at a time so that those stay in cache.
fn transpose<const LANES: usize>(
    vectors: &mut [f64],
    step: &[u32],
    x: &mut [[f64; LANES]],
    copy: impl Fn(&mut f64, &mut f64),
) {
    const STRETCH: usize = 128;
    for (number, places) in step.chunks(STRETCH).enumerate() {
        for (lane, vector) in vectors.chunks_exact_mut(step.len()).enumerate().take(LANES) {
            let entries = vector[number * STRETCH..].iter_mut().zip(places);
            entries.for_each(|(entry, &place)| copy(entry, &mut x[place as usize][lane]));
        }
    }
}

/// Runs `solve` on each block of the vectors, which lie end to end. `step` gives the place of each entry in the
/// factor's order.
pub fn in_blocks<const LANES: usize>(
    vectors: &mut [f64],
    step: &[u32],
    solve: impl Fn(&mut [[f64; LANES]], &mut Vec<[f64; LANES]>) + Sync,
) -> Result<(), Halt> {
    let (size, mut room) = (step.len(), Vec::new());
    let mut x = memory::filled([0.0; LANES], size, "a block of right-hand sides")?;
    products::with_buffer(|| {
        for block in vectors.chunks_mut(LANES * size.max(1)) {
            if block.len() < LANES * size {
                x.fill([0.0; LANES]);
            }
            transpose(block, step, &mut x, |entry, lane| *lane = *entry);
            solve(&mut x, &mut room);
            transpose(block, step, &mut x, |entry, lane| *entry = *lane);
        }
        Ok(())
    })
}

pub trait BlockSolve {
    fn rows(&self) -> usize;

    fn solve_by<const LANES: usize>(&self, vectors: &mut [f64]) -> Result<(), Halt>;

    /// Overwrites right-hand sides, which lie end to end, with their solutions.
    fn solve_many(&self, vectors: &mut [f64]) -> Result<(), Halt> {
        if vectors.len() > WIDE / 2 * self.rows() {
            self.solve_by::<WIDE>(vectors)
        } else {
            self.solve_by::<SLIM>(vectors)
        }
    }
}

impl BlockSolve for Factor {
    fn rows(&self) -> usize {
        self.symbolic.size()
    }

    fn solve_by<const LANES: usize>(&self, vectors: &mut [f64]) -> Result<(), Halt> {
        let symbolic = &*self.symbolic;
        let columns = |panel: &super::symbolic::Panel| Columns {
            rows: symbolic.rows(panel),
            width: panel.width as usize,
            values: &self.values[panel.values()],
        };
        in_blocks::<LANES>(vectors, &symbolic.step, |x, room| {
            vectorised(
                #[inline(always)]
                || {
                    for panel in &symbolic.panels {
                        columns(panel).forward(x, room);
                    }
                    for panel in symbolic.panels.iter().rev() {
                        for k in panel.columns() {
                            let inverse = 1.0 / self.d[k];
                            x[k] = x[k].map(|x| x * inverse);
                        }
                        columns(panel).backward(x, room);
                    }
                },
            )
        })
    }
}
