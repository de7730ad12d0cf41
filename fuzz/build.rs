fn main() {
    // The library is opened at run time, and finds the sanitizer and libFuzzer in this program.
    if std::env::var_os("CARGO_FEATURE_GUIDED").is_some() {
        println!("cargo:rustc-link-arg-bin=fuzz-guided=-Wl,--export-dynamic");
    }
    println!("cargo:rerun-if-changed=build.rs");
}
