//! A private X server.

use std::fs::File;
use std::io::{BufRead, BufReader};
use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};

use crate::process::end_with_this_thread;
use crate::{TempDir, scratch};

const WIDTH: usize = 1024;
const HEIGHT: usize = 768;

/// An X server that lives until it is dropped or the thread that started it ends.
pub struct Xvfb {
    server: Child,
    display: String,
    /// Holds the screen, as an XWD file.
    directory: TempDir,
}

impl Xvfb {
    /// A 24-bit screen.
    pub fn start() -> Self {
        Self::with(24, &[])
    }

    /// A screen of the given depth, with more server arguments such as `-extension GLX`.
    pub fn with(depth: u32, arguments: &[&str]) -> Self {
        let (mut command, directory) = (Command::new("Xvfb"), scratch());
        command
            .args(["-displayfd", "1", "-nolisten", "tcp", "-noreset"])
            .args(["-screen", "0", &format!("{WIDTH}x{HEIGHT}x{depth}")])
            .arg("-fbdir")
            .arg(directory.path())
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
        Self {
            server,
            display,
            directory,
        }
    }

    /// The value for `DISPLAY`.
    pub fn display(&self) -> &str {
        &self.display
    }

    /// Whether `draw_picture` of `tests/c/screen.h` is somewhere on a screen of depth 24.
    fn has_picture(&self) -> bool {
        const SIZE: usize = 64;
        const YELLOW: u32 = 0xFF_FF00;
        const MAGENTA: u32 = 0xFF_00FF;
        let file = std::fs::read(self.directory.path().join("Xvfb_screen0")).unwrap();
        let pixels = file[file.len() - 4 * WIDTH * HEIGHT..].as_chunks().0;
        let color = |at: usize| {
            pixels
                .get(at)
                .map(|&pixel| u32::from_le_bytes(pixel) & 0xFF_FFFF)
        };
        let corner = (0..pixels.len()).find(|&at| color(at) == Some(YELLOW));
        corner.is_some_and(|corner| {
            (0..SIZE * SIZE)
                .map(|at| [at % SIZE, at / SIZE])
                .all(|[x, row]| {
                    let inside = [x, SIZE - 1 - row].iter().all(|n| (8..24).contains(n));
                    color(corner + row * WIDTH + x) == Some(if inside { MAGENTA } else { YELLOW })
                })
        })
    }

    /// Runs a program until the screen shows that picture, then ends it. relicgl must say nothing.
    #[track_caller]
    pub fn shows_picture(&self, command: &mut Command) {
        let start = Instant::now();
        let pause = || {
            std::thread::sleep(Duration::from_millis(50));
            start.elapsed() < Duration::from_secs(120)
        };
        while self.has_picture() {
            assert!(pause(), "the last program's picture stays");
        }
        let log = self.directory.path().join("log");
        command
            .env("RELICGL_PANIC", "abort")
            .stderr(File::create(&log).unwrap());
        let mut child = end_with_this_thread(command).spawn().unwrap();
        let mut shown = false;
        while !shown && child.try_wait().unwrap().is_none() && pause() {
            shown = self.has_picture();
        }
        child.kill().unwrap();
        let (status, said) = (child.wait().unwrap(), std::fs::read_to_string(log).unwrap());
        assert!(
            shown && !said.contains("relicgl: "),
            "{command:?}: {status}\n{said}"
        );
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
