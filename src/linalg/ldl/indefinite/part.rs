//! The fronts of one part of the tree: their assembly, and the columns of L and D that they leave.

use super::front::{Front, Pivot};
use super::tree::Tree;
use crate::linalg::ldl::Symbolic;
use crate::linalg::ldl::blocks::Columns;
use crate::linalg::vector::vectorised;
use crate::linalg::{Control, Halt, ThreadPool, cost, memory};
use std::ops::Range;

const PURPOSE: &str = "the indefinite factor";

/// What a front hands to its parent.
#[derive(Default)]
pub struct Update {
    /// The rows that it could not eliminate. They come before its other rows.
    delayed: Vec<u32>,
    /// The [sizes](Front::sizes) of the rows, and then the packed lower triangle.
    values: Vec<f64>,
}

#[derive(Default)]
pub struct Part {
    /// The rows and the pivots of each front that has any.
    shapes: Vec<(u32, u32)>,
    rows: Vec<u32>,
    values: Vec<f64>,
    pub pivots: Vec<Pivot>,
    pub flops: f64,
    pub entries: usize,
    /// The largest of the sizes, which bounds |L||D||Lᵀ|.
    pub growth: f64,
    /// Whether a root was left with columns that passed no test. Their pivots are taken for zero.
    pub is_incomplete: bool,
    front: Vec<f64>,
    sizes: Vec<f64>,
    places: Vec<u32>,
    scratch: Vec<f64>,
}

/// What the parts of one factorization share.
#[derive(Clone, Copy)]
pub struct Job<'a> {
    pub tree: &'a Tree,
    pub symbolic: &'a Symbolic,
    pub threshold: f64,
    /// A part stops once it has cost more.
    pub most_cost: f64,
    pub control: &'a Control,
}

impl Part {
    /// `updates` are those of the nodes from `first` on.
    pub fn factor(
        &mut self,
        job: Job,
        nodes: Range<usize>,
        (updates, first): (&mut [Update], usize),
        pool: Option<&ThreadPool>,
    ) -> Result<(), Halt> {
        (self.flops, self.entries, self.growth, self.is_incomplete) = (0.0, 0, 0.0, false);
        self.shapes.clear();
        self.rows.clear();
        self.values.clear();
        self.pivots.clear();
        let mut pacer = job.control.pacer();
        vectorised(
            #[inline(always)]
            || {
                for node in nodes {
                    if self.cost() > job.most_cost {
                        break;
                    }
                    let begin = self.rows.len();
                    let summed = self.assemble(job, node, updates, first)?;
                    let size = self.rows.len() - begin;
                    let done = Front {
                        values: &mut self.front[..size * size],
                        rows: &mut self.rows[begin..],
                        sizes: &mut self.sizes,
                        threshold: job.threshold,
                        pivots: &mut self.pivots,
                        scratch: &mut self.scratch,
                        pool,
                    }
                    .factor(summed)?;
                    updates[node - first] = self.finish(begin, done, summed)?;
                    pacer.spend(size * size)?;
                }
                Ok(())
            },
        )
    }

    #[inline(always)]
    pub fn cost(&self) -> f64 {
        cost::of_factor(self.flops, self.entries)
    }

