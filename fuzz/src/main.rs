//! Turns bytes into calls of every GL command, with valid pointers. `scripts/fuzz` runs it.
//!
//! With `FUZZ_TRACE=1`, each call is printed before it is made.

#![no_main]

mod arguments;
mod catalog;
mod library;
mod memory;
mod programs;
mod survey;

use std::sync::LazyLock;

use arguments::{Generator, Input, Storage};
use catalog::Catalog;
use library::{Context, call, integer};

const GL_LIST_INDEX: u32 = 0xB33;

static TRACE: LazyLock<bool> = LazyLock::new(|| std::env::var_os("FUZZ_TRACE").is_some());

static CATALOG: LazyLock<Catalog> = LazyLock::new(|| {
    let mut catalog = Catalog::read();
    survey::survey(&mut catalog);
    eprintln!(
        "{} commands, {} enums",
        catalog.commands.len(),
        catalog.enums.len()
    );
    catalog
});

/// A command, and those of its arguments that are fixed.
type Step = (String, Vec<Option<u32>>);

static PHRASES: LazyLock<Vec<Vec<Step>>> = LazyLock::new(|| {
    let value = |word: &str| {
        (word != "_").then(|| {
            word.parse()
                .unwrap_or_else(|_| CATALOG.constants[&format!("GL_{word}")])
        })
    };
    let step = |text: &str| {
        let mut words = text.split(' ');
        (
            format!("gl{}", words.next().unwrap()),
            words.map(value).collect(),
        )
    };
    let lines = include_str!("phrases.txt")
        .lines()
        .filter(|line| !line.starts_with('#'));
    lines
        .map(|line| line.split("; ").map(step).collect())
        .collect()
});

struct Run<'a> {
    input: Input<'a>,
    /// Whether a list may be open, and if so whether it calls a list already.
    open_list_calls: Option<bool>,
}

impl Run<'_> {
    fn call(&mut self, name: &str, mut given: &[Option<u32>]) {
        // A list that calls itself twice makes 2^64 calls, and rightly so.
        if let (true, Some(calls)) = (name.starts_with("glCallList"), &mut self.open_list_calls) {
            if std::mem::replace(calls, true) {
                return;
            }
            given = &[Some(1)];
        }
        let (catalog, storage) = (&*CATALOG, &mut Storage::default());
        let command = &catalog.commands[name];
        let arguments = Generator {
            catalog,
            command,
            input: &mut self.input,
            storage,
        }
        .arguments(given);
        if *TRACE {
            eprintln!("{name}{arguments:x?}");
        }
        // SAFETY: the generator gives valid pointers.
        unsafe { command.function.call(&arguments) };
        match name {
            "glNewList" => _ = self.open_list_calls.get_or_insert(false),
            "glEndList" if integer(GL_LIST_INDEX) == Some(0) => self.open_list_calls = None,
            _ => {}
        }
    }

    fn step(&mut self) {
        if self.input.seldom(3) {
            for (name, given) in self.input.pick(&PHRASES) {
                self.call(name, given);
            }
            return;
        }
        let family = self.input.pick(&CATALOG.families);
        let name = self.input.pick(family);
        self.call(name, &[]);
        // Between glBegin and glEnd nearly everything is refused.
        if self.input.seldom(4) {
            self.call("glEnd", &[]);
        }
    }
}

libfuzzer_sys::fuzz_target!(init: { LazyLock::force(&PHRASES); }, |bytes: &[u8]| {
    let mut input = Input(bytes);
    let layout = if input.seldom(2) { input.below(Context::LAYOUTS.len()) } else { 0 };
    let size = [1 + input.below(140), 1 + input.below(70)];
    let depth_bits = *input.pick(&[24, 16, 0, 32]);
    if *TRACE {
        eprintln!("layout {layout}, size {size:?}, depth {depth_bits}");
    }
    let _context = Context::new(layout, size, depth_bits);
    if input.seldom(2) {
        programs::load();
    }
    // Most runs finish their drawing. The rest destroy the context with work queued.
    let finishes = !input.seldom(8);
    let mut run = Run { input, open_list_calls: None };
    while !run.input.0.is_empty() {
        run.step();
    }
    if finishes {
        call!(glEnd());
        call!(glFinish());
    }
});
