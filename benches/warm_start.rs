//! Iterations from a warm start against a cold one, after each cost and each row's limits have
//! changed at random by up to 1%.
//!
//!     cargo bench --bench warm_start -- FOLDER

use cerne::{Model, Options, Status};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let folder = std::env::args().nth(1).filter(|folder| !folder.starts_with("--")).ok_or("name a folder of models")?;
    let mut paths =
        std::fs::read_dir(folder)?.map(|entry| entry.map(|entry| entry.path())).collect::<Result<Vec<_>, _>>()?;
    paths.sort();
    let mut state = 1u64;
    let mut factor = || {
        state = state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        0.99 + 0.02 * (state >> 11) as f64 / (1u64 << 53) as f64
    };
    let (options, mut totals, mut solvable, mut differing) = (Options::new(), [0, 0], 0, 0);
    for path in paths {
        let mut model = Model::read(&path)?;
        let before = cerne::solve(&model, &options)?;
        (0..model.columns()).try_for_each(|j| model.set_cost(j, model.costs()[j] * factor()))?;
        for i in 0..model.rows() {
            let ((lower, upper), factor) = (model.row_bounds(), factor());
            model.set_row_bounds(i, lower[i] * factor, upper[i] * factor)?;
        }
        let cold = cerne::solve(&model, &options)?;
        if cold.status != Status::Optimal {
            println!("{}: {} after the change", path.display(), cold.status);
            continue;
        }
        let warm = cerne::solve_from(&model, &options, &before)?;
        let counts = [warm.statistics.iterations, cold.statistics.iterations];
        println!("{}: warm {}, cold {}", path.display(), counts[0], counts[1]);
        (totals, solvable) = ([totals[0] + counts[0], totals[1] + counts[1]], solvable + 1);
        differing += usize::from(
            warm.status != cold.status || (warm.objective - cold.objective).abs() > 1e-6 * (1.0 + cold.objective.abs()),
        );
    }
    let share = 100.0 * totals[0] as f64 / totals[1] as f64;
    println!(
        "{solvable} models: warm {}, cold {} iterations ({share:.0}%); {differing} answers differ",
        totals[0], totals[1]
    );
    Ok(())
}
