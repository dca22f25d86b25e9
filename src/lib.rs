#![doc = include_str!("../docs/rust.md")]

mod capi;
mod classic;
mod formats;
mod ipm;
mod linalg;
mod model;
mod newton;
mod prepare;
mod solve;
mod vertex;
mod von_neumann;

pub use formats::OptionFile;
pub use model::{
    BasisStatus, Error, Factorization, Model, Network, OptionInfo, Options, Progress, Residuals, Result, Sense,
    Solution, Statistics, Status, Timings,
};
pub use newton::{Kernel, KernelStatistics};
pub use solve::{solve, solve_from};
pub use sprs;
pub use von_neumann::{HullSolution, InteriorPoint, improve_iterate, solve_hull, von_neumann};

pub(crate) fn tune(name: &str, default: f64) -> f64 {
    static T: std::sync::OnceLock<Vec<(String, f64)>> = std::sync::OnceLock::new();
    let t = T.get_or_init(|| {
        std::env::vars().filter_map(|(k, v)| Some((k.strip_prefix("T_")?.to_string(), v.parse().ok()?))).collect()
    });
    t.iter().find(|p| p.0 == name).map_or(default, |p| p.1)
}
