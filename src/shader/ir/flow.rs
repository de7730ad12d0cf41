//! Variables and control flow, turned into single assignments as they are built.
//!
//! A variable is only a name for its latest value. Each open construct remembers what the variables
//! stored in it held before. Where paths meet, those variables become cells, or selections after a
//! branch that is short enough to run both ways.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Binary, Builder, Construct, Node, Step, Unary, Value};

/// The cost up to which running both sides of a branch is quicker than skipping one.
const SHORT_BRANCH: usize = 12;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Variable(u32);

/// An open loop or block, which `exit` can leave.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Label(usize);

#[derive(Clone, Copy)]
struct Binding {
    value: Value,
    /// The number of constructs that had begun when it was stored.
    time: u32,
}

#[derive(Clone, Copy, Default, PartialEq)]
enum Reach {
    #[default]
    Reached,
    /// An exit to this depth has no step yet, and needs none if it only falls to that end.
    Leaving(usize),
    Unreached,
}

enum Kind {
    Block,
    Loop,
    /// With what the first side stored, once it is over and if its end was reached.
    If(Value, Option<Option<Changes>>),
    /// A branch whose side is known, and whether that is the open one.
    Known(bool),
    /// Any construct in code that is not reached.
    Unreached,
}

type Changes = Vec<(Variable, Value)>;

struct Frame {
    kind: Kind,
    /// The index of its `Step::Begin`.
    step: usize,
    /// Of a branch: the index of the place for its first side's `Step::Assign`.
    middle: usize,
    time: u32,
    /// The length of `Builder::scoped` at its beginning.
    scoped: usize,
    /// What the variables that it has stored to held before.
    before: Vec<(Variable, Binding)>,
    cells: Vec<Cell>,
    cell_of: FxHashMap<Variable, usize>,
    is_exited: bool,
    /// Of a loop: the exits that pass out through it.
    escapes: Vec<Escape>,
}

/// An exit from within a loop to beyond it. What the loop stores further down must leave with it,
/// and is known only when the loop ends.
#[derive(Clone, Copy)]
struct Escape {
    /// The index of its `Step::Assign`.
    step: usize,
    depth: usize,
}

#[derive(Clone, Copy)]
struct Cell {
    variable: Variable,
    value: Value,
    is_assigned: bool,
}

#[derive(Default)]
pub(super) struct Flow {
    bindings: Vec<Binding>,
    frames: Vec<Frame>,
    time: u32,
    reach: Reach,
    /// Stores in code that is not reached hold until that code ends, so that constants fold there.
    unreached_stores: Vec<(Variable, Binding)>,
}

impl Flow {
    pub fn depth(&self) -> usize {
        self.frames.len()
    }

    fn binding(&mut self, variable: Variable) -> &mut Binding {
        &mut self.bindings[variable.0 as usize]
    }

    fn undo_unreached_stores(&mut self) {
        while let Some((variable, binding)) = self.unreached_stores.pop() {
            *self.binding(variable) = binding;
        }
    }
}

impl Builder {
    /// A variable that lives until the innermost open construct ends.
    pub fn variable(&mut self, initial: Value) -> Variable {
        self.declare(initial, self.flow.time)
    }

    /// A variable that has held `initial` from the start, wherever it is declared. That must be a
    /// constant, a uniform or an input.
    pub fn global(&mut self, initial: Value) -> Variable {
        self.declare(initial, 0)
    }

    fn declare(&mut self, value: Value, time: u32) -> Variable {
        if self.spend(1) || self.flow.bindings.is_empty() {
            self.flow.bindings.push(Binding { value, time });
        }
        Variable(self.flow.bindings.len() as u32 - 1)
    }

    pub fn load(&mut self, variable: Variable) -> Value {
        let binding = *self.flow.binding(variable);
        self.resolve(variable, binding, self.flow.depth())
    }

    pub fn store(&mut self, variable: Variable, value: Value) {
        let flow = &mut self.flow;
        let time = flow.time;
        let old = std::mem::replace(flow.binding(variable), Binding { value, time });
        if flow.reach != Reach::Reached {
            flow.unreached_stores.push((variable, old));
        } else if let Some(frame) = flow.frames.last_mut()
            && old.time < frame.time
        {
            frame.before.push((variable, old));
        }
    }

