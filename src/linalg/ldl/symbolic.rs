//! The structure of the factor, found once for all factorizations of one pattern.

use super::supernodes::Supernodes;
use crate::linalg::ordering::{Elimination, Graph};
use crate::linalg::{Control, Halt, NONE, cost, memory, vector};
use std::ops::Range;

/// Wide supernodes are cut into panels, which threads factor in a pipeline. A panel of a tall
/// supernode is wider, as its products then run closer to the peak rate.
fn panel_width(height: usize) -> usize {
    (height / 12).next_multiple_of(24).clamp(72, 288)
}

/// Consecutive columns stored as one dense block, column by column, diagonal block on top.
#[derive(Clone, Copy, Debug)]
pub struct Panel {
    pub first: u32,
    pub width: u32,
    pub height: u32,
    /// Where its rows begin in `Symbolic::rows`, and its values in the factor.
    pub rows_at: usize,
    pub values_at: usize,
}

impl Panel {
    #[inline(always)]
    pub fn columns(&self) -> Range<usize> {
        self.first as usize..(self.first + self.width) as usize
    }

    /// Where the entry in this row and column of the block is, among the factor's values.
    #[inline(always)]
    pub fn at(&self, row: usize, column: usize) -> usize {
        self.values_at + column * self.height as usize + row
    }

    #[inline(always)]
    pub fn values(&self) -> Range<usize> {
        self.values_at..self.values_at + self.width as usize * self.height as usize
    }
}

/// Rows `from..to` of panel `source` are columns of the panel that it updates.
#[derive(Clone, Copy, Debug, Default)]
pub struct Update {
    pub source: u32,
    pub from: u32,
    pub to: u32,
}

#[derive(Debug)]
pub struct Symbolic {
    /// The original index of each column of the factor, and the inverse of that.
    pub order: Vec<u32>,
    pub step: Vec<u32>,
    pub panels: Vec<Panel>,
    /// Runs of panels that depend on no other run. The top of the tree follows them.
    pub subtrees: Vec<Range<usize>>,
    /// Whether a factorization is worth several threads.
    pub is_shared: bool,
    /// Entries of L with its diagonal and without padding, and the flops to compute them.
    pub entries: usize,
    pub flops: f64,
    rows: Vec<u32>,
    update_start: Vec<usize>,
    updates: Vec<Update>,
}

impl Symbolic {
    pub fn new(graph: &Graph, elimination: &Elimination, control: &Control) -> Result<Self, Halt> {
        let _claim = control.memory.claim(160 * graph.nodes(), "the analysis of the factor")?;
        let Supernodes { order, start, subtree_end } = Supernodes::new(elimination);
        let mut symbolic = Self {
            step: vector::inverse(&order),
            order,
            panels: Vec::with_capacity(start.len()),
            subtrees: Vec::new(),
            is_shared: elimination.cost() >= cost::WORTH_SHARING,
            entries: elimination.entries(),
            flops: elimination.flops(),
            rows: Vec::new(),
            update_start: Vec::new(),
            updates: Vec::new(),
        };
        let row_start = symbolic.find_rows(graph, &start, control)?;
        for (supernode, ends) in start.windows(2).enumerate() {
            symbolic.add_panels(ends[0]..ends[1], row_start[supernode]..row_start[supernode + 1]);
            if subtree_end.contains(&(supernode + 1)) {
                symbolic.subtrees.push(symbolic.top());
            }
        }
        symbolic.list_updates()?;
        Ok(symbolic)
    }

    #[inline(always)]
    pub fn size(&self) -> usize {
        self.order.len()
    }

    /// As [`Elimination::cost`].
    pub fn cost(&self) -> f64 {
        cost::of_factor(self.flops, self.entries)
    }

    /// The values that the factor stores, padding included.
    pub fn stored(&self) -> usize {
        self.panels.last().map_or(0, |panel| panel.values().end)
    }

    /// The rows of all panels together.
    pub fn heights(&self) -> usize {
        self.panels.iter().map(|panel| panel.height as usize).sum()
    }

    pub fn top(&self) -> Range<usize> {
        self.subtrees.last().map_or(0, |subtree_group| subtree_group.end)..self.panels.len()
    }

    /// The first column from which the factor is dense.
    pub fn trailing(&self) -> usize {
        let is_full = |panel: &&Panel| (panel.first + panel.height) as usize == self.size();
        self.panels.iter().rev().take_while(is_full).last().map_or(0, |panel| panel.first as usize)
    }

    /// What threads take at a time: each group of subtrees, and then runs of the top of the tree that are just large
    /// enough to repay handing them over.
    pub fn tasks(&self) -> Vec<Range<usize>> {
        const LEAST_VALUES: usize = 4000;
        let (mut tasks, mut start) = (self.subtrees.clone(), self.top().start);
        for end in start + 1..=self.panels.len() {
            let next = self.panels.get(end).map_or(usize::MAX, |panel| panel.values().end);
            if next - self.panels[start].values_at >= LEAST_VALUES {
                tasks.push(std::mem::replace(&mut start, end)..end);
            }
        }
        tasks
    }

