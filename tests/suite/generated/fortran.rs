//! Fills the `!@` lines of packaging/cerne.in.f90 from the header.
//!
//! Each C function gets an interface. Each that the template does not define also gets a wrapper.

use super::header::{self, Function, Typed};

/// An integer by one of these names, just before a pointer, is the length of the arrays that follow.
const LENGTHS: [&str; 9] = ["count", "entries", "size", "rows", "columns", "width", "height", "nodes", "arcs"];
const WIDTH: usize = 110;

pub fn module(template: &str) -> String {
    let functions = header::functions();
    let is_written = |function: &&Function| {
        let name = &function.head.name;
        [format!("function {name}("), format!("subroutine {name}("), format!("interface {name}\n")]
            .iter()
            .any(|opening| template.contains(opening))
    };
    let public = |some: &[Function]| {
        line(2, format!("public :: {}", list(some.iter().map(|function| function.head.name.as_str()))))
    };
    template
        .replace("!@constants\n", &header::constants().map(constant).collect::<String>())
        .replace("!@public\n", &functions.chunks(3).map(public).collect::<String>())
        .replace("!@interfaces\n", &functions.iter().map(interface).collect::<String>())
        .replace("!@wrappers\n", &functions.iter().filter(|f| !is_written(f)).map(wrapper).collect::<String>())
}

fn list<'a>(words: impl IntoIterator<Item = &'a str>) -> String {
    words.into_iter().collect::<Vec<_>>().join(", ")
}

/// One statement, continued on more lines if it is long.
fn line(indent: usize, statement: String) -> String {
    let (mut text, mut used) = (" ".repeat(indent), indent);
    for word in statement.split_inclusive(' ') {
        if used + word.len() > WIDTH {
            (text, used) = (text + "&\n" + &" ".repeat(indent + 4), indent + 4);
        }
        (text, used) = (text + word, used + word.len());
    }
    text + "\n"
}

fn constant((name, value): (&str, &str)) -> String {
    match value.parse::<i32>() {
        Ok(_) => line(2, format!("integer, parameter, public :: {name} = {value}")),
        Err(_) => line(2, format!("real(c_double), parameter, public :: {name} = {value}_c_double")),
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Role {
    Handle,
    Text,
    TextOut,
    Value,
    Length,
    Array,
    ValueOut,
    Address,
    Callback,
}

impl Typed {
    fn is_const(&self) -> bool {
        self.kind.starts_with("const")
    }

    /// The type without `const` and stars.
    fn base(&self) -> &str {
        self.kind.trim_start_matches("const ").trim_end_matches([' ', '*'])
    }

    /// Its Fortran type, given that of an integer.
    fn number<'a>(&self, integer: &'a str) -> &'a str {
        if self.base() == "double" { "real(c_double)" } else { integer }
    }
}

impl Function {
    fn c_name(&self) -> String {
        self.head.name.replacen("cerne_", "c_", 1)
    }

    fn roles(&self) -> Vec<(&Typed, Role)> {
        let mut roles: Vec<(&Typed, Role)> = Vec::new();
        for (k, parameter) in self.parameters.iter().enumerate() {
            let is_before_pointer = self.parameters.get(k + 1).is_some_and(|next| next.kind.ends_with('*'));
            let has_length = roles.iter().any(|earlier| earlier.1 == Role::Length);
            let role = match parameter.kind.as_str() {
                "const char *" => Role::Text,
                "const char **" => Role::TextOut,
                "void *" | "const volatile int32_t *" => Role::Address,
                "int32_t" if is_before_pointer && LENGTHS.contains(&parameter.name.as_str()) => Role::Length,
                "int32_t" | "double" => Role::Value,
                kind if kind.ends_with("_callback") => Role::Callback,
                kind if kind.contains("cerne_") => Role::Handle,
                _ if has_length || parameter.is_const() => Role::Array,
                _ => Role::ValueOut,
            };
            roles.push((parameter, role));
        }
        roles
    }
}

