//! A private X server.

use std::io::{BufRead, BufReader};
use std::process::{Child, Command, Stdio};

use crate::process::end_with_this_thread;

/// An X server that lives until it is dropped or the thread that started it ends.
pub struct Xvfb {
    server: Child,
    display: String,
}

impl Xvfb {
    /// A 24-bit screen.
    pub fn start() -> Self {
        Self::with(24, &[])
    }

    /// A screen of the given depth, with more server arguments such as `-extension GLX`.
    pub fn with(depth: u32, arguments: &[&str]) -> Self {
        let mut command = Command::new("Xvfb");
        command
            .args(["-displayfd", "1", "-nolisten", "tcp", "-noreset"])
            .args(["-screen", "0", &format!("1024x768x{depth}")])
            .args(arguments)
            .stdout(Stdio::piped())
            .stderr(Stdio::null());
        let mut server = end_with_this_thread(&mut command)
            .spawn()
            .expect("the tests need Xvfb");
        let mut number = String::new();
        BufReader::new(server.stdout.as_mut().unwrap())
            .read_line(&mut number)
            .unwrap();
        assert!(!number.is_empty(), "{command:?} did not start");
        let display = format!(":{}", number.trim());
        Self { server, display }
    }

    /// The value for `DISPLAY`.
    pub fn display(&self) -> &str {
        &self.display
    }
}

impl Drop for Xvfb {
    fn drop(&mut self) {
        // SAFETY: the process is our child and has not been waited for. SIGTERM, unlike
        // `Child::kill`, lets it remove its socket.
        unsafe { libc::kill(self.server.id().cast_signed(), libc::SIGTERM) };
        let _ = self.server.wait();
    }
}
