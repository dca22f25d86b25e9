//! The numerical factorization: left-looking over panels, in parallel over the elimination tree.
//!
//! A thread takes a whole group of subtrees, or the next piece of the top of the tree. It assembles each panel, applies
//! the updates of earlier panels in a fixed order, waiting for any that another thread still
//! holds, and factors it. So the top of the tree runs as a pipeline, and the bits never depend on timing.

use super::dense::{self, Block, OpenPanel};
use super::narrow::{self, Target, WIDEST, with_width};
use super::symbolic::{Panel, Symbolic, Update};
use super::trailing;
use super::{Assembly, DROPPED_PIVOT, Factor, Pivoting};
use crate::linalg::gemm::Mode;
use crate::linalg::vector::vectorised;
use crate::linalg::{Control, Halt, products, wait_until};
use std::ops::Range;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Mutex, MutexGuard, OnceLock, PoisonError};

/// Multiplications up to which an update runs in plain loops.
const SMALL_UPDATE: usize = 2500;
/// Entries of a narrow panel up to which its update is short.
const SHORT_UPDATE: u32 = 120;
/// Rows of a narrow panel up to which it is factored row by row.
const SHORT_PANEL: u32 = 24;
/// Rows of an update that are computed at once, so that they are scattered while still in cache.
const STRIP: usize = 768;
/// Values that are assembled at once: enough to repay reading the clock, and few enough to stay in cache.
const BATCH: usize = 16_000;

/// One thread's scratch space.
pub struct Workspace {
    /// The place of each row within the panel in hand, and of each row of the update in hand.
    place: Vec<u32>,
    relative: Vec<u32>,
    sizes: Vec<f64>,
    update_sizes: Vec<f64>,
    d: Vec<f64>,
    scaled: Vec<f64>,
    product: Vec<f64>,
    replaced: Vec<u32>,
    assembly_seconds: f64,
}

impl Workspace {
    pub fn new(symbolic: &Symbolic) -> Self {
        let most = |measure: fn(&Panel) -> u32| symbolic.panels.iter().map(measure).max().unwrap_or(0) as usize;
        let (width, height) = (most(|panel| panel.width), most(|panel| panel.height));
        Self {
            place: vec![0; symbolic.size()],
            relative: vec![0; height],
            sizes: vec![0.0; width],
            update_sizes: vec![0.0; width],
            d: vec![0.0; width],
            scaled: vec![0.0; width * width.max(trailing::DEPTH)],
            product: vec![0.0; height.max(width * STRIP.min(height))],
            replaced: Vec::new(),
            assembly_seconds: 0.0,
        }
    }
}

/// What the threads of one factorization share.
struct Job<'a> {
    symbolic: &'a Symbolic,
    matrix: &'a Assembly,
    pivoting: &'a Pivoting,
    control: &'a Control,
    /// The values of each task, once they are final.
    finished: Vec<OnceLock<&'a [f64]>>,
    abandoned: AtomicBool,
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Factor {
    /// Factors `matrix`, whose pattern must be the one analysed. Returns the seconds of wall time
    /// that went to assembly.
    pub fn compute(&mut self, matrix: &Assembly, control: &Control) -> Result<f64, Halt> {
        let symbolic = &*self.symbolic;
        let shared = symbolic.is_shared && control.pool.size() > 1;
        let whole = 0..symbolic.panels.len();
        let tasks: &[Range<usize>] = if shared { &self.tasks } else { std::slice::from_ref(&whole) };
        let threads = if shared { control.pool.size() } else { 1 };
        self.workspaces.resize_with(threads, || Workspace::new(symbolic));
        self.workspaces.iter_mut().for_each(|workspace| workspace.replaced.clear());

        let mut rest = &mut self.values[..];
        let queue = Mutex::new(tasks.iter().enumerate().map(|(number, panels)| {
            let length = symbolic.panels[panels.clone()].iter().map(|panel| panel.values().len()).sum();
            let (values, others) = std::mem::take(&mut rest).split_at_mut(length);
            rest = others;
            (number, values)
        }));
        let finished = tasks.iter().map(|_| OnceLock::new()).collect();
        let job =
            Job { symbolic, matrix, pivoting: &self.pivoting, control, finished, abandoned: AtomicBool::new(false) };
        let (workspaces, outcome) = (Mutex::new(self.workspaces.iter_mut()), Mutex::new(Ok(())));
        control.pool.run(shared, |_| {
            let Some(workspace) = lock(&workspaces).next() else { return };
            let _on_panic = AbandonOnPanic(&job.abandoned);
            let take_tasks = || {
                std::iter::from_fn(|| lock(&queue).next())
                    .try_for_each(|(number, values)| job.run(tasks, number, values, workspace))
            };
            // Two threads must not both count on the same room for their buffers.
            let prepare = || (lock(&outcome), products::prepare_thread()).1;
            let result = prepare().and_then(|()| products::with_buffer(take_tasks));
            if result.is_err() && !job.abandoned.swap(true, Relaxed) {
                *lock(&outcome) = result;
            }
        });
        lock(&outcome).clone()?;

        self.replaced.clear();
        self.workspaces.iter().for_each(|workspace| self.replaced.extend(&workspace.replaced));
        self.replaced.sort_unstable();
        for panel in &symbolic.panels {
            let diagonal = self.values[panel.values()].iter().step_by(panel.height as usize + 1);
            self.d[panel.columns()].iter_mut().zip(diagonal).for_each(|(d, &pivot)| *d = pivot);
        }
        Ok(self.workspaces.iter_mut().map(|workspace| std::mem::take(&mut workspace.assembly_seconds)).sum::<f64>()
            / threads as f64)
    }
}

