//! Made-up calls of EGL and GLX, between GL calls and changes to windows, on a private X server.

mod table;
mod x11;

use std::collections::BTreeMap;
use std::sync::LazyLock;

use crate::calls::memory::{OUTPUT, Region, with_output};
use crate::calls::{Script, make, settle};
use crate::input::Input;
use crate::library::{Argument, call};
use crate::trace;
use table::{Row, Table, Value};
use x11::Connection;
pub use x11::start_server;

static EGL: LazyLock<Table> =
    LazyLock::new(|| Table::read(include_str!("egl.txt"), khronos_api::EGL_XML, "EGL_"));
static GLX: LazyLock<Table> =
    LazyLock::new(|| Table::read(include_str!("glx.txt"), khronos_api::GLX_XML, "GLX_"));

const GL_RENDER: u32 = 0x1C00;
const GL_VENDOR: u32 = 0x1F00;

/// The kinds that are addresses, and so may not be made up.
const ADDRESSES: [&str; 2] = ["x", "visual"];

struct Host<'a> {
    table: &'static Table,
    input: Input<'a>,
    connection: Connection,
    /// All that calls have returned, by kind. Those that were destroyed stay.
    handles: BTreeMap<&'static str, Vec<u64>>,
    has_drawn: bool,
}

impl<'a> Host<'a> {
    fn new(table: &'static Table, bytes: &'a [u8]) -> Self {
        let connection = Connection::open();
        Self {
            table,
            input: Input(bytes),
            handles: [("x", vec![connection.address()])].into(),
            connection,
            has_drawn: false,
        }
    }

    fn all(&self, kind: &str) -> &[u64] {
        self.handles.get(kind).map_or(&[], Vec::as_slice)
    }

    fn keep(&mut self, kind: &'static str, handle: u64) {
        if handle != 0 {
            self.handles.entry(kind).or_default().push(handle);
        }
    }

    fn handle(&mut self, kind: &str) -> u64 {
        let (choice, known) = (usize::from(self.input.byte()), self.all(kind));
        match choice {
            _ if known.is_empty() => 0,
            0..192 => known[known.len() - 1],
            _ if choice < 248 || ADDRESSES.contains(&kind) => known[choice % known.len()],
            248..252 => 0,
            // Another's number, or nobody's.
            _ => known[0].wrapping_add(self.input.below(40) as u64),
        }
    }

    fn value(&mut self, value: &Value, arrays: &mut Vec<Vec<u8>>) -> u64 {
        let mut array = |words: Vec<u64>, size: usize| {
            let bytes = words
                .iter()
                .flat_map(|word| word.to_le_bytes().into_iter().take(size));
            arrays.push(bytes.collect::<Box<[u8]>>().into());
            arrays[arrays.len() - 1].as_ptr() as u64
        };
        match value {
            Value::Number(number) => *number,
            Value::Small if self.input.seldom(16) => {
                *self.input.pick(&[-1, 1 << 16, i32::MAX, i32::MIN]) as u64
            }
            Value::Small => 70 - self.input.below(71) as u64,
            Value::Name => (*self.input.pick(&self.table.names)).into(),
            Value::Output => *OUTPUT,
            Value::Integers => Region::SmallInts.address(),
            Value::Handle(kind) => self.handle(kind),
            Value::AddressOf(kind) => array(vec![self.handle(kind)], 8),
            Value::Either(choices) => {
                let choice = self.input.pick(choices);
                self.value(choice, arrays)
            }
            Value::List { items, word_bytes } => {
                let mut words = Vec::new();
                for item in items {
                    if !item.is_optional || self.input.seldom(4) {
                        let values = item.values.iter();
                        words.extend(values.map(|value| self.value(value, &mut Vec::new())));
                    }
                }
                if self.input.seldom(16) {
                    let odd = [Value::Name, Value::Small];
                    words.extend(odd.map(|value| self.value(&value, &mut Vec::new())));
                }
                // A flag takes no value, so one end might be taken for a value.
                words.extend([self.table.end; 2]);
                array(words, *word_bytes)
            }
        }
    }

    fn perform(&mut self, row: &'static Row) {
        let mut arrays = Vec::new();
        let values = row.arguments.iter();
        let words: Vec<_> = values.map(|value| self.value(value, &mut arrays)).collect();
        trace!("{}{words:x?} {arrays:x?}", row.name);
        let Some(function) = row.function else {
            let made = self.connection.perform(row.name, &words);
            return row
                .result
                .into_iter()
                .for_each(|kind| self.keep(kind, made));
        };
        with_output(8, |output| output.fill(0));
        let arguments: Vec<_> = words.into_iter().map(Argument::Word).collect();
        // SAFETY: the table gives what the function takes.
        let result = unsafe { function.call(&arguments) };
        let first = with_output(8, |output| u64::from_ne_bytes(output.try_into().unwrap()));
        match row.result {
            // `glXChooseFBConfig` returns an array, and writes its length.
            Some("configs") if result != 0 => {
                // SAFETY: the array is that long, and ours to free.
                let config = unsafe {
                    let config = *(result as *const u64).add(self.input.below(first as usize));
                    libc::free(result as *mut _);
                    config
                };
                self.keep("config", config);
            }
            // `eglChooseConfig` writes an array.
            Some("written") => {
                let at = 8 * self.input.below(40);
                let config = with_output(at + 8, |output| {
                    let config = u64::from_ne_bytes(output[at..].try_into().unwrap());
                    output.fill(0);
                    config
                });
                self.keep("config", if config == 0 { first } else { config });
            }
            Some(kind) => self.keep(kind, result),
            None => {}
        }
    }

    fn run(&mut self) {
        let (mut script, mut phrase) = (Script::default(), self.input.pick(&self.table.openings));
        loop {
            phrase.iter().for_each(|row| self.perform(row));
            while self.input.seldom(2) {
                self.has_drawn |= call!(glGetString(GL_VENDOR)) != 0;
                script.step(&mut self.input, &mut make);
            }
            if self.input.is_empty() {
                return;
            }
            phrase = self.input.pick(&self.table.phrases);
        }
    }
}

impl Drop for Host<'_> {
    fn drop(&mut self) {
        for &visual in self.all("visual") {
            // SAFETY: `XFree` is `free`.
            unsafe { libc::free(visual as *mut _) };
        }
    }
}

pub fn egl(bytes: &[u8]) -> bool {
    let mut host = Host::new(&EGL, bytes);
    host.run();
    for &display in host.all("display") {
        call!(eglTerminate(display));
    }
    call!(eglReleaseThread());
    host.has_drawn
}

/// The display is closed while a context may be current.
pub fn glx(bytes: &[u8]) -> bool {
    let mut host = Host::new(&GLX, bytes);
    // The last input's context lasts until it is released, and its lists must not grow any more.
    settle();
    call!(glRenderMode(GL_RENDER));
    call!(glXMakeCurrent(host.connection.address(), 0, 0));
    assert_eq!(
        call!(glGetString(GL_VENDOR)),
        0,
        "a context is still current"
    );
    host.run();
    host.has_drawn
}
