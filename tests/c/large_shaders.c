/* Compiles, links and draws with a large shader, with more memory each time, until that works.
 * Before then it must give GL_OUT_OF_MEMORY. Each shader fills another part of the compiler. */
#include "cases.h"
#include "failing_malloc.h"

static char text[4 << 20];
static size_t length;

/* `@` stands for the line's number, and `$` for the one before. */
static void lines(const char *line, int count)
{
    for (int number = 1; number <= count; number++)
        for (const char *at = line; *at; at++)
            if (*at == '@' || *at == '$')
                length += sprintf(text + length, "%d", number - (*at == '$'));
            else
                text[length++] = *at;
}

static void add(const char *line)
{
    lines(line, 1);
}

static void use_glsl(void)
{
    const char *source = text;
    GLuint shader = glCreateShader(GL_FRAGMENT_SHADER), program = glCreateProgram();
    glShaderSource(shader, 1, &source, NULL);
    glCompileShader(shader);
    glAttachShader(program, shader);
    glLinkProgram(program);
    glUseProgram(program);
    glDeleteShader(shader);
    glDeleteProgram(program);
}

static void use_assembly(void)
{
    glProgramStringARB(GL_FRAGMENT_PROGRAM_ARB, GL_PROGRAM_FORMAT_ASCII_ARB, length, text);
    glEnable(GL_FRAGMENT_PROGRAM_ARB);
}

static void squeeze(void (*use)(void))
{
    GLenum error = GL_OUT_OF_MEMORY;
    int refusals = -1;
    for (size_t room = 4 << 20; error; room += room / 3, refusals++) {
        CHECK_EQUAL(error, GL_OUT_OF_MEMORY);
        CHECK(room < 1 << 30);
        glUseProgram(0);
        heap.limit = heap.bytes + room;
        use();
        glRecti(0, 0, 4, 4);
        glFinish();
        error = glGetError();
        heap.limit = SIZE_MAX;
    }
    CHECK(refusals > 0);
    CHECK_EQUAL(read_pixel(1, 1), 0xFFFFFFFF);
}

static void tokens(void)
{
    add("void main() { gl_FragColor = gl_Color");
    lines(".wzyx", 200000);
    add("; }");
    squeeze(use_glsl);
}

static void macros(void)
{
    add("#define M0(a) a\n");
    lines("#define M@(a) M$(a a)\n", 17);
    add("void main() { gl_FragColor = vec4(1); M17(;) }");
    squeeze(use_glsl);
}

static void declarations(void)
{
    add("float ");
    lines("g@,", 60000);
    add("g;");
    lines("void f@(int a, int b) {} struct S@ { int i; };", 5000);
    add("void main() { gl_FragColor = vec4(1); }");
    squeeze(use_glsl);
}

static void constants(void)
{
    add("#version 120\nstruct S0 { mat4 m; }; const S0 c0 = S0(mat4(1));");
    lines("struct S@ { S$ a, b; }; const S@ c@ = S@(c$, c$);", 12);
    lines("const S12 d@ = c12;", 12);
    add("void main() { gl_FragColor = vec4(1); }");
    squeeze(use_glsl);
}

static void operations(void)
{
    add("vec4 f0(vec4 x) { return x.yzwx * x; }");
    lines("vec4 f@(vec4 x) { return f$(f$(x)); }", 14);
    add("void main() { gl_FragColor = f14(gl_Color); }");
    squeeze(use_glsl);
}

static void branches(void)
{
    add("vec4 v = gl_Color; void f0() { while (v.x < v.y) { v = v.yzwx * v; if (v.z < 0.) break; } }");
    lines("void f@() { f$(); f$(); }", 11);
    add("void main() { f11(); gl_FragColor = v; }");
    squeeze(use_glsl);
}

static void uniforms(void)
{
    add("#version 120\nstruct S0 { int i; }; const S0 c0 = S0(1);");
    lines("struct S@ { S$ a, b; }; const S@ c@ = S@(c$, c$);", 14);
    lines("uniform S14 u@ = c14;", 3);
    add("void main() { gl_FragColor = vec4(1); }");
    squeeze(use_glsl);
}

static void instructions(void)
{
    add("!!ARBfp1.0 TEMP t; MOV t, fragment.color;");
    lines("LRP t, t.yzwx, t, t.wxyz;", 16000);
    add("MOV result.color, t; END");
    squeeze(use_assembly);
}

static void names(void)
{
    add("!!ARBfp1.0 ATTRIB a = fragment.color;");
    lines("ALIAS a@=a;", 200000);
    lines("PARAM p@[] = {program.local[0..3999]};", 1);
    add("MOV result.color, a; END");
    squeeze(use_assembly);
}

static void set_up(void)
{
    start_osmesa(OSMESA_RGBA, 4, 4);
}

int main(void)
{
    static const Case cases[] = {CASE(tokens),   CASE(macros),     CASE(declarations),
                                 CASE(constants), CASE(operations), CASE(branches),
                                 CASE(uniforms), CASE(instructions), CASE(names)};
    return run_cases(set_up, cases, COUNT(cases));
}
