//! Running a chunk: which lanes take which path, and the texture lookups.

use super::bytecode::{Control, Instruction};
use super::kernel::{Memory, operate};
use super::lanes::{Lanes, Rounds};
use super::scalar::Scalar;
use super::{Constants, Register, Registers, Shader};
use crate::shader::interface::{Lookup, Textures};
use crate::simd::prelude::*;
use crate::simd::{CHUNK, Rows};

struct Paths<'a> {
    needs_neighbours: bool,
    /// The lanes that the caller wants, and that have not discarded.
    live: Lanes,
    /// Those, and the neighbours that they need.
    needed: Lanes,
    /// Those of them that are on this path.
    running: Lanes,
    waiting: &'a mut [Lanes],
    tested: Lanes,
    /// The lanes that repeat no more loops.
    stopped: Lanes,
    rounds: Option<Rounds>,
}

impl Paths<'_> {
    #[inline(always)]
    fn find_needed(&mut self) {
        self.needed = if self.needs_neighbours {
            self.live.quads()
        } else {
            self.live
        };
        self.running = self.running & self.needed;
    }

    /// Gives the instruction to go back to, if a loop repeats.
    #[inline(always)]
    fn follow(&mut self, control: Control, depth: usize, words: &[u32]) -> Option<usize> {
        let running = self.running;
        if control == Control::Discard {
            self.live = self.live & !running;
            self.stopped = self.stopped | running;
            self.find_needed();
            return None;
        }
        let waiting = &mut self.waiting[depth];
        (self.running, *waiting) = match control {
            Control::If(None) => (running & self.tested, running & !self.tested),
            Control::If(Some(word)) if words[word as usize] == 0 => (Lanes::NONE, running),
            Control::Begin | Control::If(_) | Control::Discard => (running, Lanes::NONE),
            Control::Else => (*waiting & self.needed, running),
            Control::Exit => (Lanes::NONE, *waiting | running),
            Control::End => ((running | *waiting) & self.needed, Lanes::NONE),
            Control::Repeat(body) => {
                if let Some(rounds) = &mut self.rounds {
                    self.stopped = self.stopped | rounds.count(running);
                }
                let again = running & !self.stopped;
                if !again.is_empty() {
                    (self.running, *waiting) = (again, *waiting | (running ^ again));
                    return Some(body);
                }
                ((running | *waiting) & self.needed, Lanes::NONE)
            }
        };
        None
    }
}

impl Shader {
    /// Runs the first `count` rows, and clears in `live` the lanes that discard. The registers
    /// must have been reserved for this shader, and hold its inputs, which are lost.
    #[inline(never)]
    #[simd]
    pub fn run<S: Simd>(
        &self,
        simd: S,
        constants: &Constants,
        registers: &mut Registers,
        count: usize,
        live: &mut [u16; CHUNK],
        textures: &mut impl Textures,
    ) {
        assert!(registers.fit(self));
        let (bound, table) = constants.memory.split_at(self.binder.initial.len());
        let words = &mut registers.words[..bound.len()];
        words.copy_from_slice(bound);
        let rows = registers
            .rows
            .as_deref_mut()
            .unwrap_or_default()
            .as_mut_ptr();
        let mut paths = Paths {
            needs_neighbours: self.needs_neighbours,
            live: Lanes::of(live, count),
            needed: Lanes::NONE,
            running: !Lanes::NONE,
            waiting: &mut registers.waiting,
            tested: Lanes::NONE,
            stopped: Lanes::NONE,
            rounds: None,
        };
        if self.bytecode.has_loops {
            paths.rounds = Some(Rounds::ZERO);
        }
        paths.find_needed();
        let mut next = 0;
        while let Some(instruction) = self.bytecode.instructions.get(next) {
            next += 1;
            match *instruction {
                Instruction::Operations(ref range) => {
                    let operations = &self.bytecode.operations[range.clone()];
                    // SAFETY: the rows fit the shader, and the words are as many as it has.
                    let memory = unsafe { Memory::new(&self.bytecode, rows, words, table) };
                    let lanes = [&paths.running, &paths.needed];
                    operate(simd, operations, memory, count, lanes, &mut paths.tested);
                }
                Instruction::Scalars(ref scalars) => Scalar::run_all(scalars, words, table),
                Instruction::Sample { sampler, lod, red } => {
                    let wanted = if self.needs_neighbours {
                        paths.running.quads()
                    } else {
                        paths.running
                    };
                    let at = |it: Register| rows.wrapping_byte_add(it.offset()).cast::<Rows>();
                    // SAFETY: the rows fit the shader. The coordinates have registers of their own,
                    // and the colour's bank was free while the level of detail was not.
                    let (coordinates, lod, colors) = unsafe {
                        let coordinates = &mut *at(Register::COORDINATES).cast();
                        (coordinates, lod.map(|it| &*at(it)), &mut *at(red).cast())
                    };
                    let lookup = Lookup {
                        sampler: sampler as usize,
                        count,
                        live: wanted.rows(),
                        coordinates,
                        lod,
                    };
                    textures.sample(simd, lookup, colors);
                }
                Instruction::Control {
                    control,
                    depth,
                    skip,
                } => match paths.follow(control, depth, words) {
                    Some(body) => next = body,
                    None if paths.running.is_empty() => next = skip,
                    None => {}
                },
            }
        }
        if self.discards {
            live[..count].copy_from_slice(&paths.live.rows()[..count]);
        }
    }
}
