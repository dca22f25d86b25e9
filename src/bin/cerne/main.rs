//! The `cerne` command.

mod arguments;
mod conflict;
mod logging;
mod paths;
mod relax;

use arguments::{Arguments, Command, Files, Job, Relax, read_model};
use cerne::{Error, HullSolution, Options, Result, Solution, Status};
use clap::Parser;
use paths::{check_format, check_writable, is_standard};
use std::io::Write;
use std::process::ExitCode;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

const NO_ANSWER: u8 = 1;
const BAD_INPUT: u8 = 2;

fn main() -> ExitCode {
    let command = Arguments::parse().command;
    logging::start(
        matches!(&command, Command::Solve { job, .. } | Command::Conflict { job } | Command::Relax { job, .. } | Command::VonNeumann { job } if job.quiet),
    );
    let answered = match &command {
        Command::Solve { job, files } => solve(job, files),
        Command::Conflict { job } => find_conflict(job),
        Command::Relax { job, flags } => relax(job, flags),
        Command::VonNeumann { job } => von_neumann(job),
        Command::Convert { model, output: to } => {
            check_format(to).and_then(|()| read_model(model, &Options::new())?.write(to)).map(|()| true)
        }
        Command::Options => print(&list_options()).map(|()| true),
    };
    let code = match answered {
        Ok(true) => ExitCode::SUCCESS,
        Ok(false) => NO_ANSWER.into(),
        Err(error) => {
            log::error!("{error}");
            if matches!(error, Error::Resources(_) | Error::Stopped(_)) { NO_ANSWER } else { BAD_INPUT }.into()
        }
    };
    logging::flush();
    code
}

/// The first Ctrl-C or SIGTERM stops the solve, and a later one ends the process. Two at the same instant, as `timeout`
/// sends them, are one.
fn stop_on_signal(options: &mut Options) {
    use signal_hook::{
        consts::{SIGINT, SIGTERM},
        flag,
    };
    const INSTANT: std::time::Duration = std::time::Duration::from_millis(100);
    let [is_signalled, is_past] = [(); 2].map(|()| Arc::new(AtomicBool::new(false)));
    let (watched, raised) = (is_signalled.clone(), is_past.clone());
    let wait = move || {
        while !watched.load(Ordering::Relaxed) {
            std::thread::sleep(INSTANT);
        }
        std::thread::sleep(INSTANT);
        raised.store(true, Ordering::Relaxed);
    };
    let register = |signal| {
        flag::register_conditional_default(signal, is_past.clone())?;
        flag::register(signal, is_signalled.clone()).map(drop)
    };
    if let Err(cause) =
        std::thread::Builder::new().spawn(wait).and_then(|_| [SIGINT, SIGTERM].into_iter().try_for_each(register))
    {
        log::warn!("Ctrl-C will not report the best point: {cause}");
    }
    options.interrupt_when(move || is_signalled.load(Ordering::Relaxed));
}

fn solve(job: &Job, files: &Files) -> Result<bool> {
    let outputs = || [&files.solution, &files.write_basis].into_iter().flatten();
    outputs().try_for_each(|path| check_writable(path, &job.model))?;
    let (model, mut options) = job.load()?;
    if files.read_basis.is_some() || files.write_basis.is_some() {
        if model.quadratic().nnz() > 0 {
            let cause =
                "--read-basis and --write-basis need a linear program, and this model has a quadratic objective";
            return Err(Error::Argument(cause.into()));
        }
        options.set("crossover", "on")?;
    }
    let basis = files.read_basis.as_ref().map(|path| Solution::read_basis(&model, path));
    let start = basis.or(files.start.as_deref().map(Solution::read)).transpose()?;
    stop_on_signal(&mut options);
    let solution = match &start {
        Some(start) => cerne::solve_from(&model, &options, start)?,
        None => cerne::solve(&model, &options)?,
    };
    logging::flush();
    // A file on standard output takes the place of the summary.
    let printed = match outputs().any(|path| is_standard(path)) {
        true => Ok(()),
        false => print(&if job.json { solution.summary_json() } else { describe(&solution) }),
    };
    match &files.solution {
        Some(path) if is_standard(path) && job.json => print(solution.to_json().trim_end())?,
        Some(path) => solution.write(&model, path)?,
        None => {}
    }
    match &files.write_basis {
        Some(path) if solution.column_basis.is_some() => solution.write_basis(&model, path)?,
        Some(path) => log::warn!("the solve ended without a basis, so {} is not written", path.display()),
        None => {}
    }
    printed.map(|()| solution.status.is_answer())
}

