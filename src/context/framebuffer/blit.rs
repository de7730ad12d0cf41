//! `glBlitFramebuffer` (ARB_framebuffer_object §4.3.3).

use std::sync::Arc;

use crate::context::Context;
use crate::context::pixels::read::Fetched;
use crate::error::{GlError, GlResult};
use crate::format::Element;
use crate::gl::*;
use crate::imaging::{Axis, Curves, Group, Taps, blit};
use crate::surface::{Plane, Rect, Target};
use crate::texture::Filter;

const BUFFERS: [(GLbitfield, Group); 3] = [
    (GL_COLOR_BUFFER_BIT, Group::Color),
    (GL_DEPTH_BUFFER_BIT, Group::Depth),
    (GL_STENCIL_BUFFER_BIT, Group::Stencil),
];

fn destinations(target: &Target, group: Group) -> Vec<&Plane> {
    match group {
        Group::Color | Group::Index => target.color.iter().map(|(_, plane)| plane).collect(),
        Group::Depth => target.depth.iter().collect(),
        Group::Stencil => target.stencil.iter().collect(),
    }
}

fn check_pair(from: &Plane, to: &Plane, axes: [Axis; 2]) -> GlResult {
    let (from, to) = (&from.image, &to.image);
    GlError::InvalidOperation("the depth, stencil or index formats differ")
        .unless((from.base().is_color() && to.base().is_color()) || from.format() == to.format())?;
    let unscaled = axes
        .iter()
        .all(|axis| axis.from[0].abs_diff(axis.from[1]) == axis.to[0].abs_diff(axis.to[1]));
    GlError::InvalidOperation("multisample buffers cannot be scaled")
        .unless(unscaled || (from.samples() == 1 && to.samples() == 1))
}

impl Context {
    /// Each rectangle is x0, y0, x1, y1.
    pub(crate) fn blit_framebuffer(
        &mut self,
        from: [i32; 4],
        to: [i32; 4],
        mask: GLbitfield,
        filter: GLenum,
    ) -> GlResult {
        let known = BUFFERS.iter().fold(0, |known, (bit, _)| known | bit);
        GlError::InvalidValue("the mask has unknown bits").unless(mask & !known == 0)?;
        let linear = Filter::try_from(filter)? == Filter::Linear;
        GlError::InvalidOperation("depth and stencil values cannot be interpolated")
            .unless(!linear || mask & !GL_COLOR_BUFFER_BIT == 0)?;
        let axes = [0, 1].map(|a| Axis {
            from: [from[a], from[a + 2]],
            to: [to[a], to[a + 2]],
        });
        self.flush_vertices();
        let target = self.draw_target()?;
        let mut copies = Vec::new();
        for (bit, group) in BUFFERS {
            // A buffer that either side lacks is passed over.
            let Some((source, bounds)) = self.read_plane(group)?.filter(|_| mask & bit != 0) else {
                continue;
            };
            let planes = destinations(&target, group);
            planes
                .iter()
                .try_for_each(|plane| check_pair(&source, plane, axes))?;
            copies.push((source, bounds, planes));
        }
        if axes.iter().any(|axis| axis.is_empty()) {
            return Ok(());
        }
        let area = target.bounds().scissored(&self.state.scissor);
        for (source, bounds, planes) in copies {
            let linear = linear && source.image.base().is_color();
            let taps = [
                axes[0].taps([area.x0, area.x1], bounds.width(), linear)?,
                axes[1].taps([area.y0, area.y1], bounds.height(), linear)?,
            ];
            if !planes.is_empty() && taps.iter().all(|taps| taps.count() > 0) {
                self.blit_plane(source, &planes, taps)?;
            }
        }
        Ok(())
    }

    fn blit_plane(&mut self, source: Plane, planes: &[&Plane], mut taps: [Taps; 2]) -> GlResult {
        let [(x, width), (y, height)] = taps.each_ref().map(Taps::source_range);
        taps[0].rebase(x);
        taps[1].rebase(y);
        let (at, size) = (
            [taps[0].start, taps[1].start, 0],
            [taps[0].count(), taps[1].count(), 1],
        );
        self.finish_with(&source.image);
        let area = Rect::sized(x as i32, y as i32, width, height);
        let overlaps = planes
            .iter()
            .any(|plane| Arc::ptr_eq(&plane.image, &source.image));
        // Between two multisample buffers, each sample is copied to its like.
        let by_sample = source.image.samples() > 1 && planes[0].image.samples() > 1;
        let mut samples = Vec::new();
        for sample in 0..if by_sample { source.image.samples() } else { 1 } {
            let part = if by_sample {
                Fetched::sample(source.clone(), area, sample)
            } else {
                Fetched::new(source.clone(), area)?
            };
            samples.push(if overlaps { part.copied()? } else { part });
        }
        let converts = |plane: &Plane| {
            self.state.color.framebuffer_srgb && plane.image.format().element == Element::Srgb8
        };
        let curves: Vec<_> = planes
            .iter()
            .map(|plane| Curves {
                source: converts(&source),
                sink: converts(plane),
            })
            .collect();
        for (plane, curves) in planes.iter().zip(curves) {
            for (sample, part) in (0..plane.image.samples()).zip(samples.iter().cycle()) {
                blit(
                    part.source(),
                    plane
                        .lease(&mut self.renderer, sample)
                        .crop(at, size)
                        .into(),
                    &taps,
                    curves,
                )?;
            }
            plane
                .image
                .add_damage(Rect::sized(at[0] as i32, at[1] as i32, size[0], size[1]));
        }
        Ok(())
    }
}
