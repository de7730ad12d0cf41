//! Texture lookups (GLSL 1.20 §8.7).

use super::{Lowerer, Values};
use crate::shader::glsl::SamplerSlot;
use crate::shader::glsl::builtins::{Lookup, LookupLod};
use crate::shader::interface::{Lod, SamplerType, Stage};
use crate::shader::ir::{Binary, Value};

/// The first three components, or zeros where there are fewer.
fn three(vector: &[Value]) -> [Value; 3] {
    [0, 1, 2].map(|at| vector.get(at).copied().unwrap_or(Value::ZERO))
}

impl Lowerer<'_, '_> {
    pub(super) fn lookup(&mut self, lookup: Lookup, arguments: &[Values]) -> Values {
        let (sampler, given) = (arguments[0][0], &arguments[1]);
        let mut coordinates = three(&given[..lookup.dimensions().into()]);
        if lookup.sampler.shadow {
            coordinates[2] = given[2];
        }
        if lookup.is_projective {
            let q = given[given.len() - 1];
            let divide = |it| {
                if it == Value::ZERO {
                    it
                } else {
                    self.builder.div(it, q)
                }
            };
            coordinates = coordinates.map(divide);
        }
        let lod = match (lookup.lod, &arguments[2..]) {
            (_, [by_x, by_y]) => Lod::Gradients([three(by_x), three(by_y)]),
            (LookupLod::Explicit, [level]) => Lod::Explicit(level[0]),
            (_, [bias]) => Lod::Bias(bias[0]),
            _ if self.stage == Stage::Vertex => Lod::Explicit(Value::ZERO),
            _ => Lod::Implicit,
        };
        match self.builder.constant(sampler) {
            Some(offset) if self.known_samplers.get(&offset) == Some(&lookup.sampler) => {
                let index = self.sampler_index(offset, lookup.sampler);
                Values::from_buf(self.builder.sample(index, coordinates, lod))
            }
            _ => self.look_up_any(sampler, lookup.sampler, coordinates, lod),
        }
    }

    /// For a sampler that is chosen at run time: a branch for each that it may be.
    fn look_up_any(
        &mut self,
        sampler: Value,
        ty: SamplerType,
        coordinates: [Value; 3],
        lod: Lod<Value>,
    ) -> Values {
        self.spend(self.known_samplers.len());
        let candidates: Vec<_> = self
            .known_samplers
            .iter()
            .filter(|it| *it.1 == ty)
            .map(|it| *it.0)
            .collect();
        let results = [(); 4].map(|()| self.builder.variable(Value::ZERO));
        for offset in candidates {
            let index = self.sampler_index(offset, ty);
            let b = &mut self.builder;
            let offset = b.int(offset as i32);
            let is_chosen = b.binary(Binary::IntEqual, sampler, offset);
            b.begin_if(is_chosen);
            for (result, channel) in results.into_iter().zip(b.sample(index, coordinates, lod)) {
                b.store(result, channel);
            }
            b.end();
        }
        results
            .into_iter()
            .map(|result| self.builder.load(result))
            .collect()
    }

    /// The entry of the shader's table for the sampler at a word of the store.
    fn sampler_index(&mut self, offset: u32, ty: SamplerType) -> u32 {
        *self.sampler_indices.entry(offset).or_insert_with(|| {
            self.samplers.push(SamplerSlot {
                ty,
                offset: offset as usize,
            });
            self.samplers.len() as u32 - 1
        })
    }
}
