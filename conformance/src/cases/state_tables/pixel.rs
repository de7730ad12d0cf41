//! The state of fragment operations, the framebuffer and pixel transfer.

use super::{COLOR, PLANE, Table};
use crate::harness::*;

/// Table 6.19.
pub fn pixel_operations(t: &mut Table) {
    t.group(GL_SCISSOR_BIT);
    t.flags([GL_SCISSOR_TEST]);
    t.numbers(
        GL_SCISSOR_BOX,
        &[0.0, 0.0, SIDE, SIDE],
        &[-1.0, 2.0, 3.0, 4.0],
        |_, v| glScissor(v[0] as i32, v[1] as i32, v[2] as i32, v[3] as i32),
    );
    t.group(GL_STENCIL_BUFFER_BIT);
    t.flags([GL_STENCIL_TEST]);
    t.choice(GL_STENCIL_FUNC, GL_ALWAYS, GL_LESS, |_, v| {
        glStencilFunc(v, 0, !0)
    });
    t.choice(GL_STENCIL_REF, 0, 9, |_, v| {
        glStencilFunc(GL_ALWAYS, v as i32, !0)
    });
    t.mask(GL_STENCIL_VALUE_MASK, |v| glStencilFunc(GL_ALWAYS, 0, v));
    t.choice(GL_STENCIL_FAIL, GL_KEEP, GL_INCR, |_, v| {
        glStencilOp(v, GL_KEEP, GL_KEEP)
    });
    t.choice(GL_STENCIL_PASS_DEPTH_FAIL, GL_KEEP, GL_DECR, |_, v| {
        glStencilOp(GL_KEEP, v, GL_KEEP)
    });
    t.choice(GL_STENCIL_PASS_DEPTH_PASS, GL_KEEP, GL_ZERO, |_, v| {
        glStencilOp(GL_KEEP, GL_KEEP, v)
    });
    t.group(GL_DEPTH_BUFFER_BIT);
    t.flags([GL_DEPTH_TEST]);
    t.choice(GL_DEPTH_FUNC, GL_LESS, GL_GEQUAL, |_, v| glDepthFunc(v));
    t.group(GL_COLOR_BUFFER_BIT);
    t.flags([
        GL_ALPHA_TEST,
        GL_BLEND,
        GL_INDEX_LOGIC_OP,
        GL_COLOR_LOGIC_OP,
    ]);
    t.flag(GL_DITHER, true);
    t.choice(GL_ALPHA_TEST_FUNC, GL_ALWAYS, GL_LESS, |_, v| {
        glAlphaFunc(v, 0.0)
    });
    t.numbers(GL_ALPHA_TEST_REF, &[0.0], &[0.25], |_, v| {
        glAlphaFunc(GL_ALWAYS, v[0])
    })
    .normalized();
    t.choice(GL_BLEND_SRC, GL_ONE, GL_DST_COLOR, |_, v| {
        glBlendFunc(v, GL_ZERO)
    });
    t.choice(GL_BLEND_DST, GL_ZERO, GL_SRC_ALPHA, |_, v| {
        glBlendFunc(GL_ONE, v)
    });
    t.choice(GL_LOGIC_OP_MODE, GL_COPY, GL_NAND, |_, v| glLogicOp(v));
    if version() >= 14 {
        t.choice(GL_BLEND_SRC_RGB, GL_ONE, GL_DST_COLOR, |_, v| {
            glBlendFuncSeparate(v, GL_ZERO, GL_ONE, GL_ZERO)
        });
        t.choice(GL_BLEND_DST_RGB, GL_ZERO, GL_SRC_COLOR, |_, v| {
            glBlendFuncSeparate(GL_ONE, v, GL_ONE, GL_ZERO)
        });
        t.choice(GL_BLEND_SRC_ALPHA, GL_ONE, GL_DST_ALPHA, |_, v| {
            glBlendFuncSeparate(GL_ONE, GL_ZERO, v, GL_ZERO)
        });
        t.choice(GL_BLEND_DST_ALPHA, GL_ZERO, GL_SRC_ALPHA, |_, v| {
            glBlendFuncSeparate(GL_ONE, GL_ZERO, GL_ONE, v)
        });
        t.choice(GL_BLEND_EQUATION, GL_FUNC_ADD, GL_MAX, |_, v| {
            glBlendEquation(v)
        });
        t.numbers(GL_BLEND_COLOR, &[0.0; 4], &COLOR, |_, v| {
            glBlendColor(v[0], v[1], v[2], v[3])
        })
        .normalized();
    }
}

