mod bounds;
mod linking;
mod running;
mod source;

use super::{Linked, Log, Unit};
use crate::shader::interface::Stage;
use crate::sys::room::Room;

const PLAIN_VERTEX: &str = "void main() { gl_Position = gl_Vertex; }";

fn compile(stage: Stage, source: &[u8]) -> (Option<Unit>, Log) {
    super::compile(stage, source, &Room::default())
}

fn link(units: &[&Unit], bindings: &[(&str, u32)]) -> (Option<Linked>, Log) {
    super::link(units, bindings, &Room::default())
}

/// The error is the log.
fn unit(stage: Stage, source: impl AsRef<[u8]>) -> Result<Unit, String> {
    let (unit, log) = compile(stage, source.as_ref());
    unit.ok_or_else(|| log.to_string())
}

fn program(vertex: &[&str], fragment: &[&str], bindings: &[(&str, u32)]) -> Result<Linked, String> {
    let vertex = vertex.iter().map(|source| unit(Stage::Vertex, source));
    let fragment = fragment.iter().map(|source| unit(Stage::Fragment, source));
    let units = vertex.chain(fragment).collect::<Result<Vec<_>, _>>()?;
    let (linked, log) = link(&units.iter().collect::<Vec<_>>(), bindings);
    linked.ok_or_else(|| log.to_string())
}

/// A fragment shader of GLSL 1.20, alone in a program.
fn fragment(globals: &str, main: &str) -> Result<Linked, String> {
    program(
        &[],
        &[&format!(
            "#version 120\n{globals}\nvoid main() {{ {main} }}"
        )],
        &[],
    )
}

#[track_caller]
fn assert_fails<T>(result: Result<T, String>, words: &str) {
    match result {
        Ok(_) => panic!("no error, where one should say: {words}"),
        Err(log) => assert!(log.contains(words), "expected: {words}\n     got: {log}"),
    }
}
