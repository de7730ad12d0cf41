//! Random state and geometry, for tests that compare one drawing with another.

use super::algebra::random_values;
use crate::harness::*;

pub struct Scene {
    state_seed: u64,
    geometry_seed: u64,
}

impl Scene {
    pub fn random(random: &mut Rng) -> Self {
        Self {
            state_seed: random.u64(..),
            geometry_seed: random.u64(..),
        }
    }

    /// Chooses how fragments are made. The per-fragment operations are left alone.
    pub fn set_state(&self) {
        let random = &mut Rng::with_seed(self.state_seed);
        for capability in [
            GL_LIGHTING,
            GL_FOG,
            GL_TEXTURE_2D,
            GL_CLIP_PLANE0,
            GL_LINE_STIPPLE,
            GL_POLYGON_STIPPLE,
            GL_DITHER,
            GL_CULL_FACE,
        ] {
            set_enabled(capability, random.u8(..3) == 0);
        }
        [GL_LIGHT0, GL_COLOR_MATERIAL, GL_NORMALIZE]
            .into_iter()
            .for_each(glEnable);
        glMaterialiv(GL_FRONT_AND_BACK, GL_COLOR_INDEXES, &[20, 180, 250]);
        glShadeModel(pick(random, &[GL_SMOOTH, GL_SMOOTH, GL_FLAT]));
        glPolygonMode(GL_BACK, pick(random, &[GL_FILL, GL_FILL, GL_LINE]));
        glPointSize(pick(random, &[1.0, 4.0]));
        glLineWidth(pick(random, &[1.0, 3.0]));
        glLineStipple(2, random.u16(..) | 1);
        glPolygonStipple(&(0..128).map(|_| random.u8(..)).collect::<Vec<_>>());
        glClipPlane(GL_CLIP_PLANE0, &[1.0, 0.7, 0.0, -30.0]);
        glFogfv(GL_FOG_COLOR, &random_values::<4>(random, 0.0, 1.0));
        glFogf(GL_FOG_INDEX, 40.0);
        glBindTexture(GL_TEXTURE_2D, 1 + random.u32(..1 << 20));
        (0..4).for_each(|level| texture_image(GL_TEXTURE_2D, level, 8 >> level, &speckle));
        let (minify, magnify) = pick(
            random,
            &[
                (GL_NEAREST, GL_NEAREST),
                (GL_LINEAR, GL_LINEAR),
                (GL_LINEAR_MIPMAP_LINEAR, GL_LINEAR),
            ],
        );
        filters(GL_TEXTURE_2D, minify, magnify);
        environment(
            GL_TEXTURE_ENV_MODE,
            pick(random, &[GL_MODULATE, GL_DECAL, GL_REPLACE]),
        );
    }

    /// Draws primitives that cross the edges of the surface, in perspective.
    pub fn draw(&self) {
        let random = &mut Rng::with_seed(self.geometry_seed);
        for (mode, count) in [
            (GL_TRIANGLES, 18),
            (GL_TRIANGLE_STRIP, 6),
            (GL_LINE_STRIP, 6),
            (GL_POINTS, 12),
        ] {
            glBegin(mode);
            for _ in 0..count {
                let ([x, y], z, w) = (
                    random_values(random, -12.0, SIDE + 12.0),
                    random.f32(),
                    between(random, 0.5, 2.0),
                );
                glColor4fv(&random_values::<4>(random, 0.0, 1.0));
                glIndexf(between(random, 1.0, 200.0));
                glNormal3fv(&random_values::<3>(random, 0.1, 1.0));
                glTexCoord2fv(&random_values::<2>(random, -3.0, 3.0));
                glVertex4f(x * w, y * w, z * w, w);
            }
            glEnd();
        }
    }

    /// The scene on a cleared surface.
    pub fn render(&self) -> Picture {
        clear_all();
        self.draw();
        let picture = grab();
        assert!(picture.marked().len() > 20, "the scene drew nothing");
        picture
    }
}
