//! A state variable, and the three checks that each one gets.

use crate::harness::*;
use std::rc::Rc;

/// The query command for a variable.
#[derive(Clone, Copy, Default)]
enum Reader {
    #[default]
    Get,
    /// A pair such as glGetLightfv and glGetLightiv, and their first argument.
    Pair(u32, fn(u32, u32, &mut [f32]), fn(u32, u32, &mut [i32])),
    ClipPlane,
    /// The last byte of the polygon stipple.
    Stipple,
}

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Plain,
    /// Colours, normals and depths, whose integer form spans the type's range.
    Normalized,
    Capability,
    /// Only the low eight bits are certain to be kept.
    Mask,
    FloatsOnly,
}

type Setter = Rc<dyn Fn(u32, &[f32])>;

pub struct Variable {
    name: u32,
    pub label: String,
    reader: Reader,
    kind: Kind,
    /// The server's attribute groups, and the client's.
    groups: [u32; 2],
    initial: Vec<f32>,
    changed: Vec<f32>,
    set: Setter,
}

impl Variable {
    pub fn normalized(&mut self) {
        self.kind = Kind::Normalized;
    }

    pub fn capability(&mut self) {
        self.kind = Kind::Capability;
    }

    pub fn floats_only(&mut self) {
        self.kind = Kind::FloatsOnly;
    }

    /// The value, and then 77 unless the query wrote too much.
    pub fn read(&self) -> Vec<f32> {
        let values: [f32; 17] = match self.reader {
            Reader::Get if self.kind == Kind::Mask => {
                query(|out| out[0] = (int(self.name) & 0xFF) as f32)
            }
            Reader::Get => floats(self.name),
            Reader::Pair(first, get, _) => query(|out| get(first, self.name, out)),
            Reader::ClipPlane => {
                query(|out| glGetClipPlane(self.name, out)).map(|value: f64| value as f32)
            }
            Reader::Stipple => {
                query(|out| out[0] = query::<u8, 1024>(glGetPolygonStipple)[127].into())
            }
        };
        values[..=self.initial.len()].into()
    }

    fn write(&self, values: &[f32]) {
        (self.set)(self.name, values);
    }

    #[track_caller]
    fn expect(&self, values: &[f32]) {
        // Colours may be kept in the precision of the framebuffer.
        expect_within(
            &self.read(),
            &[values, &[77.0]].concat(),
            if self.kind == Kind::Normalized {
                0.004
            } else {
                1e-4
            },
        );
    }
}

/// Collects variables. The group and the reader apply to those that follow.
#[derive(Default)]
pub struct Table {
    pub variables: Vec<Variable>,
    groups: [u32; 2],
    reader: Reader,
}

impl Table {
    pub fn of(parts: impl IntoIterator<Item = fn(&mut Table)>) -> Self {
        let mut table = Self::default();
        parts.into_iter().for_each(|fill_in| fill_in(&mut table));
        table
    }

    /// Also goes back to the plain glGet.
    pub fn group(&mut self, bits: u32) {
        (self.groups, self.reader) = ([bits, 0], Reader::Get);
    }

    pub fn client_group(&mut self, bits: u32) {
        (self.groups, self.reader) = ([0, bits], Reader::Get);
    }

    pub fn ungrouped(&mut self) {
        self.groups = [0, 0];
    }

    pub fn read_with(
        &mut self,
        first: u32,
        floats: fn(u32, u32, &mut [f32]),
        integers: fn(u32, u32, &mut [i32]),
    ) {
        self.reader = Reader::Pair(first, floats, integers);
    }

    pub fn read_planes(&mut self) {
        self.reader = Reader::ClipPlane;
    }

    pub fn read_stipple(&mut self) {
        self.reader = Reader::Stipple;
    }

    pub fn numbers(
        &mut self,
        name: u32,
        initial: &[f32],
        changed: &[f32],
        set: impl Fn(u32, &[f32]) + 'static,
    ) -> &mut Variable {
        self.push(name, initial, changed, Rc::new(set))
    }

