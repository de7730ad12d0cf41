//! The passes over a whole shader: what is dead, what a loop need not repeat, and what is the same
//! in every lane.

use super::{Code, Construct, Node, Step, Value};

/// After this many rounds of finding loop counters that vary, all of them are taken to.
const ROUNDS: usize = 4;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Class {
    /// Depends on the uniforms alone.
    Uniform,
    /// The same in all lanes that are running, as a loop's counter is.
    Scalar,
    Varying,
}

pub struct Analysis {
    /// For each value that matters, its class.
    pub classes: Vec<Option<Class>>,
}

impl Analysis {
    /// Also takes aliases out of the code, and the steps of what is dead or uniform.
    pub fn of(code: &mut Code) -> Self {
        resolve_aliases(code);
        let live = Liveness::of(code).sweep(code);
        hoist_from_loops(code);
        let classes = classify(code, &live);
        for step in &mut code.steps {
            if matches!(step, Step::Compute(value) if classes[value.index()] == Class::Uniform) {
                *step = Step::Nothing;
            }
        }
        Self {
            classes: (classes.into_iter().zip(live))
                .map(|(class, live)| live.then_some(class))
                .collect(),
        }
    }
}

impl Code {
    /// Visits the values that a step reads.
    pub fn reads(&self, step: &Step, mut visit: impl FnMut(Value)) {
        match step {
            Step::Compute(value) => self.operands(self.nodes[value.index()], visit),
            Step::Begin(construct, cells) => {
                for cell in cells {
                    self.operands(self.nodes[cell.index()], &mut visit);
                }
                if let Construct::If(condition) = *construct {
                    visit(condition);
                }
            }
            Step::Assign(moves) => moves.iter().for_each(|&(_, value)| visit(value)),
            _ => {}
        }
    }
}

fn resolve_aliases(code: &mut Code) {
    let mut names: Vec<Value> = Vec::with_capacity(code.nodes.len());
    for node in &mut code.nodes {
        *node = node.map(|operand| names[operand.index()]);
        names.push(match *node {
            Node::Alias(value) => value,
            _ => Value::at(names.len()),
        });
    }
    let rename = |value: &mut Value| *value = names[value.index()];
    code.lists.iter_mut().flatten().for_each(rename);
    code.outputs.iter_mut().for_each(|it| rename(&mut it.1));
    for sample in &mut code.samples {
        sample.coordinates.iter_mut().for_each(rename);
        sample.lod = sample.lod.map(|value| names[value.index()]);
    }
    for step in &mut code.steps {
        match step {
            Step::Begin(Construct::If(condition), _) => rename(condition),
            Step::Assign(moves) => moves.retain_mut(|(cell, value)| {
                rename(value);
                cell != value
            }),
            _ => {}
        }
    }
}

/// A graph of what needs what. Its vertices are the values, and then the steps.
struct Liveness {
    /// For each vertex, its latest edge.
    heads: Vec<Option<u32>>,
    /// What is needed, and the vertex's edge before this one.
    edges: Vec<(u32, Option<u32>)>,
    roots: Vec<usize>,
}

impl Liveness {
    fn of(code: &Code) -> Self {
        let first_step = code.nodes.len();
        let mut graph = Self {
            heads: vec![None; first_step + code.steps.len()],
            edges: Vec::with_capacity(3 * first_step),
            roots: code.outputs.iter().map(|it| it.1.index()).collect(),
        };
        for (value, &node) in code.nodes.iter().enumerate() {
            code.operands(node, |operand| graph.link(value, operand.index()));
        }
        let mut open = Vec::new();
        for (index, step) in code.steps.iter().enumerate() {
            let vertex = first_step + index;
            if let Some(&around) = open.last() {
                graph.link(vertex, around);
            }
            match step {
                Step::Nothing | Step::Else => {}
                Step::Compute(value) => graph.link(value.index(), vertex),
                Step::Begin(construct, cells) => {
                    cells.iter().for_each(|it| graph.link(it.index(), vertex));
                    if let Construct::If(condition) = construct {
                        graph.link(vertex, condition.index());
                    }
                    open.push(vertex);
                }
                Step::End => drop(open.pop()),
                Step::Assign(moves) => {
                    for (cell, value) in moves {
                        graph.link(cell.index(), vertex);
                        graph.link(cell.index(), value.index());
                    }
                }
                Step::Exit(label) => graph.link(first_step + label, vertex),
                Step::Discard => graph.roots.push(vertex),
            }
        }
        graph
    }

    fn link(&mut self, from: usize, to: usize) {
        let earlier = self.heads[from].replace(self.edges.len() as u32);
        self.edges.push((to as u32, earlier));
    }

