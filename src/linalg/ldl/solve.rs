//! Triangular solves with the factor. Subtrees run in parallel, each on its own copy of the top of the tree.

use super::Factor;
use super::dense::Block;
use super::narrow::{Alike, WIDEST, with_width};
use super::symbolic::Symbolic;
use crate::linalg::ThreadPool;
use crate::linalg::vector::{axpy, vectorised};
use std::ops::Range;

/// Values from which the threads share one panel of the top of the tree.
const SHARED_PANEL: usize = 40_000;

/// The shape of some panels in a row. Only narrow ones come several at a time.
#[derive(Clone, Copy)]
struct Shape {
    width: u32,
    height: u32,
    count: u32,
}

impl Shape {
    /// The rows and the values of all its panels.
    fn lengths(self) -> (usize, usize) {
        let rows = self.count as usize * self.height as usize;
        (rows, rows * self.width as usize)
    }

    fn of<'a>(self, places: &'a [u32], values: &'a [f64]) -> Alike<'a> {
        Alike { count: self.count as usize, height: self.height as usize, places, values }
    }
}

/// The part of a vector that a run of panels touches: its own columns, and then the top of the tree's.
pub struct Window {
    own: Range<usize>,
    x: Vec<f64>,
    shapes: Vec<Shape>,
    /// The place in x of each row of each panel, and where the panels lie among the factor's values.
    places: Vec<u32>,
    values: Range<usize>,
    gathered: Vec<f64>,
}

impl Window {
    pub fn new(symbolic: &Symbolic, panels: Range<usize>) -> Self {
        let (own, top) = (symbolic.columns(&panels), symbolic.columns(&symbolic.top()));
        let (panels, beyond) = (&symbolic.panels[panels], if own.end <= top.start { top.len() } else { 0 });
        let place = |&row: &u32| row - if (row as usize) < own.end { own.start } else { top.start - own.len() } as u32;
        let mut places = Vec::with_capacity(panels.iter().map(|panel| panel.height as usize).sum());
        panels.iter().for_each(|panel| places.extend(symbolic.rows(panel).iter().map(place)));
        let runs = panels.chunk_by(|a, b| (a.width, a.height) == (b.width, b.height) && a.width as usize <= WIDEST);
        Self {
            x: vec![0.0; own.len() + beyond],
            shapes: runs
                .map(|run| Shape { width: run[0].width, height: run[0].height, count: run.len() as u32 })
                .collect(),
            places,
            values: panels.first().zip(panels.last()).map_or(0..0, |(first, last)| first.values_at..last.values().end),
            gathered: vec![0.0; panels.iter().map(|panel| panel.height as usize).max().unwrap_or(0)],
            own,
        }
    }

    /// x ← L⁻¹x over these panels.
    fn forward(&mut self, values: &[f64], pool: Option<&ThreadPool>) {
        let (mut places, mut values) = (&self.places[..], &values[self.values.clone()]);
        for &shape in &self.shapes {
            let (panels, (rows, stored)) = (shape.of(places, values), shape.lengths());
            match shape.width as usize {
                width @ ..=WIDEST => with_width!(W = width, panels.forward::<W>(&mut self.x)),
                width => forward_wide(panels, width, &mut self.x, &mut self.gathered, pool),
            }
            (places, values) = (&places[rows..], &values[stored..]);
        }
    }

    /// x ← L⁻ᵀx over these panels.
    fn backward(&mut self, values: &[f64], pool: Option<&ThreadPool>) {
        let (mut places_at, mut values_at) = (self.places.len(), self.values.end);
        for &shape in self.shapes.iter().rev() {
            (places_at, values_at) = (places_at - shape.lengths().0, values_at - shape.lengths().1);
            let panels = shape.of(&self.places[places_at..], &values[values_at..]);
            match shape.width as usize {
                width @ ..=WIDEST => with_width!(W = width, panels.backward::<W>(&mut self.x)),
                width => backward_wide(panels, width, &mut self.x, &mut self.gathered, pool),
            }
        }
    }
}

/// A wide panel sums what it takes from the rows below by dense loops, and scatters that once.
#[inline(never)]
fn forward_wide(panel: Alike, width: usize, x: &mut [f64], gathered: &mut [f64], pool: Option<&ThreadPool>) {
    let Alike { height, places, values: l, .. } = panel;
    vectorised(
        #[inline(always)]
        || {
            let (known, sum) = (&mut x[places[0] as usize..][..width], &mut gathered[width..height]);
            Block { values: l, rows: width, columns: width, stride: height }.forward(known);
            in_pieces(
                pool.filter(|_| width * height >= SHARED_PANEL),
                sum,
                #[inline(always)]
                |top, sum| {
                    sum.fill(0.0);
                    let below = Block { values: &l[width + top..], rows: sum.len(), columns: width, stride: height };
                    below.subtract_combination(0, |k| known[k], sum);
                },
            );
            for (&place, sum) in places[width..].iter().zip(&*sum) {
                x[place as usize] += sum;
            }
        },
    );
}

