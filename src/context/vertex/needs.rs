//! Which arrays a draw reads. Programs leave arrays enabled that point at freed memory, and get away
//! with it on other drivers as long as nothing in the result depends on them.

use super::trace::FeedbackType;
use crate::context::Context;
use crate::enums::{Attribute, AttributeSet, PolygonMode, Primitive, RenderMode};
use crate::limits::MAX_TEXTURE_UNITS;

#[derive(Clone, Copy)]
pub struct Needs {
    pub wanted: AttributeSet,
    /// Those of `wanted` in which texgen replaces every component that the array has. The others
    /// still take an array's defaults, not the current value.
    pub overwritten: AttributeSet,
}

impl Needs {
    /// A display list may be called under any state.
    pub const OF_A_LIST: Self = Self {
        wanted: !Attribute::InstanceId.bit(),
        overwritten: 0,
    };
}

impl Context {
    /// The batch must be prepared.
    pub(super) fn needs(&mut self, mode: Primitive) -> Needs {
        let renders = self.state.render_mode == RenderMode::Render;
        let mut wanted = Attribute::Position.bit()
            | match renders {
                true => self.renderer.needed_inputs(),
                false => self.traced_inputs(),
            };
        if !matches!(
            mode,
            Primitive::Triangles | Primitive::Quads | Primitive::Polygon
        ) {
            wanted &= !Attribute::EdgeFlag.bit();
        }
        let (arrays, mut overwritten) = (&self.vertex.client.arrays, 0);
        let first = Attribute::tex_coord(0) as usize;
        let units = (wanted & arrays.enabled) >> first & !(!0 << MAX_TEXTURE_UNITS);
        if units != 0 && !self.renderer.shades_vertices() {
            let sprites = renders && mode == Primitive::Points && self.state.point.sprite;
            for index in crate::bits::set_bits(units) {
                let unit = &self.state.texture.units[index];
                let given = &unit.texgen[..arrays.arrays[first + index].layout.size];
                if (sprites && unit.coord_replace) || given.iter().all(|texgen| texgen.enabled) {
                    overwritten |= Attribute::tex_coord(index).bit();
                }
            }
        }
        Needs {
            wanted,
            overwritten,
        }
    }

    fn traced_inputs(&mut self) -> AttributeSet {
        let feeds_back = self.state.render_mode == RenderMode::Feedback;
        let kind = self.vertex.tracer.feedback.as_ref().map(|&(_, kind)| kind);
        let reported = match kind.filter(|_| feeds_back) {
            _ if self.renderer.shades_vertices() => !0,
            None | Some(FeedbackType::D2 | FeedbackType::D3) => 0,
            Some(FeedbackType::D3Color) => !Attribute::tex_coord(0).bit(),
            Some(FeedbackType::D3ColorTexture | FeedbackType::D4ColorTexture) => !0,
        };
        let read = self.renderer.traced_inputs(&self.state) & reported;
        match feeds_back && self.state.polygon.mode != [PolygonMode::Fill; 2] {
            true => read | Attribute::EdgeFlag.bit(),
            false => read & !Attribute::EdgeFlag.bit(),
        }
    }
}
