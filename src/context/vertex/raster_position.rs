//! `glRasterPos` and `glWindowPos` (GL 1.5 §2.13).

use crate::context::{Context, unit_range};
use crate::enums::{Attribute, FogSource, RenderMode};
use crate::error::GlResult;
use crate::geometry::WindowVertex;

impl Context {
    pub(crate) fn raster_pos(&mut self, position: [f32; 4]) -> GlResult {
        // Nothing is drawn, so an incomplete framebuffer is no error.
        let _ = self.prepare_draw();
        match self.renderer.raster_position(&self.state, position) {
            Some(vertex) => self.set_raster_position(&vertex),
            None => self.state.raster_position.valid = false,
        }
        Ok(())
    }

    pub(crate) fn window_pos(&mut self, [x, y, z, _]: [f32; 4]) -> GlResult {
        let clamps = self
            .state
            .lighting
            .clamp_vertex_color
            .applies(self.draws_fixed_point());
        let (state, current) = (&self.state, &self.state.current);
        let color = |attribute| {
            current[attribute].map(|c| {
                if clamps {
                    unit_range(c.into()) as f32
                } else {
                    c
                }
            })
        };
        let [near, far] = state.viewport.depth_range;
        let depth = near + unit_range(z.into()) * (far - near);
        let vertex = WindowVertex {
            window: [x, y, depth as f32, 1.0],
            color: color(Attribute::Color),
            secondary: color(Attribute::SecondaryColor),
            index: current[Attribute::Index][0],
            fog: match state.fog.source {
                FogSource::FogCoord => current[Attribute::FogCoord][0],
                FogSource::FragmentDepth => 0.0,
            },
            tex: std::array::from_fn(|unit| current[Attribute::tex_coord(unit)]),
        };
        self.set_raster_position(&vertex);
        Ok(())
    }

    fn set_raster_position(&mut self, vertex: &WindowVertex) {
        let raster = &mut self.state.raster_position;
        raster.valid = true;
        raster.window = vertex.window;
        raster.distance = vertex.fog;
        raster.tex = vertex.tex;
        if self.config.index_mode() {
            raster.index = vertex.index;
        } else {
            (raster.color, raster.secondary) = (vertex.color, vertex.secondary);
        }
        if self.state.render_mode == RenderMode::Select {
            self.vertex.tracer.hit(vertex.window[2]);
        }
    }
}
