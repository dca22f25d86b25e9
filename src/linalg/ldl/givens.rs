//! The same factor by orthogonal rotations: the R of diag(w)^(1/2) Aᵀ = QR is D^(1/2) Lᵀ.
//!
//! A diag(w) Aᵀ is never formed, so its condition is not squared. Each row is rotated into the
//! fixed structure of L (George and Heath) by Gentleman's rotations, which need no square roots.

use super::Factor;
use crate::linalg::vector::vectorised;
use crate::linalg::{Control, Csc, Halt};

impl Factor {
    /// Factors diag(start) + A diag(weights) Aᵀ. `start` must be positive, and like the rows of A
    /// it is in the original order.
    pub fn rotate(&mut self, a: &Csc, weights: &[f64], start: &[f64], control: &Control) -> Result<(), Halt> {
        let symbolic = &*self.symbolic;
        let panel_of = symbolic.panel_of();
        let (x, mut gathered, mut pacer) = (&mut vec![0.0; self.d.len()], Vec::new(), control.pacer());
        x.fill(0.0);
        self.values.fill(0.0);
        self.d.iter_mut().zip(&symbolic.order).for_each(|(d, &row)| *d = start[row as usize]);
        for (j, mut weight) in weights.iter().copied().enumerate().filter(|pair| pair.1 > 0.0) {
            a.column(j).for_each(|(i, value)| x[symbolic.step[i] as usize] = value);
            // The row only ever meets the panels on the path from its first entry to the root.
            let mut next = a.pattern(j).iter().map(|&i| symbolic.step[i as usize]).min();
            while let Some(panel) = next.map(|column| &symbolic.panels[panel_of[column as usize] as usize]) {
                let (rows, width) = (symbolic.rows(panel), panel.width as usize);
                gathered.clear();
                gathered.extend(rows.iter().map(|&row| std::mem::take(&mut x[row as usize])));
                let (columns, pivots) =
                    (self.values[panel.values()].chunks_exact_mut(rows.len()), &mut self.d[panel.columns()]);
                vectorised(
                    #[inline(always)]
                    || {
                        for (k, (column, d)) in columns.zip(pivots).enumerate() {
                            rotate_column(&mut gathered[k..], &mut weight, &mut column[k..], d);
                        }
                    },
                );
                rows.iter().zip(&gathered).skip(width).for_each(|(&row, &value)| x[row as usize] = value);
                next = rows.get(width).copied();
                pacer.spend(panel.values().len())?;
            }
        }
        Ok(())
    }
}

/// Annihilates x₀ against the pivot d, whose column of L is `column`.
#[inline(always)]
fn rotate_column(x: &mut [f64], weight: &mut f64, column: &mut [f64], d: &mut f64) {
    let lead = x[0];
    if lead == 0.0 {
        return;
    }
    let grown = *d + *weight * lead * lead;
    let (c, s) = (*d / grown, *weight * lead / grown);
    (*d, *weight) = (grown, *weight * c);
    for (x, l) in x[1..].iter_mut().zip(&mut column[1..]) {
        (*x, *l) = (*x - lead * *l, c * *l + s * *x);
    }
}