    /// What a binding stands for inside `depth` constructs. A loop that began after it was stored
    /// may yet change the variable, so there it is that loop's cell.
    fn resolve(&mut self, variable: Variable, binding: Binding, depth: usize) -> Value {
        let first = self.flow.frames[..depth].partition_point(|it| it.time <= binding.time);
        let mut value = binding.value;
        for depth in first..depth {
            if matches!(self.flow.frames[depth].kind, Kind::Loop) && !self.is_too_large() {
                value = self.cell(depth, variable, value).value;
            }
        }
        value
    }

    fn cell(&mut self, depth: usize, variable: Variable, initial: Value) -> &mut Cell {
        let frame = &mut self.flow.frames[depth];
        let count = frame.cells.len();
        let index = *frame.cell_of.entry(variable).or_insert(count);
        if index == count {
            self.spend(1);
            let value = self.push(Node::Cell(initial));
            self.flow.frames[depth].cells.push(Cell {
                variable,
                value,
                is_assigned: false,
            });
        }
        &mut self.flow.frames[depth].cells[index]
    }

    /// False after an exit, and on the side of a branch that a constant rules out. Such code may
    /// be built, and is dropped.
    pub fn is_reached(&self) -> bool {
        self.flow.reach == Reach::Reached
    }

    fn begin(&mut self, kind: Kind) -> Label {
        let kind = if self.spend(1) && self.is_reached() {
            kind
        } else {
            Kind::Unreached
        };
        self.flow.time = self.flow.time.saturating_add(1);
        self.flow.frames.push(Frame {
            kind,
            step: self.code.steps.len(),
            middle: 0,
            time: self.flow.time,
            scoped: self.scoped.len(),
            before: Vec::new(),
            cells: Vec::new(),
            cell_of: FxHashMap::default(),
            is_exited: false,
            escapes: Vec::new(),
        });
        self.code.steps.push(Step::Nothing);
        Label(self.flow.depth() - 1)
    }

    /// A stretch that `exit` leaves early: an inlined function, or a loop's body for `continue`.
    /// It costs nothing unless some lanes leave before others.
    pub fn begin_block(&mut self) -> Label {
        self.begin(Kind::Block)
    }

    /// Repeats until `exit`, or until `MAX_LOOP_ITERATIONS`.
    pub fn begin_loop(&mut self) -> Label {
        self.begin(Kind::Loop)
    }

    pub fn begin_if(&mut self, condition: Value) {
        let Some(known) = self.constant(condition) else {
            self.begin(Kind::If(condition, None));
            return;
        };
        self.begin(Kind::Known(known != 0));
        if known == 0 && self.is_reached() {
            self.flow.reach = Reach::Unreached;
        }
    }

    pub fn begin_else(&mut self) {
        let depth = self.flow.depth() - 1;
        match self.flow.frames[depth].kind {
            _ if self.is_too_large() => {}
            Kind::If(condition, None) => {
                let changes = self.end_side();
                self.flow.frames[depth].kind = Kind::If(condition, Some(changes));
                self.flow.frames[depth].middle = self.code.steps.len();
                self.forget(self.flow.frames[depth].scoped);
                self.code.steps.extend([Step::Nothing, Step::Else]);
            }
            Kind::Known(false) => {
                self.flow.undo_unreached_stores();
                self.flow.frames[depth].kind = Kind::Known(true);
                self.flow.reach = Reach::Reached;
            }
            Kind::Known(true) if self.is_reached() => {
                self.flow.frames[depth].kind = Kind::Known(false);
                self.flow.reach = Reach::Unreached;
            }
            _ => {}
        }
    }

    /// Goes on after the end of a loop or a block.
    pub fn exit(&mut self, label: Label) {
        if self.is_reached() {
            self.flow.reach = Reach::Leaving(label.0);
        }
    }

    /// Drops the fragment. It runs on for its neighbours' derivatives, but repeats no loop.
    pub fn discard(&mut self) {
        if self.is_reached() && self.spend(1) {
            self.code.steps.push(Step::Discard);
        }
    }

