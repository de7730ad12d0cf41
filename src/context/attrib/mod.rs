//! The server's attribute stack (GL 1.5 §6.1.15).

mod bindings;

use std::sync::Arc;

use super::Context;
use crate::enums::Attribute;
use crate::error::{GlError, GlResult};
use crate::gl::*;
use crate::limits::MAX_ATTRIB_STACK_DEPTH;
use crate::state::{Dirty, State};

/// What a change to a texture unit makes stale.
const TEXTURING: Dirty = Dirty::TEXTURE.union(Dirty::TRANSFORM).union(Dirty::RASTER);

#[derive(Default)]
pub(super) struct Stack {
    /// Each entry, with what `edited` was before its push.
    entries: Vec<(Saved, Dirty)>,
    /// What the changes since the top entry's push have made stale. A pop need not compare the rest.
    pub edited: Dirty,
    /// The memory of the last entry that was popped.
    spare: Option<Box<State>>,
    /// What the last push has saved of the textures, until a binding changes.
    pub textures: Option<Arc<bindings::SavedTextures>>,
}

impl Stack {
    pub fn depth(&self) -> usize {
        self.entries.len()
    }
}

/// One entry. Copying all the state is quicker than choosing, so only a pop looks at the mask.
struct Saved {
    mask: GLbitfield,
    state: Box<State>,
    bindings: bindings::Saved,
}

impl Context {
    pub(crate) fn push_attrib(&mut self, mask: GLbitfield) -> GlResult {
        GlError::StackOverflow("the attribute stack is full")
            .unless(self.attrib_stack.depth() < MAX_ATTRIB_STACK_DEPTH)?;
        let saved = self.save(mask)?;
        let stack = &mut self.attrib_stack;
        stack
            .entries
            .push((saved, std::mem::take(&mut stack.edited)));
        Ok(())
    }

    pub(crate) fn pop_attrib(&mut self) -> GlResult {
        let top = self.attrib_stack.entries.pop();
        let (saved, edited_before) =
            top.ok_or(GlError::StackUnderflow("no attributes have been pushed"))?;
        let outcome = self.restore(&saved, self.attrib_stack.edited);
        self.attrib_stack.edited |= edited_before;
        self.attrib_stack.spare = Some(saved.state);
        outcome
    }

    /// `glXCopyContext`.
    pub fn copy_state_from(&mut self, source: &mut Self, mask: GLbitfield) -> GlResult {
        self.restore(&source.save(mask)?, Dirty::ALL)
    }

    fn save(&mut self, mask: GLbitfield) -> GlResult<Saved> {
        if mask & (GL_CURRENT_BIT | GL_LIGHTING_BIT) != 0 {
            self.flush_vertices();
        }
        let mut state = self.attrib_stack.spare.take().unwrap_or_default();
        *state = self.state;
        Ok(Saved {
            mask,
            state,
            bindings: self.save_bindings(mask)?,
        })
    }

    fn restore(
        &mut self,
        Saved {
            mask,
            state: saved,
            bindings,
        }: &Saved,
        edited: Dirty,
    ) -> GlResult {
        /// Restores a part of the state, if the mask has its group.
        macro_rules! restore {
            ($($group:ident => $($dirty:ident)|+, $($field:ident).+;)+) => {$(
                let dirty = $(Dirty::$dirty)|+;
                if mask & $group != 0
                    && (dirty.is_empty() || self.state.$($field).+ != saved.$($field).+)
                {
                    self.edit(dirty).$($field).+ = saved.$($field).+;
                }
            )+};
        }

        // This enable is in no group, not even GL_ENABLE_BIT.
        let seamless = self.state.texture.seamless_cube_map;
        // The pattern has a group of its own, apart from the struct that holds it.
        let stipple = if mask & GL_POLYGON_STIPPLE_BIT != 0 {
            saved
        } else {
            &self.state
        };
        let stipple = stipple.polygon.stipple_pattern;
        if edited.intersects(TEXTURING) {
            self.restore_texturing(*mask, saved);
        } else if mask & GL_TEXTURE_BIT != 0 {
            self.state.texture.active = saved.texture.active;
        }

        restore! {
            GL_ACCUM_BUFFER_BIT => NONE, accum_clear;
            GL_COLOR_BUFFER_BIT => FRAGMENT, color;
            GL_CURRENT_BIT => NONE, raster_position;
            GL_DEPTH_BUFFER_BIT => FRAGMENT, depth;
            GL_EVAL_BIT => NONE, eval;
            GL_FOG_BIT => FRAGMENT, fog;
            GL_HINT_BIT => NONE, hints;
            // The lights go first, since a change to them alone makes less stale.
            GL_LIGHTING_BIT => LIGHTING, lighting.lights;
            GL_LIGHTING_BIT => LIGHTING | RASTER | FRAGMENT, lighting;
            GL_LINE_BIT => RASTER, line;
            GL_LIST_BIT => NONE, list_base;
            GL_MULTISAMPLE_BIT => RASTER, multisample;
            GL_PIXEL_MODE_BIT => NONE, pixel;
            GL_POINT_BIT => RASTER, point;
            GL_POLYGON_BIT => RASTER, polygon;
            GL_SCISSOR_BIT => FRAGMENT, scissor;
            GL_STENCIL_BUFFER_BIT => FRAGMENT, stencil;
            GL_TRANSFORM_BIT => TRANSFORM, transform;
            GL_VIEWPORT_BIT => TRANSFORM, viewport;
        }
        self.set(Dirty::RASTER, stipple, |state| {
            &mut state.polygon.stipple_pattern
        })?;
        if mask & GL_ENABLE_BIT != 0 {
            self.restore_enables(saved, edited)?;
        }
        self.enable(GL_TEXTURE_CUBE_MAP_SEAMLESS, seamless)?;
        self.restore_current(*mask, saved);
        self.restore_bindings(*mask, bindings);
        Ok(())
    }

    /// `GL_COORD_REPLACE` belongs to the point group, and the rest to the texture group.
    fn restore_texturing(&mut self, mask: GLbitfield, saved: &State) {
        if mask & (GL_TEXTURE_BIT | GL_POINT_BIT) == 0 || self.state.texture == saved.texture {
            return;
        }
        let of_group = |group| match mask & group {
            0 => &self.state.texture,
            _ => &saved.texture,
        };
        let mut texture = *of_group(GL_TEXTURE_BIT);
        for (unit, sprite) in texture.units.iter_mut().zip(&of_group(GL_POINT_BIT).units) {
            unit.coord_replace = sprite.coord_replace;
        }
        if self.state.texture != texture {
            self.edit(TEXTURING).texture = texture;
        }
    }

    /// Materials belong to the lighting group, and the other attributes to the current one.
    fn restore_current(&mut self, mask: GLbitfield, saved: &State) {
        let of_group = |group, attributes| if mask & group != 0 { attributes } else { 0 };
        let attributes = of_group(GL_CURRENT_BIT, !Attribute::MATERIALS)
            | of_group(GL_LIGHTING_BIT, Attribute::MATERIALS);
        if attributes != 0 {
            self.flush_vertices();
        }
        for attribute in Attribute::each(attributes & !Attribute::MATERIALS) {
            self.state.current[attribute] = saved.current[attribute];
        }
        for material in Attribute::each(attributes & Attribute::MATERIALS) {
            if self.state.current[material] != saved.current[material] {
                self.edit(Dirty::LIGHTING).current[material] = saved.current[material];
            }
        }
    }
}
