//! Queries, assertions, and loops that say where they were when a case failed.

use super::*;
use crate::outcome::record_step;
use std::cell::RefCell;
use std::fmt::Debug;

thread_local! {
    static STEPS: RefCell<Vec<String>> = const { RefCell::new(Vec::new()) };
}

/// While this lives, a failure or a crash mentions its label.
pub struct Step(());

pub fn step(label: String) -> Step {
    STEPS.with_borrow_mut(|steps| {
        steps.push(label);
        record_step(&steps.join(", "));
    });
    Step(())
}

impl Drop for Step {
    fn drop(&mut self) {
        STEPS.with_borrow_mut(|steps| {
            steps.pop();
            record_step(&steps.join(", "));
        });
    }
}

/// A loop whose current item is a [`Step`].
pub struct Labelled<T> {
    items: std::vec::IntoIter<T>,
    label: fn(&T) -> String,
    current: Option<Step>,
}

impl<T> Iterator for Labelled<T> {
    type Item = T;

    fn next(&mut self) -> Option<T> {
        self.current = None;
        let item = self.items.next()?;
        self.current = Some(step((self.label)(&item)));
        Some(item)
    }
}

pub fn labelled<T>(items: impl IntoIterator<Item = T>, label: fn(&T) -> String) -> Labelled<T> {
    Labelled {
        items: Vec::from_iter(items).into_iter(),
        label,
        current: None,
    }
}

pub fn each<T: Debug>(items: impl IntoIterator<Item = T>) -> Labelled<T> {
    labelled(items, |item| format!("{item:?}"))
}

pub fn enums(items: impl IntoIterator<Item = u32>) -> Labelled<u32> {
    labelled(items, |item| enum_name(*item))
}

/// A loop over enums, each with what goes with it.
pub fn rows<T>(items: impl IntoIterator<Item = (u32, T)>) -> Labelled<(u32, T)> {
    labelled(items, |item| enum_name(item.0))
}

/// Random numbers for `count` rounds, the same in every run.
pub fn seeds(count: u64) -> Labelled<Rng> {
    labelled((0..count).map(Rng::with_seed), |random| {
        format!("seed {}", random.get_seed())
    })
}

pub fn pick<T: Copy>(random: &mut Rng, choices: &[T]) -> T {
    choices[random.usize(..choices.len())]
}

pub fn between(random: &mut Rng, low: f32, high: f32) -> f32 {
    low + (high - low) * random.f32()
}

#[track_caller]
pub fn expect_error(expected: u32, after: &str) {
    let name = |error| {
        if error == GL_NO_ERROR {
            "no error".into()
        } else {
            enum_name(error)
        }
    };
    let actual = glGetError();
    assert!(
        actual == expected,
        "{after} gave {}, expected {}",
        name(actual),
        name(expected)
    );
}

#[track_caller]
pub fn expect_no_error() {
    expect_error(GL_NO_ERROR, "an earlier command");
}

/// Checks that each call gives the error: `refuses!(GL_INVALID_ENUM => glLogicOp(0), glEnable(0))`.
#[macro_export]
macro_rules! refuses {
    ($error:expr => $($call:expr),+ $(,)?) => {{
        $crate::harness::expect_no_error();
        $(
            $call;
            $crate::harness::expect_error($error, stringify!($call));
        )+
    }};
}

#[track_caller]
pub fn expect_within(actual: &[f32], expected: &[f32], tolerance: f32) {
    let close = |(a, e): (&f32, &f32)| a == e || (a - e).abs() <= tolerance;
    assert!(
        actual.len() == expected.len() && actual.iter().zip(expected).all(close),
        "got {actual:?}, expected {expected:?} within {tolerance}"
    );
}

/// Equality, but for the rounding of a few operations on floats (§2.1.1).
#[track_caller]
pub fn expect_close(actual: &[f32], expected: &[f32]) {
    let largest = expected
        .iter()
        .fold(1.0, |largest, value| value.abs().max(largest));
    expect_within(actual, expected, largest * 1e-4);
}

/// The first `N` values that a query writes. One that it leaves alone reads as 77.
pub fn query<T: Copy + From<u8>, const N: usize>(get: impl FnOnce(&mut [T])) -> [T; N] {
    let mut values = vec![T::from(77); N + 16];
    get(&mut values);
    std::array::from_fn(|i| values[i])
}

pub fn query_one<T: Copy + From<u8>>(get: impl FnOnce(&mut [T])) -> T {
    query::<T, 1>(get)[0]
}

pub fn int(name: u32) -> i32 {
    query_one(|out| glGetIntegerv(name, out))
}

pub fn ints<const N: usize>(name: u32) -> [i32; N] {
    query(|out| glGetIntegerv(name, out))
}

pub fn float(name: u32) -> f32 {
    query_one(|out| glGetFloatv(name, out))
}

pub fn floats<const N: usize>(name: u32) -> [f32; N] {
    query(|out| glGetFloatv(name, out))
}

/// Checks state that holds an enum or an object's name.
#[track_caller]
pub fn expect_state(name: u32, expected: u32) {
    let actual = int(name) as u32;
    assert!(
        actual == expected,
        "{} is {}, expected {}",
        enum_name(name),
        enum_name(actual),
        enum_name(expected)
    );
}

/// Checks state that holds numbers.
#[track_caller]
pub fn expect_floats(name: u32, expected: &[f32]) {
    let _step = step(enum_name(name));
    expect_close(&floats::<16>(name)[..expected.len()], expected);
}
