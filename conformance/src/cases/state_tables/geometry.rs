//! The state of chapter 2, and of evaluators.

use super::{COLOR, PLANE, Table};
use crate::cases::algebra::IDENTITY;
use crate::harness::*;

const ORIGIN: [f32; 4] = [0.0, 0.0, 0.0, 1.0];

/// Table 6.5.
pub fn current_values(t: &mut Table) {
    t.group(GL_CURRENT_BIT);
    t.numbers(GL_CURRENT_COLOR, &[1.0; 4], &COLOR, |_, v| glColor4fv(v))
        .normalized();
    t.numbers(GL_CURRENT_INDEX, &[1.0], &[7.25], |_, v| glIndexfv(v));
    t.numbers(GL_CURRENT_TEXTURE_COORDS, &ORIGIN, &PLANE, |_, v| {
        glTexCoord4fv(v)
    });
    t.numbers(
        GL_CURRENT_NORMAL,
        &[0.0, 0.0, 1.0],
        &[-0.5, 0.25, 0.0],
        |_, v| glNormal3fv(v),
    )
    .normalized();
    t.choice(GL_EDGE_FLAG, 1, 0, |_, v| glEdgeFlagv(&[v as u8]));
    let window = |v: &[f32]| glRasterPos3f(v[0] / 32.0 - 1.0, v[1] / 32.0 - 1.0, v[2] * 2.0 - 1.0);
    t.numbers(
        GL_CURRENT_RASTER_POSITION,
        &ORIGIN,
        &[8.0, 16.0, 0.25, 1.0],
        move |_, v| window(v),
    );
    t.choice(GL_CURRENT_RASTER_POSITION_VALID, 1, 0, |_, v| {
        glRasterPos3i(-1, -1, v as i32 - 2)
    });
    if version() >= 14 {
        t.numbers(
            GL_CURRENT_SECONDARY_COLOR,
            &ORIGIN,
            &[0.25, 0.5, 0.75, 1.0],
            |_, v| glSecondaryColor3fv(v),
        )
        .normalized();
        t.numbers(GL_CURRENT_FOG_COORD, &[0.0], &[2.75], |_, v| {
            glFogCoordfv(v)
        });
    }
}