fn find_conflict(job: &Job) -> Result<bool> {
    let (model, mut options) = job.load()?;
    stop_on_signal(&mut options);
    let found = cerne::find_conflict(&model, &options)?;
    print(&if job.json { conflict::as_json(&found, &model) } else { conflict::as_text(&found, &model) }?)?;
    Ok(found.status.is_answer())
}

fn relax(job: &Job, flags: &Relax) -> Result<bool> {
    flags.output.iter().try_for_each(|path| check_format(path).and_then(|()| check_writable(path, &job.model)))?;
    let (model, mut options) = job.load()?;
    let weights = relax::weights(flags, &model)?;
    stop_on_signal(&mut options);
    let found = cerne::relax(&model, &options, &weights)?;
    let target = flags.output.as_ref().filter(|_| found.status == Status::Optimal);
    if !target.is_some_and(|path| is_standard(path)) {
        print(&if job.json { relax::as_json(&found, &model) } else { relax::as_text(&found, &model) }?)?;
    }
    target.iter().try_for_each(|path| found.model.write(path))?;
    Ok(found.status.is_answer())
}

fn describe(solution: &Solution) -> String {
    let mut lines = vec![format!("status      {}", solution.status)];
    match solution.status {
        Status::Optimal => lines.push(format!("objective   {:?}", solution.objective)),
        Status::Infeasible => lines.push(
            "why         `cerne conflict MODEL` names the rows and bounds that conflict, if all are linear".into(),
        ),
        Status::Unbounded => {}
        Status::Cutoff => lines.push(format!("bound       {:?}", solution.dual_bound)),
        _ => {
            let cerne::Residuals { primal, dual, gap, .. } = solution.residuals;
            lines.push(format!(
                "best point  objective {:?}, primal residual {primal:.1e}, dual residual {dual:.1e}, gap {gap:.1e}",
                solution.objective
            ));
        }
    }
    if !matches!(solution.status, Status::Infeasible | Status::Cutoff) && !solution.violated_row.is_empty() {
        lines.push(format!("violation   {:.1e} in row {:?}", solution.largest_violation, solution.violated_row));
    }
    lines.extend((!solution.message.is_empty()).then(|| format!("note        {}", solution.message)));
    let statistics = &solution.statistics;
    lines.push(format!("iterations  {}", statistics.iterations));
    let others = [
        ("steps", statistics.first_order_iterations),
        ("pivots", statistics.simplex_iterations + statistics.crossover_pivots),
        ("phases", statistics.cost_scaling_phases),
    ];
    lines.extend(others.iter().filter(|count| count.1 > 0).map(|(name, count)| format!("{name:12}{count}")));
    lines.push(format!("seconds     {:.3}", statistics.seconds));
    lines.join("\n")
}

/// These algorithms are run for a number of iterations, so reaching that number is no failure.
fn von_neumann(job: &Job) -> Result<bool> {
    let (model, mut options) = job.load()?;
    stop_on_signal(&mut options);
    let HullSolution { status, residuals, tau, seconds, .. } = cerne::von_neumann(&model, &options)?;
    let iterations = residuals.len() - 1;
    print(&if job.json {
        serde_json::json!({ "status": status.name(), "iterations": iterations, "tau": tau, "seconds": seconds, "residuals": residuals }).to_string()
    } else {
        let (residual, tau) = (residuals[iterations], tau.unwrap_or_default());
        format!(
            "status      {status}\nresidual    {residual:e}\ntau         {tau:e}\niterations  {iterations}\nseconds     {seconds:.3}"
        )
    })?;
    Ok(status.is_answer() || status == Status::IterationLimit)
}

fn list_options() -> String {
    let describe = |option: &cerne::OptionInfo| {
        format!("{} (default {})\n    {}\n    Takes: {}", option.name, option.default, option.help, option.values)
    };
    let section = |group: &[cerne::OptionInfo]| {
        format!("# {}\n{}", group[0].group, group.iter().map(describe).collect::<Vec<_>>().join("\n"))
    };
    Options::list().chunk_by(|a, b| a.group == b.group).map(section).collect::<Vec<_>>().join("\n\n")
}

/// A reader that has closed the pipe wants no more; any other failure is an error.
fn print(text: &str) -> Result<()> {
    logging::flush();
    match writeln!(std::io::stdout(), "{text}") {
        Err(cause) if cause.kind() != std::io::ErrorKind::BrokenPipe => {
            Err(Error::File(format!("cannot write to standard output: {cause}")))
        }
        _ => Ok(()),
    }
}