    /// Appends the front's rows, and sums its matrix. Returns the number of its fully summed columns.
    #[inline(always)]
    fn assemble(&mut self, job: Job, node: usize, updates: &mut [Update], first: usize) -> Result<usize, Halt> {
        let (Job { tree, symbolic, .. }, begin) = (job, self.rows.len());
        tree.children(node).for_each(|child| self.rows.extend(&updates[child - first].delayed));
        let (delayed, width, rows) =
            (self.rows.len() - begin, tree.nodes[node].width as usize, tree.rows(node, symbolic));
        memory::reserve(&mut self.rows, rows.len(), PURPOSE)?;
        self.rows.extend(rows);
        let size = delayed + rows.len();
        if let Some(more) = (size * size).checked_sub(self.front.len()) {
            memory::reserve(&mut self.front, more, PURPOSE)?;
            self.front.resize(size * size, 0.0);
        }
        let front = &mut self.front[..size * size];
        if size <= 32 {
            front.fill(0.0);
        } else {
            front.chunks_exact_mut(size).enumerate().for_each(|(j, column)| column[j..].fill(0.0));
        }
        self.sizes.clear();
        self.sizes.resize(size, 0.0);
        for (k, &column) in rows[..width].iter().enumerate() {
            let out = &mut front[(delayed + k) * size + delayed..];
            tree.lower.column(column as usize).for_each(|(place, value)| out[place] = value);
            self.sizes[delayed + k] = out[k].abs();
        }
        let mut next = 0;
        for child in tree.children(node) {
            let update = std::mem::take(&mut updates[child - first]);
            let below = &tree.in_parent[tree.nodes[child].below_at..][..tree.below(child, symbolic).len()];
            self.places.clear();
            self.places.extend(next..next + update.delayed.len() as u32);
            self.places.extend(below.iter().map(|place| place + delayed as u32));
            next += update.delayed.len() as u32;
            let (sizes, mut values) = update.values.split_at(self.places.len());
            for (k, (&column, more)) in self.places.iter().zip(sizes).enumerate() {
                self.sizes[column as usize] += more;
                let (out, places) = (&mut front[column as usize * size..][..size], &self.places[k..]);
                places.iter().zip(values).for_each(|(&place, value)| out[place as usize] += value);
                values = &values[places.len()..];
            }
        }
        Ok(delayed + width)
    }

    /// Keeps the `done` columns of L, and returns the rest of the front.
    #[inline(always)]
    fn finish(&mut self, begin: usize, done: usize, summed: usize) -> Result<Update, Halt> {
        let (rows, size) = (&self.rows[begin..], self.rows.len() - begin);
        let (left, mut update) = (size - done, Update::default());
        if summed < size {
            update.delayed = rows[done..summed].to_vec();
            memory::reserve(&mut update.values, left + left * (left + 1) / 2, PURPOSE)?;
            update.values.extend_from_slice(&self.sizes[done..]);
            (done..size).for_each(|j| update.values.extend_from_slice(&self.front[j * size..][j..size]));
        } else if left > 0 {
            self.pivots.extend(rows[done..].iter().map(|&row| Pivot { row, diagonal: 0.0, below: 0.0 }));
            self.is_incomplete = true;
        }
        if done == 0 {
            self.rows.truncate(begin);
            return Ok(update);
        }
        memory::reserve(&mut self.values, done * size, PURPOSE)?;
        self.values.extend_from_slice(&self.front[..done * size]);
        self.shapes.push((size as u32, done as u32));
        self.growth = self.sizes[..done].iter().copied().fold(self.growth, f64::max);
        self.entries += done * size - done * (done - 1) / 2;
        self.flops += (left + 1..=size).map(|height| height * height).sum::<usize>() as f64;
        Ok(update)
    }

    /// The columns of L in their order.
    #[inline(always)]
    pub fn columns(&self) -> impl Iterator<Item = Columns<'_>> {
        let (mut rows, mut values) = (&self.rows[..], &self.values[..]);
        self.shapes.iter().map(move |&(height, width)| {
            let (height, width) = (height as usize, width as usize);
            let columns = Columns { rows: &rows[..height], width, values: &values[..height * width] };
            (rows, values) = (&rows[height..], &values[height * width..]);
            columns
        })
    }

    #[inline(always)]
    pub fn columns_backward(&self) -> impl Iterator<Item = Columns<'_>> {
        let (mut rows, mut values) = (self.rows.len(), self.values.len());
        self.shapes.iter().rev().map(move |&(height, width)| {
            let (height, width) = (height as usize, width as usize);
            (rows, values) = (rows - height, values - height * width);
            Columns { rows: &self.rows[rows..][..height], width, values: &self.values[values..][..height * width] }
        })
    }
}
