fn main() {
    // The library is opened at run time, and finds the sanitizer and libFuzzer in this program.
    println!("cargo:rustc-link-arg-bins=-Wl,--export-dynamic");
}