fn initial_buffer() -> u32 {
    if int(GL_DOUBLEBUFFER) == 1 {
        GL_BACK
    } else {
        GL_FRONT
    }
}

/// Table 6.20.
pub fn framebuffer_control(t: &mut Table) {
    t.group(GL_COLOR_BUFFER_BIT);
    t.choice(GL_DRAW_BUFFER, initial_buffer(), GL_NONE, |_, v| {
        glDrawBuffer(v)
    });
    t.mask(GL_INDEX_WRITEMASK, glIndexMask);
    t.numbers(
        GL_COLOR_WRITEMASK,
        &[1.0; 4],
        &[0.0, 1.0, 0.0, 1.0],
        |_, v| glColorMask(v[0] as u8, v[1] as u8, v[2] as u8, v[3] as u8),
    );
    t.numbers(GL_COLOR_CLEAR_VALUE, &[0.0; 4], &COLOR, |_, v| {
        glClearColor(v[0], v[1], v[2], v[3])
    })
    .normalized();
    t.numbers(GL_INDEX_CLEAR_VALUE, &[0.0], &[7.0], |_, v| {
        glClearIndex(v[0])
    });
    t.group(GL_DEPTH_BUFFER_BIT);
    t.choice(GL_DEPTH_WRITEMASK, 1, 0, |_, v| glDepthMask(v as u8));
    t.numbers(GL_DEPTH_CLEAR_VALUE, &[1.0], &[0.25], |_, v| {
        glClearDepth(v[0].into())
    })
    .normalized();
    t.group(GL_STENCIL_BUFFER_BIT);
    t.mask(GL_STENCIL_WRITEMASK, glStencilMask);
    t.choice(GL_STENCIL_CLEAR_VALUE, 0, 9, |_, v| {
        glClearStencil(v as i32)
    });
    t.group(GL_ACCUM_BUFFER_BIT);
    t.numbers(
        GL_ACCUM_CLEAR_VALUE,
        &[0.0; 4],
        &[0.25, -0.5, 1.0, 0.0],
        |_, v| glClearAccum(v[0], v[1], v[2], v[3]),
    )
    .normalized();
}

fn transfer(t: &mut Table, names: impl IntoIterator<Item = u32>, initial: f32) {
    for name in names {
        t.numbers(name, &[initial], &[-2.75], |name, v| {
            glPixelTransferf(name, v[0])
        });
    }
}

/// Tables 6.21 and 6.25.
pub fn pixels(t: &mut Table) {
    t.client_group(GL_CLIENT_PIXEL_STORE_BIT);
    for first in [GL_UNPACK_SWAP_BYTES, GL_PACK_SWAP_BYTES] {
        for (name, (initial, changed)) in
            (first..).zip([(0, 1), (0, 1), (0, 9), (0, 8), (0, 7), (4, 2)])
        {
            t.choice(name, initial, changed, glPixelStorei);
        }
    }
    for name in (GL_PACK_SKIP_IMAGES..=GL_UNPACK_IMAGE_HEIGHT).filter(|_| version() >= 12) {
        t.choice(name, 0, 6, glPixelStorei);
    }
    t.group(GL_PIXEL_MODE_BIT);
    for (name, changed) in [
        (GL_MAP_COLOR, 1),
        (GL_MAP_STENCIL, 1),
        (GL_INDEX_SHIFT, 3),
        (GL_INDEX_OFFSET, 9),
    ] {
        t.choice(name, 0, changed, glPixelTransferi);
    }
    transfer(
        t,
        [
            GL_RED_SCALE,
            GL_GREEN_SCALE,
            GL_BLUE_SCALE,
            GL_ALPHA_SCALE,
            GL_DEPTH_SCALE,
        ],
        1.0,
    );
    transfer(
        t,
        [
            GL_RED_BIAS,
            GL_GREEN_BIAS,
            GL_BLUE_BIAS,
            GL_ALPHA_BIAS,
            GL_DEPTH_BIAS,
        ],
        0.0,
    );
    t.numbers(GL_ZOOM_X, &[1.0], &[-2.25], |_, v| glPixelZoom(v[0], 1.0));
    t.numbers(GL_ZOOM_Y, &[1.0], &[0.0], |_, v| glPixelZoom(1.0, v[0]));
    t.choice(GL_READ_BUFFER, initial_buffer(), GL_FRONT_LEFT, |_, v| {
        glReadBuffer(v)
    });
    t.group(0);
    for (map, size) in (GL_PIXEL_MAP_I_TO_I..=GL_PIXEL_MAP_A_TO_A).zip(GL_PIXEL_MAP_I_TO_I_SIZE..) {
        t.choice(size, 1, 4, move |_, v| {
            glPixelMapfv(map, v as i32, &[0.0; 4])
        });
    }
}

