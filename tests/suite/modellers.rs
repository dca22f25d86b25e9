//! Small LPs as modellers write them, with huge and ordinary numbers side by side. Each is judged by
//! its exact answer and by its rows' absolute violations.

use crate::draft::{Draft, pick, power_of_ten};
use crate::exact;
use crate::planted::Random;
use crate::verify::{options, row_violation};
use cerne::{Model, Status};

const INFINITY: f64 = f64::INFINITY;

/// Small integers. About half of these have an optimum.
fn ordinary(random: &mut Random) -> Draft {
    let (mut draft, m, n) = (Draft::default(), 1 + random.below(7), 2 + random.below(7));
    for _ in 0..n {
        let upper = random.whole(1, 9);
        let (lower, upper) = pick(random, &[(0.0, INFINITY), (0.0, INFINITY), (0.0, upper), (-INFINITY, INFINITY)]);
        draft.column(random.whole(-4, 6), lower, upper);
    }
    for _ in 0..m {
        let side = random.whole(-9, 9);
        let (lower, upper) =
            pick(random, &[(side, INFINITY), (-INFINITY, side), (-INFINITY, 9.0 + side), (side, side)]);
        draft.row(lower, (0..n).map(|j| (j, if random.chance(0.55) { random.nonzero(5) } else { 0.0 })), upper);
    }
    draft
}

/// A huge number stands for "no bound", and the optimum may rest on it.
fn loose_bounds(random: &mut Random) -> Draft {
    let (mut draft, far) = (ordinary(random), pick(random, &[999_999.0, 1e7, 1e9, 1e10, 1e12]));
    draft.columns.iter_mut().for_each(|[_, lower, upper]| (*lower, *upper) = (lower.max(-far), upper.min(far)));
    if random.chance(0.3) {
        draft.rows.iter_mut().for_each(|(lower, _, upper)| (*lower, *upper) = (lower.max(-far), upper.min(far)));
    }
    draft
}

/// Rows may be missed at a price, which the optimum may have to pay.
fn penalties(random: &mut Random) -> Draft {
    let (mut draft, price, unit) = (ordinary(random), power_of_ten(random, 6, 12), pick(random, &[1.0, 1.0 / 128.0]));
    draft.columns.iter_mut().for_each(|column| column[0] *= unit);
    let share = pick(random, &[0.5, 1.0]);
    for (i, sign) in (0..draft.rows.len()).flat_map(|i| [(i, 1.0), (i, -1.0)]) {
        if random.chance(share) {
            let slack = draft.column(price, 0.0, INFINITY);
            draft.rows[i].1.push((slack, sign));
        }
    }
    draft
}

/// An objective that is tiny, or huge, or has a large constant.
fn objectives(random: &mut Random) -> Draft {
    let mut draft = ordinary(random);
    let factor = if random.chance(0.5) { random.whole(-40, 30).exp2() } else { 1.0 };
    draft.columns.iter_mut().for_each(|column| column[0] *= factor);
    draft.constant = if factor == 1.0 { power_of_ten(random, 6, 12) } else { 0.0 };
    draft
}

/// Each row and each column in units of its own, up to a million apart.
fn mixed_units(random: &mut Random) -> Draft {
    let mut draft = ordinary(random);
    let units: Vec<f64> = draft.columns.iter().map(|_| random.whole(-10, 10).exp2()).collect();
    for ([cost, lower, upper], unit) in draft.columns.iter_mut().zip(&units) {
        (*cost, *lower, *upper) = (*cost * unit, *lower / unit, *upper / unit);
    }
    for (lower, entries, upper) in &mut draft.rows {
        let unit = random.whole(-5, 20).exp2();
        (*lower, *upper) = (*lower * unit, *upper * unit);
        entries.iter_mut().for_each(|(j, value)| *value *= unit * units[*j]);
    }
    draft
}

