//! The C interface. Its doc comments become include/cerne.h.
//!
//! Handles and single results cross as `Option<&T>`, which has the layout of a pointer that may be
//! NULL. Only arrays, strings and callbacks need `unsafe`, and each rests on the promise in the
//! header: a pointer is NULL or valid for the length that comes with it.

#![allow(unsafe_code, non_camel_case_types)]

mod cones;
mod constants;
mod convert;
mod free_lists;
mod guard;
mod handles;
mod matrix;

// The header follows this order.
mod library;
mod model;

mod lists;

mod inspect;
mod options;
mod solution;
mod vertex;

mod tableau;

mod callbacks;

mod kernel;

mod hull;
