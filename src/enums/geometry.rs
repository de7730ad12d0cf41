//! Enums of primitives, transformation, lighting and rasterisation.

use super::gl_enum;

gl_enum! {
    /// The modes of `glBegin` (GL 1.5 §2.6.1).
    pub enum Primitive {
        Points = GL_POINTS, Lines = GL_LINES, LineLoop = GL_LINE_LOOP, LineStrip = GL_LINE_STRIP,
        Triangles = GL_TRIANGLES, TriangleStrip = GL_TRIANGLE_STRIP, TriangleFan = GL_TRIANGLE_FAN,
        Quads = GL_QUADS, QuadStrip = GL_QUAD_STRIP, Polygon = GL_POLYGON,
    }

    pub enum MatrixMode {
        Modelview = GL_MODELVIEW, Projection = GL_PROJECTION, Texture = GL_TEXTURE,
        Color = GL_COLOR,
    }

    pub enum TexGenCoord { S = GL_S, T = GL_T, R = GL_R, Q = GL_Q }

    pub enum TexGenMode {
        ObjectLinear = GL_OBJECT_LINEAR, EyeLinear = GL_EYE_LINEAR, SphereMap = GL_SPHERE_MAP,
        ReflectionMap = GL_REFLECTION_MAP, NormalMap = GL_NORMAL_MAP,
    }

    pub enum ShadeModel { Flat = GL_FLAT, Smooth = GL_SMOOTH }

    /// The material properties that follow the current colour (GL 1.5 §2.14.3).
    pub enum ColorMaterialMode {
        Ambient = GL_AMBIENT, Diffuse = GL_DIFFUSE, Specular = GL_SPECULAR, Emission = GL_EMISSION,
        AmbientAndDiffuse = GL_AMBIENT_AND_DIFFUSE,
    }

    pub enum ColorControl {
        SingleColor = GL_SINGLE_COLOR, SeparateSpecular = GL_SEPARATE_SPECULAR_COLOR,
    }

    pub enum ProvokingVertex {
        First = GL_FIRST_VERTEX_CONVENTION, Last = GL_LAST_VERTEX_CONVENTION,
    }

    pub enum Winding { Clockwise = GL_CW, CounterClockwise = GL_CCW }

    pub enum PolygonMode { Point = GL_POINT, Line = GL_LINE, Fill = GL_FILL }

    pub enum RenderMode { Render = GL_RENDER, Select = GL_SELECT, Feedback = GL_FEEDBACK }

    pub enum Hint { Fastest = GL_FASTEST, Nicest = GL_NICEST, DontCare = GL_DONT_CARE }

    pub enum ListMode { Compile = GL_COMPILE, CompileAndExecute = GL_COMPILE_AND_EXECUTE }
}