/// A thread that unwinds must release those that wait for its panel.
struct AbandonOnPanic<'a>(&'a AtomicBool);

impl Drop for AbandonOnPanic<'_> {
    fn drop(&mut self) {
        if std::thread::panicking() {
            self.0.store(true, Relaxed);
        }
    }
}

impl<'a> Job<'a> {
    fn run(
        &self,
        tasks: &[Range<usize>],
        number: usize,
        values: &'a mut [f64],
        workspace: &mut Workspace,
    ) -> Result<(), Halt> {
        let (panels, own) = (&self.symbolic.panels, tasks[number].clone());
        let (mut pacer, mut assembled) = (self.control.pacer(), own.start);
        vectorised(
            #[inline(always)]
            || {
                for target in own.clone() {
                    let (panel, base) = (&panels[target], panels[own.start].values_at);
                    let (earlier, rest) = values.split_at_mut(panel.values_at - base);
                    if target == assembled {
                        assembled += self.assemble(&panels[target..own.end], rest, workspace);
                    }
                    let out = &mut rest[..panel.values().len()];
                    let diagonal = (0..panel.width as usize).map(|k| out[k * (panel.height as usize + 1)]);
                    workspace.sizes.iter_mut().zip(diagonal).for_each(|(size, entry)| *size = entry.abs());
                    if !self.symbolic.updates(target).is_empty() {
                        self.note_places(panel, workspace);
                    }
                    let mut task = 0;
                    for update in self.symbolic.updates(target) {
                        let source = &panels[update.source as usize];
                        let from = if update.source as usize >= own.start {
                            &earlier[source.values_at - base..]
                        } else {
                            if tasks[task].end <= update.source as usize {
                                task = tasks.partition_point(|task| task.end <= update.source as usize);
                            }
                            &self.wait_for(task)?[source.values_at - panels[tasks[task].start].values_at..]
                        };
                        if is_narrow(source, update) {
                            let Workspace { place, sizes, .. } = workspace;
                            let mut target =
                                Target { first: panel.first, height: panel.height as usize, values: out, place, sizes };
                            with_width!(
                                W = source.width,
                                target.update::<W>(self.symbolic.rows(source), from, *update)
                            );
                        } else {
                            pacer.spend(self.update(panel, out, source, from, *update, workspace) / 64)?;
                        }
                    }
                    self.finish(panel, out, workspace);
                    pacer.spend(out.len() + 16 * self.symbolic.updates(target).len())?;
                }
                Ok(())
            },
        )?;
        let values: &'a [f64] = values;
        self.finished[number].get_or_init(|| values);
        Ok(())
    }

