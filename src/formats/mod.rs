//! Files: models in MPS, QPS, LP, CBF and DIMACS, options, solutions and bases.

mod cbf;
mod dimacs;
mod draft;
mod lp;
mod mps;
mod names;
mod option_file;
mod pcx_specs;
mod save;
mod solution_json;
mod solution_table;
mod streams;
mod text;

pub use option_file::OptionFile;
pub use solution_json::scalars;

use crate::model::{Model, Options, Result, Solution, validate};
use std::path::Path;

impl Model {
    /// Reads MPS (fixed or free), QPS, CPLEX LP, CBF or DIMACS minimum-cost flow, plain or gzipped. The contents
    /// tell which. See [`Model::warnings`] afterwards.
    pub fn read(path: impl AsRef<Path>) -> Result<Self> {
        Self::read_with(path, &Options::new())
    }

    /// The same, with the objective and the sets of an MPS file that a PCx specifications file has chosen in `options`.
    pub fn read_with(path: impl AsRef<Path>, options: &Options) -> Result<Self> {
        let (path, chosen) = (path.as_ref(), &options.selection);
        let content = text::load(path)?;
        let is_flow = dimacs::recognises(&content) || save::has_extension(path, "min");
        let model = match () {
            () if cbf::recognises(&content) || save::has_extension(path, "cbf") => cbf::read(&content),
            () if lp::recognises(&content) => lp::read(&content),
            () if is_flow => dimacs::read(&content),
            // The name decides only whose complaint is heard.
            () if save::has_extension(path, "lp") => mps::read(&content, chosen).or_else(|_| lp::read(&content)),
            () => mps::read(&content, chosen),
        };
        let mut model = model.map_err(|error| text::in_file(path, error))?;
        if *chosen != Default::default() && model.selection == Default::default() {
            model.warnings.push("the options name an objective or a set, and this file has none to choose from".into());
        }
        Ok(model)
    }

    /// Writes CPLEX LP if the name ends in `.lp`, CBF for `.cbf`, and else free MPS; gzipped if it ends in `.gz`. A
    /// failure leaves an older file whole.
    pub fn write(&self, path: impl AsRef<Path>) -> Result<()> {
        if save::has_extension(path.as_ref(), "lp") {
            lp::check_writable(self)?;
            return save::save(path.as_ref(), |out| lp::write(self, out));
        } else if save::has_extension(path.as_ref(), "cbf") {
            cbf::check_writable(self)?;
            return save::save(path.as_ref(), |out| cbf::write(self, out));
        }
        mps::check_writable(self)?;
        let model = mps::over_columns(self)?;
        save::save(path.as_ref(), |out| mps::write(&model, out))
    }
}

impl Options {
    /// Applies a file of `name = value` lines, or a PCx specifications file. On an error no
    /// option changes.
    pub fn read(&mut self, path: impl AsRef<Path>) -> Result<OptionFile> {
        let (path, mut changed) = (path.as_ref(), self.clone());
        let file =
            option_file::read(path, &text::load(path)?, &mut changed).map_err(|error| text::in_file(path, error))?;
        *self = changed;
        Ok(file)
    }

    /// Writes every option as a `name = value` line. A failure leaves an older file whole.
    pub fn write(&self, path: impl AsRef<Path>) -> Result<()> {
        save::save(path.as_ref(), |out| option_file::write(self, out))
    }
}

impl Solution {
    /// Reads a solution that was written as JSON.
    pub fn read(path: impl AsRef<Path>) -> Result<Self> {
        solution_json::read(&text::load(path.as_ref())?).map_err(|error| text::in_file(path.as_ref(), error))
    }

    /// Writes JSON if the name ends in `.json`, and else a table with the names of `model`.
    pub fn write(&self, model: &Model, path: impl AsRef<Path>) -> Result<()> {
        validate::length("the solution's x", self.x.len(), model.columns())?;
        validate::length("the solution's row_duals", self.row_duals.len(), model.rows())?;
        let as_json = save::has_extension(path.as_ref(), "json");
        save::save(path.as_ref(), |out| {
            if as_json { solution_json::write(self, out) } else { solution_table::write(self, model, out) }
        })
    }

    /// Reads a file in the MPS basis format, with the names of `model`, as a start for
    /// [`solve_from`](crate::solve_from).
    pub fn read_basis(model: &Model, path: impl AsRef<Path>) -> Result<Self> {
        let path = path.as_ref();
        mps::basis::read(&text::load(path)?, model).map_err(|error| text::in_file(path, error))
    }

    /// Writes the basis in that format.
    pub fn write_basis(&self, model: &Model, path: impl AsRef<Path>) -> Result<()> {
        let lines = mps::basis::lines(self, model)?;
        save::save(path.as_ref(), |out| mps::basis::write(&lines, out))
    }

    /// The whole solution, as [`Solution::write`] gives it to a `.json` file.
    pub fn to_json(&self) -> String {
        let mut bytes = Vec::new();
        solution_json::write(self, &mut bytes).map_or(String::new(), |()| String::from_utf8_lossy(&bytes).into())
    }

    /// The status, objective, residuals and statistics as one JSON object, without the vectors.
    pub fn summary_json(&self) -> String {
        serde_json::Value::Object(solution_json::summary(self)).to_string()
    }
}
