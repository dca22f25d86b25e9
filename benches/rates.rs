//! The rates at which each file is read and factored.
//!
//!     cargo bench --bench rates -- [MODEL]...

use std::time::Instant;

const THREADS: usize = 2;
const REPEATS: usize = 3;

fn best_of(measure: impl Fn() -> cerne::Result<f64>) -> cerne::Result<f64> {
    (0..REPEATS).try_fold(0.0, |best: f64, _| Ok(best.max(measure()?)))
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let mut options = cerne::Options::new();
    options.set("integers", "relax")?;
    options.set("threads", THREADS)?.set("linear_solver", "cholesky")?;
    for path in std::env::args().skip(1).filter(|argument| !argument.starts_with("--")) {
        let megabytes = std::fs::metadata(&path)?.len() as f64 / 1e6;
        let reading = best_of(|| {
            let began = Instant::now();
            cerne::Model::read(&path).map(|_model| megabytes / began.elapsed().as_secs_f64())
        })?;
        let model = cerne::Model::read(&path)?;
        let factoring = best_of(|| {
            cerne::solve(&model, &options)
                .map(|solution| solution.statistics.factor_flops / solution.statistics.timings.factor / 1e9)
        })?;
        println!("{path}: read at {reading:.0} MB/s, factored at {factoring:.0} GFlop/s");
    }
    Ok(())
}
