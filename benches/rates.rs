//! The rates that other figures are held against: dense products, and for each file its reading
//! and its factorization.
//!
//!     cargo bench --bench rates -- [MODEL]...

use faer::{Accum, Mat, Par};
use std::time::Instant;

const THREADS: usize = 2;
const REPEATS: usize = 3;

/// GFlop/s of one large product on each thread, all at once.
fn dense_rate() -> f64 {
    const SIDE: usize = 2000;
    let a = Mat::from_fn(SIDE, SIDE, |i, j| 1.0 / (1 + i + j) as f64);
    let mut products = vec![Mat::<f64>::ones(SIDE, SIDE); THREADS];
    let began = Instant::now();
    std::thread::scope(|scope| {
        for product in &mut products {
            scope.spawn(|| {
                (0..REPEATS)
                    .for_each(|_| faer::linalg::matmul::matmul(&mut *product, Accum::Add, &a, &a, 1.0, Par::Seq))
            });
        }
    });
    (2 * SIDE.pow(3) * THREADS * REPEATS) as f64 / began.elapsed().as_secs_f64() / 1e9
}

fn best_of(measure: impl Fn() -> cerne::Result<f64>) -> cerne::Result<f64> {
    (0..REPEATS).try_fold(0.0, |best: f64, _| Ok(best.max(measure()?)))
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let dense = best_of(|| Ok(dense_rate()))?;
    println!("dense product on {THREADS} threads: {dense:.0} GFlop/s");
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
        println!(
            "{path}: read at {reading:.0} MB/s, factored at {factoring:.0} GFlop/s, {:.0}% of dense",
            100.0 * factoring / dense
        );
    }
    Ok(())
}
