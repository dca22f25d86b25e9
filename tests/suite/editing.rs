//! Editing a model, against a dense copy that is edited alike.

use crate::planted::{Random, sparse_lp, to_sparse};
use crate::scratch::{Scratch, refused};
use crate::verify::{close, options, proof};
use cerne::{Model, Options, Sense, Solution, Status};

#[derive(Clone, Debug)]
struct Line {
    name: String,
    bounds: (f64, f64),
}

#[derive(Default)]
struct Dense {
    rows: Vec<Line>,
    columns: Vec<Line>,
    costs: Vec<f64>,
    diagonal: Vec<f64>,
    a: Vec<Vec<f64>>,
}

fn entry(random: &mut Random) -> f64 {
    if random.chance(0.4) { random.nonzero(9) } else { 0.0 }
}

fn line(random: &mut Random) -> Line {
    Line { name: String::new(), bounds: (random.whole(-9, 0), random.whole(0, 9)) }
}

/// A few of `count`, descending.
fn doomed(random: &mut Random, count: usize) -> Vec<usize> {
    (0..count).rev().filter(|_| random.chance(0.15)).collect()
}

fn remove<T>(list: &mut Vec<T>, descending: &[usize]) {
    descending.iter().for_each(|&k| _ = list.remove(k));
}

impl Dense {
    fn edit(&mut self, model: &mut Model, random: &mut Random) -> cerne::Result<()> {
        let (m, n) = (self.rows.len(), self.columns.len());
        let (i, j, new) = (random.below(m.max(1)), random.below(n.max(1)), line(random));
        let ((lower, upper), name) = (new.bounds, ["", "a", "b c", "R2", "C1"][random.below(5)]);
        match random.below(16) {
            0..=2 => {
                self.a.push((0..n).map(|_| entry(random)).collect());
                self.rows.push(new);
                model.add_rows(&[lower], &[upper], Some(to_sparse(1, n, |_, j| self.a[m][j]).view()))
            }
            3..=5 => {
                self.a.iter_mut().for_each(|row| row.push(entry(random)));
                self.columns.push(new);
                self.costs.push(lower + upper);
                self.diagonal.push(0.0);
                let entries = to_sparse(m, 1, |i, _| self.a[i][n]);
                model.add_columns(&[lower + upper], &[lower], &[upper], Some(entries.view()))
            }
            6 => {
                let rows = doomed(random, m);
                remove(&mut self.rows, &rows);
                remove(&mut self.a, &rows);
                model.delete_rows(&rows, None)
            }
            7 => {
                let columns = doomed(random, n);
                remove(&mut self.columns, &columns);
                self.a.iter_mut().chain([&mut self.costs, &mut self.diagonal]).for_each(|list| remove(list, &columns));
                model.delete_columns(&columns, None)
            }
            _ if m == 0 || n == 0 => Ok(()),
            8 => {
                (self.rows[i], self.columns[j].name) = (Line { name: name.into(), ..new }, name.into());
                model
                    .set_row_bounds(i, lower, upper)
                    .and(model.set_row_name(i, name))
                    .and(model.set_column_name(j, name))
            }
            9 => {
                (self.columns[j].bounds, self.costs[j], self.diagonal[j]) = (new.bounds, lower, upper);
                model.set_quadratic(to_sparse(n, n, |i, j| if i == j { self.diagonal[j] } else { 0.0 }).view())?;
                model.set_column_bounds(j, lower, upper).and(model.set_cost(j, lower))
            }
            10 => {
                *model = model.clone();
                Ok(())
            }
            _ => {
                self.a[i][j] = entry(random);
                model.set_coefficient(i, j, self.a[i][j])
            }
        }
    }

    /// Each way of reading has a cache of its own, so only some are tried each time.
    fn compare(&self, model: &Model, random: &mut Random) {
        let (m, n) = (self.rows.len(), self.columns.len());
        assert_eq!((model.rows(), model.columns(), model.costs()), (m, n, &self.costs[..]));
        for (lines, (lower, upper)) in [(&self.rows, model.row_bounds()), (&self.columns, model.column_bounds())] {
            assert!(lines.iter().map(|line| line.bounds).eq(lower.iter().copied().zip(upper.iter().copied())));
        }
        let sparse = |line: Vec<f64>| line.into_iter().enumerate().filter(|entry| entry.1 != 0.0).collect::<Vec<_>>();
        match random.below(12) {
            0 => (0..m).for_each(|i| assert_eq!(model.row(i).unwrap(), sparse(self.a[i].clone()))),
            1 => (0..n)
                .for_each(|j| assert_eq!(model.column(j).unwrap(), sparse(self.a.iter().map(|row| row[j]).collect()))),
            2 => assert_eq!(model.matrix(), to_sparse(m, n, |i, j| self.a[i][j]).to_csc()),
            3 => assert_eq!(model.quadratic(), to_sparse(n, n, |i, j| f64::from(i == j) * self.diagonal[j]).to_csc()),
            4 => compare_names(&self.rows, 'R', |i| model.row_name(i).unwrap().into(), |name| model.find_row(name)),
            5 => compare_names(
                &self.columns,
                'C',
                |j| model.column_name(j).unwrap().into(),
                |name| model.find_column(name),
            ),
            _ => (0..m * n).for_each(|k| assert_eq!(model.coefficient(k / n, k % n).unwrap(), self.a[k / n][k % n])),
        }
    }
}