fn interface(function: &Function) -> String {
    let (result, unit) = match function.head.kind.as_str() {
        "void" => ("", "subroutine"),
        "int32_t" => ("integer(c_int32_t) ", "function"),
        // The length of a Fortran result is declared in terms of these.
        "const char *" => ("pure type(c_ptr) ", "function"),
        _ => ("type(c_ptr) ", "function"),
    };
    let declare = |(parameter, role): (&Typed, Role)| {
        let (name, number) = (&parameter.name, parameter.number("integer(c_int32_t)"));
        let declaration = match role {
            Role::Handle | Role::Address => format!("type(c_ptr), value :: {name}"),
            Role::Callback => format!("type(c_funptr), value :: {name}"),
            Role::Text => format!("character(kind=c_char), intent(in) :: {name}(*)"),
            Role::TextOut => format!("type(c_ptr), intent(inout) :: {name}"),
            Role::Value | Role::Length => format!("{number}, value :: {name}"),
            Role::Array if parameter.is_const() => format!("{number}, intent(in) :: {name}(*)"),
            Role::Array => format!("{number}, intent(inout) :: {name}(*)"),
            Role::ValueOut => format!("{number}, intent(inout) :: {name}"),
        };
        line(6, declaration)
    };
    let names = list(function.parameters.iter().map(|parameter| parameter.name.as_str()));
    let opening = format!("{result}{unit} {}({names}) bind(c, name='{}')", function.c_name(), function.head.name);
    let declarations: String = function.roles().into_iter().map(declare).collect();
    format!("{}      import\n{declarations}    end {unit}\n", line(4, opening))
}

/// The parts of a wrapper, gathered a parameter at a time.
#[derive(Default)]
struct Wrapper {
    dummies: Vec<String>,
    declarations: Vec<String>,
    before: Vec<String>,
    checks: Vec<String>,
    arguments: Vec<String>,
    after: Vec<String>,
}

impl Wrapper {
    fn take(&mut self, parameter: &Typed, role: Role) {
        let (name, number, base) = (&parameter.name, parameter.number("integer"), parameter.base());
        let intent = |otherwise| if parameter.is_const() { "in" } else { otherwise };
        // Options that only steer a call may be NULL, and so may a start that it edits.
        let is_optional = !self.dummies.is_empty() && ["options", "start"].contains(&name.as_str());
        let (declaration, argument) = match role {
            Role::Handle if is_optional => (
                format!("type({base}), intent({}), optional :: {name}", intent("inout")),
                format!("{}_or_null({name})", base.trim_start_matches("cerne_")),
            ),
            Role::Handle => (format!("type({base}), intent({}) :: {name}", intent("inout")), format!("{name}%handle")),
            Role::Text => (format!("character(*), intent(in) :: {name}"), format!("c_text({name})")),
            Role::TextOut => {
                self.before.extend(["type(c_ptr) :: lent".into(), "lent = c_null_ptr".into()]);
                self.after.push(format!("{name} = fortran_text(lent)"));
                (format!("character(:), allocatable, intent(out) :: {name}"), "lent".into())
            }
            Role::Value => (format!("{number}, intent(in) :: {name}"), name.clone()),
            Role::ValueOut => (format!("{number}, intent(out) :: {name}"), name.clone()),
            Role::Array => (format!("{number}, intent({}) :: {name}(:)", intent("out")), name.clone()),
            Role::Length | Role::Address | Role::Callback => panic!("the template must wrap the call with {name}"),
        };
        self.dummies.push(name.clone());
        self.declarations.push(declaration);
        self.arguments.push(argument);
    }

    /// The first array gives the length, and the others must agree.
    fn measure(&mut self, rest: &[(&Typed, Role)]) {
        let mut arrays = rest.iter().take_while(|next| next.1 == Role::Array).map(|next| &next.0.name);
        let first = arrays.next().unwrap();
        let others: Vec<String> = arrays.map(|name| format!("size({name})")).collect();
        if !others.is_empty() {
            self.checks.push(format!("same_size('{first}', size({first}), [{}])", others.join(", ")));
        }
        self.arguments.push(format!("size({first})"));
    }
}

fn wrapper(function: &Function) -> String {
    let (mut parts, roles) = (Wrapper::default(), function.roles());
    for (k, &(parameter, role)) in roles.iter().enumerate() {
        if role == Role::Length { parts.measure(&roles[k + 1..]) } else { parts.take(parameter, role) }
    }
    let call = format!("{}({})", function.c_name(), parts.arguments.join(", "));
    let signature = format!("{}({})", function.head.name, parts.dummies.join(", "));
    let (opening, unit, steps) = if function.head.kind == "void" {
        let steps = vec![format!("call {call}"), format!("{} = c_null_ptr", parts.arguments[0])];
        (format!("recursive subroutine {signature}"), "subroutine", steps)
    } else {
        let step = |(k, step)| format!("{}code = {step}", if k > 0 { "if (code == CERNE_OK) " } else { "" });
        let steps = parts.checks.into_iter().chain([call]).enumerate().map(step).collect();
        (format!("recursive integer function {signature} result(code)"), "function", steps)
    };
    let body = [parts.declarations, parts.before, steps, parts.after].concat();
    format!("{}{}  end {unit}\n\n", line(2, opening), body.into_iter().map(|text| line(4, text)).collect::<String>())
}