/// Tables 6.22 to 6.25.
pub fn imaging(t: &mut Table) {
    if !has("ARB_imaging") {
        return;
    }
    let tables = [
        GL_COLOR_TABLE,
        GL_POST_CONVOLUTION_COLOR_TABLE,
        GL_POST_COLOR_MATRIX_COLOR_TABLE,
    ];
    let filters = [GL_CONVOLUTION_1D, GL_CONVOLUTION_2D, GL_SEPARABLE_2D];
    t.group(GL_PIXEL_MODE_BIT);
    t.flags(
        [tables, filters]
            .concat()
            .into_iter()
            .chain([GL_HISTOGRAM, GL_MINMAX]),
    );
    for first in [
        GL_POST_CONVOLUTION_RED_SCALE,
        GL_POST_COLOR_MATRIX_RED_SCALE,
    ] {
        transfer(t, first..first + 4, 1.0);
        transfer(t, first + 4..first + 8, 0.0);
    }
    for table in tables {
        t.group(GL_PIXEL_MODE_BIT);
        t.read_with(
            table,
            glGetColorTableParameterfv,
            glGetColorTableParameteriv,
        );
        t.numbers(GL_COLOR_TABLE_SCALE, &[1.0; 4], &PLANE, move |name, v| {
            glColorTableParameterfv(table, name, v)
        });
        t.numbers(GL_COLOR_TABLE_BIAS, &[0.0; 4], &PLANE, move |name, v| {
            glColorTableParameterfv(table, name, v)
        });
        t.ungrouped();
        t.choice(GL_COLOR_TABLE_WIDTH, 0, 2, move |_, v| {
            glColorTable(table, GL_RGBA, v as i32, GL_RED, GL_BYTE, &[0u8; 4])
        });
        t.choice(GL_COLOR_TABLE_FORMAT, GL_RGBA, GL_ALPHA, move |_, v| {
            glColorTable(table, v, 1, GL_RED, GL_BYTE, &[0u8; 4])
        });
    }
    for filter in filters {
        t.group(GL_PIXEL_MODE_BIT);
        t.read_with(
            filter,
            glGetConvolutionParameterfv,
            glGetConvolutionParameteriv,
        );
        let set = move |name, v: &[f32]| glConvolutionParameterfv(filter, name, v);
        t.numbers(GL_CONVOLUTION_BORDER_COLOR, &[0.0; 4], &COLOR, set)
            .normalized();
        t.numbers(GL_CONVOLUTION_FILTER_SCALE, &[1.0; 4], &PLANE, set);
        t.numbers(GL_CONVOLUTION_FILTER_BIAS, &[0.0; 4], &PLANE, set);
        t.choice(
            GL_CONVOLUTION_BORDER_MODE,
            GL_REDUCE,
            GL_REPLICATE_BORDER,
            move |name, v| glConvolutionParameterf(filter, name, v as f32),
        );
    }
    t.ungrouped();
    t.read_with(
        GL_HISTOGRAM,
        glGetHistogramParameterfv,
        glGetHistogramParameteriv,
    );
    t.choice(GL_HISTOGRAM_WIDTH, 0, 4, |_, v| {
        glHistogram(GL_HISTOGRAM, v as i32, GL_RGBA, 0)
    });
    t.choice(GL_HISTOGRAM_FORMAT, GL_RGBA, GL_ALPHA, |_, v| {
        glHistogram(GL_HISTOGRAM, 2, v, 0)
    });
    t.choice(GL_HISTOGRAM_SINK, 0, 1, |_, v| {
        glHistogram(GL_HISTOGRAM, 2, GL_RGBA, v as u8)
    });
    t.read_with(GL_MINMAX, glGetMinmaxParameterfv, glGetMinmaxParameteriv);
    t.choice(GL_MINMAX_FORMAT, GL_RGBA, GL_RGB, |_, v| {
        glMinmax(GL_MINMAX, v, 0)
    });
    t.choice(GL_MINMAX_SINK, 0, 1, |_, v| {
        glMinmax(GL_MINMAX, GL_RGBA, v as u8)
    });
}