/// Tables 6.6 and 6.7.
pub fn vertex_arrays(t: &mut Table) {
    type Pointer = fn(i32, u32, i32);
    // The array, the names of its size, type, stride and buffer, and its initial size.
    let mut arrays: Vec<(u32, [u32; 4], u32, Pointer)> = vec![
        (
            GL_VERTEX_ARRAY,
            [
                GL_VERTEX_ARRAY_SIZE,
                GL_VERTEX_ARRAY_TYPE,
                GL_VERTEX_ARRAY_STRIDE,
                GL_VERTEX_ARRAY_BUFFER_BINDING,
            ],
            4,
            |size, kind, stride| glVertexPointer(size, kind, stride, NULL),
        ),
        (
            GL_NORMAL_ARRAY,
            [
                0,
                GL_NORMAL_ARRAY_TYPE,
                GL_NORMAL_ARRAY_STRIDE,
                GL_NORMAL_ARRAY_BUFFER_BINDING,
            ],
            3,
            |_, kind, stride| glNormalPointer(kind, stride, NULL),
        ),
        (
            GL_COLOR_ARRAY,
            [
                GL_COLOR_ARRAY_SIZE,
                GL_COLOR_ARRAY_TYPE,
                GL_COLOR_ARRAY_STRIDE,
                GL_COLOR_ARRAY_BUFFER_BINDING,
            ],
            4,
            |size, kind, stride| glColorPointer(size, kind, stride, NULL),
        ),
        (
            GL_INDEX_ARRAY,
            [
                0,
                GL_INDEX_ARRAY_TYPE,
                GL_INDEX_ARRAY_STRIDE,
                GL_INDEX_ARRAY_BUFFER_BINDING,
            ],
            1,
            |_, kind, stride| glIndexPointer(kind, stride, NULL),
        ),
        (
            GL_TEXTURE_COORD_ARRAY,
            [
                GL_TEXTURE_COORD_ARRAY_SIZE,
                GL_TEXTURE_COORD_ARRAY_TYPE,
                GL_TEXTURE_COORD_ARRAY_STRIDE,
                GL_TEXTURE_COORD_ARRAY_BUFFER_BINDING,
            ],
            4,
            |size, kind, stride| glTexCoordPointer(size, kind, stride, NULL),
        ),
        (
            GL_EDGE_FLAG_ARRAY,
            [
                0,
                0,
                GL_EDGE_FLAG_ARRAY_STRIDE,
                GL_EDGE_FLAG_ARRAY_BUFFER_BINDING,
            ],
            1,
            |_, _, stride| glEdgeFlagPointer(stride, NULL),
        ),
    ];
    if version() >= 14 {
        arrays.push((
            GL_SECONDARY_COLOR_ARRAY,
            [
                0,
                GL_SECONDARY_COLOR_ARRAY_TYPE,
                GL_SECONDARY_COLOR_ARRAY_STRIDE,
                GL_SECONDARY_COLOR_ARRAY_BUFFER_BINDING,
            ],
            3,
            |size, kind, stride| glSecondaryColorPointer(size, kind, stride, NULL),
        ));
        arrays.push((
            GL_FOG_COORD_ARRAY,
            [
                0,
                GL_FOG_COORD_ARRAY_TYPE,
                GL_FOG_COORD_ARRAY_STRIDE,
                GL_FOG_COORD_ARRAY_BUFFER_BINDING,
            ],
            1,
            |_, kind, stride| glFogCoordPointer(kind, stride, NULL),
        ));
    }
    t.client_group(GL_CLIENT_VERTEX_ARRAY_BIT);
    for (array, [size_name, type_name, stride_name, buffer_name], size, pointer) in arrays {
        t.choice(array, 0, 1, |name, on| {
            if on == 1 {
                glEnableClientState(name)
            } else {
                glDisableClientState(name)
            }
        })
        .capability();
        if size_name != 0 {
            t.choice(size_name, size, 3, move |_, v| {
                pointer(v as i32, GL_FLOAT, 0)
            });
        }
        if type_name != 0 {
            t.choice(type_name, GL_FLOAT, GL_DOUBLE, move |_, v| {
                pointer(size as i32, v, 0)
            });
        }
        t.choice(stride_name, 0, 48, move |_, v| {
            pointer(size as i32, GL_FLOAT, v as i32)
        });
        if version() >= 15 {
            t.choice(buffer_name, 0, 9, move |_, v| {
                glBindBuffer(GL_ARRAY_BUFFER, v);
                pointer(size as i32, GL_FLOAT, 0);
            });
        }
    }
    if version() >= 13 {
        t.choice(
            GL_CLIENT_ACTIVE_TEXTURE,
            GL_TEXTURE0,
            GL_TEXTURE1,
            |_, v| glClientActiveTexture(v),
        );
    }
    if version() >= 15 {
        t.choice(GL_ARRAY_BUFFER_BINDING, 0, 7, |_, v| {
            glBindBuffer(GL_ARRAY_BUFFER, v)
        });
        t.choice(GL_ELEMENT_ARRAY_BUFFER_BINDING, 0, 8, |_, v| {
            glBindBuffer(GL_ELEMENT_ARRAY_BUFFER, v)
        });
    }
}

/// Table 6.9.
pub fn transformation(t: &mut Table) {
    t.group(0);
    for (name, mode) in [
        (GL_MODELVIEW_MATRIX, GL_MODELVIEW),
        (GL_PROJECTION_MATRIX, GL_PROJECTION),
        (GL_TEXTURE_MATRIX, GL_TEXTURE),
    ] {
        t.numbers(name, &IDENTITY, [PLANE; 4].as_flattened(), move |_, v| {
            glMatrixMode(mode);
            glLoadMatrixf(v);
            glMatrixMode(GL_MODELVIEW);
        });
    }
    t.choice(GL_MODELVIEW_STACK_DEPTH, 1, 2, |_, v| {
        if v == 2 {
            glPushMatrix()
        } else {
            glPopMatrix()
        }
    });
    t.group(GL_VIEWPORT_BIT);
    t.numbers(
        GL_VIEWPORT,
        &[0.0, 0.0, SIDE, SIDE],
        &[-1.0, 2.0, 3.0, 4.0],
        |_, v| glViewport(v[0] as i32, v[1] as i32, v[2] as i32, v[3] as i32),
    );
    t.numbers(GL_DEPTH_RANGE, &[0.0, 1.0], &[0.75, 0.25], |_, v| {
        glDepthRange(v[0].into(), v[1].into())
    })
    .normalized();
    t.group(GL_TRANSFORM_BIT);
    t.choice(GL_MATRIX_MODE, GL_MODELVIEW, GL_TEXTURE, |_, v| {
        glMatrixMode(v)
    });
    t.flags(
        [GL_NORMALIZE]
            .into_iter()
            .chain(GL_CLIP_PLANE0..=GL_CLIP_PLANE5)
            .chain((version() >= 12).then_some(GL_RESCALE_NORMAL)),
    );
    t.read_planes();
    t.numbers(GL_CLIP_PLANE5, &[0.0; 4], &PLANE, |name, v| {
        glClipPlane(name, &[0, 1, 2, 3].map(|i| v[i].into()))
    });
}