    /// Closes the innermost branch, loop or block.
    pub fn end(&mut self) {
        let depth = self.flow.depth() - 1;
        let frame = &self.flow.frames[depth];
        if matches!(frame.kind, Kind::Unreached) || self.is_too_large() {
            self.flow.frames.pop();
            return;
        }
        match frame.kind {
            Kind::If(condition, None) => {
                self.begin_else();
                self.end_if(condition);
            }
            Kind::If(condition, _) => self.end_if(condition),
            Kind::Loop => self.end_merging(Construct::Loop),
            Kind::Block if frame.is_exited => self.end_merging(Construct::Block),
            _ => {
                let goes_on = matches!(frame.kind, Kind::Known(false))
                    || self.flow.reach == Reach::Leaving(depth);
                self.end_plainly(goes_on);
            }
        }
    }

    /// Ends a construct that has one path through it, as if it had not been there.
    fn end_plainly(&mut self, goes_on: bool) {
        self.flow.undo_unreached_stores();
        let changes = self.take_changes();
        self.flow.frames.pop();
        let reach = std::mem::take(&mut self.flow.reach);
        self.store_all(changes);
        if !goes_on {
            self.flow.reach = reach;
        }
    }

    fn store_all(&mut self, changes: Changes) {
        for (variable, value) in changes {
            self.store(variable, value);
        }
    }

    /// Undoes the innermost construct's stores, and gives the values that they left.
    fn take_changes(&mut self) -> Changes {
        let depth = self.flow.depth() - 1;
        let before = std::mem::take(&mut self.flow.frames[depth].before);
        self.spend(before.len());
        let undo = |(variable, old)| {
            let new = std::mem::replace(self.flow.binding(variable), old);
            (variable, new.value)
        };
        before.into_iter().map(undo).collect()
    }

    /// Gives a pending exit its steps.
    fn settle(&mut self) {
        self.flow.undo_unreached_stores();
        if let Reach::Leaving(depth) = self.flow.reach {
            let step = self.code.steps.len();
            self.assign_cells(depth);
            self.note_escape(Escape { step, depth }, self.flow.depth());
            let frame = &mut self.flow.frames[depth];
            frame.is_exited = true;
            self.code.steps.push(Step::Exit(frame.step));
            self.flow.reach = Reach::Unreached;
        }
    }

    /// Moves all that was stored since a construct began into that construct's cells.
    fn assign_cells(&mut self, depth: usize) {
        let frames = &self.flow.frames[depth..];
        let stores = frames.iter().map(|frame| frame.before.len()).sum();
        if !self.spend(stores) {
            return;
        }
        let frames = &self.flow.frames[depth..];
        let stored: Vec<_> = (frames.iter().flat_map(|frame| &frame.before))
            .filter(|(_, old)| old.time < frames[0].time)
            .copied()
            .collect();
        let mut moves = Vec::with_capacity(stored.len());
        for (variable, old) in stored {
            let (initial, value) = (self.resolve(variable, old, depth), self.load(variable));
            let cell = self.cell(depth, variable, initial);
            cell.is_assigned |= cell.value != value;
            moves.push((cell.value, value));
        }
        self.code.steps.push(Step::Assign(moves));
    }

    fn end_merging(&mut self, construct: Construct) {
        let depth = self.flow.depth() - 1;
        if construct == Construct::Block && self.flow.reach == Reach::Leaving(depth) {
            self.flow.reach = Reach::Reached;
        }
        self.settle();
        if self.is_reached() {
            self.assign_cells(depth);
        }
        self.take_changes();
        for escape in std::mem::take(&mut self.flow.frames[depth].escapes) {
            self.complete_escape(escape, depth);
            self.note_escape(escape, depth);
        }
        self.close(construct);
    }

    /// Tells the innermost loop that an exit leaves, among the first `depth` constructs.
    fn note_escape(&mut self, escape: Escape, depth: usize) {
        let passed = &mut self.flow.frames[escape.depth + 1..depth];
        if let Some(frame) = passed.iter_mut().rfind(|it| matches!(it.kind, Kind::Loop)) {
            frame.escapes.push(escape);
        }
    }

    fn complete_escape(&mut self, escape: Escape, depth: usize) {
        let Some(Step::Assign(moves)) = self.code.steps.get_mut(escape.step) else {
            return;
        };
        let mut moves = std::mem::take(moves);
        let count = self.flow.frames[depth].cells.len();
        if !self.spend(1 + count + moves.len()) {
            return;
        }
        let moved: FxHashSet<_> = moves.iter().map(|&(cell, _)| cell).collect();
        for index in 0..count {
            let carried = self.flow.frames[depth].cells[index];
            let old = *self.flow.binding(carried.variable);
            if carried.is_assigned && old.time < self.flow.frames[escape.depth].time {
                let initial = self.resolve(carried.variable, old, escape.depth);
                let cell = self.cell(escape.depth, carried.variable, initial);
                if !moved.contains(&cell.value) {
                    cell.is_assigned = true;
                    moves.push((cell.value, carried.value));
                }
            }
        }
        self.code.steps[escape.step] = Step::Assign(moves);
    }

