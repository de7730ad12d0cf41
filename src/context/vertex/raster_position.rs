//! `glRasterPos` and `glWindowPos` (GL 1.5 §2.13).

use crate::context::{Context, unit_range};
use crate::enums::{Attribute, FogDistance, FogSource, RenderMode};
use crate::error::GlResult;
use crate::geometry::{WholeVertex, WindowVertex};

impl Context {
    pub(crate) fn raster_pos(&mut self, position: [f32; 4]) -> GlResult {
        // Nothing is drawn, so an incomplete framebuffer is no error.
        let _ = self.prepare_draw();
        self.check_programs()?;
        match self.renderer.raster_position(&self.state, position) {
            Some(vertex) => {
                let fog_distance = self.eye_depth_for_fog(position).unwrap_or(vertex.fog);
                self.set_raster_position(&vertex, fog_distance);
            }
            None => self.state.raster_position.valid = false,
        }
        Ok(())
    }

    /// Images must fade as the primitives beside them do (NV_fog_distance).
    fn eye_depth_for_fog(&self, position: [f32; 4]) -> Option<f32> {
        let (fog, modelview) = (&self.state.fog, &self.state.matrices.modelview);
        let [z, w] = [2, 3].map(|row| {
            let products = modelview.row(row).into_iter().zip(position);
            products.map(|(a, b)| a * b).sum::<f32>()
        });
        let by_depth =
            fog.source == FogSource::FragmentDepth && fog.distance != FogDistance::EyeRadial;
        (by_depth && !self.renderer.shades_vertices()).then(|| if w == 0.0 { z } else { z / w })
    }

    pub(crate) fn window_pos(&mut self, [x, y, z, _]: [f32; 4]) -> GlResult {
        let _ = self.prepare_draw();
        let clamps = self
            .state
            .lighting
            .clamp_vertex_color
            .applies(self.renderer.is_fixed_point());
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
        let vertex = WholeVertex {
            plain: WindowVertex {
                window: [x, y, depth as f32, 1.0],
                color: match self.index_mode() {
                    true => current[Attribute::Index],
                    false => color(Attribute::Color),
                },
                tex: current[Attribute::tex_coord(0)],
            },
            secondary: color(Attribute::SecondaryColor),
            fog: match state.fog.source {
                FogSource::FogCoord => current[Attribute::FogCoord][0],
                FogSource::FragmentDepth => 0.0,
            },
            tex: std::array::from_fn(|unit| current[Attribute::tex_coord(unit)]),
        };
        self.set_raster_position(&vertex, vertex.fog);
        Ok(())
    }

    fn set_raster_position(&mut self, vertex: &WholeVertex, fog_distance: f32) {
        let WindowVertex { window, color, .. } = vertex.plain;
        let index_mode = self.index_mode();
        let raster = &mut self.state.raster_position;
        raster.valid = true;
        raster.window = window;
        (raster.distance, raster.fog_distance) = (vertex.fog, fog_distance);
        raster.tex = vertex.tex;
        if index_mode {
            raster.index = color[0];
        } else {
            (raster.color, raster.secondary) = (color, vertex.secondary);
        }
        if self.state.render_mode == RenderMode::Select {
            self.vertex.tracer.hit(window[2]);
        }
    }
}
