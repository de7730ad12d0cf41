//! The server's attribute stack (GL 1.5 §6.1.15).

mod bindings;

use super::Context;
use crate::enums::Attribute;
use crate::error::{GlError, GlResult};
use crate::gl::*;
use crate::limits::MAX_ATTRIB_STACK_DEPTH;
use crate::state::{Dirty, State};

/// One entry. Copying all the state is quicker than choosing, so only a pop looks at the mask.
pub(super) struct Saved {
    mask: GLbitfield,
    state: Box<State>,
    bindings: bindings::Saved,
}

impl Context {
    pub(crate) fn push_attrib(&mut self, mask: GLbitfield) -> GlResult {
        GlError::StackOverflow("the attribute stack is full")
            .unless(self.attrib_stack.len() < MAX_ATTRIB_STACK_DEPTH)?;
        let saved = self.save(mask)?;
        self.attrib_stack.push(saved);
        Ok(())
    }

    pub(crate) fn pop_attrib(&mut self) -> GlResult {
        let saved = self.attrib_stack.pop();
        self.restore(&saved.ok_or(GlError::StackUnderflow("no attributes have been pushed"))?)
    }

    /// `glXCopyContext`.
    pub fn copy_state_from(&mut self, source: &mut Self, mask: GLbitfield) -> GlResult {
        self.restore(&source.save(mask)?)
    }

    fn save(&mut self, mask: GLbitfield) -> GlResult<Saved> {
        if mask & (GL_CURRENT_BIT | GL_LIGHTING_BIT) != 0 {
            self.flush_vertices();
        }
        Ok(Saved {
            mask,
            state: Box::new(self.state),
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
    ) -> GlResult {
        /// Restores a part of the state, if the mask has its group.
        macro_rules! restore {
            ($($group:ident => $($dirty:ident)|+, $($field:ident).+;)+) => {$(
                if mask & $group != 0 && self.state.$($field).+ != saved.$($field).+ {
                    self.edit($(Dirty::$dirty)|+).$($field).+ = saved.$($field).+;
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
        self.restore_texturing(*mask, saved);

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
            self.restore_enables(saved)?;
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
            self.edit(Dirty::TEXTURE | Dirty::TRANSFORM | Dirty::RASTER)
                .texture = texture;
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
        for attribute in Attribute::each(attributes) {
            if self.state.current[attribute] != saved.current[attribute] {
                let is_material = attribute.bit() & Attribute::MATERIALS != 0;
                let dirty = if is_material {
                    Dirty::LIGHTING
                } else {
                    Dirty::NONE
                };
                self.edit(dirty).current[attribute] = saved.current[attribute];
            }
        }
    }
}
