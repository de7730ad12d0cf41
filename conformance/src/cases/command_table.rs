//! A valid call of each command that is not per-vertex, and how the specification treats it.
//!
//! `e(..)` marks an enum, and `n(..)` a number that may not be negative. Sweeps spoil each in turn.

use super::algebra::IDENTITY;
use super::commands::{Call, Class::*, e, n};
use crate::harness::*;

macro_rules! calls {
    ($($class:ident: $($call:expr),+;)+) => {
        vec![$($(Call { text: stringify!($call), class: $class, call: || { $call; } }),+),+]
    };
}

/// A name, what the commands need, and the commands.
type Group = (&'static str, Needs, fn() -> Vec<Call>);

pub const GROUPS: [Group; 12] = [
    ("vertices", BOTH_MODES, vertices),
    ("transformation", RGBA, transformation),
    ("rasterization", BOTH_MODES, rasterization),
    ("textures", RGBA, textures),
    ("fragments", BOTH_MODES, fragments),
    ("special_functions", RGBA, special_functions),
    ("queries", RGBA, queries),
    ("version_1_3", RGBA.since(13), version_1_3),
    ("version_1_5", RGBA.since(15), version_1_5),
    ("version_2_0", GL_2_0, version_2_0),
    ("imaging", RGBA.with(&["ARB_imaging"]), imaging),
    (
        "framebuffer_objects",
        RGBA.with(super::framebuffer::OBJECTS),
        framebuffer_objects,
    ),
];

const VALUES: &[f32] = &[0.25; 64];
const INTEGERS: &[i32] = &[3; 4];
const BYTES: &[u8] = &[0x5A; 256];
const BYTE: u32 = GL_UNSIGNED_BYTE;

fn out<T: Default + Clone>() -> Vec<T> {
    vec![T::default(); 1024]
}

fn vertices() -> Vec<Call> {
    calls! {
        Listed:
            glDrawArrays(e(GL_QUADS), 0, n(4)),
            glDrawElements(e(GL_QUADS), n(4), e(BYTE), &[0u8, 1, 2, 3]), glRecti(1, 1, 9, 9),
            glRasterPos2f(0.5, 0.5), glShadeModel(e(GL_FLAT)),
            glColorMaterial(e(GL_BACK), e(GL_EMISSION)),
            glLightf(e(GL_LIGHT0), e(GL_SPOT_EXPONENT), 2.0),
            glLighti(e(GL_LIGHT0), e(GL_SPOT_CUTOFF), n(2)),
            glLightfv(e(GL_LIGHT0), e(GL_POSITION), VALUES),
            glLightiv(e(GL_LIGHT7), e(GL_SPOT_DIRECTION), INTEGERS),
            glLightModeli(e(GL_LIGHT_MODEL_TWO_SIDE), 1),
            glLightModelfv(e(GL_LIGHT_MODEL_AMBIENT), VALUES), glFrontFace(e(GL_CW));
        Anywhere:
            glMaterialf(e(GL_FRONT), e(GL_SHININESS), 2.0),
            glMaterialfv(e(GL_BACK), e(GL_AMBIENT_AND_DIFFUSE), VALUES),
            glMaterialiv(e(GL_FRONT), e(GL_COLOR_INDEXES), INTEGERS), glColor3f(0.25, 0.5, 0.75),
            glIndexi(7), glNormal3i(1, 0, 0), glTexCoord2s(3, 4), glEdgeFlag(0),
            glCallLists(n(1), e(BYTE), &[1u8]), glCallList(1);
        Client:
            glVertexPointer(3, e(GL_INT), n(16), NULL), glNormalPointer(e(GL_INT), n(16), NULL),
            glColorPointer(3, e(GL_INT), n(16), NULL), glIndexPointer(e(GL_INT), n(16), NULL),
            glTexCoordPointer(3, e(GL_INT), n(16), NULL), glEdgeFlagPointer(n(16), NULL),
            glEnableClientState(e(GL_COLOR_ARRAY)), glDisableClientState(e(GL_VERTEX_ARRAY)),
            glInterleavedArrays(e(GL_C3F_V3F), n(32), VALUES), glPushClientAttrib(!0),
            glPopClientAttrib();
    }
}

fn transformation() -> Vec<Call> {
    calls! {
        Listed:
            glViewport(1, 2, n(3), n(4)), glDepthRange(0.25, 0.5), glMatrixMode(e(GL_TEXTURE)),
            glLoadIdentity(), glLoadMatrixf(VALUES), glLoadMatrixd(&[0.5; 16]),
            glMultMatrixf(VALUES), glMultMatrixd(&[0.5; 16]), glRotatef(90.0, 0.0, 0.0, 1.0),
            glRotated(90.0, 1.0, 0.0, 0.0), glTranslatef(1.0, 2.0, 3.0),
            glTranslated(1.0, 2.0, 3.0), glScalef(2.0, 3.0, 4.0), glScaled(2.0, 3.0, 4.0),
            glFrustum(0., 1., 0., 1., 1., 2.), glOrtho(0., 1., 0., 1., 1., 2.), glPushMatrix(),
            glPopMatrix(), glClipPlane(e(GL_CLIP_PLANE5), &[1.0; 4]),
            glTexGeni(e(GL_S), e(GL_TEXTURE_GEN_MODE), e(GL_SPHERE_MAP)),
            glTexGenfv(e(GL_T), e(GL_EYE_PLANE), VALUES),
            glTexGendv(e(GL_R), e(GL_OBJECT_PLANE), &[0.5; 4]), glEnable(e(GL_NORMALIZE)),
            glDisable(e(GL_DITHER));
    }
}

fn rasterization() -> Vec<Call> {
    calls! {
        Listed:
            glPointSize(n(2) as f32), glLineWidth(n(2) as f32), glLineStipple(2, 0x0F0F),
            glCullFace(e(GL_FRONT)), glPolygonStipple(BYTES), glPolygonMode(e(GL_BACK), e(GL_LINE)),
            glPolygonOffset(1.0, 2.0), glPixelTransferf(e(GL_DEPTH_BIAS), 0.5),
            glPixelTransferi(e(GL_MAP_STENCIL), 1), glPixelZoom(2.0, 3.0),
            glPixelMapfv(e(GL_PIXEL_MAP_R_TO_R), n(2), VALUES),
            glPixelMapuiv(e(GL_PIXEL_MAP_I_TO_I), n(2), &[1, 2]),
            glPixelMapusv(e(GL_PIXEL_MAP_S_TO_S), n(2), &[1, 2]),
            glDrawPixels(n(4), n(4), e(pixel_format()), e(BYTE), BYTES),
            glBitmap(n(8), n(2), 0.0, 0.0, 3.0, 4.0, BYTES), glFogi(e(GL_FOG_MODE), e(GL_LINEAR)),
            glFogf(e(GL_FOG_DENSITY), n(2) as f32), glFogfv(e(GL_FOG_COLOR), VALUES),
            glFogiv(e(GL_FOG_END), INTEGERS);
        Client:
            glPixelStorei(e(GL_UNPACK_SKIP_ROWS), n(2)),
            glPixelStoref(e(GL_UNPACK_ROW_LENGTH), n(2) as f32);
    }
}

fn textures() -> Vec<Call> {
    calls! {
        Listed:
            glTexImage1D(e(GL_TEXTURE_1D), n(0), GL_RGB, n(2), n(0), e(GL_RGBA), e(BYTE), BYTES),
            glTexImage2D(e(GL_TEXTURE_2D), n(0), GL_RGB, n(2), n(2), n(0), e(GL_RGBA), e(BYTE), BYTES),
            glTexSubImage1D(e(GL_TEXTURE_1D), n(0), n(0), n(2), e(GL_RGBA), e(BYTE), BYTES),
            glTexSubImage2D(e(GL_TEXTURE_2D), n(0), n(0), n(0), n(2), n(2), e(GL_RGBA), e(BYTE), BYTES),
            glCopyTexImage1D(e(GL_TEXTURE_1D), n(0), GL_RGB, 0, 0, n(2), n(0)),
            glCopyTexImage2D(e(GL_TEXTURE_2D), n(0), GL_RGB, 0, 0, n(2), n(2), n(0)),
            glCopyTexSubImage1D(e(GL_TEXTURE_1D), n(0), n(0), 0, 0, n(2)),
            glCopyTexSubImage2D(e(GL_TEXTURE_2D), n(0), n(0), n(0), 0, 0, n(2), n(2)),
            glTexParameteri(e(GL_TEXTURE_2D), e(GL_TEXTURE_WRAP_S), e(GL_CLAMP)),
            glTexParameterf(e(GL_TEXTURE_1D), e(GL_TEXTURE_MIN_FILTER), e(GL_LINEAR) as f32),
            glTexParameterfv(e(GL_TEXTURE_2D), e(GL_TEXTURE_BORDER_COLOR), VALUES),
            glTexParameteriv(e(GL_TEXTURE_2D), e(GL_TEXTURE_MAG_FILTER), &[e(GL_NEAREST) as i32]),
            glTexEnvi(e(GL_TEXTURE_ENV), e(GL_TEXTURE_ENV_MODE), e(GL_DECAL)),
            glTexEnvfv(e(GL_TEXTURE_ENV), e(GL_TEXTURE_ENV_COLOR), VALUES),
            glBindTexture(e(GL_TEXTURE_2D), 9), glPrioritizeTextures(n(1), &[1], VALUES);
        Immediate:
            glGenTextures(n(1), &mut out()), glDeleteTextures(n(1), &[1]),
            glAreTexturesResident(n(1), &[1], &mut out()), glIsTexture(1);
    }
}

fn fragments() -> Vec<Call> {
    calls! {
        Listed:
            glScissor(1, 2, n(3), n(4)), glAlphaFunc(e(GL_LESS), 0.5),
            glStencilFunc(e(GL_LESS), 1, 2), glStencilOp(e(GL_INCR), e(GL_DECR), e(GL_INVERT)),
            glDepthFunc(e(GL_EQUAL)), glBlendFunc(e(GL_SRC_ALPHA), e(GL_ONE)), glLogicOp(e(GL_XOR)),
            glDrawBuffer(e(GL_NONE)), glIndexMask(5), glColorMask(0, 1, 0, 1), glDepthMask(0),
            glStencilMask(5), glClear(GL_COLOR_BUFFER_BIT), glClearColor(0.25, 0.5, 0.75, 1.0),
            glClearIndex(3.0), glClearDepth(0.5), glClearStencil(3),
            glClearAccum(0.25, 0.5, 0.75, 1.0), glReadBuffer(e(GL_FRONT_LEFT)),
            glCopyPixels(5, 5, n(4), n(4), e(GL_COLOR));
        Immediate:
            glReadPixels(0, 0, n(2), n(2), e(pixel_format()), e(BYTE), &mut out::<u8>());
    }
}

fn special_functions() -> Vec<Call> {
    calls! {
        Listed:
            glMap1f(e(GL_MAP1_INDEX), 0.0, 1.0, n(1), n(2), VALUES),
            glMap1d(e(GL_MAP1_INDEX), 0.0, 1.0, n(1), n(2), &[0.5; 2]),
            glMap2f(e(GL_MAP2_INDEX), 0.0, 1.0, n(1), n(2), 0.0, 1.0, n(2), n(2), VALUES),
            glMapGrid1f(n(3), 1.0, 2.0), glMapGrid2d(n(3), 1.0, 2.0, n(4), 3.0, 4.0),
            glEvalMesh1(e(GL_LINE), 0, 1), glEvalMesh2(e(GL_FILL), 0, 1, 0, 1), glInitNames(),
            glPushName(1), glPopName(), glLoadName(1), glPassThrough(1.0), glListBase(3),
            glHint(e(GL_FOG_HINT), e(GL_FASTEST)), glPushAttrib(!0), glPopAttrib();
        Immediate:
            glRenderMode(e(GL_RENDER)), glSelectBuffer(n(8), out().leak()),
            glFeedbackBuffer(n(8), e(GL_3D), out().leak()), glGenLists(n(1)),
            glDeleteLists(1, n(1)), glIsList(1), glFlush(), glFinish();
    }
}

fn queries() -> Vec<Call> {
    calls! {
        Immediate:
            glGetBooleanv(e(GL_FOG), &mut out()), glGetIntegerv(e(GL_FOG), &mut out()),
            glGetFloatv(e(GL_FOG), &mut out()), glGetDoublev(e(GL_FOG), &mut out()),
            glIsEnabled(e(GL_FOG)), glGetString(e(GL_VERSION)),
            glGetClipPlane(e(GL_CLIP_PLANE0), &mut out()), glGetPolygonStipple(&mut out()),
            glGetLightfv(e(GL_LIGHT0), e(GL_AMBIENT), &mut out()),
            glGetLightiv(e(GL_LIGHT0), e(GL_AMBIENT), &mut out()),
            glGetMaterialfv(e(GL_BACK), e(GL_AMBIENT), &mut out()),
            glGetMaterialiv(e(GL_BACK), e(GL_AMBIENT), &mut out()),
            glGetTexEnvfv(e(GL_TEXTURE_ENV), e(GL_TEXTURE_ENV_MODE), &mut out()),
            glGetTexEnviv(e(GL_TEXTURE_ENV), e(GL_TEXTURE_ENV_MODE), &mut out()),
            glGetTexGenfv(e(GL_S), e(GL_EYE_PLANE), &mut out()),
            glGetTexGeniv(e(GL_S), e(GL_EYE_PLANE), &mut out()),
            glGetTexGendv(e(GL_S), e(GL_EYE_PLANE), &mut out()),
            glGetTexParameterfv(e(GL_TEXTURE_2D), e(GL_TEXTURE_WRAP_S), &mut out()),
            glGetTexParameteriv(e(GL_TEXTURE_2D), e(GL_TEXTURE_WRAP_S), &mut out()),
            glGetTexLevelParameterfv(e(GL_TEXTURE_2D), n(0), e(GL_TEXTURE_WIDTH), &mut out()),
            glGetTexLevelParameteriv(e(GL_TEXTURE_2D), n(0), e(GL_TEXTURE_WIDTH), &mut out()),
            glGetTexImage(e(GL_TEXTURE_2D), n(0), e(GL_RGBA), e(BYTE), &mut out::<u8>()),
            glGetPixelMapfv(e(GL_PIXEL_MAP_I_TO_R), &mut out()),
            glGetPixelMapuiv(e(GL_PIXEL_MAP_I_TO_R), &mut out()),
            glGetPixelMapusv(e(GL_PIXEL_MAP_I_TO_R), &mut out()),
            glGetMapfv(e(GL_MAP1_INDEX), e(GL_ORDER), &mut out()),
            glGetMapiv(e(GL_MAP1_INDEX), e(GL_ORDER), &mut out()),
            glGetMapdv(e(GL_MAP1_INDEX), e(GL_ORDER), &mut out());
        Client:
            glGetPointerv(e(GL_VERTEX_ARRAY_POINTER), &mut out());
    }
}

fn version_1_3() -> Vec<Call> {
    calls! {
        Listed:
            glDrawRangeElements(e(GL_QUADS), 0, 3, n(4), e(BYTE), &[0u8, 1, 2, 3]),
            glTexImage3D(e(GL_TEXTURE_3D), n(0), GL_RGB, n(2), n(2), n(2), n(0), e(GL_RGBA), e(BYTE), BYTES),
            glTexSubImage3D(e(GL_TEXTURE_3D), n(0), n(0), n(0), n(0), n(2), n(2), n(1), e(GL_RGBA), e(BYTE), BYTES),
            glCopyTexSubImage3D(e(GL_TEXTURE_3D), n(0), n(0), n(0), n(0), 0, 0, n(2), n(2)),
            glActiveTexture(e(GL_TEXTURE1)), glSampleCoverage(0.5, 1),
            glLoadTransposeMatrixf(&IDENTITY), glMultTransposeMatrixf(VALUES);
        Anywhere:
            glMultiTexCoord2f(GL_TEXTURE0, 1.0, 2.0);
        Client:
            glClientActiveTexture(e(GL_TEXTURE1));
    }
}

fn version_1_5() -> Vec<Call> {
    calls! {
        Listed:
            glMultiDrawArrays(e(GL_QUADS), &[0], &[n(4)], n(1)), glWindowPos2i(3, 4),
            glBlendColor(0.25, 0.5, 0.75, 1.0),
            glMultiDrawElements(e(GL_QUADS), &[n(4)], e(BYTE), &[[0u8, 1, 2, 3].as_ptr() as usize], n(1)),
            glBlendEquation(e(GL_MIN)),
            glBlendFuncSeparate(e(GL_ZERO), e(GL_ONE), e(GL_SRC_ALPHA), e(GL_DST_ALPHA)),
            glPointParameterf(e(GL_POINT_SIZE_MIN), n(1) as f32),
            glPointParameterfv(e(GL_POINT_DISTANCE_ATTENUATION), VALUES),
            glBeginQuery(e(GL_SAMPLES_PASSED), 1);
        Anywhere:
            glSecondaryColor3f(0.25, 0.5, 0.75), glFogCoordf(2.0);
        Client:
            glSecondaryColorPointer(3, e(GL_INT), n(16), NULL),
            glFogCoordPointer(e(GL_DOUBLE), n(16), NULL);
        Immediate:
            glGenBuffers(n(1), &mut out()), glDeleteBuffers(n(1), &[1]),
            glBindBuffer(e(GL_ARRAY_BUFFER), 2), glIsBuffer(1),
            glBufferData(e(GL_ARRAY_BUFFER), n(8) as isize, BYTES, e(GL_STREAM_DRAW)),
            glBufferSubData(e(GL_ARRAY_BUFFER), n(0) as isize, n(4) as isize, BYTES),
            glMapBuffer(e(GL_ARRAY_BUFFER), e(GL_READ_ONLY)),
            glGetBufferSubData(e(GL_ARRAY_BUFFER), n(0) as isize, n(4) as isize, &mut out::<u8>()),
            glGetBufferParameteriv(e(GL_ARRAY_BUFFER), e(GL_BUFFER_SIZE), &mut out()),
            glGetBufferPointerv(e(GL_ARRAY_BUFFER), e(GL_BUFFER_MAP_POINTER), &mut out()),
            glGenQueries(n(1), &mut out()), glDeleteQueries(n(1), &[1]), glIsQuery(1),
            glGetQueryiv(e(GL_SAMPLES_PASSED), e(GL_CURRENT_QUERY), &mut out());
    }
}

fn version_2_0() -> Vec<Call> {
    calls! {
        Listed:
            glStencilFuncSeparate(e(GL_BACK), e(GL_LESS), 3, 7), glStencilMaskSeparate(e(GL_BACK), 5),
            glStencilOpSeparate(e(GL_BACK), e(GL_INCR), e(GL_DECR), e(GL_ZERO)),
            glBlendEquationSeparate(e(GL_MIN), e(GL_MAX)), glUseProgram(0);
        Anywhere:
            glVertexAttrib2f(1, 2.0, 3.0);
        Immediate:
            glCreateShader(e(GL_VERTEX_SHADER)), glCreateProgram(), glIsShader(1), glIsProgram(1),
            glDeleteShader(0), glDeleteProgram(0),
            glGetVertexAttribiv(1, e(GL_VERTEX_ATTRIB_ARRAY_SIZE), &mut out());
    }
}

fn imaging() -> Vec<Call> {
    calls! {
        Listed:
            glColorTable(e(GL_COLOR_TABLE), e(GL_RGB), n(2), e(GL_RGBA), e(BYTE), BYTES),
            glColorSubTable(e(GL_COLOR_TABLE), n(0), n(2), e(GL_RGBA), e(BYTE), BYTES),
            glCopyColorTable(e(GL_COLOR_TABLE), e(GL_RGB), 0, 0, n(2)),
            glCopyColorSubTable(e(GL_COLOR_TABLE), n(0), 0, 0, n(2)),
            glColorTableParameterfv(e(GL_COLOR_TABLE), e(GL_COLOR_TABLE_BIAS), VALUES),
            glConvolutionFilter1D(e(GL_CONVOLUTION_1D), e(GL_RGB), n(2), e(GL_RGBA), e(BYTE), BYTES),
            glConvolutionFilter2D(e(GL_CONVOLUTION_2D), e(GL_RGB), n(2), n(2), e(GL_RGBA), e(BYTE), BYTES),
            glSeparableFilter2D(e(GL_SEPARABLE_2D), e(GL_RGB), n(2), n(2), e(GL_RGBA), e(BYTE), BYTES, BYTES),
            glCopyConvolutionFilter1D(e(GL_CONVOLUTION_1D), e(GL_RGB), 0, 0, n(2)),
            glCopyConvolutionFilter2D(e(GL_CONVOLUTION_2D), e(GL_RGB), 0, 0, n(2), n(2)),
            glConvolutionParameteri(e(GL_SEPARABLE_2D), e(GL_CONVOLUTION_BORDER_MODE), e(GL_CONSTANT_BORDER)),
            glConvolutionParameteriv(e(GL_CONVOLUTION_1D), e(GL_CONVOLUTION_FILTER_SCALE), INTEGERS),
            glHistogram(e(GL_HISTOGRAM), n(2), e(GL_RGB), 0), glMinmax(e(GL_MINMAX), e(GL_RGB), 0),
            glResetHistogram(e(GL_HISTOGRAM)), glResetMinmax(e(GL_MINMAX));
        Immediate:
            glGetColorTable(e(GL_COLOR_TABLE), e(GL_RGBA), e(BYTE), &mut out::<u8>()),
            glGetColorTableParameteriv(e(GL_COLOR_TABLE), e(GL_COLOR_TABLE_WIDTH), &mut out()),
            glGetConvolutionFilter(e(GL_CONVOLUTION_2D), e(GL_RGBA), e(BYTE), &mut out::<u8>()),
            glGetSeparableFilter(e(GL_SEPARABLE_2D), e(GL_RGBA), e(BYTE), &mut out::<u8>(), &mut out::<u8>(), NULL),
            glGetConvolutionParameterfv(e(GL_CONVOLUTION_2D), e(GL_CONVOLUTION_WIDTH), &mut out()),
            glGetHistogram(e(GL_HISTOGRAM), 0, e(GL_RGBA), e(BYTE), &mut out::<u8>()),
            glGetHistogramParameterfv(e(GL_HISTOGRAM), e(GL_HISTOGRAM_WIDTH), &mut out()),
            glGetMinmax(e(GL_MINMAX), 0, e(GL_RGBA), e(BYTE), &mut out::<u8>()),
            glGetMinmaxParameterfv(e(GL_MINMAX), e(GL_MINMAX_SINK), &mut out());
    }
}

fn framebuffer_objects() -> Vec<Call> {
    calls! {
        Listed:
            glBlitFramebuffer(0, 0, 4, 4, 8, 8, 12, 12, GL_COLOR_BUFFER_BIT, e(GL_NEAREST));
        Immediate:
            glGenFramebuffers(n(1), &mut out()), glDeleteFramebuffers(n(1), &[1]),
            glIsFramebuffer(1), glBindFramebuffer(e(GL_FRAMEBUFFER), 0),
            glCheckFramebufferStatus(e(GL_FRAMEBUFFER)), glGenRenderbuffers(n(1), &mut out()),
            glDeleteRenderbuffers(n(1), &[1]), glIsRenderbuffer(1),
            glBindRenderbuffer(e(GL_RENDERBUFFER), 0), glGenerateMipmap(e(GL_TEXTURE_2D));
    }
}