/// Transport with supplies of up to 1e10 that just meet the demand, or fall short by one.
fn supplies(random: &mut Random) -> Draft {
    let (mut draft, size) = (Draft::default(), power_of_ten(random, 6, 9));
    let (plants, markets) = (2 + random.below(3), 2 + random.below(3));
    let mut flow = || if random.chance(0.7) { size * random.whole(0, 9) } else { random.whole(0, 50) };
    let flows: Vec<f64> = (0..plants * markets).map(|_| flow()).collect();
    flows.iter().for_each(|_| _ = draft.column(random.whole(2, 40) / 4.0, 0.0, INFINITY));
    let (extra, is_exact) = (pick(random, &[-1000.0, -1.0, 0.0, 0.0, 1.0, 1.0, 30.0]), random.chance(0.4));
    for plant in 0..plants {
        let arcs = plant * markets..(plant + 1) * markets;
        let supply = flows[arcs.clone()].iter().sum();
        draft.row(if is_exact { supply } else { -INFINITY }, arcs.map(|j| (j, 1.0)), supply);
    }
    for market in 0..markets {
        let arcs = (market..flows.len()).step_by(markets);
        let demand = arcs.clone().map(|j| flows[j]).sum::<f64>() + if market == 0 { extra } else { 0.0 };
        draft.row(demand, arcs.map(|j| (j, 1.0)), if is_exact { demand } else { INFINITY });
    }
    draft
}

/// Jobs in an order that switches decide, by big M. Fixed switches can close a cycle.
fn precedences(random: &mut Random) -> Draft {
    let (mut draft, jobs, big) = (Draft::default(), 3 + random.below(3), power_of_ten(random, 5, 9));
    (0..jobs).for_each(|_| _ = draft.column(random.whole(1, 5), 0.0, INFINITY));
    for (first, second) in (0..jobs).flat_map(|second| (0..second).map(move |first| (first, second))) {
        let (lower, upper) = pick(random, &[(0.0, 0.0), (1.0, 1.0), (1.0, 1.0), (0.0, 1.0)]);
        let switch = draft.column(random.whole(0, 3), lower, upper);
        draft.row(-INFINITY, [(first, 1.0), (second, -1.0), (switch, big)], big - random.whole(1, 9));
        draft.row(-INFINITY, [(second, 1.0), (first, -1.0), (switch, -big)], -random.whole(1, 9));
    }
    draft
}

/// Each column of an ordinary model is held by x ≤ My, where y is a relaxed switch with a cost.
fn fixed_charges(random: &mut Random) -> Draft {
    let (mut draft, big) = (ordinary(random), power_of_ten(random, 5, 9));
    for j in 0..draft.columns.len() {
        let switch = draft.column(power_of_ten(random, 0, 4), 0.0, pick(random, &[1.0, 1.0, 1.0, 0.0]));
        draft.row(-INFINITY, [(j, 1.0), (switch, -big)], 0.0);
    }
    draft
}

/// A line, a parabola or a cubic through a series over calendar years, by the least largest or total error.
fn trends(random: &mut Random) -> Draft {
    let (mut draft, terms, first) = (Draft::default(), 2 + random.below(3), random.whole(1950, 2020));
    (0..terms).for_each(|_| _ = draft.column(0.0, -INFINITY, INFINITY));
    let (largest, step) = (random.chance(0.5).then(|| draft.column(1.0, 0.0, INFINITY)), pick(random, &[1.0, 5.0]));
    for t in 0..5 + random.below(6) {
        let (year, seen) = (first + step * t as f64, 100.0 + 7.0 * t as f64 + random.whole(-9, 9));
        let error = largest.unwrap_or_else(|| draft.column(1.0, 0.0, INFINITY));
        let fitted = |sign: f64| (0..terms).map(|k| (k, year.powi(k as i32))).chain([(error, sign)]);
        draft.row(seen, fitted(1.0), INFINITY);
        draft.row(-INFINITY, fitted(-1.0), seen);
    }
    draft
}