    /// Gives the innermost construct its steps. Variables stand for its cells from here on.
    fn close(&mut self, construct: Construct) {
        let Some(frame) = self.flow.frames.pop() else {
            return;
        };
        self.forget(frame.scoped);
        self.flow.reach = Reach::Reached;
        let mut cells = Vec::new();
        for cell in frame.cells {
            if cell.is_assigned {
                cells.push(cell.value);
                self.store(cell.variable, cell.value);
            } else if let Node::Cell(initial) = self.node(cell.value) {
                self.code.nodes[cell.value.index()] = Node::Alias(initial);
            }
        }
        self.code.steps[frame.step] = Step::Begin(construct, cells);
        self.code.steps.push(Step::End);
    }

    /// Ends one side of a branch, and gives what it stored if its end is reached.
    fn end_side(&mut self) -> Option<Changes> {
        self.settle();
        let changes = self.take_changes();
        (std::mem::take(&mut self.flow.reach) == Reach::Reached).then_some(changes)
    }

    fn end_if(&mut self, condition: Value) {
        let depth = self.flow.depth() - 1;
        let second = self.end_side();
        let frame = &mut self.flow.frames[depth];
        let Kind::If(_, Some(first)) = std::mem::replace(&mut frame.kind, Kind::Block) else {
            return;
        };
        let begin = frame.step;
        let is_reached = first.is_some() || second.is_some();
        let sides = [first, second].map(Option::unwrap_or_default);
        if self.is_short(begin, condition) {
            return self.end_selecting(condition, sides);
        }
        let middle = self.flow.frames[depth].middle;
        let [first, second] = sides.map(|changes| {
            let assign = |(variable, value)| {
                let initial = self.load(variable);
                let cell = self.cell(depth, variable, initial);
                cell.is_assigned = true;
                (cell.value, value)
            };
            Step::Assign(changes.into_iter().map(assign).collect())
        });
        self.code.steps[middle] = first;
        self.code.steps.push(second);
        self.close(Construct::If(condition));
        if !is_reached {
            self.flow.reach = Reach::Unreached;
        }
    }

    /// Whether the branch that began at this step only computes values, and few.
    fn is_short(&self, begin: usize, condition: Value) -> bool {
        // All lanes agree on a uniform, so a branch on it always skips a side.
        let most = SHORT_BRANCH
            / if self.uniform[condition.index()] {
                2
            } else {
                1
            };
        let steps = &self.code.steps[begin..];
        let cost = |step: &Step| match *step {
            Step::Nothing | Step::Else => Some(0),
            Step::Compute(value) => match self.node(value) {
                Node::Sample(_) | Node::Pick(..) | Node::UniformAt(..) => None,
                Node::Unary(Unary::Sin | Unary::Cos | Unary::Exp2 | Unary::Log2, _)
                | Node::Binary(Binary::Pow | Binary::IntDiv, ..) => Some(8),
                _ => Some(1),
            },
            _ => None,
        };
        steps.len() <= 4 * SHORT_BRANCH
            && (steps.iter().map(cost).sum::<Option<usize>>()).is_some_and(|it| it <= most)
    }

    fn end_selecting(&mut self, condition: Value, [first, second]: [Changes; 2]) {
        if let Some(frame) = self.flow.frames.pop() {
            self.code.steps[frame.middle + 1] = Step::Nothing;
        }
        let mut otherwise: FxHashMap<_, _> = second.iter().copied().collect();
        for (variable, then) in first {
            let otherwise = (otherwise.remove(&variable)).unwrap_or_else(|| self.load(variable));
            let value = self.select(condition, then, otherwise);
            self.store(variable, value);
        }
        for (variable, value) in second {
            if otherwise.contains_key(&variable) {
                let then = self.load(variable);
                let value = self.select(condition, then, value);
                self.store(variable, value);
            }
        }
    }
}