/// Tables 6.11 and 6.12.
pub fn lighting(t: &mut Table) {
    t.group(GL_LIGHTING_BIT);
    t.choice(
        GL_COLOR_MATERIAL_PARAMETER,
        GL_AMBIENT_AND_DIFFUSE,
        GL_EMISSION,
        |_, v| glColorMaterial(GL_FRONT_AND_BACK, v),
    );
    t.choice(
        GL_COLOR_MATERIAL_FACE,
        GL_FRONT_AND_BACK,
        GL_BACK,
        |_, v| glColorMaterial(v, GL_AMBIENT_AND_DIFFUSE),
    );
    t.numbers(
        GL_LIGHT_MODEL_AMBIENT,
        &[0.2, 0.2, 0.2, 1.0],
        &COLOR,
        glLightModelfv,
    )
    .normalized();
    t.choice(GL_LIGHT_MODEL_LOCAL_VIEWER, 0, 1, glLightModeli);
    t.choice(GL_LIGHT_MODEL_TWO_SIDE, 0, 1, |name, v| {
        glLightModelf(name, v as f32 / 4.0)
    });
    if version() >= 12 {
        t.choice(
            GL_LIGHT_MODEL_COLOR_CONTROL,
            GL_SINGLE_COLOR,
            GL_SEPARATE_SPECULAR_COLOR,
            glLightModeli,
        );
    }
    for face in [GL_FRONT, GL_BACK] {
        t.read_with(face, glGetMaterialfv, glGetMaterialiv);
        let set = move |name, v: &[f32]| glMaterialfv(face, name, v);
        for (name, grey) in [
            (GL_AMBIENT, 0.2),
            (GL_DIFFUSE, 0.8),
            (GL_SPECULAR, 0.0),
            (GL_EMISSION, 0.0),
        ] {
            t.numbers(name, &[grey, grey, grey, 1.0], &COLOR, set)
                .normalized();
        }
        t.numbers(GL_SHININESS, &[0.0], &[7.75], set);
        t.numbers(GL_COLOR_INDEXES, &[0.0, 1.0, 1.0], &[3.0, 4.25, 5.75], set);
    }
    for (light, bright) in [(GL_LIGHT0, [1.0; 4]), (GL_LIGHT7, ORIGIN)] {
        t.read_with(light, glGetLightfv, glGetLightiv);
        let set = move |name, v: &[f32]| glLightfv(light, name, v);
        for (name, initial) in [
            (GL_AMBIENT, ORIGIN),
            (GL_DIFFUSE, bright),
            (GL_SPECULAR, bright),
        ] {
            t.numbers(name, &initial, &COLOR, set).normalized();
        }
        t.numbers(GL_POSITION, &[0.0, 0.0, 1.0, 0.0], &PLANE, set);
        t.numbers(GL_SPOT_DIRECTION, &[0.0, 0.0, -1.0], &PLANE[..3], set);
        for (name, initial) in
            (GL_SPOT_EXPONENT..=GL_QUADRATIC_ATTENUATION).zip([0.0, 180.0, 1.0, 0.0, 0.0])
        {
            t.numbers(name, &[initial], &[7.75], set);
        }
    }
    // Last, since colour material changes the materials.
    t.group(GL_LIGHTING_BIT);
    t.flags((GL_LIGHT0..=GL_LIGHT7).chain([GL_LIGHTING, GL_COLOR_MATERIAL]));
}

/// Table 6.26.
pub fn evaluators(t: &mut Table) {
    t.group(GL_EVAL_BIT);
    t.flags(
        (GL_MAP1_COLOR_4..=GL_MAP1_VERTEX_4)
            .chain(GL_MAP2_COLOR_4..=GL_MAP2_VERTEX_4)
            .chain([GL_AUTO_NORMAL]),
    );
    t.numbers(GL_MAP1_GRID_DOMAIN, &[0.0, 1.0], &PLANE[..2], |_, v| {
        glMapGrid1d(1, v[0].into(), v[1].into())
    });
    t.numbers(
        GL_MAP2_GRID_DOMAIN,
        &[0.0, 1.0, 0.0, 1.0],
        &PLANE,
        |_, v| glMapGrid2f(1, v[0], v[1], 1, v[2], v[3]),
    );
    t.choice(GL_MAP1_GRID_SEGMENTS, 1, 5, |_, v| {
        glMapGrid1f(v as i32, 0.0, 1.0)
    });
    t.numbers(GL_MAP2_GRID_SEGMENTS, &[1.0; 2], &[3.0, 4.0], |_, v| {
        glMapGrid2f(v[0] as i32, 0.0, 1.0, v[1] as i32, 0.0, 1.0)
    });
}
