//! What a run is for.

/// Each phase of a solve is one run. Its purpose decides the problem, the method and the test.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Purpose {
    /// The named method on the presolved model. Nearly every solve ends here.
    Optimum,
    /// The same again, on a network whose outliers have proved to matter. They now count as ordinary numbers.
    OptimumAmongOutliers,
    /// The predictor-corrector, going on from a point that nearly passed.
    Polish,
    /// The self-dual method on the model.
    OptimumOrRay,
    /// The self-dual method on the least violation of the rows: a point that meets the rows, or a dual ray.
    FeasiblePoint,
    /// The self-dual method on the steepest direction that no bound blocks.
    PrimalRay,
    /// The same for a model that seems to have an optimum. Only a slope that shows beside the ordinary costs is sought.
    HiddenRay,
}

impl Purpose {
    pub fn is_self_dual(self) -> bool {
        !self.is_as_named() && self != Self::Polish
    }

    /// Whether the run is the one that the options describe, and not a remedy.
    pub fn is_as_named(self) -> bool {
        matches!(self, Self::Optimum | Self::OptimumAmongOutliers)
    }

    /// Whether the run's objective is the model's own.
    pub fn seeks_optimum(self) -> bool {
        !matches!(self, Self::FeasiblePoint | Self::PrimalRay | Self::HiddenRay)
    }
}
