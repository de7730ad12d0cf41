//! The operations that are too long to repeat for each vector of the accumulator.

use super::Register;
use super::bytecode::{Opcode, Operand, Operation};
use super::kernel::{Memory, group_rows};
use crate::shader::functions::{self, MAX_WHOLE_POWER};
use crate::shader::ir::Binary;
use crate::simd::Spill;
use crate::simd::prelude::*;

#[inline(always)]
fn words<S: Simd>(values: Floats<S>) -> Words<S> {
    values.bitcast()
}

/// As `functions::pow`.
#[inline(always)]
fn pow<S: Simd>(base: Floats<S>, power: Floats<S>) -> Floats<S> {
    let whole = round(clamp(power, 1.0, MAX_WHOLE_POWER as f32));
    let (is_whole, fractional) = (
        float(whole).simd_eq(power),
        functions::fractional_pow(base, power),
    );
    if !is_whole.any_true() {
        return fractional;
    }
    let base = functions::whole_power_base(base, functions::least_base(float(whole)));
    let (one, mut product) = (splat(base.simd, 1.0), splat(base.simd, 1.0));
    for bit in (0..=whole.reduce_max().ilog2()).rev() {
        product = product * product * (whole & (1 << bit)).simd_eq(0).select(one, base);
    }
    is_whole.select(product, fractional)
}

#[inline(always)]
fn pick<S: Simd>(memory: &Memory<'_>, list: &[Operand], row: usize, at: Words<S>) -> Floats<S> {
    let mut picked = splat(at.simd, 0.0);
    let mut left = bits(at.simd_lt(list.len() as u32));
    // Neighbours mostly agree, so each element that is wanted serves all its lanes at once.
    while left != 0 {
        let index = at[left.trailing_zeros() as usize];
        let same = at.simd_eq(index);
        picked = same.select(memory.row(at.simd, list[index as usize], row), picked);
        left &= !bits(same);
    }
    picked
}

/// The four words from each offset on that is less than `count`, and otherwise the table's last four.
#[inline(always)]
fn gather<S: Simd>(table: &[u32], count: u32, offsets: Words<S>) -> [Floats<S>; 4] {
    let (simd, last) = (offsets.simd, (table.len() - 4) as u32);
    assert!(table.len() >= 4 && count <= last);
    let starts = offsets
        .simd_lt(count)
        .select(offsets, Words::splat(simd, last));
    let mut spill = Spill::NEW;
    let starts: &[u32; LANES] = bytemuck::cast_ref(spill.lanes::<S>(starts.bitcast()));
    let mut records = [[0.0; 4]; LANES];
    for lane in 0..LANES {
        // SAFETY: four words follow `last`, and no start is greater.
        records[lane] = unsafe { *table.as_ptr().add(starts[lane] as usize).cast() };
    }
    components(simd, &records)
}

/// Runs one operation on a group.
#[inline(never)]
#[simd]
pub fn operate<S: Simd>(simd: S, operation: &Operation, result: Register, memory: &Memory<'_>) {
    let (memory, operation) = (*memory, *operation);
    macro_rules! each_row {
        (|$row:ident $(, $operand:ident)+| $value:expr) => {
            for $row in 0..group_rows::<S>() {
                $(let $operand = memory.row(simd, operation.$operand, $row);)+
                memory.set_row::<S>(result, $row, $value);
            }
        };
    }
    match (operation.opcode, operation.y) {
        (Opcode::Exp2, _) => each_row!(|row, x| functions::exp2(x)),
        (Opcode::Log2, _) => each_row!(|row, x| functions::log2(x)),
        (Opcode::Sin, _) => each_row!(|row, x| functions::sin(x)),
        (Opcode::Cos, _) => each_row!(|row, x| functions::cos(x)),
        (Opcode::Pow, _) => each_row!(|row, x, y| pow(x, y)),
        (Opcode::IntDiv, _) => each_row!(|row, x, y| {
            let (x, y) = (words(x).to_array(), words(y).to_array());
            let quotients = std::array::from_fn(|lane| Binary::IntDiv.apply(x[lane], y[lane]));
            Words::load_array(simd, quotients).bitcast()
        }),
        (Opcode::DerivativeX, _) => each_row!(|row, x| derivative::<S, 1>(x)),
        (Opcode::DerivativeY, _) => each_row!(|row, x| derivative::<S, 4>(x)),
        (Opcode::Pick, Operand::Word(list)) => {
            let list = &memory.bytecode.lists[list as usize];
            each_row!(|row, x| pick(&memory, list, row, words(x)));
        }
        (Opcode::UniformAt, Operand::Word(window)) => {
            let window = memory.bytecode.windows[window as usize];
            let table = &memory.table[window.first as usize..];
            for row in 0..group_rows::<S>() {
                let offsets = words(memory.row(simd, operation.x, row));
                for (place, values) in gather(table, window.count, offsets).into_iter().enumerate()
                {
                    memory.set_row(result.in_bank(place), row, values);
                }
            }
        }
        (opcode, _) => unreachable!("{opcode:?} is not long"),
    }
}
