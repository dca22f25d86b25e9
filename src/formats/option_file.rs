//! Option files: `name = value` lines, and the keywords of a PCx specifications file.

use super::text::{number, quoted};
use crate::model::{Error, Options, Result, Sense};

/// What an option file said beyond the options themselves.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct OptionFile {
    /// From PCx's `min` or `max`. The sense belongs to the model, so it is the caller's to apply.
    pub sense: Option<Sense>,
    /// The keywords that have no meaning here.
    pub warnings: Vec<String>,
}

/// PCx keywords that tune its own method or its output.
const IGNORED: [&str; 7] =
    ["centerexp", "stepfactor", "solution", "history", "inputdirectory", "cachesize", "unrollinglevel"];
/// PCx keywords that pick among the rows or sets of an MPS file.
const SELECTORS: [&str; 4] = ["objectivename", "rhsname", "rangename", "boundname"];

pub fn read(text: &str, options: &mut Options) -> Result<OptionFile> {
    let mut reader = Reader { options, file: OptionFile::default(), tolerance: f64::INFINITY, no_correctors: false };
    for (line, content) in (1..).zip(text.lines()) {
        let content = content.split('#').next().unwrap_or_default().trim();
        if content.is_empty() || content.starts_with(['*', '!']) {
            continue;
        }
        let is_gap = |letter: char| letter == '=' || letter.is_whitespace();
        let (name, value) = content.split_once(is_gap).unwrap_or((content, ""));
        let value = value.trim_start_matches(is_gap).trim_matches('"');
        reader
            .take(&name.to_lowercase(), value, line)
            .map_err(|error| Error::Option(format!("line {line}: {error}")))?;
    }
    if reader.no_correctors {
        reader.options.set("correctors", 0)?;
    }
    Ok(reader.file)
}

pub fn write(options: &Options, out: &mut dyn std::io::Write) -> std::io::Result<()> {
    let line = |name: &str| writeln!(out, "{name} = {}", options.get(name).unwrap_or_default());
    Options::list().iter().map(|option| option.name).try_for_each(line)
}

struct Reader<'a> {
    options: &'a mut Options,
    file: OptionFile,
    /// The tightest of PCx's three tolerances so far.
    tolerance: f64,
    no_correctors: bool,
}

impl Reader<'_> {
    fn take(&mut self, name: &str, value: &str, line: usize) -> Result<()> {
        let switch = if value.is_empty() { "yes" } else { value };
        let mut warn = |why: &str| self.file.warnings.push(format!("line {line}: the PCx keyword {name} {why}"));
        match name {
            "min" | "minimize" | "max" | "maximize" if value.is_empty() => {
                self.file.sense = Some(if name.starts_with("min") { Sense::Minimize } else { Sense::Maximize });
            }
            "opttol" | "prifeastol" | "dualfeastol" => {
                self.tolerance = self.tolerance.min(number(value).map_err(Error::Option)?);
                self.options.set("tolerance", self.tolerance)?;
            }
            "hocorrections" => {
                self.no_correctors =
                    !Options::new().set("presolve", switch).map_err(|_| not_one_of(name, value, "yes or no"))?.presolve
            }
            // To PCx, a limit of zero leaves the number to the solver.
            "maxcorrections" => drop(self.options.set("correctors", if value == "0" { "auto" } else { value })?),
            "iterationlimit" => drop(self.options.set("iteration_limit", value)?),
            "presolve" | "preprocess" => drop(self.options.set("presolve", switch)?),
            "scaling" | "refinement" => drop(self.options.set(name, switch)?),
            "orderalg" => {
                let ordering = value
                    .parse::<usize>()
                    .ok()
                    .and_then(|k| ["natural", "minimum_degree", "reverse_cuthill_mckee"].get(k));
                self.options.set("ordering", ordering.ok_or_else(|| not_one_of(name, value, "0, 1 or 2"))?)?;
            }
            _ if IGNORED.contains(&name) => warn("has no meaning here, and is ignored"),
            _ if SELECTORS.contains(&name) => {
                warn(&format!("is ignored: the file's first objective and sets are used, not {}", quoted(value)))
            }
            _ => drop(self.options.set(name, value)?),
        }
        Ok(())
    }
}

fn not_one_of(name: &str, value: &str, values: &str) -> Error {
    Error::Option(format!("{name} cannot be {}; it takes {values}", quoted(value)))
}
