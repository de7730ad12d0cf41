//! Finds each function's body, and refuses recursion (GLSL 1.20 §6.1).

use rustc_hash::FxHashMap;

use super::globals::{Shapes, shared_type};
use super::{Result, STAGES};
use crate::shader::glsl::dialect::stage_name;
use crate::shader::glsl::linkage::{FunctionId, Linkage};
use crate::shader::glsl::unit::{Op, Span};

/// Fills in `Linkage::definitions`, and gives the `main` of each stage that has units.
pub fn resolve(linkage: &mut Linkage) -> Result<[Option<FunctionId>; 2]> {
    let (units, mut shapes) = (linkage.units, Shapes::default());
    let mut signatures = Vec::new();
    let mut defined = FxHashMap::default();
    for (position, unit) in units.iter().enumerate() {
        let numbers = shapes.number(unit);
        for (index, function) in (0..).zip(&unit.functions) {
            let types: Vec<_> = function
                .parameters
                .iter()
                .map(|it| shared_type(it.ty, &numbers))
                .collect();
            let directions: Vec<_> = function.parameters.iter().map(|it| it.direction).collect();
            let key = (unit.stage, &*function.name, types);
            let rest = (shared_type(function.result, &numbers), directions);
            let id = FunctionId {
                unit: position,
                index,
            };
            if function.body.is_some() && defined.insert(key.clone(), (id, rest.clone())).is_some()
            {
                return Err(format!(
                    "two {} shaders define `{:.64}`",
                    stage_name(unit.stage),
                    function.name
                ));
            }
            signatures.push((position, key, rest));
        }
    }
    linkage.definitions = vec![Vec::new(); units.len()];
    for (unit, key, rest) in &signatures {
        let definition = defined
            .get(key)
            .filter(|(_, own)| own == rest)
            .map(|(id, _)| *id);
        linkage.definitions[*unit].push(definition);
    }

    let mut walk = Walk {
        linkage,
        is_finished: FxHashMap::default(),
    };
    let mut mains = [None; 2];
    for stage in STAGES
        .into_iter()
        .filter(|&stage| units.iter().any(|unit| unit.stage == stage))
    {
        let Some(&(main, _)) = defined.get(&(stage, "main", Vec::new())) else {
            return Err(format!(
                "no {} shader defines `void main()`",
                stage_name(stage)
            ));
        };
        mains[stage as usize] = Some(main);
    }
    let all = walk.linkage.definitions.iter().flatten().flatten();
    all.copied().try_for_each(|id| walk.visit(id))?;
    Ok(mains)
}

/// A search of the graph of calls, depth first.
struct Walk<'a, 'l> {
    linkage: &'l Linkage<'a>,
    /// Has each function that the search has entered.
    is_finished: FxHashMap<FunctionId, bool>,
}

impl Walk<'_, '_> {
    /// The function's code, unless it has been searched.
    fn enter(&mut self, id: FunctionId) -> Result<Option<Span>> {
        let function = &self.linkage.units[id.unit].functions[id.index as usize];
        match self.is_finished.get(&id) {
            Some(true) => Ok(None),
            Some(false) => Err(format!(
                "`{:.64}` calls itself, and GLSL has no recursion",
                function.name
            )),
            None => {
                self.is_finished.insert(id, false);
                Ok(function.body.as_ref().map(|body| body.code.clone()))
            }
        }
    }

    fn visit(&mut self, start: FunctionId) -> Result {
        let mut open = Vec::from_iter(self.enter(start)?.map(|code| (start, code)));
        while let Some((caller, code)) = open.last_mut() {
            let called = |at: usize| match self.linkage.units[caller.unit].code[at] {
                Op::Call(index) => self.linkage.definitions[caller.unit][index as usize],
                _ => None,
            };
            match code.find_map(called) {
                Some(id) => open.extend(self.enter(id)?.map(|code| (id, code))),
                None => self
                    .is_finished
                    .extend(open.pop().map(|(id, _)| (id, true))),
            }
        }
        Ok(())
    }
}