fn compare_names(
    lines: &[Line],
    letter: char,
    get: impl Fn(usize) -> String,
    find: impl Fn(&str) -> cerne::Result<usize>,
) {
    let shown =
        |(k, line): (usize, &Line)| if line.name.is_empty() { format!("{letter}{}", k + 1) } else { line.name.clone() };
    let names: Vec<String> = lines.iter().enumerate().map(shown).collect();
    assert_eq!(names, (0..lines.len()).map(get).collect::<Vec<_>>());
    for name in names.iter().map(String::as_str).chain(["a", "R2", "C1", "R01", ""]) {
        let bearers: Vec<usize> = (0..names.len()).filter(|&k| names[k] == name).collect();
        assert_eq!(find(name).ok(), (bearers.len() == 1).then(|| bearers[0]), "{name} among {names:?}");
    }
}

#[test]
fn random_edits_leave_a_model_equal_to_its_dense_copy() {
    for seed in 0..100 {
        let (mut model, mut dense, random) = (Model::new(), Dense::default(), &mut Random::new(seed));
        let mut solution = Solution::default();
        for step in 0..300 {
            dense.edit(&mut model, random).unwrap();
            dense.compare(&model, random);
            if step % 40 == 39 {
                // Zero is always feasible, and every column is bounded.
                solution.x.truncate(model.columns());
                solution.row_duals.truncate(model.rows());
                solution = cerne::solve_from(&model, &Options::new(), &solution).unwrap();
                assert_eq!((solution.status, proof(&model, &solution)), (Status::Optimal, Ok(())), "seed {seed}");
            }
        }
    }
}

#[test]
fn a_refused_edit_names_its_fault_and_changes_nothing() {
    let mut model = sparse_lp(1, 3, 2);
    let (before, mut start) = (model.matrix(), Solution::from_point(vec![1.0; 10], vec![2.0; 3]));
    refused(model.delete_rows(&[0, 3], None), &["row 3", "out of range"]);
    refused(model.delete_columns(&[4, 1, 4], None), &["column 4", "twice"]);
    refused(model.delete_rows(&[0], Some(&mut start)), &["start's x", "length 10"]);
    refused(model.set_coefficient(0, 9, 1.0), &["column 9"]);
    refused(model.set_coefficient(2, 1, f64::INFINITY), &["row 2 and column 1"]);
    refused(model.find_row("steel"), &["no row", "\"steel\""]);
    assert_eq!((model.matrix(), start.row_duals), (before, vec![2.0; 3]));
}

#[test]
fn a_start_loses_what_its_model_loses() {
    let mut model = sparse_lp(2, 20, 3);
    let solved = cerne::solve(&model, &Options::new()).unwrap();
    let mut start = solved.clone();
    model.delete_rows(&[19, 0], Some(&mut start)).unwrap();
    model.delete_columns(&[0], Some(&mut start)).unwrap();
    assert_eq!(
        (start.status, &start.x[..], &start.row_duals[..]),
        (Status::Unsolved, &solved.x[1..], &solved.row_duals[1..19])
    );
}

#[test]
fn an_empty_start_is_a_cold_start() {
    let model = sparse_lp(3, 20, 3);
    let from_nothing = cerne::solve_from(&model, &Options::new(), &Solution::default()).unwrap();
    assert_eq!(from_nothing.x, cerne::solve(&model, &Options::new()).unwrap().x);
}

/// With x ≥ 0 and Ax = b, the dual objective is bᵀy.
#[test]
fn the_dual_objective_is_that_of_the_duals_in_either_sense() {
    let mut model = sparse_lp(4, 20, 3);
    (0..model.columns()).for_each(|j| model.set_column_bounds(j, 0.0, f64::INFINITY).unwrap());
    for sense in [Sense::Minimize, Sense::Maximize] {
        model.set_sense(sense);
        let rough = cerne::solve(&model, &options(&[("tolerance", "1e-3")])).unwrap();
        assert!(close(rough.dual_objective, crate::verify::dot(model.row_bounds().0, &rough.row_duals)));
        assert!(rough.status == Status::Optimal && rough.dual_objective != rough.objective);
        (0..model.columns()).for_each(|j| model.set_cost(j, -model.costs()[j]).unwrap());
    }
}

#[test]
fn written_options_read_back_the_same() {
    let (folder, mut read) = (Scratch::new(), options(&[("threads", "7")]));
    let written =
        options(&[("tolerance", "1.25e-7"), ("method", "long_step"), ("time_limit", "0.1"), ("presolve", "off")]);
    written.write(folder.0.join("options.txt")).unwrap();
    read.read(folder.0.join("options.txt")).unwrap();
    assert!(Options::list().iter().all(|option| read.get(option.name) == written.get(option.name)));
}
