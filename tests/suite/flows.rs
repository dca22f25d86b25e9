//! Minimum-cost flows are exact, and their potentials prove them.

use crate::planted::Random;
use crate::scratch::{project, read, refused};
use crate::verify::{options, proof};
use cerne::{Model, Network, Options, Solution, Status};

/// Several components, lower bounds, parallel arcs, loops and negative costs, around a known flow.
pub fn network(seed: u64, nodes: usize, imbalance: f64) -> Model {
    let (random, mut supply) = (&mut Random::new(seed), vec![0.0; nodes]);
    let (mut tail, mut head, mut lower, mut upper, mut costs) = (vec![], vec![], vec![], vec![], vec![]);
    for _ in 0..5 * nodes {
        // Arcs join nodes of the same parity, so there are at least two components.
        let (from, flow, cost) = (random.below(nodes), random.whole(0, 30), random.whole(-5, 20));
        let to = (from + 2 * random.below(nodes / 2)) % nodes;
        (supply[from], _) = (supply[from] + flow, tail.push(from));
        (supply[to], _) = (supply[to] - flow, head.push(to));
        lower.push(flow - random.whole(0, 30));
        upper.push(if cost >= 0.0 && random.chance(0.2) { f64::INFINITY } else { flow + random.whole(0, 30) });
        costs.push(cost);
    }
    supply[0] += imbalance;
    Model::from_network(&Network {
        supply: &supply,
        tail: &tail,
        head: &head,
        lower: &lower,
        upper: &upper,
        costs: &costs,
    })
    .unwrap()
}

fn assert_exact(model: &Model, solution: &Solution) {
    assert_eq!((solution.status, proof(model, solution)), (Status::Optimal, Ok(())));
    assert!(solution.x.iter().chain(&solution.row_duals).all(|value| value.fract() == 0.0));
    assert_eq!(solution.row_activities, model.row_bounds().0);
    let (lower, upper) = model.column_bounds();
    let mut arcs = solution.x.iter().zip(&solution.reduced_costs).enumerate();
    assert!(arcs.all(|(j, (&x, &z))| z == 0.0 || x == if z > 0.0 { lower[j] } else { upper[j] }));
}

#[test]
fn integer_data_gives_exactly_integer_flows_and_potentials_with_no_gap() {
    for seed in 0..60 {
        let (model, solver) = (
            network(seed, [4, 20, 400][seed as usize % 3], 0.0),
            ["auto", "pcg", "cholesky", "auto"][seed as usize % 4],
        );
        let solution = cerne::solve(&model, &options(&[("linear_solver", solver)])).unwrap();
        assert_exact(&model, &solution);
        assert!(solver != "pcg" || solution.statistics.preconditioner == "spanning_tree");
    }
}

fn from_arcs(supply: &[f64], arcs: &[(usize, usize, f64)], capacity: f64) -> Model {
    let (tail, head): (Vec<_>, Vec<_>) = arcs.iter().map(|arc| (arc.0, arc.1)).unzip();
    let costs: Vec<f64> = arcs.iter().map(|arc| arc.2).collect();
    let (lower, upper) = (vec![0.0; arcs.len()], vec![capacity; arcs.len()]);
    Model::from_network(&Network { supply, tail: &tail, head: &head, lower: &lower, upper: &upper, costs: &costs })
        .unwrap()
}

/// Whether cost scaling was tried, and whether iterations followed.
fn methods(solution: &Solution) -> (bool, bool) {
    (solution.statistics.cost_scaling_phases > 0, solution.statistics.iterations > 0)
}

/// Worker i costs aᵢbⱼ at job j, so the best pairs the least a with the greatest b, and so on (Hardy, Littlewood and
/// Pólya).
#[test]
fn cost_scaling_solves_an_assignment_unless_it_is_ruled_out() {
    let (random, n) = (&mut Random::new(1), 100);
    let [mut a, mut b] = [(); 2].map(|()| (0..n).map(|_| random.whole(-20, 100)).collect::<Vec<_>>());
    let arcs: Vec<_> = (0..n * n).map(|k| (k / n, n + k % n, a[k / n] * b[k % n])).collect();
    let model = from_arcs(&[vec![1.0; n], vec![-1.0; n]].concat(), &arcs, f64::INFINITY);
    [&mut a, &mut b].into_iter().for_each(|list| list.sort_by(f64::total_cmp));
    let least: f64 = a.iter().zip(b.iter().rev()).map(|(a, b)| a * b).sum();
    for (setting, is_tried) in
        [(("cost_scaling", "auto"), true), (("cost_scaling", "off"), false), (("linear_solver", "pcg"), false)]
    {
        let solution = cerne::solve(&model, &options(&[setting])).unwrap();
        assert_exact(&model, &solution);
        assert_eq!((solution.objective, methods(&solution)), (least, (is_tried, !is_tried)));
    }
}

