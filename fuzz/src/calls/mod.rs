//! Made-up calls of every GL command, with valid pointers.

mod arguments;
pub mod catalog;
pub mod memory;
pub mod programs;
mod survey;

use std::sync::LazyLock;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use crate::input::Input;
use crate::library::{Argument, call, integer};
use crate::trace;
use arguments::{Generator, Storage};
use catalog::{Catalog, Command};

const GL_LIST_INDEX: u32 = 0xB33;
const GL_COMPILE: u64 = 0x1300;

pub static CATALOG: LazyLock<Catalog> = LazyLock::new(|| {
    let mut catalog = Catalog::read();
    survey::survey(&mut catalog);
    catalog
});

/// Commands, each with those of its arguments that are fixed.
type Phrase = Vec<(&'static Command, Vec<Option<u32>>)>;

static PHRASES: LazyLock<Vec<Phrase>> = LazyLock::new(|| read(include_str!("phrases.txt")));
static DRAWS: LazyLock<Vec<Phrase>> = LazyLock::new(|| read(include_str!("draws.txt")));
static LARGE: LazyLock<Vec<Phrase>> = LazyLock::new(|| read(include_str!("large.txt")));
static CALLS_MADE: AtomicU64 = AtomicU64::new(0);

fn read(text: &str) -> Vec<Phrase> {
    let value = |word: &str| (word != "_").then(|| word.parse().unwrap_or_else(|_| constant(word)));
    let step = |text: &str| {
        let mut words = text.split(' ');
        let command = &CATALOG.commands[&format!("gl{}", words.next().unwrap())];
        (command, words.map(value).collect())
    };
    let lines = text.lines().filter(|line| !line.starts_with('#'));
    lines
        .map(|line| line.split("; ").map(step).collect())
        .collect()
}

pub fn prepare() {
    LazyLock::force(&PHRASES);
    LazyLock::force(&DRAWS);
}

/// The value of an enum, named without its `GL_`.
pub fn constant(name: &str) -> u32 {
    CATALOG.constants[&format!("GL_{name}")]
}

pub fn calls_made() -> u64 {
    CALLS_MADE.load(Relaxed)
}

/// Leaves `glBegin` and `glNewList`, so that commands run again.
pub fn settle() {
    call!(glEnd());
    call!(glEndList());
}

pub fn is_inside_begin_end() -> bool {
    integer(GL_LIST_INDEX).is_none()
}

pub struct Call {
    pub command: &'static Command,
    pub arguments: Vec<Argument>,
    _arrays: Storage,
}

impl Call {
    pub fn make(&self) -> u64 {
        trace!("{}{:x?}", self.command.name, self.arguments);
        CALLS_MADE.fetch_add(1, Relaxed);
        // SAFETY: the generator gives valid pointers.
        unsafe { self.command.function.call(&self.arguments) }
    }
}

/// Makes up calls, and hands each to a maker. Their arguments suit the state at that moment.
#[derive(Default)]
pub struct Script {
    /// The lists that call a list. One that called itself twice would make 2^64 calls, and rightly.
    callers: Vec<i32>,
    /// Whether a list may be open between `glBegin` and `glEnd`, where one cannot ask.
    may_compile_unseen: bool,
}

pub type Maker<'a> = &'a mut dyn FnMut(Call);

pub fn make(call: Call) {
    call.make();
}

impl Script {
    fn call(
        &mut self,
        input: &mut Input,
        command: &'static Command,
        mut given: &[Option<u32>],
        maker: Maker,
    ) {
        if command.name.starts_with("glCallList") {
            match integer(GL_LIST_INDEX) {
                None if self.may_compile_unseen => return,
                None | Some(0) => {}
                Some(list) if self.callers.contains(&list) => return,
                Some(list) => {
                    self.callers.push(list);
                    given = &[Some(1)];
                }
            }
        }
        let mut arrays = Storage::default();
        let mut generator = Generator {
            catalog: &CATALOG,
            command,
            input,
            storage: &mut arrays,
        };
        let arguments = generator.arguments(given);
        self.may_compile_unseen |=
            command.name == "glNewList" && arguments[1] != Argument::Word(GL_COMPILE);
        maker(Call {
            command,
            arguments,
            _arrays: arrays,
        });
    }

    fn phrase(&mut self, input: &mut Input, phrases: &[Phrase], maker: Maker) {
        for (command, given) in input.pick(phrases) {
            self.call(input, command, given, maker);
        }
    }

    /// Draws something, and changes no state that `glPopAttrib` does not restore.
    pub fn draw(&mut self, input: &mut Input, maker: Maker) {
        self.phrase(input, &DRAWS, maker);
    }

    /// A draw, a phrase, or any one command.
    pub fn step(&mut self, input: &mut Input, maker: Maker) {
        match input.below(8) {
            0 | 1 => self.draw(input, maker),
            2..5 => self.phrase(input, &PHRASES, maker),
            _ => {
                let family = input.pick(&CATALOG.families);
                let command = &CATALOG.commands[input.pick(family)];
                self.call(input, command, &[], maker);
                // Between glBegin and glEnd nearly everything is refused.
                if input.seldom(4) {
                    self.call(input, &CATALOG.commands["glEnd"], &[], maker);
                }
            }
        }
    }

    /// As `run`, but mostly with the images of `large.txt`. That is slow.
    pub fn run_large(&mut self, mut input: Input, maker: Maker) {
        self.phrase(&mut input, &LARGE[..1], maker);
        while !input.is_empty() {
            match input.seldom(6) {
                true => self.step(&mut input, maker),
                false => self.phrase(&mut input, &LARGE[1..], maker),
            }
        }
    }

    /// Uses up the input.
    pub fn run(&mut self, mut input: Input, maker: Maker) {
        if input.seldom(8) {
            programs::load();
        }
        while !input.is_empty() {
            self.step(&mut input, maker);
        }
    }
}
