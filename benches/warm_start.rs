//! Iterations from a warm start against a cold one, after three kinds of change.
//!
//!     cargo bench --bench warm_start -- FOLDER

use cerne::{Model, Options, Result, Solution, Status};

/// Takes a model as it was read. Leaves it as it is after the change, and returns the solution from before.
type Change = fn(&mut Model) -> Result<Solution>;

/// Each cost and each row's limits change at random by up to 1%.
fn numbers(model: &mut Model) -> Result<Solution> {
    let mut state = 1u64;
    let mut factor = || {
        state = state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        0.99 + 0.02 * (state >> 11) as f64 / (1u64 << 53) as f64
    };
    let before = cerne::solve(model, &Options::new())?;
    (0..model.columns()).try_for_each(|j| model.set_cost(j, model.costs()[j] * factor()))?;
    for i in 0..model.rows() {
        let ((lower, upper), factor) = (model.row_bounds(), factor());
        model.set_row_bounds(i, lower[i] * factor, upper[i] * factor)?;
    }
    Ok(before)
}

fn last_hundredth(count: usize) -> Vec<usize> {
    (count - count.div_ceil(100)..count).collect()
}

fn rows(model: &mut Model) -> Result<Solution> {
    let mut smaller = model.clone();
    smaller.delete_rows(&last_hundredth(model.rows()), None)?;
    cerne::solve(&smaller, &Options::new())
}

fn columns(model: &mut Model) -> Result<Solution> {
    let mut smaller = model.clone();
    smaller.delete_columns(&last_hundredth(model.columns()), None)?;
    cerne::solve(&smaller, &Options::new())
}

fn main() -> std::result::Result<(), Box<dyn std::error::Error>> {
    let folder = std::env::args().nth(1).filter(|folder| !folder.starts_with("--")).ok_or("name a folder of models")?;
    let mut models = Vec::new();
    for entry in std::fs::read_dir(folder)? {
        let mut model = Model::read(entry?.path())?;
        (0..model.columns()).try_for_each(|j| model.set_integer(j, false))?;
        models.push(model);
    }
    let changes: [(&str, Change); 3] =
        [("numbers off by 1%", numbers), ("1% more rows", rows), ("1% more columns", columns)];
    for (name, change) in changes {
        let (options, mut totals, mut solvable, mut differing) = (Options::new(), [0, 0], 0, 0);
        for mut model in models.iter().cloned() {
            let (before, cold) = (change(&mut model)?, cerne::solve(&model, &options)?);
            if before.status != Status::Optimal || cold.status != Status::Optimal {
                continue;
            }
            let warm = cerne::solve_from(&model, &options, &before)?;
            totals = [totals[0] + warm.statistics.iterations, totals[1] + cold.statistics.iterations];
            let is_off = (warm.objective - cold.objective).abs() > 1e-6 * (1.0 + cold.objective.abs());
            (solvable, differing) = (solvable + 1, differing + usize::from(warm.status != cold.status || is_off));
        }
        let ([warm, cold], share) = (totals, 100 * totals[0] / totals[1].max(1));
        println!(
            "{name}: {solvable} models, warm {warm}, cold {cold} iterations ({share}%); {differing} answers differ"
        );
    }
    Ok(())
}
