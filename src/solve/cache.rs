//! What a solve has learned of its model, for a solve that starts from its solution.
//!
//! It travels with the solution and not with the model, so the same calls always give the same bits.

use crate::linalg::memory::MIB;
use crate::linalg::{Csc, Remembered};
use crate::model::{Options, Problem};
use crate::newton::NewtonSystem;
use crate::prepare::StandardForm;
use std::sync::{Arc, Mutex, PoisonError};

/// A change in a model's size by less than one part in this many is little.
const LITTLE: usize = 5;
/// A solution keeps no workspace larger than about this.
const MOST_BYTES: usize = 4 * MIB;

#[derive(Clone, Default)]
pub struct WarmStartCache {
    /// The size of the model when presolve last ran, if it found little then.
    hardly_presolved: Option<usize>,
    /// That of the problem of the last run.
    size: usize,
    /// The solves that are to go without sifting, and how many did after its last failure.
    sifting_pause: (usize, usize),
    /// Whether a trial of it has failed.
    pub has_lost_cost_scaling: bool,
    pub analysis: Option<Arc<Remembered>>,
    pub workspace: Option<Arc<Workspace>>,
}

/// The settings in a workspace have no hooks, and the rest is plain data or behind a lock.
impl std::panic::RefUnwindSafe for Workspace {}

impl WarmStartCache {
    pub fn note_presolve(&mut self, model: &Problem, presolved: &Problem) {
        let size = model.size();
        self.hardly_presolved = (size.saturating_sub(presolved.size()) <= size / LITTLE).then_some(size);
    }

    /// True if the last run had a problem of this size too.
    pub fn note_size(&mut self, problem: &Problem) -> bool {
        std::mem::replace(&mut self.size, problem.size()) == self.size
    }

    /// Where the optimum jumps far from round to round, sifting fails again and again. So each failure makes it wait
    /// longer.
    pub fn note_sifting(&mut self, has_served: bool) {
        let pause = if has_served { self.sifting_pause.1 / 2 } else { 2 * self.sifting_pause.1 + 2 };
        self.sifting_pause = (if has_served { 0 } else { pause }, pause);
    }

    /// Counts a chance to sift.
    pub fn is_time_to_sift(&mut self) -> bool {
        let left = self.sifting_pause.0;
        self.sifting_pause.0 = left.saturating_sub(1);
        left == 0
    }

    /// A warm solve is short. So where presolve has found little, it waits until the model has changed more.
    pub fn spares_presolve(&self, model: &Problem) -> bool {
        self.hardly_presolved.is_some_and(|then| model.size().abs_diff(then) <= then / LITTLE)
    }
}

/// The standard form and the Newton system of a small model, which cost more to build than to use.
pub struct Workspace {
    a: Csc,
    q: Csc,
    settings: Options,
    form: StandardForm,
    /// A run borrows it. One that finds it gone builds an equal one.
    system: Mutex<Option<Box<dyn NewtonSystem>>>,
}

impl Workspace {
    /// `None` if it would be large, has cones, or the caller has a say in memory or in the factorization.
    pub fn new(problem: &Problem, options: &Options, form: &StandardForm, factor_entries: usize) -> Option<Self> {
        (Self::is_allowed(options) && !problem.is_conic() && 10 * problem.bytes() + 16 * factor_entries <= MOST_BYTES)
            .then(|| Self {
                a: problem.a.clone(),
                q: problem.q.clone(),
                settings: options.without_hooks(),
                form: form.clone(),
                system: Mutex::new(None),
            })
    }

    fn is_allowed(options: &Options) -> bool {
        options.memory_limit.is_infinite() && options.hooks.factorization.is_none()
    }

    /// The form with the problem's costs and bounds, if nothing else has changed and they still suit it.
    pub fn form_for(&self, problem: &Problem, options: &Options, typical: f64) -> Option<StandardForm> {
        let is_same = Self::is_allowed(options) && options.has_settings_of(&self.settings);
        (is_same && self.a == problem.a && self.q == problem.q).then(|| self.form.reloaded(problem, typical))?
    }

    pub fn borrow_system(&self) -> Option<Box<dyn NewtonSystem>> {
        self.system.lock().unwrap_or_else(PoisonError::into_inner).take()
    }

    pub fn keep_system(&self, mut system: Box<dyn NewtonSystem>) {
        *self.system.lock().unwrap_or_else(PoisonError::into_inner) = system.renew().then_some(system);
    }
}
