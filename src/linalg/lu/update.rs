//! Replacing a column of B.
//!
//! Its *spike*, the column after L and the earlier updates, becomes the last column of U. The row of the
//! retired step p is cleared by subtracting r times the later rows, with r = −uₚₚ·eₚᵀU⁻¹; r is kept as an *eta*.

use super::Lu;
use crate::linalg::{Csc, NONE};

/// The new pivot can be found in two ways. If they differ by more than this fraction, the factors are spoiled.
const AGREEMENT: f64 = 1e-7;
/// Room is made for about this many updates at once.
const FIRST_ROOM: usize = 16;

pub fn most_updates(size: usize) -> usize {
    (50 + size / 4).min(2000)
}

/// An entry of a spike, in the list of its row.
#[derive(Clone, Copy)]
struct Link {
    next: u32,
    step: u32,
    value: f64,
}

#[derive(Default)]
pub struct Updates {
    /// For each update, the step that it retired and its eta.
    pub retired: Vec<u32>,
    pub etas: Csc,
    first_link: Vec<u32>,
    links: Vec<Link>,
    /// Half-way results of the last solves for a column and for a row; and the step of that row.
    pub spike: Vec<(u32, f64)>,
    pub partial_row: Vec<(u32, f64)>,
    pub partial_step: u32,
    is_spoiled: bool,
}

impl Updates {
    pub fn new(steps: usize) -> Self {
        Self {
            retired: Vec::new(),
            etas: Csc::zero(steps, 0),
            first_link: vec![NONE; steps],
            links: Vec::new(),
            spike: Vec::new(),
            partial_row: Vec::new(),
            partial_step: NONE,
            is_spoiled: false,
        }
    }

    pub fn entries(&self) -> usize {
        self.etas.entries() + self.links.len() + self.retired.len()
    }

    /// The entries that the spikes have in row k of U.
    #[inline(always)]
    pub fn in_row(&self, k: usize) -> impl Iterator<Item = (usize, f64)> + '_ {
        let link = |place: u32| self.links.get(place as usize);
        std::iter::successors(link(self.first_link[k]), move |last| link(last.next))
            .map(|link| (link.step as usize, link.value))
    }
}

impl Lu {
    pub fn is_fresh(&self) -> bool {
        self.updates.retired.is_empty()
    }

    /// Whether the updates, with `coming` more dense solves, cost more than a new factorization.
    /// They also lose accuracy as they pile up, and take memory.
    pub fn is_worn(&self, coming: usize) -> bool {
        let in_updates = self.updates.entries();
        self.updates.is_spoiled
            || self.update_work + coming * in_updates > self.factor_work
            || self.updates.retired.len() >= most_updates(self.size())
            || in_updates > 2 * (self.entries() - in_updates) + 20 * self.size()
    }

    /// Puts the column that was last solved for at `place`, where its solution has this entry. It must not be worn.
    pub fn replace(&mut self, place: usize, entry: f64) {
        let (old, new) = (self.column_step[place] as usize, self.pivot.len());
        if self.updates.partial_step != old as u32 {
            self.sparse.set(old, 1.0);
            self.sweep_rows_of_upper(old);
            self.sparse.clear();
        }
        let Updates { retired, etas, first_link, links, spike, partial_row, partial_step, is_spoiled } =
            &mut self.updates;
        if retired.is_empty() {
            let room = FIRST_ROOM * spike.len();
            links.reserve(room);
            etas.reserve(FIRST_ROOM, room);
            self.upper.reserve(FIRST_ROOM, room);
        }
        let old_pivot = std::mem::replace(&mut self.pivot[old], f64::INFINITY);
        let later = partial_row.iter().filter(|pair| pair.0 as usize != old);
        etas.push_column(later.map(|&(k, value)| (k as usize, -old_pivot * value)));

        spike.iter().for_each(|&(k, value)| self.sparse.set(k as usize, value));
        let pivot = self.sparse.values()[old] - etas.dot_column(retired.len(), self.sparse.values());
        self.sparse.clear();
        let is_true = (pivot - old_pivot * entry).abs() <= AGREEMENT * pivot.abs();
        for &(k, value) in spike.iter().filter(|pair| pair.0 as usize != old) {
            self.upper.push(k as usize, value);
            let next = std::mem::replace(&mut first_link[k as usize], links.len() as u32);
            links.push(Link { next, step: new as u32, value });
        }
        self.upper.end_column();
        self.pivot.push(pivot);
        self.column.push(place as u32);
        retired.push(old as u32);
        (self.column_step[place], *partial_step, *is_spoiled) = (new as u32, NONE, !is_true);
    }
}
