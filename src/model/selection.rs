//! An MPS file can hold several objectives, and several sets of right-hand sides, ranges and bounds.

use super::{Error, Result};

/// PCx's keyword for each part that can be chosen, in the order of a [`Selection`].
pub const SELECTORS: [&str; 4] = ["objectivename", "rhsname", "rangename", "boundname"];

/// The names of an objective, an RHS set, a RANGES set and a BOUNDS set.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Selection(pub [Option<String>; 4]);

impl Selection {
    /// Refuses a choice other than the one that a model was read with.
    pub fn check_against(&self, read: &Self) -> Result<()> {
        for (keyword, pair) in SELECTORS.iter().zip(self.0.iter().zip(&read.0)) {
            if let (Some(chosen), Some(read)) = pair
                && chosen != read
            {
                return Err(Error::Option(format!(
                    "the options have {keyword} {chosen:?}, but the model was read with {read:?}; read the options first, \
                     and then the model by cerne_model_read_with, or Model::read_with"
                )));
            }
        }
        Ok(())
    }
}
