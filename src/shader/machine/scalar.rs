//! What is computed once for all lanes. Each such value is a *word*, which vector code broadcasts.

use std::ops::Range;

use crate::shader::ir::{Analysis, Binary, Class, Code, Node, Unary, Value, Window};
use crate::sys::memory::{OutOfMemory, TryGrow};

/// All that a shader needs of one set of uniforms.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Constants {
    /// The words, then the uniforms that are indexed, then four zeros.
    pub(super) memory: Vec<u32>,
}

impl Constants {
    pub fn bytes(&self) -> usize {
        size_of_val(&self.memory[..])
    }
}

/// Gives a word its value. The operands are words too.
#[derive(Clone, Debug)]
pub struct Scalar {
    target: u32,
    source: Source,
}

#[derive(Clone, Debug)]
enum Source {
    Copy(u32),
    Unary(Unary, u32),
    Binary(Binary, u32, u32),
    Select(u32, u32, u32),
    UniformAt(Window, u32),
    Pick(Box<[u32]>, u32),
}

impl Scalar {
    pub fn copy(target: u32, source: u32) -> Self {
        let source = Source::Copy(source);
        Self { target, source }
    }

    /// `table` holds the uniforms that are indexed.
    pub fn run_all(scalars: &[Self], words: &mut [u32], table: &[u32]) {
        for Self { target, source } in scalars {
            let word = |index: u32| words[index as usize];
            words[*target as usize] = match *source {
                Source::Copy(a) => word(a),
                Source::Unary(op, a) => op.apply(word(a)),
                Source::Binary(op, a, b) => op.apply(word(a), word(b)),
                Source::Select(test, a, b) => word(if word(test) != 0 { a } else { b }),
                Source::UniformAt(window, offset) if word(offset) < window.count => {
                    table[(window.first + word(offset)) as usize]
                }
                Source::UniformAt(..) => 0,
                Source::Pick(ref list, index) => {
                    list.get(word(index) as usize).map_or(0, |&it| word(it))
                }
            };
        }
    }
}

/// How a shader's words come from its uniforms.
#[derive(Debug, Default)]
pub struct Binder {
    /// The words, with the constants among them filled in.
    pub initial: Vec<u32>,
    /// Words, each with the uniform that it copies.
    loads: Vec<(u32, u32)>,
    /// The least range that holds all the uniforms that are indexed.
    table: Range<u32>,
    hoisted: Vec<Scalar>,
    pub uniforms: Vec<Range<u32>>,
}

/// The word of each value that has one.
pub struct WordMap(Vec<Option<u32>>);

impl WordMap {
    pub fn get(&self, value: Value) -> Option<u32> {
        *self.0.get(value.index())?
    }

    pub fn of(&self, value: Value) -> u32 {
        self.get(value).expect("the value does not vary")
    }
}

impl Binder {
    pub fn new(code: &Code, analysis: &Analysis) -> (Self, WordMap) {
        let mut binder = Self::default();
        let mut words = WordMap(vec![None; code.nodes.len()]);
        let live = || (code.nodes.iter().enumerate()).filter(|it| analysis.classes[it.0].is_some());
        for (_, node) in live() {
            if let Node::UniformAt(Window { first, count }, _) = *node {
                binder.uniforms.push(first..first + count);
            }
        }
        let start = binder.uniforms.iter().map(|it| it.start).min();
        let end = binder.uniforms.iter().map(|it| it.end).max();
        binder.table = start.unwrap_or(0)..end.unwrap_or(0);
        for (index, &node) in live() {
            if analysis.classes[index] == Some(Class::Varying) {
                continue;
            }
            let word = binder.add_word();
            words.0[index] = Some(word);
            match node {
                Node::Constant(bits) => binder.initial[word as usize] = bits,
                Node::Uniform(uniform) => {
                    binder.loads.push((word, uniform));
                    binder.uniforms.push(uniform..uniform + 1);
                }
                _ if analysis.classes[index] == Some(Class::Uniform) => {
                    let scalar = binder.scalar(code, &words, Value::at(index));
                    binder.hoisted.push(scalar);
                }
                _ => {}
            }
        }
        (binder, words)
    }

    pub fn add_word(&mut self) -> u32 {
        self.initial.push(0);
        self.initial.len() as u32 - 1
    }

    /// A window of the uniforms, as one of the table.
    pub fn in_table(&self, window: Window) -> Window {
        let first = window.first - self.table.start;
        Window { first, ..window }
    }

    /// The code of a value that has a word. Of a cell, it gives the first value.
    pub fn scalar(&self, code: &Code, words: &WordMap, value: Value) -> Scalar {
        let word = |value| words.of(value);
        let source = match code.nodes[value.index()] {
            Node::Cell(a) => Source::Copy(word(a)),
            Node::Unary(op, a) => Source::Unary(op, word(a)),
            Node::Binary(op, a, b) => Source::Binary(op, word(a), word(b)),
            Node::Select(test, a, b) => Source::Select(word(test), word(a), word(b)),
            Node::UniformAt(window, at) => Source::UniformAt(self.in_table(window), word(at)),
            Node::Pick(list, index) => {
                let list = code.lists[list as usize].iter().map(|&it| word(it));
                Source::Pick(list.collect(), word(index))
            }
            node => unreachable!("{node:?} is not computed"),
        };
        let target = word(value);
        Scalar { target, source }
    }

    pub fn bind(&self, uniforms: &[u32], constants: &mut Constants) -> Result<(), OutOfMemory> {
        let memory = &mut constants.memory;
        let len = self.initial.len() + self.table.len() + 4;
        memory.clear();
        memory.try_reserve(len)?;
        memory.extend_from_slice(&self.initial);
        let within = |index: u32| uniforms.len().min(index as usize);
        memory.extend_from_slice(&uniforms[within(self.table.start)..within(self.table.end)]);
        memory.try_resize(len, 0)?;
        let (words, table) = memory.split_at_mut(self.initial.len());
        for &(word, uniform) in &self.loads {
            words[word as usize] = *uniforms.get(uniform as usize).unwrap_or(&0);
        }
        Scalar::run_all(&self.hoisted, words, table);
        Ok(())
    }
}
