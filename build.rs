//! Generates the C header into `OUT_DIR`, and names the shared library.

use std::path::PathBuf;

fn main() {
    println!("cargo::rerun-if-changed=src/capi");
    println!("cargo::rerun-if-changed=cbindgen.toml");
    let variable = |name| std::env::var(name).expect("Cargo sets this variable");
    let config = cbindgen::Config::from_file("cbindgen.toml").expect("cbindgen.toml is valid");
    match cbindgen::Builder::new().with_config(config).with_src("src/capi/mod.rs").generate() {
        Ok(header) => _ = header.write_to_file(PathBuf::from(variable("OUT_DIR")).join("cerne.h")),
        // The compiler explains a syntax error better.
        Err(cause) => println!("cargo::warning=the C header was not generated: {cause}"),
    }
    match &variable("CARGO_CFG_TARGET_OS")[..] {
        "linux" => println!("cargo::rustc-cdylib-link-arg=-Wl,-soname,libcerne.so.1"),
        "macos" => println!("cargo::rustc-cdylib-link-arg=-Wl,-install_name,@rpath/libcerne.1.dylib"),
        _ => {}
    }
}