#[inline(never)]
fn backward_wide(panel: Alike, width: usize, x: &mut [f64], gathered: &mut [f64], pool: Option<&ThreadPool>) {
    let Alike { height, places, values: l, .. } = panel;
    vectorised(
        #[inline(always)]
        || {
            let known = &mut gathered[width..height];
            for (known, &place) in known.iter_mut().zip(&places[width..]) {
                *known = x[place as usize];
            }
            let own = &mut x[places[0] as usize..][..width];
            in_pieces(
                pool.filter(|_| width * height >= SHARED_PANEL),
                own,
                #[inline(always)]
                |k, own| {
                    let values = &l[k * height + width..];
                    Block { values, rows: known.len(), columns: own.len(), stride: height }.subtract_dots(known, own);
                },
            );
            Block { values: l, rows: width, columns: width, stride: height }.backward(own);
        },
    );
}

/// Calls `work(offset, piece)` on all of `out`. Pieces begin at multiples of four, where the
/// kernels' own groups do, so sharing changes no sum.
#[inline(always)]
fn in_pieces(pool: Option<&ThreadPool>, out: &mut [f64], work: impl Fn(usize, &mut [f64]) + Sync) {
    let Some(pool) = pool.filter(|pool| pool.size() > 1) else { return work(0, out) };
    let piece = out.len().div_ceil(pool.size()).next_multiple_of(4).max(4);
    pool.for_each(true, out.chunks_mut(piece).enumerate(), |(number, out)| {
        vectorised(
            #[inline(always)]
            || work(number * piece, out),
        )
    });
}

impl Factor {
    /// x ← M⁻¹x
    pub fn solve(&mut self, x: &mut [f64], pool: &ThreadPool) {
        self.forward_in_windows(x, pool);
        let d = std::mem::take(&mut self.d);
        self.backward_in_windows(x, pool, |columns, own| own.iter_mut().zip(&d[columns]).for_each(|(x, d)| *x /= d));
        self.d = d;
    }

    /// out ← L⁻¹Pb
    pub fn forward(&mut self, b: &[f64], out: &mut [f64], pool: &ThreadPool) {
        self.forward_in_windows(b, pool);
        for window in self.subtrees.iter().chain([&self.top]) {
            out[window.own.clone()].copy_from_slice(&window.x[..window.own.len()]);
        }
    }

    /// x ← PᵀL⁻ᵀb
    pub fn backward(&mut self, b: &[f64], x: &mut [f64], pool: &ThreadPool) {
        self.backward_in_windows(x, pool, |columns, own| own.copy_from_slice(&b[columns]));
    }

    /// Leaves L⁻¹Pb in the windows' own columns.
    fn forward_in_windows(&mut self, b: &[f64], pool: &ThreadPool) {
        let (symbolic, values) = (&*self.symbolic, &self.values[..]);
        let load = |window: &mut Window| {
            let (own, beyond) = window.x.split_at_mut(window.own.len());
            own.iter_mut().zip(&symbolic.order[window.own.clone()]).for_each(|(x, &node)| *x = b[node as usize]);
            beyond.fill(0.0);
        };
        pool.for_each(self.subtrees.len() > 1, self.subtrees.iter_mut(), |window| {
            load(window);
            window.forward(values, None);
        });
        load(&mut self.top);
        self.subtrees.iter().for_each(|window| axpy(1.0, &window.x[window.own.len()..], &mut self.top.x));
        self.top.forward(values, Some(pool));
    }

    /// x ← PᵀL⁻ᵀb, for the b that `load` leaves in each window's own columns.
    fn backward_in_windows(
        &mut self,
        x: &mut [f64],
        pool: &ThreadPool,
        load: impl Fn(Range<usize>, &mut [f64]) + Sync,
    ) {
        let (symbolic, values, top) = (&*self.symbolic, &self.values[..], &mut self.top);
        load(top.own.clone(), &mut top.x);
        top.backward(values, Some(pool));
        pool.for_each(self.subtrees.len() > 1, self.subtrees.iter_mut(), |window| {
            let (own, beyond) = window.x.split_at_mut(window.own.len());
            load(window.own.clone(), own);
            beyond.copy_from_slice(&top.x);
            window.backward(values, None);
        });
        for window in self.subtrees.iter().chain([&*top]) {
            for (&node, &value) in symbolic.order[window.own.clone()].iter().zip(&window.x) {
                x[node as usize] = value;
            }
        }
    }
}
