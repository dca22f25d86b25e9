//! Triangular solves with the factor. Branches run in parallel, each on its own copy of the trunk.

use super::Factor;
use super::dense::Block;
use super::symbolic::{Panel, Symbolic};
use crate::linalg::Team;
use crate::linalg::vector::{axpy, dot, vectorised};
use std::ops::Range;

/// Values from which the threads share one panel of the trunk.
const SHARED_PANEL: usize = 40_000;

/// Whether plain sparse loops beat gathering a panel's rows for dense ones.
#[inline(always)]
fn is_slight(panel: &Panel) -> bool {
    panel.width == 1 || panel.values().len() <= 64
}

/// The part of a vector that a run of panels touches: its own columns, and then the trunk's.
pub struct Window {
    panels: Range<usize>,
    own: Range<usize>,
    /// Subtracted from a row of the trunk to find its place.
    trunk_shift: usize,
    x: Vec<f64>,
    gathered: Vec<f64>,
}

impl Window {
    pub fn new(symbolic: &Symbolic, panels: Range<usize>) -> Self {
        let (own, trunk) = (symbolic.columns(&panels), symbolic.columns(&symbolic.trunk()));
        let beyond = if own.end <= trunk.start { trunk.len() } else { 0 };
        let tallest = symbolic.panels[panels.clone()].iter().map(|panel| panel.height).max().unwrap_or(0);
        Self {
            trunk_shift: trunk.start.saturating_sub(own.len()),
            x: vec![0.0; own.len() + beyond],
            gathered: vec![0.0; tallest as usize],
            panels,
            own,
        }
    }

    #[inline(always)]
    fn locator(&self) -> impl Fn(u32) -> usize + use<> {
        let (start, end, shift) = (self.own.start, self.own.end, self.trunk_shift);
        move |row| row as usize - std::hint::select_unpredictable((row as usize) < end, start, shift)
    }

    /// x ← L⁻¹x over these panels.
    fn forward(&mut self, symbolic: &Symbolic, values: &[f64], team: Option<&Team>) {
        let (place, x) = (self.locator(), &mut self.x[..]);
        vectorised(
            #[inline(always)]
            || {
                for panel in &symbolic.panels[self.panels.clone()] {
                    let (width, height) = (panel.width as usize, panel.height as usize);
                    let (l, rows) = (&values[panel.values()], &symbolic.rows(panel)[width..]);
                    let first = panel.first as usize - self.own.start;
                    if is_slight(panel) {
                        for k in 0..width {
                            let (known, column) = (x[first + k], &l[k * height..][..height]);
                            symbolic.rows(panel)[k + 1..]
                                .iter()
                                .zip(&column[k + 1..])
                                .for_each(|(&row, l)| x[place(row)] -= l * known);
                        }
                        continue;
                    }
                    let known = &mut x[first..first + width];
                    for (k, column) in l.chunks_exact(height).enumerate() {
                        axpy(-known[k], &column[k + 1..width], &mut known[k + 1..]);
                    }
                    let sum = &mut self.gathered[..rows.len()];
                    sum.fill(0.0);
                    in_pieces(
                        team.filter(|_| l.len() >= SHARED_PANEL),
                        sum,
                        #[inline(always)]
                        |top, sum| {
                            Block { values: &l[width + top..], rows: sum.len(), columns: width, stride: height }
                                .subtract_combination(0, |k| known[k], sum);
                        },
                    );
                    rows.iter().zip(&*sum).for_each(|(&row, sum)| x[place(row)] += sum);
                }
            },
        );
    }

