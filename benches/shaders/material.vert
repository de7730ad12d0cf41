varying vec3 position;
varying vec3 normal;
varying vec3 tangent;
varying vec2 place;

void main()
{
    vec4 eye = gl_ModelViewMatrix * gl_Vertex;
    position = eye.xyz - vec3(0.0, 0.0, 2.0 + ROUND / 64.0);
    normal = normalize(gl_NormalMatrix * gl_Normal);
    tangent = normalize(cross(normal, vec3(0.0, 1.0, 0.0)));
    place = (gl_TextureMatrix[0] * gl_MultiTexCoord0).st;
    gl_FrontColor = gl_Color;
    gl_Position = ftransform();
}