#[test]
fn cost_scaling_copes_with_loops_lower_bounds_and_no_flow() {
    for seed in 0..6 {
        let model = network(seed, 1100, 0.0);
        let solution = cerne::solve(&model, &Options::new()).unwrap();
        assert_exact(&model, &solution);
        assert_eq!(methods(&solution), (true, false));
        // One component has a unit too many, and another a unit too few.
        let mut model = network(seed, 1100, 1.0);
        let supply = [model.row_bounds().0[1] - 1.0];
        model.set_row_bounds(1, supply[0], supply[0]).unwrap();
        let solution = cerne::solve(&model, &Options::new()).unwrap();
        assert_eq!(
            (solution.status, proof(&model, &solution), methods(&solution).0),
            (Status::Infeasible, Ok(()), true)
        );
    }
}

#[test]
fn cost_scaling_gives_up_on_a_long_chain_and_is_not_tried_there_again() {
    let (random, n) = (&mut Random::new(1), 3000);
    let mut supply: Vec<f64> = (0..n).map(|_| random.whole(-50, 50)).collect();
    supply[0] -= supply.iter().sum::<f64>();
    let arcs: Vec<_> =
        (1..n).flat_map(|i| [(i - 1, i, random.whole(1, 999)), (i, i - 1, random.whole(1, 999))]).collect();
    let model = from_arcs(&supply, &arcs, 1e6);
    let first = cerne::solve(&model, &Options::new()).unwrap();
    assert_exact(&model, &first);
    assert_eq!(methods(&first), (true, true));
    assert!(!methods(&cerne::solve_from(&model, &Options::new(), &first).unwrap()).0);
}

#[test]
fn unbalanced_supplies_are_infeasible_with_a_ray() {
    for seed in 0..12 {
        let model = network(seed, [6, 300][seed as usize % 2], [1.0, -7.0, 0.5][seed as usize % 3]);
        let solution = cerne::solve(&model, &Options::new()).unwrap();
        assert_eq!((solution.status, proof(&model, &solution)), (Status::Infeasible, Ok(())), "seed {seed}");
        assert!(seed % 3 == 2 || solution.statistics.iterations == 0, "seed {seed}");
    }
}

#[test]
fn a_negative_cycle_without_capacities_is_unbounded() {
    let model = read("p min 2 2\na 1 2 0 1e30 -3\na 2 1 0 1e30 2\n").unwrap();
    let solution = cerne::solve(&model, &Options::new()).unwrap();
    assert_eq!((solution.status, proof(&model, &solution)), (Status::Unbounded, Ok(())));
}

#[test]
fn fractional_data_is_solved_as_any_lp() {
    let mut model = network(1, 300, 0.0);
    model.set_cost(0, 0.25).unwrap();
    assert_eq!(proof(&model, &cerne::solve(&model, &Options::new()).unwrap()), Ok(()));
}

#[test]
fn large_bounds_leave_a_network_a_network() {
    let model = read("p min 3 3\nn 1 2.5\nn 3 -2.5\na 1 2 -1e9 1e9 1\na 2 3 0 2 1\na 1 3 0 9 5\n").unwrap();
    let solution = cerne::solve(&model, &options(&[("preconditioner", "spanning_tree")])).unwrap();
    assert!(solution.status == Status::Optimal && (solution.objective - 6.5).abs() < 1e-5, "{solution:?}");
}

#[test]
fn dimacs_nodes_are_rows_and_arcs_are_columns() {
    let solution =
        cerne::solve(&Model::read(project("examples/models/haulage.min")).unwrap(), &Options::new()).unwrap();
    assert_eq!((solution.objective, solution.row_activities), (230.0, vec![30.0, 20.0, 0.0, -25.0, -25.0]));
}

#[test]
fn bad_dimacs_files_name_the_line_and_the_cause() {
    refused(read("p min 2 2\na 1 2 0 1 1\n"), &["2 arcs", "has 1", "cut short"]);
    refused(read("p min 2 1\na 1 3 0 1 1\n"), &["line 2", "node \"3\""]);
    refused(read("p min 2 1\nn 1 1\nn 1 2\na 1 2 0 1 1\n"), &["line 3", "node 1"]);
    refused(read("p min 2 1\na 1 2 0 1,5 1\n"), &["line 2", "1,5"]);
    refused(read("p max 2 1\n"), &["line 1", "max"]);
    refused(read("c nothing\na 1 2 0 1 1\n"), &["line 2", "must come first"]);
    refused(read("p min 400000000 0\n"), &["400000000 nodes", "limit"]);
    refused(read("p min 2 99999999999\n"), &["line 1", "limit"]);
}

/// The new cycle gains 1 a unit, up to a capacity that looks like "no bound".
#[test]
fn large_capacities_that_bind_get_a_restart() {
    let mut model = network(3, 400, 0.0);
    let rest = cerne::solve(&model, &Options::new()).unwrap().objective;
    model.add_rows(&[0.0; 2], &[0.0; 2], None).unwrap();
    let ends = crate::planted::to_sparse(402, 2, |i, j| if i < 400 { 0.0 } else { [1.0, -1.0][(i + j) % 2] });
    model.add_columns(&[-2.0, 1.0], &[-1e12; 2], &[1e12; 2], Some(ends.view())).unwrap();
    let solution = cerne::solve(&model, &options(&[("preconditioner", "spanning_tree")])).unwrap();
    assert_exact(&model, &solution);
    assert_eq!(solution.objective, rest - 1e12);
    assert_eq!(solution.statistics.attempts, "predictor_corrector:big_m_active restart:solved");
}
