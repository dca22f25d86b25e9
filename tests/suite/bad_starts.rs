//! Models on which a first run goes astray, and whose solves must be short and right all the same.

use crate::draft::Draft;
use crate::planted::{Random, to_sparse};
use crate::scratch::read;
use crate::verify::{close, proved, tried};
use cerne::{Model, Status};

const INFINITY: f64 = f64::INFINITY;

/// In each hour three plants run at their limits, and the rest of the demand is shed at a price of 1e6.
#[test]
fn penalties_that_must_be_paid_take_few_iterations() {
    const HOURS: usize = 200;
    let (random, mut model, mut total) = (&mut Random::new(1), Model::new(), 0.0);
    let demands: Vec<f64> = (0..HOURS).map(|_| 4.0 + 2.0 * random.unit()).collect();
    for demand in &demands {
        let [costs, limits] = [50.0, 1.0].map(|most| [(); 3].map(|()| most * random.unit()));
        model.add_columns(&costs, &[0.0; 3], &limits, None).unwrap();
        model.add_columns(&[1e6], &[0.0], &[INFINITY], None).unwrap();
        total += 1e6 * demand + (0..3).map(|plant| (costs[plant] - 1e6) * limits[plant]).sum::<f64>();
    }
    model.add_rows(&demands, &demands, None).unwrap();
    model.set_matrix(to_sparse(HOURS, 4 * HOURS, |hour, j| f64::from(j / 4 == hour)).view()).unwrap();
    let solution = proved(&model, Status::Optimal, &[("presolve", "off")]);
    assert!(close(solution.objective, total));
    assert!(solution.statistics.iterations <= 9, "{}", solution.statistics.iterations);
}

/// The values of a Markov decision process with a discount of 0.999. One action walks on a torus, and one moves on.
#[test]
fn a_start_whose_products_swell_is_moved_out() {
    const SIDE: usize = 45;
    const STATES: usize = SIDE * SIDE;
    let chance = |row: usize, to: usize| match (row.checked_sub(STATES), (to + 2 * STATES - row) % STATES) {
        (Some(from), _) => f64::from(to == from + 1),
        (None, 0) => 0.5,
        (None, step) => 0.125 * f64::from([1, SIDE].contains(&step.min(STATES - step))),
    };
    let matrix = to_sparse(2 * STATES, STATES, |row, j| f64::from(row % STATES == j) - 0.999 * chance(row, j));
    let iterations = |seed| {
        let (random, mut model) = (&mut Random::new(seed), Model::new());
        let reward = |row: usize| if row < STATES { random.unit().round() } else { random.unit() };
        let rewards: Vec<f64> = (0..2 * STATES).map(reward).collect();
        model.add_columns(&[1.0; STATES], &[-INFINITY; STATES], &[INFINITY; STATES], None).unwrap();
        model.add_rows(&rewards, &[INFINITY; 2 * STATES], None).unwrap();
        model.set_matrix(matrix.view()).unwrap();
        proved(&model, Status::Optimal, &[]).statistics.iterations
    };
    let total: usize = (0..4).map(iterations).sum();
    assert!(total <= 4 * 24, "{total}");
}

/// 16 units are short at a price of 1e12, so both duals are near that. Trading earns a little on each unit.
#[test]
fn a_small_profit_counts_beside_a_huge_penalty_that_is_paid() {
    let trade = |price: f64, limit: &str| {
        let costs = "2 make0 + 1e12 short0 + 0.1 kept0 + 3 make1 + 1e12 short1 + 0.1 kept1 + buy";
        let rows = "d0: make0 + short0 - kept0 + buy - sell = 10\n d1: make1 + short1 - kept1 + kept0 = 11
            capacity: make0 + make1 <= 5\n net: buy - sell <= 2";
        let text = format!("Minimize\n obj: {costs} - {price} sell\nSubject To\n {rows}\n {limit}\nEnd\n");
        read(text).unwrap()
    };
    for (price, crossover) in [(1.01, "off"), (1.00001, "off"), (1.00001, "on")] {
        proved(&trade(price, ""), Status::Unbounded, &[("crossover", crossover)]);
    }
    // Two of the 16 are bought, and 1e12 are traded.
    assert!(close(proved(&trade(1.01, "most: sell <= 1e12"), Status::Optimal, &[]).objective, 14e12 - 1e10));
}

/// Only x = y = 1000 meets both rows, to the last place. The rows' sum is nearly a ray.
#[test]
fn a_proof_that_is_the_rounding_of_the_entries_is_none() {
    let rows = "100.0000001 x - 100 y >= 9.999999406318237e-5\n 100 y - 100 x >= 0";
    let model = read(format!("Minimize\n x + y\nSubject To\n {rows}\nBounds\n y <= 1000\nEnd\n")).unwrap();
    assert!(close(proved(&model, Status::Optimal, &[]).objective, 2000.0));
}

