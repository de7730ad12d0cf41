//! Compiles the small libraries that the command carries beside relicgl.

use std::path::Path;

use crate::run;

include!("constants.rs");

/// Leaves each library in `out`.
pub fn compile(compiler: &cc::Tool, out: &Path) {
    let link = |name: &str, arguments: &[&str]| {
        let mut command = compiler.to_command();
        // lookup.c relies on optimisation, whatever the profile.
        command.args(["-shared", "-fPIC", "-O2", "-s", "-Wl,-z,relro,-z,now", "-L"]);
        run(command
            .arg(out)
            .args(arguments)
            .arg("-o")
            .arg(out.join(name)));
    };
    let spare = format!("-DSPARE_THREAD_LOCAL_BYTES={SPARE_THREAD_LOCAL_BYTES}");
    link("audit.so", &[&spare, "native/audit.c", "-ldl"]);
    link("lookup.so", &["native/lookup.c", "-ldl"]);
    let vendor = ["-std=gnu11", "-Wl,-z,nodelete", "native/glvnd.c", "-ldl"];
    link("glvnd.so", &vendor);
    // An old glibc keeps some of the real functions in libraries that the program may load later.
    let libraries = ["-Wl,--no-as-needed", "-pthread", "-lrt", "-ldl"];
    let sources = ["native/clock.c", "native/deadlines.c"];
    link("clock.so", &[&sources[..], &libraries].concat());

    let empty = |name: &str, soname: &str, needs: &[&str]| {
        let soname = format!("-Wl,-soname,{soname}");
        let start = ["-nostdlib", "-Wl,--no-as-needed", "-xc", "/dev/null"];
        link(name, &[&start[..], &[&soname], needs].concat());
    };
    // These two only lend their names to the shims.
    empty("libours.so", "$ORIGIN/librelicgl.so", &[]);
    empty("libxlib.so", XLIB, &[]);
    empty("shim.so", SHIM_NAME, &["-lours"]);
    empty("shim_with_xlib.so", SHIM_NAME, &["-lours", "-lxlib"]);
    println!("cargo::rerun-if-changed=native");
}
