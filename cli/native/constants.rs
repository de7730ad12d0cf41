// What the build script and the command must agree on.

/// The SONAME of a shim until it is unpacked. It is longer than any that replaces it.
const SHIM_NAME: &str = "librelicgl_shim_without_a_name.so";
const XLIB: &str = "libX11.so.6";
/// The static thread-local storage that a program's libraries may need under the auditor.
const SPARE_THREAD_LOCAL_BYTES: usize = 1024;
