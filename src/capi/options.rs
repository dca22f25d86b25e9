//! `cerne_options`

use super::constants::sense_code;
use super::convert::{file, look_up, offer, present, put, text};
use super::guard::{free, guard, lend};
use crate::model::{Options, Result};
use libc::c_char;
use std::borrow::Cow;
use std::mem::MaybeUninit;

/// Settings by name, and callbacks. `cerne options` lists the names.
#[derive(Default)]
pub struct cerne_options(Options);

pub fn or_defaults(options: Option<&cerne_options>) -> Cow<'_, Options> {
    options.map_or_else(Cow::default, |options| Cow::Borrowed(&options.0))
}

pub fn changing(options: Option<&mut cerne_options>, body: impl FnOnce(&mut Options) -> Result<()>) -> i32 {
    guard(|| body(&mut present("options", options)?.0))
}

/// The default settings, and no callbacks.
#[unsafe(no_mangle)]
pub extern "C" fn cerne_options_new() -> Box<cerne_options> {
    Box::default()
}

/// Frees options. NULL is accepted.
#[unsafe(no_mangle)]
pub extern "C" fn cerne_options_free(options: Option<Box<cerne_options>>) {
    free(options);
}

/// Sets any option from text, such as "presolve" to "off" or "tolerance" to "1e-6".
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cerne_options_set(
    options: Option<&mut cerne_options>,
    name: *const c_char,
    value: *const c_char,
) -> i32 {
    // SAFETY: the header's promise for strings.
    changing(options, |options| unsafe { options.set(text("name", name)?, text("value", value)?).map(drop) })
}

/// Sets an option that takes a number, whole or not. For on and off, give 1 and 0.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cerne_options_set_number(
    options: Option<&mut cerne_options>,
    name: *const c_char,
    value: f64,
) -> i32 {
    changing(options, |options| {
        // SAFETY: the header's promise for strings.
        options.set(unsafe { text("name", name) }?, format!("{value:?}").trim_end_matches(".0")).map(drop)
    })
}

/// The value of an option, as lent text that cerne_options_set takes back.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cerne_options_get(
    options: Option<&cerne_options>,
    name: *const c_char,
    value: Option<&mut MaybeUninit<*const c_char>>,
) -> i32 {
    // SAFETY: the header's promise for strings.
    guard(|| put("value", value, lend(&present("options", options)?.0.get(unsafe { text("name", name) }?)?)))
}

/// Applies a file of "name = value" lines, or a PCx specifications file. `sense` receives the
/// sense that the file asks for, or 0; `warnings` receives, as lent text, a line for each keyword
/// that has no meaning here. Either may be NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cerne_options_read(
    options: Option<&mut cerne_options>,
    path: *const c_char,
    sense: Option<&mut MaybeUninit<i32>>,
    warnings: Option<&mut MaybeUninit<*const c_char>>,
) -> i32 {
    changing(options, |options| {
        // SAFETY: the header's promise for strings.
        let read = options.read(unsafe { file(path) }?)?;
        offer(sense, read.sense.map_or(0, sense_code));
        offer(warnings, lend(&read.warnings.join("\n")));
        Ok(())
    })
}

/// Writes every option to a file that cerne_options_read takes back.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cerne_options_write(options: Option<&cerne_options>, path: *const c_char) -> i32 {
    // SAFETY: the header's promise for strings.
    guard(|| or_defaults(options).write(unsafe { file(path) }?))
}

/// The name of every option, a line each, as lent text.
#[unsafe(no_mangle)]
pub extern "C" fn cerne_options_list(names: Option<&mut MaybeUninit<*const c_char>>) -> i32 {
    guard(|| {
        put("names", names, lend(&Options::list().iter().map(|option| option.name).collect::<Vec<_>>().join("\n")))
    })
}

/// The "default", the "values" or the "help" of an option, as lent text.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cerne_options_describe(
    name: *const c_char,
    part: *const c_char,
    value: Option<&mut MaybeUninit<*const c_char>>,
) -> i32 {
    guard(|| {
        // SAFETY: the header's promise for strings.
        let (name, part) = unsafe { (text("name", name)?, text("part", part)?) };
        let option = look_up(name, Options::list().into_iter().map(|option| (option.name, option)))?;
        let parts = [("default", &*option.default), ("values", &option.values), ("help", option.help)];
        put("value", value, lend(look_up(part, parts)?))
    })
}
