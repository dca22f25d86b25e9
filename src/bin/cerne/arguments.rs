//! The command line.

use cerne::{Error, Model, Options, Result, Sense};
use clap::{Args, Parser, Subcommand};
use std::path::PathBuf;

/// An interior-point solver for linear, convex quadratic and conic programs.
#[derive(Parser)]
#[command(name = "cerne", version)]
#[command(
    after_help = "Exit status: 0 for optimal, infeasible, unbounded or cutoff; 1 when stopped without an answer; 2 for bad input or usage."
)]
pub struct Arguments {
    #[command(subcommand)]
    pub command: Command,
}

#[derive(Subcommand)]
pub enum Command {
    /// Solve a model; Ctrl-C or SIGTERM stops with the best point so far
    Solve {
        #[command(flatten)]
        job: Job,
        #[command(flatten)]
        files: Files,
    },
    /// Name rows and bounds of an infeasible model that conflict, with none to spare
    Conflict {
        #[command(flatten)]
        job: Job,
    },
    /// Move bounds of an infeasible model by the least weighted sum that makes it feasible
    Relax {
        #[command(flatten)]
        job: Job,
        #[command(flatten)]
        flags: Relax,
    },
    /// Run an algorithm of the Von Neumann family on a linear program's optimality conditions
    VonNeumann {
        #[command(flatten)]
        job: Job,
    },
    /// Write a model as CPLEX LP if OUTPUT ends in .lp, as CBF for .cbf, else as free MPS; gzipped if it ends in .gz
    Convert {
        /// MPS, QPS, CPLEX LP, CBF or DIMACS .min, plain or gzipped; - is standard input
        model: PathBuf,
        /// The file to write; - is standard output
        output: PathBuf,
    },
    /// List the options that --set takes
    Options,
}

#[derive(Args)]
pub struct Files {
    /// Write the solution: JSON if FILE ends in .json, else a table; - is standard output
    #[arg(long, value_name = "FILE")]
    pub solution: Option<PathBuf>,
    /// Start near a solution that was written as JSON
    #[arg(long, value_name = "FILE")]
    pub start: Option<PathBuf>,
    /// Start from a file in the MPS basis format; turns crossover on
    #[arg(long, value_name = "FILE", conflicts_with = "start")]
    pub read_basis: Option<PathBuf>,
    /// Write the basis in the MPS basis format; turns crossover on
    #[arg(long, value_name = "FILE")]
    pub write_basis: Option<PathBuf>,
}

#[derive(Args)]
pub struct Relax {
    /// What a unit of relaxation costs in one row, or in all; 1 by default, and inf holds the row
    #[arg(long, value_name = "[NAME=]WEIGHT")]
    pub row_weight: Vec<String>,
    /// The same for the lower bounds of the columns
    #[arg(long, value_name = "[NAME=]WEIGHT")]
    pub lower_weight: Vec<String>,
    /// The same for their upper bounds
    #[arg(long, value_name = "[NAME=]WEIGHT")]
    pub upper_weight: Vec<String>,
    /// Write the relaxed model, as `convert` would
    #[arg(long, value_name = "FILE")]
    pub output: Option<PathBuf>,
}

#[derive(Args)]
pub struct Job {
    /// MPS, QPS, CPLEX LP, CBF or DIMACS .min, plain or gzipped; - is standard input
    pub model: PathBuf,
    /// Set an option; `cerne options` lists them
    #[arg(long, value_name = "NAME=VALUE")]
    set: Vec<String>,
    /// Read options from a file of NAME = VALUE lines, or a PCx specifications file
    #[arg(long, value_name = "FILE")]
    options: Option<PathBuf>,
    /// The same as --set threads=COUNT
    #[arg(long, value_name = "COUNT")]
    threads: Option<String>,
    /// The same as --set time_limit=SECONDS
    #[arg(long, value_name = "SECONDS")]
    time_limit: Option<String>,
    /// Maximize, whatever the model says
    #[arg(long)]
    maximize: bool,
    /// Print the result as one JSON object
    #[arg(long)]
    pub json: bool,
    /// Print only warnings and errors in the log
    #[arg(long, short)]
    pub quiet: bool,
}

impl Job {
    /// The options come first, so that a typing error does not wait for a large file.
    pub fn load(&self) -> Result<(Model, Options)> {
        let mut options = Options::new();
        let file = self.options.as_ref().map(|path| options.read(path)).transpose()?.unwrap_or_default();
        file.warnings.iter().for_each(|warning| log::warn!("{warning}"));
        for setting in &self.set {
            let (name, value) = setting
                .split_once('=')
                .ok_or_else(|| Error::Option(format!("--set takes NAME=VALUE, not {setting:?}")))?;
            options.set(name.trim(), value)?;
        }
        for (name, value) in [("threads", &self.threads), ("time_limit", &self.time_limit)] {
            if let Some(value) = value {
                options.set(name, value)?;
            }
        }
        let mut model = read_model(&self.model, &options)?;
        model.set_sense(if self.maximize { Sense::Maximize } else { file.sense.unwrap_or(model.sense()) });
        Ok((model, options))
    }
}

pub fn read_model(path: &std::path::Path, options: &Options) -> Result<Model> {
    let model = Model::read_with(path, options)?;
    model.warnings().iter().for_each(|warning| log::warn!("{}: {warning}", path.display()));
    Ok(model)
}