    fn wait_for(&self, task: usize) -> Result<&'a [f64], Halt> {
        wait_until(|| match self.finished[task].get() {
            Some(values) => Some(Ok(*values)),
            None => self.abandoned.load(Relaxed).then_some(Err(Halt::Interrupted)),
        })
    }

    #[inline(always)]
    fn note_places(&self, panel: &Panel, workspace: &mut Workspace) {
        (0u32..).zip(self.symbolic.rows(panel)).for_each(|(place, &row)| workspace.place[row as usize] = place);
    }

    /// Assembles a batch from the front of these panels, and returns how many it has.
    #[inline(always)]
    fn assemble(&self, panels: &[Panel], values: &mut [f64], workspace: &mut Workspace) -> usize {
        let (began, base) = (std::time::Instant::now(), panels[0].values_at);
        let count = 1 + panels[1..].iter().take_while(|panel| panel.values().end - base <= BATCH).count();
        values[..panels[count - 1].values().end - base].fill(0.0);
        for panel in &panels[..count] {
            self.note_places(panel, workspace);
            for (k, column) in panel.columns().enumerate() {
                self.matrix.add_column(column, &workspace.place, &mut values[panel.at(0, k) - base..]);
            }
            let out = &mut values[panel.values_at - base..];
            self.matrix.trailing.add_to(panel, &self.matrix.weights, out, &mut workspace.scaled);
        }
        workspace.assembly_seconds += began.elapsed().as_secs_f64();
        count
    }

    /// out ← out − L₂ D L₁ᵀ, where L₁ is the source's rows that are columns of the target, and L₂
    /// those and all below. Returns the number of multiplications.
    #[inline(always)]
    fn update(
        &self,
        target: &Panel,
        out: &mut [f64],
        source: &Panel,
        values: &[f64],
        update: Update,
        workspace: &mut Workspace,
    ) -> usize {
        let Workspace { place, relative, sizes, update_sizes, d, scaled, product, .. } = workspace;
        let (width, stride, height) = (source.width as usize, source.height as usize, target.height as usize);
        let rows = &self.symbolic.rows(source)[update.from as usize..];
        let touched = (update.to - update.from) as usize;
        let left = Block { values: &values[update.from as usize..], rows: rows.len(), columns: width, stride };
        let work = rows.len() * touched * width;
        let relative = &mut relative[..rows.len()];
        relative.iter_mut().zip(rows).for_each(|(relative, &row)| *relative = place[row as usize]);
        (0..width).for_each(|k| d[k] = values[k * (stride + 1)]);
        update_sizes[..touched].fill(0.0);
        let right = left.scaled_top(touched, &d[..width], scaled, update_sizes);
        relative.iter().zip(&update_sizes[..touched]).for_each(|(&k, size)| sizes[k as usize] += size);

        let first = relative[0] as usize;
        if work <= SMALL_UPDATE || touched == 1 {
            for k in 0..touched {
                let sum = &mut product[..rows.len() - k];
                sum.fill(0.0);
                left.subtract_combination(k, |c| right.column(c)[k], sum);
                scatter(sum, &relative[k..], &mut out[relative[k] as usize * height..][..height]);
            }
        } else if first + rows.len() == height {
            dense::subtract_product(&mut out[first * height..], height, Mode::Add, left, right, true);
        } else {
            for top in (0..rows.len()).step_by(STRIP) {
                let strip = Block { values: &left.values[top..], rows: STRIP.min(rows.len() - top), ..left };
                dense::subtract_product(product, strip.rows, Mode::Replace, strip, right, top == 0);
                for (k, sum) in product.chunks_exact(strip.rows).take(touched).enumerate() {
                    let skip = k.saturating_sub(top);
                    scatter(&sum[skip..], &relative[top + skip..], &mut out[relative[k] as usize * height..][..height]);
                }
            }
        }
        work
    }

    #[inline(always)]
    fn finish(&self, panel: &Panel, values: &mut [f64], workspace: &mut Workspace) {
        let Workspace { sizes, d, scaled, replaced, .. } = workspace;
        let guard = |k: usize, pivot: f64, size: f64| {
            let column = panel.first as usize + k;
            self.pivoting.accept(column, pivot, size).unwrap_or_else(|| {
                replaced.push(column as u32);
                DROPPED_PIVOT
            })
        };
        if panel.width as usize <= WIDEST && panel.height <= SHORT_PANEL {
            return with_width!(W = panel.width, narrow::factor::<W>(values, sizes, guard));
        }
        let d = &mut d[..panel.width as usize];
        OpenPanel { values, height: panel.height as usize, d, sizes, scratch: scaled, guard }.factor();
    }
}

/// Whether an update is best scattered as it is computed.
#[inline(always)]
fn is_narrow(source: &Panel, Update { from, to, .. }: &Update) -> bool {
    let is_short = || to - from == 1 || (source.height - from) * source.width <= SHORT_UPDATE;
    source.width <= 2 || (source.width as usize <= WIDEST && is_short())
}

/// out[placeₚ] ← out[placeₚ] + valuesₚ
#[inline(always)]
fn scatter(values: &[f64], place: &[u32], out: &mut [f64]) {
    values.iter().zip(place).for_each(|(value, &place)| out[place as usize] += value);
}
