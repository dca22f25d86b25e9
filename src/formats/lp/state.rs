//! Where the reader stands in an LP file, and what begins there.

use super::tokens::{Kind, Token, Tokens};
use crate::formats::draft::Draft;

#[derive(Clone, Copy, PartialEq)]
pub enum Section {
    Rows,
    Bounds,
    Integers,
    Binaries,
    End,
    /// Several programs write such a heading with nothing under it, which is let pass.
    Unsupported(&'static str),
}

const SEMI: Section = Section::Unsupported("semi-continuous columns");

/// The words of each heading. The longer of two comes first.
pub const HEADINGS: [(&[&str], Section); 29] = [
    (&["subject", "to"], Section::Rows),
    (&["such", "that"], Section::Rows),
    (&["st"], Section::Rows),
    (&["s.t."], Section::Rows),
    (&["st."], Section::Rows),
    (&["lazy", "constraints"], Section::Rows),
    (&["bounds"], Section::Bounds),
    (&["bound"], Section::Bounds),
    (&["general", "constraints"], Section::Unsupported("general constraints")),
    (&["generals"], Section::Integers),
    (&["general"], Section::Integers),
    (&["gen"], Section::Integers),
    (&["integers"], Section::Integers),
    (&["integer"], Section::Integers),
    (&["int"], Section::Integers),
    (&["binaries"], Section::Binaries),
    (&["binary"], Section::Binaries),
    (&["bin"], Section::Binaries),
    (&["semi", "-", "continuous"], SEMI),
    (&["semis"], SEMI),
    (&["semi"], SEMI),
    (&["sos"], Section::Unsupported("special ordered sets (SOS)")),
    (&["sos1"], Section::Unsupported("special ordered sets (SOS)")),
    (&["sos2"], Section::Unsupported("special ordered sets (SOS)")),
    (&["user", "cuts"], Section::Unsupported("user cuts")),
    (&["pwlobj"], Section::Unsupported("piecewise-linear objectives (PWLObj)")),
    (&["pwl"], Section::Unsupported("piecewise-linear constraints (PWL)")),
    (&["scenario"], Section::Unsupported("scenarios")),
    (&["end"], Section::End),
];

pub struct Reader<'a> {
    pub tokens: Tokens<'a>,
    pub draft: Draft<'a>,
    /// `None` in the objective.
    pub section: Option<Section>,
    pub has_numeric_names: bool,
    /// Whether it opens with a comment as Cerne, CPLEX, PuLP, Pyomo or GLPK write one, so that an odd name is no slip.
    pub is_machine_written: bool,
    /// The names that look like a piece of a formula.
    pub punctuated: Vec<Token<'a>>,
    /// Each coefficient that has no space before its column, with that name.
    pub joined_terms: Vec<(Token<'a>, &'a str)>,
    /// What has been read as a constant, or as a label and what touches it, and would be ambiguous as a column's name.
    pub not_columns: Vec<Token<'a>>,
}

impl<'a> Reader<'a> {
    pub fn new(text: &'a str) -> Self {
        Self {
            tokens: Tokens::new(text),
            draft: Draft::default(),
            section: None,
            has_numeric_names: false,
            is_machine_written: false,
            punctuated: Vec::new(),
            joined_terms: Vec::new(),
            not_columns: Vec::new(),
        }
    }

    pub fn is_at_label(&self) -> bool {
        matches!(self.tokens.next.kind, Kind::Name | Kind::Number(_)) && self.tokens.second().kind == Kind::Mark(b':')
    }

    /// The section that begins here, and the tokens after its heading. A column may have a keyword's name, so the
    /// word must open its line, and nothing on that line may go on as after a column.
    pub fn heading(&self) -> Option<(Section, Tokens<'a>)> {
        let (first, is_in_objective) = (self.tokens.next, self.section.is_none());
        HEADINGS.iter().filter(|heading| heading.0[0].eq_ignore_ascii_case(first.text)).find_map(|&(words, section)| {
            let mut after = self.tokens.clone();
            words.iter().all(|word| after.take().text.eq_ignore_ascii_case(word)).then_some(())?;
            if words.len() > 1
                || (is_in_objective && section == Section::Rows && !self.draft.column_table.contains_key(first.text))
            {
                after.take_if(Kind::Mark(b':'));
                return (words.len() > 1 || first.opens_line || after.next.opens_line).then_some((section, after));
            }
            let goes_on = matches!(after.next.kind, Kind::Sign(_) | Kind::Relation(_) | Kind::Mark(_))
                || after.next.text.eq_ignore_ascii_case("free");
            let is_listed = matches!(self.section, Some(Section::Integers | Section::Binaries))
                && self.draft.column_table.contains_key(first.text)
                && after.next.kind != Kind::End;
            (first.opens_line && (after.next.opens_line || !goes_on) && !is_listed).then_some((section, after))
        })
    }
}
