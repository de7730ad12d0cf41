//! Sweeps of the commands: bad arguments (§2.5), between glBegin and glEnd (§2.6.3), and compiled
//! into a display list (§5.4).

use super::command_table::GROUPS;
use super::state_tables::whole_state;
use crate::harness::*;
use std::cell::Cell;

pub fn add(suite: &mut Suite) {
    type Sweep = fn(&Call, &Observer);
    let sweeps: [(&'static str, &str, Sweep); 4] = [
        ("2.5", "bad_arguments", bad_arguments),
        ("2.6.3", "inside_begin_end", between_begin_and_end),
        ("5.4", "in_a_list", in_a_list),
        ("5.4", "bad_arguments_in_a_list", bad_arguments_in_a_list),
    ];
    for (group, needs, calls) in GROUPS {
        for (section, name, sweep) in sweeps {
            suite.add(section, needs, &format!("{name}_{group}"), move || {
                let state = whole_state();
                prepare();
                for call in labelled(calls(), |call| {
                    call.text.split('(').next().unwrap_or_default().into()
                }) {
                    sweep(&call, &|| [state(), other_observations()].concat());
                    expect_no_error();
                }
            });
        }
    }
    cases!(suite, "2.5", RGBA =>
        vector_names_are_refused_by_scalar_forms, only_capabilities_can_be_enabled);
    cases!(suite, "2.5", RGBA.since(13) => compressed_images_need_a_specific_format);
}

#[derive(Clone, Copy, PartialEq)]
pub enum Class {
    /// Compiled into lists, and refused between glBegin and glEnd.
    Listed,
    /// Compiled into lists, and allowed between glBegin and glEnd.
    Anywhere,
    /// Executed even while a list is open, and refused between glBegin and glEnd.
    Immediate,
    /// Like that, but undefined between glBegin and glEnd.
    Client,
}

pub struct Call {
    pub text: &'static str,
    pub class: Class,
    pub call: fn(),
}

thread_local! {
    /// How many marked arguments to pass before the one to spoil.
    static COUNTDOWN: Cell<i32> = const { Cell::new(-1) };
    static EXPECTED: Cell<u32> = const { Cell::new(GL_NO_ERROR) };
}

fn spoil_now(error: u32) -> bool {
    let now = COUNTDOWN.replace(COUNTDOWN.get() - 1) == 0;
    if now {
        EXPECTED.set(error);
    }
    now
}

/// The value lies in a range that the registry has never assigned.
pub fn e(value: u32) -> u32 {
    if spoil_now(GL_INVALID_ENUM) {
        0x7777
    } else {
        value
    }
}

pub fn n(value: i32) -> i32 {
    if spoil_now(GL_INVALID_VALUE) {
        -1
    } else {
        value
    }
}

impl Call {
    /// The numbers of the marked arguments.
    fn marked(&self) -> Labelled<i32> {
        let marks = self
            .text
            .split(['(', '[', ' ', '\n'])
            .filter(|word| matches!(*word, "e" | "n"));
        labelled(0..marks.count() as i32, |number| {
            format!("marked argument {}", number + 1)
        })
    }

    /// Makes the call with one argument spoiled, and returns the error that it deserves.
    fn spoiled(&self, argument: i32) -> u32 {
        COUNTDOWN.set(argument);
        (self.call)();
        EXPECTED.replace(GL_NO_ERROR)
    }

    fn reads_memory(&self) -> bool {
        ["&", "BYTES", "VALUES", "glDrawArrays"]
            .iter()
            .any(|sign| self.text.contains(sign))
    }

    fn is_compiled(&self) -> bool {
        matches!(self.class, Class::Listed | Class::Anywhere)
    }
}

type Observations = Vec<(String, Vec<f32>)>;
type Observer<'a> = dyn Fn() -> Observations + 'a;

/// Gives each command something to work on: stacks to pop, arrays, a picture and objects.
fn prepare() {
    start_afresh();
    backdrop();
    glEnable(GL_DITHER);
    glPushAttrib(GL_ALL_ATTRIB_BITS);
    glPushClientAttrib(GL_CLIENT_ALL_ATTRIB_BITS);
    glPushMatrix();
    glTranslatef(1.0, 1.0, 0.0);
    super::arrays::use_corners();
    glNewList(1, GL_COMPILE);
    glNormal3f(1.0, 0.0, 0.0);
    glEndList();
    glBindTexture(GL_TEXTURE_2D, 1);
    texture_image(GL_TEXTURE_2D, 0, 4, &|_, _| INK);
    glTexImage1D(
        GL_TEXTURE_1D,
        0,
        GL_RGBA8,
        4,
        0,
        GL_RGBA,
        GL_UNSIGNED_BYTE,
        &[INK; 4],
    );
    if version() >= 12 {
        glTexImage3D(
            GL_TEXTURE_3D,
            0,
            GL_RGBA8,
            2,
            2,
            2,
            0,
            GL_RGBA,
            GL_UNSIGNED_BYTE,
            &[INK; 8],
        );
    }
    if version() >= 15 {
        glBindBuffer(GL_ARRAY_BUFFER, 1);
        glBufferData(GL_ARRAY_BUFFER, 4, &[INK], GL_STATIC_DRAW);
    }
    if has("ARB_imaging") {
        glColorTable(
            GL_COLOR_TABLE,
            GL_RGBA,
            4,
            GL_RGBA,
            GL_UNSIGNED_BYTE,
            &[INK; 4],
        );
    }
}

/// What the state tables leave out.
fn other_observations() -> Observations {
    let digest = |bytes: &[u8]| {
        vec![
            bytes
                .iter()
                .fold(0, |sum, &byte| (sum * 31 + u32::from(byte)) % 65521) as f32,
        ]
    };
    let texels =
        |target| query::<u8, 64>(|out| glGetTexImage(target, 0, GL_RGBA, GL_UNSIGNED_BYTE, out));
    let targets =
        &[GL_TEXTURE_1D, GL_TEXTURE_2D, GL_TEXTURE_3D][..if version() >= 12 { 3 } else { 2 }];
    let mut all: Observations = targets
        .iter()
        .map(|&target| (enum_name(target), digest(&texels(target))))
        .collect();
    all.push(("the picture".into(), digest(&grab().bytes())));
    all.push((
        "map orders".into(),
        [GL_MAP1_INDEX, GL_MAP2_INDEX]
            .map(|map| query_one(|out| glGetMapfv(map, GL_ORDER, out)))
            .into(),
    ));
    all.push((
        "objects".into(),
        vec![glIsList(1).into(), glIsTexture(1).into()],
    ));
    let counts = [
        GL_ATTRIB_STACK_DEPTH,
        GL_CLIENT_ATTRIB_STACK_DEPTH,
        GL_SELECTION_BUFFER_SIZE,
        GL_FEEDBACK_BUFFER_SIZE,
    ];
    all.extend(counts.map(|name| (enum_name(name), vec![float(name)])));
    all
}

#[track_caller]
pub fn expect_same(actual: &Observations, expected: &Observations) {
    for ((label, actual), (_, expected)) in actual.iter().zip(expected) {
        assert!(
            actual == expected,
            "{label} is {actual:?}, expected {expected:?}"
        );
    }
}

fn bad_arguments(call: &Call, observe: &Observer) {
    let before = observe();
    for argument in call.marked() {
        expect_error(call.spoiled(argument), "the call");
    }
    expect_same(&observe(), &before);
}

fn between_begin_and_end(call: &Call, observe: &Observer) {
    match call.class {
        Class::Client => {}
        Class::Anywhere => {
            (call.call)();
            let expected = observe();
            prepare();
            inside_begin_end(call.call);
            expect_same(&observe(), &expected);
            prepare();
        }
        Class::Listed | Class::Immediate => {
            let before = observe();
            refuses!(GL_INVALID_OPERATION => inside_begin_end(call.call));
            expect_same(&observe(), &before);
        }
    }
}

fn in_a_list(call: &Call, observe: &Observer) {
    let before = observe();
    (call.call)();
    let after = observe();
    prepare();
    let list = compile(call.call);
    expect_same(
        &observe(),
        if call.is_compiled() { &before } else { &after },
    );
    if !call.is_compiled() {
        // The list must be empty. Between glBegin and glEnd, a command in it would be refused.
        inside_begin_end(|| glCallList(list));
    }
    glCallList(list);
    expect_same(&observe(), &after);
    expect_no_error();
    prepare();
}

/// The error of a compiled command comes when the list runs.
fn bad_arguments_in_a_list(call: &Call, observe: &Observer) {
    let before = observe();
    for argument in call.marked() {
        let mut error = GL_NO_ERROR;
        let list = compile(|| error = call.spoiled(argument));
        let early = glGetError();
        glCallList(list);
        // A command that reads memory has to size its data when it is compiled, and may fail there.
        let allowed = match call.is_compiled() {
            true if call.reads_memory() => {
                vec![[GL_NO_ERROR, error], [error, GL_NO_ERROR], [error, error]]
            }
            true => vec![[GL_NO_ERROR, error]],
            false => vec![[error, GL_NO_ERROR]],
        };
        let errors = [early, glGetError()];
        assert!(
            allowed.contains(&errors),
            "compiling and calling gave {errors:x?}, expected {:x?}",
            allowed[0]
        );
    }
    expect_same(&observe(), &before);
}

fn vector_names_are_refused_by_scalar_forms() {
    refuses!(GL_INVALID_ENUM =>
        glLightf(GL_LIGHT0, GL_POSITION, 1.0), glLighti(GL_LIGHT0, GL_DIFFUSE, 1),
        glLightModelf(GL_LIGHT_MODEL_AMBIENT, 1.0), glMaterialf(GL_FRONT, GL_DIFFUSE, 1.0),
        glFogf(GL_FOG_COLOR, 1.0), glTexGenf(GL_S, GL_EYE_PLANE, 1.0),
        glTexEnvf(GL_TEXTURE_ENV, GL_TEXTURE_ENV_COLOR, 1.0),
        glTexParameterf(GL_TEXTURE_2D, GL_TEXTURE_BORDER_COLOR, 1.0));
}

fn only_capabilities_can_be_enabled() {
    for name in enums([
        0,
        GL_LOGIC_OP_MODE,
        GL_DEPTH_WRITEMASK,
        GL_LIGHT_MODEL_TWO_SIDE,
        GL_EDGE_FLAG,
        GL_LIGHT0 + int(GL_MAX_LIGHTS) as u32,
    ]) {
        refuses!(GL_INVALID_ENUM => glEnable(name), glDisable(name), glIsEnabled(name));
    }
}

fn compressed_images_need_a_specific_format() {
    prepare();
    let (format, data) = (GL_COMPRESSED_RGB, &[0u8; 8]);
    refuses!(GL_INVALID_ENUM =>
        glCompressedTexImage1D(GL_TEXTURE_1D, 0, format, 4, 0, 8, data),
        glCompressedTexImage3D(GL_TEXTURE_3D, 0, format, 2, 2, 2, 0, 8, data));
    // The format is generic, and also differs from the image's.
    let parts: [&dyn Fn(); 2] = [
        &|| glCompressedTexSubImage1D(GL_TEXTURE_1D, 0, 0, 4, format, 8, data),
        &|| glCompressedTexSubImage3D(GL_TEXTURE_3D, 0, 0, 0, 0, 2, 2, 2, format, 8, data),
    ];
    for replace in parts {
        replace();
        assert!(matches!(
            glGetError(),
            GL_INVALID_ENUM | GL_INVALID_OPERATION
        ));
    }
}
