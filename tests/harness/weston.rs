//! A private Wayland compositor.

use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};

use crate::process::end_with_this_thread;
use crate::{Program, Run, TempDir, Xvfb, scratch};

const SOCKET: &str = "wayland-test";
const SETTINGS: &str = "[shell]
background-color=0xff000000
panel-position=none
startup-animation=none
animation=none
close-animation=none
";

/// Weston, in a window of a private X server. That gives it the seat that toolkits need, and gives
/// the tests its pixels.
pub struct Weston {
    compositor: Child,
    screen: Xvfb,
    directory: TempDir,
}

impl Weston {
    pub fn start() -> Self {
        let (screen, directory) = (Xvfb::with(24, &["-nocursor"]), scratch());
        let settings = directory.path().join("weston.ini");
        std::fs::write(&settings, SETTINGS).unwrap();
        let mut command = Command::new("weston");
        command
            .args(["--backend=x11-backend.so", "--use-pixman", "--idle-time=0"])
            // The pointer is in the middle of the X screen, and so in a corner, out of the way.
            .args(["--width=513", "--height=385", &format!("--socket={SOCKET}")])
            .arg(format!("--config={}", settings.display()))
            .env("DISPLAY", screen.display())
            .env("XDG_RUNTIME_DIR", directory.path())
            .stdout(Stdio::null())
            .stderr(Stdio::null());
        let compositor = end_with_this_thread(&mut command).spawn();
        let (mut compositor, start) = (compositor.expect("the tests need Weston"), Instant::now());
        while !directory.path().join(SOCKET).exists() {
            let is_starting = compositor.try_wait().unwrap().is_none();
            assert!(
                is_starting && start.elapsed().as_secs() < 120,
                "{command:?} did not start"
            );
            std::thread::sleep(Duration::from_millis(10));
        }
        Self {
            compositor,
            screen,
            directory,
        }
    }

    pub fn screen(&self) -> &Xvfb {
        &self.screen
    }

    /// Makes this the command's only display.
    pub fn serve<'a>(&self, command: &'a mut Command) -> &'a mut Command {
        command
            .env_remove("DISPLAY")
            .env("XDG_RUNTIME_DIR", self.directory.path())
            .env("WAYLAND_DISPLAY", SOCKET)
    }

    /// Adds what `tests/c/wayland_window.h` needs.
    pub fn client(&self, program: Program) -> Program {
        const PROTOCOL: &str = "/usr/share/wayland-protocols/stable/xdg-shell/xdg-shell.xml";
        for (kind, file) in [
            ("client-header", "xdg-shell.h"),
            ("private-code", "xdg-shell.c"),
        ] {
            let mut scanner = Command::new("wayland-scanner");
            scanner
                .current_dir(&self.directory)
                .args([kind, PROTOCOL, file])
                .succeeds();
        }
        let folder = self.directory.path().display();
        program.flags(&[
            &format!("-I{folder}"),
            &format!("{folder}/xdg-shell.c"),
            "-lwayland-client",
        ])
    }
}

impl Drop for Weston {
    fn drop(&mut self) {
        _ = self.compositor.kill().and_then(|()| self.compositor.wait());
    }
}
