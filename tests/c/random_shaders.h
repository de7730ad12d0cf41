/* Shaders for the streams of random_calls.h, under the same rules. */
#ifndef RANDOM_SHADERS_H
#define RANDOM_SHADERS_H

#include "random_calls.h"

/* The shaders' own textures, on units that fixed function does not have. */
enum { FLAT_UNIT = 9, CUBE_UNIT = 12, VOLUME_UNIT = 15 };

#define GLSL(...) "#version 120\nuniform vec4 knobs[3]; uniform int turns;\n" #__VA_ARGS__

/* Each writes all that the fragment shaders read. */
static const char *const vertex_shaders[] = {
    GLSL(
        varying vec3 normal, eye;
        void main() {
            gl_Position = ftransform();
            gl_ClipVertex = gl_ModelViewMatrix * gl_Vertex;
            eye = gl_ClipVertex.xyz;
            normal = gl_NormalMatrix * gl_Normal;
            gl_FrontColor = gl_Color;
            gl_BackColor = gl_Color.bgra;
            gl_FrontSecondaryColor = gl_BackSecondaryColor = gl_SecondaryColor;
            gl_TexCoord[0] = gl_TextureMatrix[0] * gl_MultiTexCoord0;
            gl_FogFragCoord = abs(gl_FogCoord);
        }),
    GLSL(
        attribute vec4 extra;
        uniform sampler2D image;
        varying vec3 normal, eye;
        void main() {
            vec4 place = gl_Vertex;
            for (int i = 0; i < turns; i++)
                place.xy += sin(place.yx * 5.0 + knobs[i].xy) * 0.05;
            gl_Position = gl_ModelViewProjectionMatrix * place;
            eye = place.xyz;
            normal = refract(normalize(place.xyz), normalize(gl_Normal), 0.7);
            gl_FrontColor = gl_BackColor =
                mix(gl_Color, texture2DLod(image, place.xy, extra.x * 3.0), extra.y);
            gl_TexCoord[0] = gl_MultiTexCoord1 + extra;
            gl_PointSize = exp2(extra.z * 3.0);
        }),
};

/* Those before FIRST_WITH_VARYINGS can follow fixed function. */
enum { FIRST_WITH_VARYINGS = 3 };
static const char *const fragment_shaders[] = {
    GLSL(
        uniform sampler2D image;
        uniform sampler3D volume;
        void main() {
            vec4 color = texture2DProj(image, gl_TexCoord[0], knobs[0].x * 2.0);
            color = mix(color, texture3D(volume, color.rgb + gl_TexCoord[0].stp), knobs[1]);
            float fog = clamp((gl_Fog.end - gl_FogFragCoord) * gl_Fog.scale, 0.0, 1.0);
            gl_FragColor = mix(gl_Fog.color, color * gl_Color + gl_SecondaryColor, fog);
        }),
    GLSL(
        void main() {
            vec2 c = gl_FragCoord.xy / 70.0 - vec2(1.5, 1.0), z = gl_TexCoord[0].st * 0.1;
            int steps = 0;
            while (steps < 12 + turns) {
                z = vec2(z.x * z.x - z.y * z.y, 2.0 * z.x * z.y) + c;
                if (dot(z, z) > 4.0)
                    break;
                steps++;
            }
            if (steps == 2)
                discard;
            gl_FragColor = vec4(knobs[steps - steps / 3 * 3].rgb, fwidth(c.x + gl_Color.r) * 9.0);
            gl_FragDepth = gl_FragCoord.z + float(steps) / 200.0;
        }),
    GLSL(
        void main() {
            vec3 v = gl_TexCoord[0].stp + vec3(gl_PointCoord, 0.0) + knobs[2].xyz;
            vec4 sum = vec4(atan(v.y, v.x), acos(v.z), log(v.x), inversesqrt(v.y));
            sum += vec4(tan(v.x), pow(v.y, v.z), exp(v.z), mod(v.x * 40.0, v.y));
            gl_FragColor = gl_FrontFacing ? fract(sum) : smoothstep(-1.0, 3.0, sum);
        }),
    GLSL(
        uniform samplerCube cube;
        varying vec3 normal, eye;
        void main() {
            vec3 n = normalize(normal);
            vec4 color = gl_FrontLightModelProduct.sceneColor + textureCube(cube, reflect(eye, n)) * 0.3;
            for (int i = 0; i < 3; i++) {
                vec3 to_light = normalize(gl_LightSource[i].position.xyz - eye);
                float gleam = pow(max(dot(n, gl_LightSource[i].halfVector.xyz), 0.0), 9.0);
                color += gl_Color * gl_LightSource[i].diffuse * max(dot(n, to_light), 0.0);
                color += gl_FrontLightProduct[i].specular * gleam;
            }
            gl_FragColor = color;
        }),
};