/// Three states turn about each other, and a weak control cannot keep them in their box. The excess costs 1e12.
fn soft_box(seed: u64, periods: usize) -> Model {
    let (random, mut text) = (&mut Random::new(seed), String::from("Minimize\n"));
    let mut signed = |size: f64| size * (2.0 * random.unit() - 1.0);
    let turns: Vec<f64> = (0..9).map(|k| f64::from(k % 4 == 0) + signed(0.1)).collect();
    let (mut rows, mut bounds) = (String::from("Subject To\n"), String::from("Bounds\n"));
    let (gains, first) = ([(); 3].map(|()| signed(1.0)), [(); 3].map(|()| signed(6.0)));
    for t in 1..=periods {
        text += &format!(" + 1e12 s{t}\n");
        bounds += &format!(" -1 <= u{t} <= 1\n");
        for i in 0..3 {
            let carried: String = (0..3).map(|j| format!(" {:+} x{}_{j}", turns[3 * i + j], t - 1)).collect();
            text += &format!(" {:+} x{t}_{i}\n", signed(0.2));
            rows += &format!(
                "{carried} {:+} u{t} - x{t}_{i} = 0\n x{t}_{i} - s{t} <= 2\n x{t}_{i} + s{t} >= -2\n",
                gains[i]
            );
            bounds += &format!(" x{t}_{i} free\n x0_{i} = {}\n", first[i]);
        }
    }
    read(text + &rows + &bounds + "End\n").unwrap()
}

/// From a start of the size of the other costs, the run fails on its way out to such duals.
#[test]
fn a_huge_penalty_that_must_be_paid_gets_a_second_start() {
    let model = soft_box(24, 80);
    for trial in ["auto", "off"] {
        assert!(tried(&proved(&model, Status::Optimal, &[("simplex_trial", trial)]), "restart"));
    }
}

/// The optimum has x = 3, y = 0 and p = 8. A constant like this one also comes of a penalty that presolve pays.
#[test]
fn a_huge_constant_does_not_hide_the_need_for_that_start() {
    let rows = "8 x + 2 y <= 24\n 8 x + 2 y + p >= 32\n 3 x - 4 y >= 9";
    let text = format!("Minimize\n 1e12 p - 23 x - 6 y + 1e13\nSubject To\n {rows}\nBounds\n y free\nEnd\n");
    let solution = proved(&read(text).unwrap(), Status::Optimal, &[("linear_solver", "cholesky")]);
    assert!(close(solution.objective, 1.8e13 - 69.0), "{}", solution.objective);
}

/// Up to 9 units are made in each period, and the stock is free to hold. The cheapest room so far meets each demand.
#[test]
fn a_stock_over_many_periods_takes_a_weighted_path() {
    let (random, mut draft) = (&mut Random::new(1), Draft::default());
    let (mut stock, mut demand, mut total, mut room) = (None, 0.0, 0.0, [0.0; 1000]);
    for _ in 0..20_000 {
        let (price, mut wanted) = (100 + random.below(900), 1.0 + 8.0 * random.unit());
        let (made, held) = (draft.column(price as f64, 0.0, 9.0), draft.column(0.0, -INFINITY, INFINITY));
        draft.row(0.0, [(held, 1.0), (made, -1.0)].into_iter().chain(stock.replace((held, -1.0))), 0.0);
        demand += wanted;
        draft.row(demand, [(held, 1.0)], INFINITY);
        room[price] += 9.0;
        for (price, room) in room.iter_mut().enumerate() {
            let taken = wanted.min(*room);
            (*room, wanted, total) = (*room - taken, wanted - taken, total + taken * price as f64);
        }
    }
    let solution = proved(&draft.model(), Status::Optimal, &[]);
    assert!(close(solution.objective, total));
    assert!(solution.statistics.iterations <= 55, "{}", solution.statistics.iterations);
}

/// The convex function nearest to concave data is their least-squares line. The duals of its second differences are
/// huge, so the regularization of the rows would hold each step to one digit.
#[test]
fn huge_duals_do_not_slow_the_last_steps() {
    const POINTS: usize = 4000;
    let (mut draft, count) = (Draft::default(), POINTS as f64);
    let data: Vec<f64> = (0..POINTS).map(|k| (k as f64 / (count - 1.0)).sqrt()).collect();
    for value in &data {
        let j = draft.column(-value, -INFINITY, INFINITY);
        draft.squares.push((j, j, 1.0));
    }
    (2..POINTS).for_each(|j| draft.row(0.0, [(j - 2, 1.0), (j - 1, -2.0), (j, 1.0)], INFINITY));
    let moment: f64 = data.iter().enumerate().map(|(k, value)| (k as f64 - (count - 1.0) / 2.0) * value).sum();
    let explained = data.iter().sum::<f64>().powi(2) / count + 12.0 * moment.powi(2) / (count.powi(3) - count);
    let solution = proved(&draft.model(), Status::Optimal, &[]);
    assert!(close(solution.objective, -explained / 2.0), "{}", solution.objective);
    assert!(solution.statistics.iterations <= 25, "{}", solution.statistics.iterations);
}