    /// x ← L⁻ᵀx over these panels.
    fn backward(&mut self, symbolic: &Symbolic, values: &[f64], team: Option<&Team>) {
        let (place, x) = (self.locator(), &mut self.x[..]);
        vectorised(
            #[inline(always)]
            || {
                for panel in symbolic.panels[self.panels.clone()].iter().rev() {
                    let (width, height) = (panel.width as usize, panel.height as usize);
                    let (l, rows) = (&values[panel.values()], symbolic.rows(panel));
                    let first = panel.first as usize - self.own.start;
                    if is_slight(panel) {
                        for k in (0..width).rev() {
                            let column = rows[k + 1..].iter().zip(&l[k * height + k + 1..]);
                            x[first + k] -= column.fold(0.0, |sum, (&row, l)| sum + l * x[place(row)]);
                        }
                        continue;
                    }
                    let known = &mut self.gathered[..height];
                    known.iter_mut().zip(rows).for_each(|(known, &row)| *known = x[place(row)]);
                    let (own, below) = known.split_at_mut(width);
                    in_pieces(
                        team.filter(|_| l.len() >= SHARED_PANEL),
                        own,
                        #[inline(always)]
                        |k, own| {
                            Block {
                                values: &l[k * height + width..],
                                rows: below.len(),
                                columns: own.len(),
                                stride: height,
                            }
                            .subtract_dots(below, own);
                        },
                    );
                    for (k, column) in l.chunks_exact(height).enumerate().rev() {
                        own[k] -= dot(&column[k + 1..width], &own[k + 1..]);
                    }
                    x[first..first + width].copy_from_slice(own);
                }
            },
        );
    }
}

/// Calls `work(offset, piece)` on all of `out`. Pieces begin at multiples of four, where the
/// kernels' own groups do, so sharing changes no sum.
#[inline(always)]
fn in_pieces(team: Option<&Team>, out: &mut [f64], work: impl Fn(usize, &mut [f64]) + Sync) {
    let Some(team) = team.filter(|team| team.size() > 1) else { return work(0, out) };
    let piece = out.len().div_ceil(team.size()).next_multiple_of(4).max(4);
    team.for_each(true, out.chunks_mut(piece).enumerate(), |(number, out)| {
        vectorised(
            #[inline(always)]
            || work(number * piece, out),
        )
    });
}

impl Factor {
    /// x ← M⁻¹x
    pub fn solve(&mut self, x: &mut [f64], team: &Team) {
        let mut permuted = std::mem::take(&mut self.permuted);
        self.forward(x, &mut permuted, team);
        permuted.iter_mut().zip(&self.d).for_each(|(x, d)| *x /= d);
        self.backward(&permuted, x, team);
        self.permuted = permuted;
    }

    /// out ← L⁻¹Pb
    pub fn forward(&mut self, b: &[f64], out: &mut [f64], team: &Team) {
        let (symbolic, values) = (&*self.symbolic, &self.values[..]);
        let load = |window: &mut Window| {
            let (own, beyond) = window.x.split_at_mut(window.own.len());
            own.iter_mut().zip(&symbolic.order[window.own.clone()]).for_each(|(x, &node)| *x = b[node as usize]);
            beyond.fill(0.0);
        };
        team.for_each(self.branches.len() > 1, self.branches.iter_mut(), |window| {
            load(window);
            window.forward(symbolic, values, None);
        });
        load(&mut self.trunk);
        for window in &self.branches {
            let (own, beyond) = window.x.split_at(window.own.len());
            out[window.own.clone()].copy_from_slice(own);
            axpy(1.0, beyond, &mut self.trunk.x);
        }
        self.trunk.forward(symbolic, values, Some(team));
        out[self.trunk.own.clone()].copy_from_slice(&self.trunk.x);
    }

    /// x ← PᵀL⁻ᵀb
    pub fn backward(&mut self, b: &[f64], x: &mut [f64], team: &Team) {
        let (symbolic, values, trunk) = (&*self.symbolic, &self.values[..], &mut self.trunk);
        trunk.x.copy_from_slice(&b[trunk.own.clone()]);
        trunk.backward(symbolic, values, Some(team));
        team.for_each(self.branches.len() > 1, self.branches.iter_mut(), |window| {
            let (own, beyond) = window.x.split_at_mut(window.own.len());
            own.copy_from_slice(&b[window.own.clone()]);
            beyond.copy_from_slice(&trunk.x);
            window.backward(symbolic, values, None);
        });
        for window in self.branches.iter().chain([&*trunk]) {
            symbolic.order[window.own.clone()]
                .iter()
                .zip(&window.x)
                .for_each(|(&node, &value)| x[node as usize] = value);
        }
    }
}
