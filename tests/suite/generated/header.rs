//! The declarations of cerne.h, as this build has written it.

pub const TEXT: &str = include_str!(concat!(env!("OUT_DIR"), "/cerne.h"));

/// A C type such as `const double *`, and what it is the type of.
pub struct Typed {
    pub kind: String,
    pub name: String,
}

pub struct Function {
    /// Its name, and the type that it returns.
    pub head: Typed,
    pub parameters: Vec<Typed>,
}

impl Typed {
    fn parse(text: &str) -> Self {
        let text = text.trim().replace("struct ", "");
        let (kind, name) = text.split_at(text.rfind([' ', '*']).map_or(text.len(), |end| end + 1));
        Self { kind: kind.trim().into(), name: name.into() }
    }
}

/// Each constant's name and value.
pub fn constants() -> impl Iterator<Item = (&'static str, &'static str)> {
    TEXT.lines().filter_map(|line| line.strip_prefix("#define ")?.split_once(' '))
}

/// The callback types and the functions: what stands before the last bracket, and the parameters.
pub fn prototypes() -> Vec<(String, Vec<Typed>)> {
    let is_comment = |line: &str| line.starts_with("/*") || line.starts_with(" *");
    let is_code = |line: &&str| !is_comment(line) && !line.starts_with(['#', '}']) && !line.starts_with("extern");
    let code = TEXT.lines().filter(is_code).collect::<Vec<_>>().join(" ");
    let parse = |statement: &str| {
        let (head, parameters) = statement.trim_end_matches(')').rsplit_once('(')?;
        Some((head.trim().replace("struct ", ""), parameters.split(',').map(Typed::parse).collect()))
    };
    code.split(';').filter_map(parse).collect()
}

pub fn functions() -> Vec<Function> {
    let function = |(head, mut parameters): (String, Vec<Typed>)| {
        parameters.retain(|parameter| parameter.kind != "void");
        Function { head: Typed::parse(&head), parameters }
    };
    prototypes().into_iter().filter(|(head, _)| !head.starts_with("typedef")).map(function).collect()
}
