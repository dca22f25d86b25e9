//! The bases that a method has factored afresh, which tell when rounding leads it in a circle.

use super::tableau::Tableau;
use crate::linalg::Halt;
use crate::linalg::random::mix;
use std::collections::BTreeSet;

const MOST_RETURNS: usize = 100;

/// A hash of each basis, and how often one has come again.
#[derive(Default)]
pub struct Trail {
    visited: BTreeSet<u64>,
    returns: usize,
}

impl Trail {
    /// Values that are computed afresh can show a violation that is only their rounding, and the pivots that
    /// remove it then lead back here. So they are refined from the first return on, and few more are borne.
    pub fn follow(&mut self, tableau: &mut Tableau) -> Result<(), Halt> {
        let basis = tableau.basis.columns.iter().map(|&k| mix(k.into())).fold(0, u64::wrapping_add);
        self.returns += usize::from(!self.visited.insert(basis));
        if self.returns > 0 {
            tableau.refine_values();
        }
        if self.returns > MOST_RETURNS { Err(Halt::Breakdown) } else { Ok(()) }
    }
}
