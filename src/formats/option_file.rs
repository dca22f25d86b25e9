//! Option files: `name = value` lines, and the keywords of a PCx specifications file.

use super::pcx_specs::{self, Specs};
use crate::model::selection::SELECTORS;
use crate::model::{Error, Options, Result, Sense};
use std::path::Path;

/// What an option file said beyond the options themselves.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct OptionFile {
    /// From PCx's `min` or `max`. The sense belongs to the model, so it is the caller's to apply.
    pub sense: Option<Sense>,
    /// The lines that were ignored, or not taken to the letter.
    pub warnings: Vec<String>,
}

pub fn read(path: &Path, text: &str, options: &mut Options) -> Result<OptionFile> {
    let (mut specs, mut warnings) = (Specs::default(), Vec::new());
    for (line, content) in (1..).zip(text.lines()) {
        let content = content.split('#').next().unwrap_or_default().trim();
        if content.is_empty() || content.starts_with(['*', '!']) {
            continue;
        }
        let is_gap = |letter: char| letter == '=' || letter.is_whitespace();
        let (name, rest) = content.split_at(content.find(is_gap).unwrap_or(content.len()));
        let (name, value) = (name.to_lowercase(), rest.trim_start_matches(is_gap).trim_matches('"'));
        let (is_assignment, is_ours) = (rest.trim_start().starts_with('='), options.get(&name).is_ok());
        let warning = if pcx_specs::is_keyword(&name, is_assignment) && !(is_ours && is_assignment) {
            // In quotes, a name from fixed MPS can hold spaces.
            let word = if rest.trim_start_matches(is_gap).starts_with('"') {
                value.split('"').next()
            } else {
                value.split_whitespace().next()
            };
            specs.take(&name, word, options)
        } else if !is_ours && !is_assignment && pcx_specs::is_named_as_one(path) {
            Ok(Some(format!("{} is no keyword of PCx and no option, and is ignored", super::text::quoted(&name))))
        } else {
            options.set(&name, value).map(|_| None)
        };
        let warning = warning.map_err(|error| Error::Option(format!("line {line}: {error}")))?;
        warnings.extend(warning.map(|warning| format!("line {line}: {warning}")));
    }
    Ok(OptionFile { sense: specs.finish(options)?, warnings })
}

pub fn write(options: &Options, out: &mut dyn std::io::Write) -> std::io::Result<()> {
    let line = |name: &str| writeln!(out, "{name} = {}", options.get(name).unwrap_or_default());
    Options::list().iter().map(|option| option.name).try_for_each(line)?;
    let mut chosen = SELECTORS.iter().zip(&options.selection.0).filter_map(|pair| Some((pair.0, pair.1.as_ref()?)));
    chosen.try_for_each(|(keyword, name)| writeln!(out, "{keyword} \"{name}\""))
}
