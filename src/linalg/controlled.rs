//! The controlled Cholesky factorization of Campos and Birkett.
//!
//! M is scaled to a unit diagonal and factored column by column. Column j keeps its mⱼ + η entries
//! of largest magnitude, wherever they lie, where mⱼ counts M's own entries below the diagonal. So
//! η = −m gives the diagonal and η = m the complete factor, and η bounds the memory in advance.

use super::ldl::Assembly;
use super::memory::Claim;
use super::{Control, Csc, Halt, NONE, Scattered};

/// A pivot below this has failed: the matrix has a unit diagonal.
const SMALLEST_PIVOT: f64 = 1e-8;
/// After a failure the diagonal is shifted, first by this much, then by ever more.
const FIRST_SHIFT: f64 = 1e-6;
const SHIFT_GROWTH: f64 = 8.0;

pub struct ControlledCholesky {
    pub matrix: Assembly,
    /// The original index of each column.
    order: Vec<u32>,
    own_counts: Vec<usize>,
    /// diag(M)^(−1/2)
    scale: Vec<f64>,
    /// Unit lower triangular, without its diagonal, and D.
    lower: Csc,
    d: Vec<f64>,
    shift: f64,
    /// A count of the operations in the last factorization, restarts included.
    pub work: usize,
    permuted: Vec<f64>,
    claim: Option<Claim>,
}

impl ControlledCholesky {
    pub fn new(matrix: Assembly, order: Vec<u32>) -> Self {
        let size = order.len();
        let own_counts = matrix.column_counts().collect();
        let (scale, d, permuted) = (vec![0.0; size], vec![0.0; size], vec![0.0; size]);
        Self {
            matrix,
            order,
            own_counts,
            scale,
            lower: Csc::zero(size, 0),
            d,
            shift: 0.0,
            work: 0,
            permuted,
            claim: None,
        }
    }

    pub fn order(&self) -> &[u32] {
        &self.order
    }

    /// The mean of mⱼ.
    pub fn mean_count(&self) -> usize {
        self.own_counts.iter().sum::<usize>() / self.order.len().max(1)
    }

    pub fn entries(&self) -> usize {
        self.lower.entries() + self.d.len()
    }

    fn allowed(&self, j: usize, eta: i64) -> usize {
        (self.own_counts[j] as i64 + eta).clamp(0, (self.order.len() - 1 - j) as i64) as usize
    }

    pub fn factor(&mut self, eta: i64, control: &Control) -> Result<(), Halt> {
        let room: usize = (0..self.order.len()).map(|j| self.allowed(j, eta)).sum();
        if room > self.lower.index.capacity() {
            (self.claim, self.lower) = (None, Csc::default());
            self.claim = Some(control.memory.claim(12 * room, "the controlled Cholesky factor")?);
            self.lower = Csc::with_capacity(self.order.len(), room);
        }
        let scale_for = |diagonal: f64| if diagonal > 0.0 { 1.0 / diagonal.sqrt() } else { 0.0 };
        self.scale
            .iter_mut()
            .zip(self.matrix.full_diagonal())
            .for_each(|(scale, diagonal)| *scale = scale_for(diagonal));
        // The last matrix is the best guide to this one.
        self.shift = if self.shift > FIRST_SHIFT { self.shift / SHIFT_GROWTH.sqrt() } else { 0.0 };
        self.work = 0;
        while !self.attempt(eta, control)? {
            self.shift = (SHIFT_GROWTH * self.shift).max(FIRST_SHIFT);
            // Past this the matrix is diagonally dominant, unless it holds a NaN or is indefinite.
            if self.shift > SHIFT_GROWTH * self.order.len() as f64 {
                return Err(Halt::Breakdown);
            }
        }
        Ok(())
    }

    /// Left-looking. Each finished column waits in the list of the next row that it touches.
    fn attempt(&mut self, eta: i64, control: &Control) -> Result<bool, Halt> {
        let size = self.order.len();
        let (mut waiting, mut next, mut cursor) = (vec![NONE; size], vec![NONE; size], vec![0; size]);
        let (mut column, mut kept, mut pacer) = (Scattered::new(size), Vec::new(), control.pacer());
        self.lower.clear();
        self.d.fill(1.0 + self.shift);
        for j in 0..size {
            let (allowed, before) = (self.allowed(j, eta), self.work);
            if allowed > 0 {
                self.matrix.for_each_term(j, |i, term| column.add(i, term * self.scale[i] * self.scale[j]));
                self.work += 4 * self.own_counts[j];
            }
            let mut source = waiting[j];
            while source != NONE {
                let k = source as usize;
                source = next[k];
                let (at, end) = (cursor[k], self.lower.start[k + 1]);
                if allowed > 0 {
                    let factor = self.lower.value[at] * self.d[k];
                    (at + 1..end).for_each(|p| column.add(self.lower.index[p] as usize, -factor * self.lower.value[p]));
                    self.work += end - at;
                }
                cursor[k] += 1;
                if at + 1 < end {
                    next[k] = std::mem::replace(&mut waiting[self.lower.index[at + 1] as usize], k as u32);
                }
            }
            if self.d[j].is_nan() || self.d[j] < SMALLEST_PIVOT {
                return Ok(false);
            }
            kept.clear();
            column.drain(|i, value| kept.extend((i > j).then_some((i, value))));
            self.work += 8 * kept.len() + size / 64;
            if kept.len() > allowed {
                kept.select_nth_unstable_by(allowed, |a, b| b.1.abs().total_cmp(&a.1.abs()));
                kept.truncate(allowed);
                kept.sort_unstable_by_key(|entry| entry.0);
            }
            let pivot = self.d[j];
            kept.iter().for_each(|&(i, value)| self.d[i] -= value * value / pivot);
            cursor[j] = self.lower.entries();
            self.lower.push_column(kept.iter().map(|&(i, value)| (i, value / pivot)));
            if let Some(&(first, _)) = kept.first() {
                next[j] = std::mem::replace(&mut waiting[first], j as u32);
            }
            pacer.spend(self.work - before)?;
        }
        Ok(true)
    }

    /// out ← (LDLᵀ)⁻¹r, with the scaling and the order undone.
    pub fn solve(&mut self, residual: &[f64], out: &mut [f64]) {
        let x = &mut self.permuted[..];
        x.iter_mut().zip(&self.order).zip(&self.scale).for_each(|((x, &i), scale)| *x = residual[i as usize] * scale);
        (0..x.len()).for_each(|j| self.lower.add_column(j, -x[j], x));
        for j in (0..x.len()).rev() {
            x[j] = x[j] / self.d[j] - self.lower.dot_column(j, x);
            out[self.order[j] as usize] = x[j] * self.scale[j];
        }
    }
}
