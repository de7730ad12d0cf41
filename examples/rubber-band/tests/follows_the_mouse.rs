//! Moves the mouse over the example, and reads the screen.

use std::process::{Child, Command};
use std::time::{Duration, Instant};

use harness::{Xvfb, names};
use x11rb::connection::Connection;
use x11rb::protocol::xproto::{ConnectionExt, ImageFormat};

struct Running(Child);

impl Drop for Running {
    fn drop(&mut self) {
        _ = self.0.kill().and_then(|()| self.0.wait());
    }
}

fn wait_until(what: &str, done: impl Fn() -> bool) {
    let start = Instant::now();
    while !done() {
        assert!(
            start.elapsed() < Duration::from_secs(60),
            "never saw {what}"
        );
        std::thread::sleep(Duration::from_millis(10));
    }
}

fn band_follows_the_mouse(arguments: &[&str]) {
    let server = Xvfb::with(24, &["-nocursor"]);
    let (x, _) = x11rb::connect(Some(server.display())).unwrap();
    let root = x.setup().roots[0].root;
    let screen = || -> Vec<u32> {
        let image = x.get_image(ImageFormat::Z_PIXMAP, root, 0, 0, 400, 400, 0xFF_FFFF);
        let bytes = image.unwrap().reply().unwrap().data;
        bytes
            .as_chunks()
            .0
            .iter()
            .map(|&pixel| u32::from_le_bytes(pixel))
            .collect()
    };
    let example = Command::new(env!("CARGO_BIN_EXE_rubber-band"))
        .args(arguments)
        .env("DISPLAY", server.display())
        .env("LD_LIBRARY_PATH", names())
        .spawn();
    let _running = Running(example.unwrap());
    wait_until("the scene", || screen()[399 * 400 + 200] != 0);

    let scene = screen();
    for (right, bottom) in [(300, 250), (180, 350)] {
        x.warp_pointer(0u32, root, 0, 0, 0, 0, right, bottom)
            .unwrap();
        let mut expected = scene.clone();
        for row in 100..=bottom {
            let on_band =
                |&column: &i16| [100, right].contains(&column) || [100, bottom].contains(&row);
            for column in (100..=right).filter(on_band) {
                expected[row as usize * 400 + column as usize] ^= 0xFF_FFFF;
            }
        }
        wait_until("the band, and nothing else", || screen() == expected);
    }
}

#[test]
fn over_glx() {
    band_follows_the_mouse(&[]);
}

#[test]
fn over_egl() {
    band_follows_the_mouse(&["--egl"]);
}