    fn push(&mut self, name: u32, initial: &[f32], changed: &[f32], set: Setter) -> &mut Variable {
        let label = match self.reader {
            Reader::Pair(first, ..) => format!("{} of {}", enum_name(name), enum_name(first)),
            _ => enum_name(name),
        };
        let (reader, groups, last) = (self.reader, self.groups, self.variables.len());
        self.variables.push(Variable {
            name,
            label,
            reader,
            kind: Kind::Plain,
            groups,
            initial: initial.into(),
            changed: changed.into(),
            set,
        });
        &mut self.variables[last]
    }

    /// An enum, a boolean or a count.
    pub fn choice(
        &mut self,
        name: u32,
        initial: u32,
        changed: u32,
        set: impl Fn(u32, u32) + 'static,
    ) -> &mut Variable {
        self.numbers(
            name,
            &[initial as f32],
            &[changed as f32],
            move |name, v| set(name, v[0] as u32),
        )
    }

    /// A mask that starts as all ones.
    pub fn mask(&mut self, name: u32, set: fn(u32)) {
        self.choice(name, 0xFF, 0x35, move |_, v| set(v)).kind = Kind::Mask;
    }

    pub fn flag(&mut self, name: u32, initial: bool) {
        let variable = self.choice(name, initial.into(), (!initial).into(), |name, on| {
            set_enabled(name, on == 1)
        });
        variable.capability();
        variable.groups[0] |= GL_ENABLE_BIT;
    }

    /// Capabilities that start disabled.
    pub fn flags(&mut self, names: impl IntoIterator<Item = u32>) {
        names.into_iter().for_each(|name| self.flag(name, false));
    }
}

pub fn initial_value(variable: &Variable) {
    variable.expect(&variable.initial);
}

pub fn every_query_type(variable: &Variable) {
    let (name, count) = (variable.name, variable.initial.len());
    for values in [&variable.changed, &variable.initial] {
        variable.write(values);
        variable.expect(values);
        let integers: [i32; 17] = match variable.reader {
            Reader::Get => ints(name),
            Reader::Pair(first, _, get) if variable.kind != Kind::FloatsOnly => {
                query(|out| get(first, name, out))
            }
            _ => continue,
        };
        assert_eq!(integers[count], 77, "the integer query wrote too much");
        let integers = integers.map(|value| value as f32);
        match variable.kind {
            Kind::Normalized => expect_within(
                &integers.map(|value| value / i32::MAX as f32)[..count],
                values,
                0.004,
            ),
            _ => expect_within(
                &integers[..count],
                &values.iter().map(|value| value.round()).collect::<Vec<_>>(),
                0.0,
            ),
        }
        if matches!(variable.reader, Reader::Get) {
            let doubles: [f64; 17] = query(|out| glGetDoublev(name, out));
            expect_close(&doubles.map(|value| value as f32), &floats::<17>(name));
            let booleans = values
                .iter()
                .map(|&value| u8::from(value != 0.0))
                .chain([77]);
            assert_eq!(
                query::<u8, 17>(|out| glGetBooleanv(name, out))[..=count],
                booleans.collect::<Vec<_>>()
            );
        }
        if variable.kind == Kind::Capability {
            assert_eq!(f32::from(glIsEnabled(name)), values[0]);
        }
    }
}

/// Each of a variable's groups restores it, and all the other groups together do not.
pub fn push_and_pop(variable: &Variable) {
    type Push = fn(u32);
    let stacks: [(Push, fn()); 2] = [
        (glPushAttrib, glPopAttrib),
        (glPushClientAttrib, glPopClientAttrib),
    ];
    for ((push, pop), groups) in stacks.into_iter().zip(variable.groups) {
        for mask in (0..32)
            .map(|bit| groups & 1 << bit)
            .filter(|&bit| bit != 0)
            .chain([!groups])
        {
            for [before, between] in [
                [&variable.initial, &variable.changed],
                [&variable.changed, &variable.initial],
            ] {
                let _step = step(format!("mask {mask:#x}"));
                if variable.read()[..before.len()] != **before {
                    variable.write(before);
                }
                push(mask);
                variable.write(between);
                pop();
                variable.expect(if mask == !groups { between } else { before });
            }
        }
    }
    if variable.read()[..variable.initial.len()] != variable.initial {
        variable.write(&variable.initial);
    }
}