    /// The columns of a run of panels.
    pub fn columns(&self, panels: &Range<usize>) -> Range<usize> {
        let first = |panel: usize| self.panels.get(panel).map_or(self.size(), |panel| panel.first as usize);
        first(panels.start)..first(panels.end)
    }

    /// The panel of each column.
    pub fn panel_of(&self) -> Vec<u32> {
        (0u32..).zip(&self.panels).flat_map(|(p, panel)| panel.columns().map(move |_| p)).collect()
    }

    /// The rows of a panel, ascending; its own columns come first.
    #[inline(always)]
    pub fn rows(&self, panel: &Panel) -> &[u32] {
        &self.rows[panel.rows_at..][..panel.height as usize]
    }

    /// The updates that a panel takes, in the order of their sources.
    #[inline(always)]
    pub fn updates(&self, panel: usize) -> &[Update] {
        &self.updates[self.update_start[panel]..self.update_start[panel + 1]]
    }

    /// A supernode's rows are those of its columns in the matrix and those of its children.
    fn find_rows(&mut self, graph: &Graph, start: &[usize], control: &Control) -> Result<Vec<usize>, Halt> {
        let count = start.len() - 1;
        let supernode_of: Vec<u32> = (0..count).flat_map(|s| (start[s]..start[s + 1]).map(move |_| s as u32)).collect();
        let (mut first_child, mut sibling) = (vec![NONE; count], vec![NONE; count]);
        let (mut seen_by, mut row_start, mut found) = (vec![NONE; self.size()], vec![0], vec![0; self.size() + 1]);
        let mut pacer = control.pacer();
        for supernode in 0..count {
            let columns = start[supernode]..start[supernode + 1];
            let mut length = 0;
            let mut take = |row: u32| {
                let seen = std::mem::replace(&mut seen_by[row as usize], supernode as u32);
                found[length] = row;
                length += usize::from((row as usize >= columns.end) & (seen != supernode as u32));
            };
            let mut child = first_child[supernode];
            while child != NONE {
                let at = child as usize;
                self.rows[row_start[at] + start[at + 1] - start[at]..row_start[at + 1]]
                    .iter()
                    .for_each(|&row| take(row));
                child = sibling[at];
            }
            for &node in &self.order[columns.clone()] {
                graph.neighbours(node as usize).iter().for_each(|&other| take(self.step[other as usize]));
            }
            let below = &mut found[..length];
            below.sort_unstable();
            if let Some(&row) = below.first() {
                let parent = supernode_of[row as usize] as usize;
                sibling[supernode] = std::mem::replace(&mut first_child[parent], supernode as u32);
            }
            pacer.spend(8 * below.len())?;
            memory::reserve(&mut self.rows, columns.len() + below.len(), "the pattern of the factor")?;
            self.rows.extend(columns.start as u32..columns.end as u32);
            self.rows.extend_from_slice(below);
            row_start.push(self.rows.len());
        }
        Ok(row_start)
    }

    fn add_panels(&mut self, columns: Range<usize>, rows: Range<usize>) {
        let mut done = 0;
        while done < columns.len() {
            let (left, height) = (columns.len() - done, rows.len() - done);
            let usual = panel_width(height);
            let width = if left < usual + usual / 4 { left } else { usual };
            self.panels.push(Panel {
                first: (columns.start + done) as u32,
                width: width as u32,
                height: height as u32,
                rows_at: rows.start + done,
                values_at: self.stored(),
            });
            done += width;
        }
    }

    fn list_updates(&mut self) -> Result<(), Halt> {
        let panel_of = self.panel_of();
        let each_update = |visit: &mut dyn FnMut(usize, Update)| {
            for (source, panel) in (0u32..).zip(&self.panels) {
                let mut from = panel.width;
                let same_panel = |a: &u32, b: &u32| panel_of[*a as usize] == panel_of[*b as usize];
                for run in self.rows(panel)[from as usize..].chunk_by(same_panel) {
                    let to = from + run.len() as u32;
                    visit(panel_of[run[0] as usize] as usize, Update { source, from, to });
                    from = to;
                }
            }
        };
        let mut start = vec![0; self.panels.len() + 2];
        each_update(&mut |target, _| start[target + 2] += 1);
        (2..start.len()).for_each(|p| start[p] += start[p - 1]);
        let mut updates = memory::filled(Update::default(), start[start.len() - 1], "the pattern of the factor")?;
        each_update(&mut |target, update| {
            updates[start[target + 1]] = update;
            start[target + 1] += 1;
        });
        (self.update_start, self.updates) = (start, updates);
        Ok(())
    }
}
