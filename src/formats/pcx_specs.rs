//! The keywords of a PCx specifications file. PCx reads a keyword and one word, and lets much pass;
//! what it would pass in silence gets a warning here.

use super::text::{number, quoted};
use crate::model::selection::SELECTORS;
use crate::model::{Error, Options, Result, Sense};
use std::path::Path;

const SENSES: [&str; 4] = ["min", "minimize", "max", "maximize"];
const SWITCHES: [&str; 5] = ["presolve", "preprocess", "scaling", "refinement", "hocorrections"];
const NUMBERS: [&str; 6] = ["opttol", "prifeastol", "dualfeastol", "iterationlimit", "maxcorrections", "orderalg"];
/// These tune PCx's own method or its output.
const IGNORED: [&str; 7] =
    ["centerexp", "stepfactor", "solution", "history", "inputdirectory", "cachesize", "unrollinglevel"];
/// The range of the option `tolerance`.
const TOLERANCES: (f64, f64) = (1e-14, 1e-2);

/// A sense is not assigned to: `max = no` must not maximize.
pub fn is_keyword(name: &str, is_assigned: bool) -> bool {
    let senses: &[&str] = if is_assigned { &[] } else { &SENSES };
    [senses, &SWITCHES, &NUMBERS, &IGNORED, &SELECTORS].iter().any(|keywords| keywords.contains(&name))
}

/// Whether PCx would look for a file of this name.
pub fn is_named_as_one(path: &Path) -> bool {
    path.extension().or(path.file_name()).is_some_and(|ending| ending == "specs" || ending == "spc")
}

/// What depends on more than one line.
#[derive(Default)]
pub struct Specs {
    sense: Option<Sense>,
    /// The tightest of PCx's three tolerances so far.
    tolerance: Option<f64>,
    no_correctors: bool,
}

impl Specs {
    /// Applies a keyword. Returns a warning, if there is cause for one.
    pub fn take(&mut self, keyword: &str, word: Option<&str>, options: &mut Options) -> Result<Option<String>> {
        let remark = if SENSES.contains(&keyword) {
            self.sense = Some(if keyword.starts_with("min") { Sense::Minimize } else { Sense::Maximize });
            word.map(|word| format!("takes no value; {} is ignored", quoted(word)))
        } else if SWITCHES.contains(&keyword) {
            self.switch(keyword, word.unwrap_or("yes"), options)?
        } else if NUMBERS.contains(&keyword) {
            self.number(keyword, word, options)?
        } else if let Some(part) = SELECTORS.iter().position(|&selector| selector == keyword) {
            options.selection.0[part] = word.map(String::from);
            word.is_none().then(|| "has no value, and is ignored".into())
        } else {
            Some("has no meaning here, and is ignored".into())
        };
        Ok(remark.map(|remark| format!("the PCx keyword {keyword} {remark}")))
    }

    fn switch(&mut self, keyword: &str, word: &str, options: &mut Options) -> Result<Option<String>> {
        let is_among = |words: [&str; 5]| words.iter().any(|known| known.eq_ignore_ascii_case(word));
        let is_off = is_among(["no", "n", "off", "false", "0"]);
        match keyword {
            "hocorrections" => self.no_correctors = is_off,
            "preprocess" => _ = options.set("presolve", !is_off)?,
            name => _ = options.set(name, !is_off)?,
        }
        let is_clear = is_off || is_among(["yes", "y", "on", "true", "1"]);
        Ok((!is_clear).then(|| format!("has {}, which is taken for yes", quoted(word))))
    }

    fn number(&mut self, keyword: &str, word: Option<&str>, options: &mut Options) -> Result<Option<String>> {
        match (keyword, word.map(leading_number).transpose()) {
            // To PCx, a limit of zero leaves the number to the solver.
            ("maxcorrections", Ok(None | Some(0.0))) => _ = options.set("correctors", "auto")?,
            ("maxcorrections", Ok(Some(most))) => _ = options.set("correctors", most.trunc())?,
            ("iterationlimit", Ok(Some(most))) => _ = options.set("iteration_limit", most.trunc())?,
            ("maxcorrections", Err(_)) => _ = options.set("correctors", word.unwrap_or_default())?,
            ("iterationlimit", Err(_)) => _ = options.set("iteration_limit", word.unwrap_or_default())?,
            ("orderalg", Ok(Some(0.0))) => _ = options.set("ordering", "natural")?,
            ("orderalg", Ok(Some(2.0))) => _ = options.set("ordering", "reverse_cuthill_mckee")?,
            ("orderalg", Ok(other)) => {
                options.set("ordering", "minimum_degree")?;
                return Ok(other
                    .filter(|&other| other != 1.0)
                    .map(|other| format!("is {other}, which is taken for 1")));
            }
            (_, Ok(Some(tolerance))) => return self.tighten(tolerance, options),
            (_, Ok(None)) => return Ok(Some("has no value, and is ignored".into())),
            (_, Err(why)) => return Err(Error::Option(format!("after {keyword}, {why}"))),
        }
        Ok(None)
    }

    fn tighten(&mut self, asked: f64, options: &mut Options) -> Result<Option<String>> {
        if asked <= 0.0 {
            return Err(Error::Option(format!("a tolerance must be positive, and this one is {asked}")));
        }
        let nearest = asked.clamp(TOLERANCES.0, TOLERANCES.1);
        options.set("tolerance", *self.tolerance.insert(self.tolerance.unwrap_or(nearest).min(nearest)))?;
        Ok((nearest != asked).then(|| format!("is {asked:e}; the nearest that tolerance takes is {nearest:e}")))
    }

    pub fn finish(self, options: &mut Options) -> Result<Option<Sense>> {
        if self.no_correctors {
            options.set("correctors", 0)?;
        }
        Ok(self.sense)
    }
}

/// A number may have a stop or a comma after it, as C's `atof` allows.
fn leading_number(word: &str) -> Result<f64, String> {
    number(word).or_else(|why| number(word.trim_end_matches([',', ';', '.'])).map_err(|_| why))
}
