//! When the hybrid preconditioner raises η, and when it changes phase.

use crate::model::options::PhaseRule;

/// η rises by this much at a time, and at most this many times.
const ETA_STEP: i64 = 10;
const MOST_RAISES: i64 = 4;

/// How the solves since the last update went.
#[derive(Clone, Copy, Default)]
pub struct Effort {
    /// The CG iterations of the longest solve.
    pub longest: usize,
    /// The work of all those solves, and of building their preconditioner, in products with ADAᵀ.
    pub solve_work: f64,
    pub build_work: f64,
    /// The duality gap over its first value.
    pub gap_ratio: f64,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Advice {
    Stay,
    RaiseEta,
    ChangePhase,
}

pub struct Schedule {
    rule: PhaseRule,
    rows: usize,
    pub eta: i64,
    largest_eta: i64,
}

impl Schedule {
    pub fn new(rule: PhaseRule, rows: usize, eta: i64) -> Self {
        Self { rule, rows, eta, largest_eta: eta + MOST_RAISES * ETA_STEP }
    }

    /// False if η is at its largest.
    pub fn raise_eta(&mut self) -> bool {
        let may = self.eta < self.largest_eta;
        self.eta += if may { ETA_STEP } else { 0 };
        may
    }

    /// The iterations after which one phase I solve is given up, and phase II takes over.
    pub fn iteration_limit(&self) -> usize {
        match self.rule {
            PhaseRule::Auto => self.tolerable(),
            PhaseRule::Velazco | PhaseRule::Bocanegra => self.rows.max(50),
        }
    }

    /// Under `auto`, the products with ADAᵀ that cost about as much as an early iteration of phase II.
    fn tolerable(&self) -> usize {
        (150 + self.rows / 16).min(1000)
    }

    pub fn advise(&self, effort: Effort) -> Advice {
        let (slow, may_raise) = (effort.longest > self.rows / 6, self.eta < self.largest_eta);
        match self.rule {
            PhaseRule::Velazco if slow && !may_raise => Advice::ChangePhase,
            PhaseRule::Bocanegra if effort.gap_ratio < 1e-6 || effort.longest > self.rows / 2 => Advice::ChangePhase,
            PhaseRule::Velazco | PhaseRule::Bocanegra if slow => Advice::RaiseEta,
            PhaseRule::Auto if effort.solve_work + effort.build_work > self.tolerable() as f64 => Advice::ChangePhase,
            PhaseRule::Auto
                if effort.solve_work > 4.0 * effort.build_work && effort.solve_work > self.tolerable() as f64 / 4.0 =>
            {
                Advice::RaiseEta
            }
            _ => Advice::Stay,
        }
    }
}
