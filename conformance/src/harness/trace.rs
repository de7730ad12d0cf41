//! Feedback (§5.3) as a way to see vertices after transformation, lighting and clipping.

use super::*;

#[derive(Clone, Copy, Debug)]
pub struct Vertex {
    /// Window x, y and z, and clip w.
    pub position: [f32; 4],
    /// In colour-index mode, the index four times.
    pub color: Color,
    pub texture: [f32; 4],
}

#[derive(Debug)]
pub struct Token {
    pub kind: u32,
    pub vertices: Vec<Vertex>,
}

/// What `draw` writes to a feedback buffer of this type.
pub fn feedback_values(kind: u32, draw: impl FnOnce()) -> Vec<f32> {
    let mut values = vec![0.0; 1 << 16];
    glFeedbackBuffer(values.len() as i32, kind, &mut values);
    glRenderMode(GL_FEEDBACK);
    draw();
    let count = glRenderMode(GL_RENDER);
    values.truncate(
        count
            .try_into()
            .expect("the feedback buffer is large enough"),
    );
    values
}

pub fn traced(draw: impl FnOnce()) -> Vec<Token> {
    let mut values = feedback_values(GL_4D_COLOR_TEXTURE, draw).into_iter();
    let mut tokens = Vec::new();
    while let Some(kind) = values.next() {
        let mut next = || {
            values
                .next()
                .expect("feedback ends after a whole primitive")
        };
        let count = match kind as u32 {
            GL_POINT_TOKEN | GL_BITMAP_TOKEN | GL_DRAW_PIXEL_TOKEN | GL_COPY_PIXEL_TOKEN => 1,
            GL_LINE_TOKEN | GL_LINE_RESET_TOKEN => 2,
            GL_POLYGON_TOKEN => next() as usize,
            _ => panic!("{kind} is no primitive's token"),
        };
        let vertex = |_| Vertex {
            position: [(); 4].map(|()| next()),
            color: if index_mode() {
                [next(); 4]
            } else {
                [(); 4].map(|()| next())
            },
            texture: [(); 4].map(|()| next()),
        };
        tokens.push(Token {
            kind: kind as u32,
            vertices: (0..count).map(vertex).collect(),
        });
    }
    tokens
}

pub fn traced_vertices(draw: impl FnOnce()) -> Vec<Vertex> {
    traced(draw)
        .into_iter()
        .flat_map(|token| token.vertices)
        .collect()
}

/// The one point that `commands` make between `glBegin` and `glEnd`.
#[track_caller]
pub fn traced_point(commands: impl FnOnce()) -> Vertex {
    let vertices = traced_vertices(|| inside_begin_end(commands));
    assert_eq!(vertices.len(), 1, "the number of points");
    vertices[0]
}

/// Checks window coordinates, which may have as few as four subpixel bits (table 6.28).
#[track_caller]
pub fn expect_position(actual: [f32; 4], expected: [f32; 3]) {
    expect_within(&actual[..2], &expected[..2], 1.0 / 16.0);
    expect_within(&actual[2..3], &expected[2..], 1e-4);
}