/// A fund that grows by up to 1e11, and must end with a sum that it may or may not reach.
fn funds(random: &mut Random) -> Draft {
    let (mut draft, rate) = (Draft::default(), pick(random, &[2.0, 3.0, 10.0]));
    let periods = (random.whole(6, 11) / f64::log10(rate)) as usize;
    for t in 0..periods {
        let held = draft.column(-f64::from(t + 1 == periods), 0.0, INFINITY);
        let cash = if t == 0 { 1.0 } else { -0.25 };
        let earlier = held.checked_sub(1).map(|earlier| (earlier, -rate));
        draft.row(pick(random, &[cash, -INFINITY]), [(held, 1.0)].into_iter().chain(earlier), cash);
    }
    draft.row(pick(random, &[0.0, 0.5, 2.0]) * rate.powi(periods as i32 - 1), [(periods - 1, 1.0)], INFINITY);
    draft
}

type Family = fn(&mut Random) -> Draft;

const FAMILIES: [(&str, Family); 9] = [
    ("loose_bounds", loose_bounds),
    ("penalties", penalties),
    ("objectives", objectives),
    ("mixed_units", mixed_units),
    ("supplies", supplies),
    ("precedences", precedences),
    ("fixed_charges", fixed_charges),
    ("trends", trends),
    ("funds", funds),
];

/// Whether the model was solved; an error if the answer is wrong.
fn judge(model: &Model, (status, objective): (Status, f64), settings: &[(&str, &str)]) -> Result<bool, String> {
    let solution = cerne::solve(model, &options(settings)).unwrap();
    let largest_cost = model.costs().iter().fold(0.0, |largest: f64, cost| largest.max(cost.abs()));
    let allowed = 1e-6 * (largest_cost.min(1.0) + (objective - model.constant()).abs()) + 1e-15 * model.constant();
    if !solution.status.is_answer() {
        Ok(false)
    } else if solution.status != status {
        Err(format!("{}, not {status}", solution.status))
    } else if status == Status::Optimal && (solution.objective - objective).abs() > allowed {
        Err(format!("the objective is {}, not {objective}", solution.objective))
    } else if status != Status::Infeasible && row_violation(model, &solution.x) > 1e-6 {
        Err(format!("a row is missed by {:e}", row_violation(model, &solution.x)))
    } else {
        Ok(true)
    }
}

/// `CERNE_RANDOM_MODELS=20000` runs the whole sweep.
#[test]
fn written_models_are_never_wrong_and_hardly_ever_unsolved() {
    let count = std::env::var("CERNE_RANDOM_MODELS").map_or(900, |count| count.parse().unwrap());
    // Each setting, and the models in a thousand that it may leave unsolved.
    let settings: [(&[(&str, &str)], u64); 5] = [
        (&[], 1),
        (&[("presolve", "off"), ("simplex_trial", "off")], 1),
        (&[("crossover", "on")], 1),
        (&[("method", "simplex")], 1),
        (&[("linear_solver", "pcg")], 20),
    ];
    let (mut wrong, mut unsolved) = (Vec::new(), [const { Vec::new() }; 5]);
    for seed in 0..count {
        let (name, family) = FAMILIES[seed as usize % FAMILIES.len()];
        let model = family(&mut Random::new(seed)).model();
        let answer = exact::solve(&model);
        for ((settings, _), unsolved) in settings.iter().zip(&mut unsolved) {
            let outcome = judge(&model, answer, settings);
            match outcome {
                Ok(true) => {}
                Ok(false) => unsolved.push(format!("{name} {seed}")),
                Err(fault) => wrong.push(format!("{name} {seed}, {settings:?}: {fault}")),
            }
        }
    }
    for ((settings, _), unsolved) in settings.iter().zip(&unsolved) {
        println!("{settings:?}: {} of {count} unsolved: {unsolved:?}", unsolved.len());
    }
    assert!(wrong.is_empty(), "{wrong:#?}");
    assert!(settings.iter().zip(&unsolved).all(|((_, share), unsolved)| unsolved.len() as u64 <= share * count / 1000));
}