    /// Removes the dead steps, and says of each value whether it lives.
    fn sweep(mut self, code: &mut Code) -> Vec<bool> {
        let mut live = vec![false; self.heads.len()];
        while let Some(vertex) = self.roots.pop() {
            live[vertex] = true;
            let mut next = self.heads[vertex].take();
            while let Some(edge) = next {
                let (needed, earlier) = self.edges[edge as usize];
                self.roots.push(needed as usize);
                next = earlier;
            }
        }
        let (values, steps) = live.split_at(code.nodes.len());
        let mut open = Vec::new();
        for (step, &is_live) in code.steps.iter_mut().zip(steps) {
            let stays = match step {
                Step::Begin(_, cells) => {
                    cells.retain(|cell| values[cell.index()]);
                    open.push(is_live);
                    is_live
                }
                Step::Else => open.last() == Some(&true),
                Step::End => open.pop() == Some(true),
                Step::Assign(moves) => {
                    moves.retain(|(cell, _)| values[cell.index()]);
                    is_live
                }
                _ => is_live,
            };
            if !stays {
                *step = Step::Nothing;
            }
        }
        live.truncate(code.nodes.len());
        live
    }
}

/// Moves what is the same in every round to before its loop, unless a branch in the loop guards it.
fn hoist_from_loops(code: &mut Code) {
    // For each value, the first step that comes after it.
    let mut ready = vec![0; code.nodes.len()];
    // The open loops, and for each open construct how many of them lie outside a branch.
    let (mut loops, mut open): (Vec<usize>, Vec<(Construct, usize)>) = Default::default();
    let mut hoisted = Vec::new();
    for index in 0..code.steps.len() {
        let guarded = open.last().map_or(0, |it| it.1);
        match code.steps[index] {
            Step::Begin(construct, ref cells) => {
                cells.iter().for_each(|it| ready[it.index()] = index + 1);
                let is_branch = matches!(construct, Construct::If(_));
                open.push((construct, if is_branch { loops.len() } else { guarded }));
                loops.extend((construct == Construct::Loop).then_some(index));
            }
            Step::End if matches!(open.pop(), Some((Construct::Loop, _))) => drop(loops.pop()),
            Step::Compute(value) if matches!(code.nodes[value.index()], Node::Sample(_)) => {
                ready[value.index()..][..4].fill(index + 1);
            }
            Step::Compute(value) => {
                let mut earliest = 0;
                code.reads(&code.steps[index], |it| {
                    earliest = ready[it.index()].max(earliest)
                });
                let outermost = loops.partition_point(|&it| it < earliest).max(guarded);
                ready[value.index()] = *loops.get(outermost).unwrap_or(&(index + 1));
                if let Some(&begin) = loops.get(outermost) {
                    hoisted.push((begin, value));
                    code.steps[index] = Step::Nothing;
                }
            }
            _ => {}
        }
    }
    if hoisted.is_empty() {
        return;
    }
    hoisted.sort_by_key(|it| it.0);
    let mut hoisted = hoisted.into_iter().peekable();
    let mut places = Vec::with_capacity(code.steps.len());
    for (index, step) in std::mem::take(&mut code.steps).into_iter().enumerate() {
        while let Some((_, value)) = hoisted.next_if(|it| it.0 == index) {
            code.steps.push(Step::Compute(value));
        }
        places.push(code.steps.len());
        code.steps.push(match step {
            Step::Exit(label) => Step::Exit(places[label]),
            step => step,
        });
    }
}

/// The cells that all running lanes assign together, as their loop repeats, and that nothing reads
/// after it. Each comes with the value that it takes.
fn counters(code: &Code) -> Vec<(Value, Value)> {
    let mut last_read = vec![0; code.nodes.len()];
    let mut assignments = vec![0_u32; code.nodes.len()];
    for (index, step) in code.steps.iter().enumerate() {
        code.reads(step, |value| last_read[value.index()] = index);
        if let Step::Assign(moves) = step {
            moves.iter().for_each(|it| assignments[it.0.index()] += 1);
        }
    }
    for (_, value) in &code.outputs {
        last_read[value.index()] = usize::MAX;
    }
    let (mut open, mut counters) = (Vec::new(), Vec::new());
    for (index, step) in code.steps.iter().enumerate() {
        match step {
            Step::Begin(construct, _) => open.push(*construct),
            Step::End if open.pop() == Some(Construct::Loop) => {
                if let Step::Assign(moves) = &code.steps[index - 1] {
                    counters.extend(moves.iter().filter(|(cell, _)| {
                        assignments[cell.index()] == 1 && last_read[cell.index()] < index
                    }));
                }
            }
            _ => {}
        }
    }
    counters
}

fn classify(code: &Code, live: &[bool]) -> Vec<Class> {
    let mut counters = counters(code);
    for round in 0.. {
        let mut classes = vec![Class::Varying; code.nodes.len()];
        for (cell, _) in &counters {
            classes[cell.index()] = Class::Scalar;
        }
        for (index, &node) in code.nodes.iter().enumerate().filter(|it| live[it.0]) {
            let mut class = match node {
                Node::Input(_) | Node::Sample(_) | Node::Derivative(..) => Class::Varying,
                Node::Cell(_) => classes[index],
                _ => Class::Uniform,
            };
            code.operands(node, |operand| class = class.max(classes[operand.index()]));
            classes[index] = class;
        }
        let count = counters.len();
        counters.retain(|(cell, next)| {
            classes[cell.index()].max(classes[next.index()]) != Class::Varying
        });
        if counters.len() == count {
            return classes;
        } else if round == ROUNDS {
            counters.clear();
        }
    }
    unreachable!("a round without counters is the last")
}
