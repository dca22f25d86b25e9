//! The kinds of value that an option can hold, to and from text.

pub trait Setting: Sized {
    type Range: Copy;
    /// From trimmed text in lower case.
    fn parse(text: &str, range: Self::Range) -> Option<Self>;
    fn text(&self) -> String;
    /// What it takes, in words.
    fn values(range: Self::Range) -> String;
}

impl Setting for bool {
    type Range = ();

    fn parse(text: &str, (): ()) -> Option<Self> {
        match text {
            "on" | "yes" | "true" | "1" => Some(true),
            "off" | "no" | "false" | "0" => Some(false),
            _ => None,
        }
    }

    fn text(&self) -> String {
        if *self { "on" } else { "off" }.into()
    }

    fn values((): ()) -> String {
        "on, off".into()
    }
}

impl Setting for f64 {
    type Range = (f64, f64);

    fn parse(text: &str, (least, most): Self::Range) -> Option<Self> {
        text.replace('d', "e").parse().ok().filter(|value| (least..=most).contains(value))
    }

    fn text(&self) -> String {
        format!("{self:?}").trim_end_matches(".0").into()
    }

    fn values((least, most): Self::Range) -> String {
        format!("a number from {} to {}", least.text(), most.text())
    }
}

/// A number, or `None` for `auto`.
impl Setting for Option<f64> {
    type Range = (f64, f64);

    fn parse(text: &str, range: Self::Range) -> Option<Self> {
        if text == "auto" { Some(None) } else { f64::parse(text, range).map(Some) }
    }

    fn text(&self) -> String {
        self.map_or("auto".into(), |number| number.text())
    }

    fn values(range: Self::Range) -> String {
        format!("auto, or {}", f64::values(range))
    }
}

/// A whole number, or `None` for `auto`.
impl Setting for Option<i64> {
    type Range = (i64, i64);

    fn parse(text: &str, (least, most): Self::Range) -> Option<Self> {
        let number = Option::<f64>::parse(text, (least as f64, most as f64))?;
        number.is_none_or(|number| number.fract() == 0.0).then_some(number.map(|number| number as i64))
    }

    fn text(&self) -> String {
        self.map_or("auto".into(), |number| number.to_string())
    }

    fn values((least, most): Self::Range) -> String {
        format!("auto, or a whole number from {least} to {most}")
    }
}

/// Declares enums whose variants have names, or with `impl` names those of an existing enum.
macro_rules! choices {
    ($(pub enum $kind:ident { $($variant:ident = $name:literal,)* })*) => {$(
        #[derive(Clone, Copy, Debug, PartialEq)]
        pub enum $kind { $($variant,)* }
        choices! { impl $kind { $($variant = $name,)* } }
    )*};
    (impl $kind:ident { $($variant:ident = $name:literal,)* }) => {
        impl $kind {
            pub fn name(self) -> &'static str {
                match self { $(Self::$variant => $name,)* }
            }
        }

        impl Setting for $kind {
            type Range = ();

            fn parse(text: &str, (): ()) -> Option<Self> {
                match text {
                    $($name => Some(Self::$variant),)*
                    _ => None,
                }
            }

            fn text(&self) -> String {
                self.name().into()
            }

            fn values((): ()) -> String {
                [$($name),*].join(", ")
            }
        }
    };
}
pub(super) use choices;