static const char vertex_assembly[] =
    "!!ARBvp1.0 OPTION ARB_position_invariant;"
    "PARAM table[] = {program.env[0..2]}; ADDRESS at; TEMP t;"
    "MUL t, vertex.color, 2.9; ARL at.x, t.x;"
    "DP3 t.x, vertex.normal, state.light[0].position; DP3 t.y, vertex.normal, state.light[0].half;"
    "MOV t.w, 7; LIT t, t; MAD result.color, table[at.x], t.yzyx, vertex.color;"
    "EXP result.texcoord, vertex.texcoord.x; LOG result.fogcoord, vertex.position.y; END";

static const char fragment_assembly[] =
    "!!ARBfp1.0 OPTION ARB_fog_exp; TEMP t, u;"
    "TXB t, fragment.texcoord, texture[9], 2D; SCS u.xy, t.x; SUB u.z, t.y, 0.1; KIL u.z;"
    "TEX u, u, texture[12], CUBE; POW u.w, u.w, t.z;"
    "LRP_SAT result.color, program.local[0], u, fragment.color; END";

/* By vertex and fragment shader. The last of each is fixed function. */
static GLuint programs[COUNT(vertex_shaders) + 1][COUNT(fragment_shaders) + 1];

static void attach(GLuint program, GLenum kind, const char *source)
{
    GLuint shader = glCreateShader(kind);
    glShaderSource(shader, 1, &source, NULL);
    glCompileShader(shader);
    glAttachShader(program, shader);
    glDeleteShader(shader);
}

static GLuint new_program(int vertex, int fragment)
{
    GLuint program = glCreateProgram();
    if (vertex < COUNT(vertex_shaders))
        attach(program, GL_VERTEX_SHADER, vertex_shaders[vertex]);
    if (fragment < COUNT(fragment_shaders))
        attach(program, GL_FRAGMENT_SHADER, fragment_shaders[fragment]);
    glBindAttribLocation(program, 3, "extra");
    glLinkProgram(program);
    glUseProgram(program);
    glUniform1i(glGetUniformLocation(program, "image"), FLAT_UNIT);
    glUniform1i(glGetUniformLocation(program, "cube"), CUBE_UNIT);
    glUniform1i(glGetUniformLocation(program, "volume"), VOLUME_UNIT);
    CHECK_ERROR(GL_NO_ERROR);
    return program;
}

static void define_shader_texture(int unit, GLenum target)
{
    glActiveTexture(GL_TEXTURE0 + unit);
    glBindTexture(target, unit);
    roll();
    define_texture(target);
    glActiveTexture(GL_TEXTURE0);
}

/* Must come first in each context. */
static void set_up_shaders(void)
{
    memset(programs, 0, sizeof programs);
    define_shader_texture(CUBE_UNIT, GL_TEXTURE_CUBE_MAP);
    define_shader_texture(VOLUME_UNIT, GL_TEXTURE_3D);
    glProgramStringARB(GL_VERTEX_PROGRAM_ARB, GL_PROGRAM_FORMAT_ASCII_ARB, strlen(vertex_assembly),
                       vertex_assembly);
    glProgramStringARB(GL_FRAGMENT_PROGRAM_ARB, GL_PROGRAM_FORMAT_ASCII_ARB,
                       strlen(fragment_assembly), fragment_assembly);
    CHECK_ERROR(GL_NO_ERROR);
}

static void set_shaders(void)
{
    define_shader_texture(FLAT_UNIT, GL_TEXTURE_2D);
    roll();
    int vertex = r[0] % COUNT(programs), fragment = r[1] % COUNT(programs[0]);
    if (vertex == COUNT(vertex_shaders) && fragment >= FIRST_WITH_VARYINGS)
        fragment = COUNT(fragment_shaders);
    GLuint *program = &programs[vertex][fragment];
    if (!*program)
        *program = new_program(vertex, fragment);
    glUseProgram(*program);
    toggle(GL_VERTEX_PROGRAM_ARB, r[2] % 2);
    toggle(GL_FRAGMENT_PROGRAM_ARB, r[3] % 2);
    toggle(GL_VERTEX_PROGRAM_TWO_SIDE, r[4] % 2);
    toggle(GL_VERTEX_PROGRAM_POINT_SIZE, r[5] % 2);
    glUniform1i(glGetUniformLocation(*program, "turns"), r[6] % 4);
    glVertexAttrib4fv(3, COLOR(7));
    glProgramLocalParameter4fvARB(GL_FRAGMENT_PROGRAM_ARB, 0, COLOR(11));

    GLfloat knobs[3 * 4];
    roll();
    for (int i = 0; i < COUNT(knobs); i++)
        knobs[i] = UNIT(i);
    glUniform4fv(glGetUniformLocation(*program, "knobs"), 3, knobs);
    glProgramEnvParameters4fvEXT(GL_VERTEX_PROGRAM_ARB, 0, 3, knobs);
}

#endif
