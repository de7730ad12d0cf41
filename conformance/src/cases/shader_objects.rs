//! The lives of shader and program objects (OpenGL 2.1 §2.15.1, §2.15.2, §6.1.14).

use crate::harness::*;

pub fn add(suite: &mut Suite) {
    cases!(suite, "2.1/2.15.1", GL_2_0 =>
        names_have_one_type, source_is_joined, compile_status_and_log,
        a_deleted_shader_stays_while_attached);
    cases!(suite, "2.1/2.15.2", GL_2_0 =>
        attaching_and_detaching, links_that_fail, a_stage_of_several_shaders,
        edits_wait_for_the_link, a_failed_link_leaves_the_program_running,
        a_deleted_program_stays_while_used, switching_keeps_the_order);
    cases!(suite, "2.1/6.1.14", GL_2_0 => initial_object_state, strings_are_cut_to_fit);
    cases!(suite, "2.1/6.1.11", GL_2_0 => language_version);
    cases!(suite, "2.1/5.4", GL_2_0 => lists_hold_use_and_uniforms_only);
    cases!(suite, "2.1/6.1.15", GL_2_0 => the_attribute_stack_leaves_the_program);
    cases!(suite, "2.6.3", GL_2_0 => refused_inside_begin_end);
    cases!(suite, "2.1/2.15.2", GL_2_0 => contexts_share_programs, another_context_keeps_a_program_alive);
    cases!(suite, "ARB_shader_objects", RGBA.with(&["ARB_vertex_shader", "ARB_fragment_shader"]) => handles);
}

const BROKEN: &str = "void main() { gl_FragColor = undeclared; }";

fn attached(program: u32) -> Vec<u32> {
    let (mut count, mut names) = ([77], [77; 8]);
    glGetAttachedShaders(program, 8, &mut count, &mut names);
    assert_eq!(count[0], program_value(program, GL_ATTACHED_SHADERS));
    let mut names = names[..count[0] as usize].to_vec();
    names.sort();
    names
}

fn source(shader: u32) -> String {
    text_of(|room, length, out| glGetShaderSource(shader, room, length, out))
}

fn expect_fill(value: u32) {
    fill(WHITE);
    expect_flat(value);
}

fn names_have_one_type() {
    let (shader, program) = (glCreateShader(GL_VERTEX_SHADER), glCreateProgram());
    let unused = shader.max(program) + 100;
    assert!(shader != 0 && program != 0 && shader != program);
    assert_eq!([0, shader, program, unused].map(glIsShader), [0, 1, 0, 0]);
    assert_eq!([0, shader, program, unused].map(glIsProgram), [0, 0, 1, 0]);
    refuses!(GL_INVALID_ENUM =>
        assert_eq!(glCreateShader(GL_FOG), 0),
        shader_value(shader, GL_LINK_STATUS), program_value(program, GL_COMPILE_STATUS));
    for (error, [no_shader, no_program]) in rows([
        (GL_INVALID_OPERATION, [program, shader]),
        (GL_INVALID_VALUE, [unused, unused]),
    ]) {
        refuses!(error =>
            set_source(no_shader, ""), glCompileShader(no_shader), glDeleteShader(no_shader),
            assert_eq!(shader_value(no_shader, GL_DELETE_STATUS), 77),
            glAttachShader(program, no_shader), glAttachShader(no_program, shader),
            glDetachShader(program, no_shader), glLinkProgram(no_program),
            glValidateProgram(no_program), glUseProgram(no_program), glDeleteProgram(no_program),
            glBindAttribLocation(no_program, 1, b"a\0"),
            assert_eq!(glGetUniformLocation(no_program, b"a\0"), -1),
            assert_eq!(glGetAttribLocation(no_program, b"a\0"), -1),
            glGetShaderInfoLog(no_shader, 1, &mut [0], &mut [0]),
            glGetProgramInfoLog(no_program, 1, &mut [0], &mut [0]));
    }
    glDeleteShader(0);
    glDeleteProgram(0);
}

fn source_is_joined() {
    let shader = glCreateShader(GL_FRAGMENT_SHADER);
    set_source(shader, "replaced");
    let parts = [
        b"void ma".as_ptr(),
        c"in() {".as_ptr().cast(),
        b"}garbage".as_ptr(),
    ]
    .map(|part| part as usize);
    glShaderSource(shader, 3, &parts, &[7, -1, 1]);
    assert_eq!(source(shader), "void main() {}");
    assert_eq!(shader_value(shader, GL_SHADER_SOURCE_LENGTH), 15);
    refuses!(GL_INVALID_VALUE => glShaderSource(shader, -1, &parts, &[7]));
    glCompileShader(shader);
    assert_eq!(shader_value(shader, GL_COMPILE_STATUS), 1);
}

fn compile_status_and_log() {
    let shader = new_shader(GL_FRAGMENT_SHADER, UNIFORM_COLOR);
    set_source(shader, BROKEN);
    assert_eq!(shader_value(shader, GL_COMPILE_STATUS), 1);
    glCompileShader(shader);
    assert_eq!(shader_value(shader, GL_COMPILE_STATUS), 0);
    let log = text_of(|room, length, out| glGetShaderInfoLog(shader, room, length, out));
    let length = if log.is_empty() { 0 } else { log.len() + 1 };
    assert_eq!(shader_value(shader, GL_INFO_LOG_LENGTH), length as i32);
}

fn a_deleted_shader_stays_while_attached() {
    let shader = new_shader(GL_FRAGMENT_SHADER, &flat_shader(INK));
    let programs = [glCreateProgram(), glCreateProgram()];
    programs.iter().for_each(|&it| glAttachShader(it, shader));
    glDeleteShader(shader);
    glDeleteShader(shader);
    assert_eq!(shader_value(shader, GL_DELETE_STATUS), 1);
    link(programs[0]);
    glDetachShader(programs[0], shader);
    assert_eq!(glIsShader(shader), 1);
    glDeleteProgram(programs[1]);
    assert_eq!(glIsShader(shader), 0);
    glUseProgram(programs[0]);
    expect_fill(INK);
}

fn attaching_and_detaching() {
    let program = glCreateProgram();
    let mut shaders = [GL_VERTEX_SHADER, GL_FRAGMENT_SHADER, GL_VERTEX_SHADER].map(glCreateShader);
    shaders.sort();
    refuses!(GL_INVALID_OPERATION => glDetachShader(program, shaders[0]));
    shaders.iter().for_each(|&it| glAttachShader(program, it));
    refuses!(GL_INVALID_OPERATION => glAttachShader(program, shaders[1]));
    assert_eq!(attached(program), shaders);
    let (mut count, mut names) = ([77], [77; 3]);
    glGetAttachedShaders(program, 2, &mut count, &mut names);
    assert_eq!((count[0], names[2]), (2, 77));
    refuses!(GL_INVALID_VALUE => glGetAttachedShaders(program, -1, &mut count, &mut names));
    glDetachShader(program, shaders[1]);
    assert_eq!(attached(program), [shaders[0], shaders[2]]);
}

fn links_that_fail() {
    let with_broken_shader = glCreateProgram();
    glAttachShader(with_broken_shader, try_shader(GL_FRAGMENT_SHADER, BROKEN));
    let reads_v = "varying vec4 v; void main() { gl_FragColor = v; }";
    for program in each([
        with_broken_shader,
        unlinked_program("", "void other() {}"),
        unlinked_program(
            "",
            "vec4 missing(); void main() { gl_FragColor = missing(); }",
        ),
        unlinked_program(PASS_VERTEX, reads_v),
        unlinked_program(
            "varying vec3 v; void main() { gl_Position = gl_Vertex; v = gl_Normal; }",
            reads_v,
        ),
        unlinked_program(
            "uniform float color; void main() { gl_Position = vec4(color); }",
            UNIFORM_COLOR,
        ),
    ]) {
        glLinkProgram(program);
        assert_eq!(program_value(program, GL_LINK_STATUS), 0);
        refuses!(GL_INVALID_OPERATION =>
            glUseProgram(program), assert_eq!(glGetUniformLocation(program, b"color\0"), -1));
        glValidateProgram(program);
        assert_eq!(program_value(program, GL_VALIDATE_STATUS), 0);
    }
    expect_state(GL_CURRENT_PROGRAM, 0);
}

fn a_stage_of_several_shaders() {
    let program = unlinked_program("", "vec4 shade(); void main() { gl_FragColor = shade(); }");
    let library = "uniform vec4 color; vec4 shade() { return color; }";
    glAttachShader(program, new_shader(GL_FRAGMENT_SHADER, library));
    link(program);
    glUseProgram(program);
    set_color_uniform(INK);
    expect_fill(INK);
}

fn edits_wait_for_the_link() {
    let program = use_shaders("", &flat_shader(INK));
    let shader = attached(program)[0];
    set_source(shader, &flat_shader(OTHER_INK));
    glCompileShader(shader);
    expect_fill(INK);
    rect(WHOLE);
    link(program);
    rect(PATCH);
    expect_picture(&Picture::flat(INK).with_rect(PATCH, OTHER_INK));
}

fn a_failed_link_leaves_the_program_running() {
    let program = use_shaders("", UNIFORM_COLOR);
    set_color_uniform(INK);
    glAttachShader(program, try_shader(GL_FRAGMENT_SHADER, BROKEN));
    glLinkProgram(program);
    assert_eq!(program_value(program, GL_LINK_STATUS), 0);
    expect_fill(INK);
    glUseProgram(0);
    refuses!(GL_INVALID_OPERATION => glUseProgram(program));
    expect_fill(WHITE);
}

fn a_deleted_program_stays_while_used() {
    let program = use_shaders("", &flat_shader(INK));
    let shader = attached(program)[0];
    glDeleteShader(shader);
    glDeleteProgram(program);
    assert_eq!(program_value(program, GL_DELETE_STATUS), 1);
    expect_state(GL_CURRENT_PROGRAM, program);
    rect(WHOLE);
    glUseProgram(0);
    assert_eq!([glIsProgram(program), glIsShader(shader)], [0, 0]);
    expect_flat(INK);
}

fn switching_keeps_the_order() {
    let programs = [INK, OTHER_INK].map(|value| (use_shaders("", &flat_shader(value)), value));
    let mut model = Picture::flat(0);
    paint(WHITE);
    for (step, (program, value)) in
        (0..30).zip([programs[0], (0, WHITE), programs[1]].into_iter().cycle())
    {
        let area = [2 * step, step, 7, 20];
        glUseProgram(program);
        rect(area);
        model = model.with_rect(area, value);
    }
    expect_picture(&model);
}

fn initial_object_state() {
    expect_state(GL_CURRENT_PROGRAM, 0);
    for kind in enums([GL_VERTEX_SHADER, GL_FRAGMENT_SHADER]) {
        let shader = glCreateShader(kind);
        assert_eq!(shader_value(shader, GL_SHADER_TYPE), kind as i32);
        for name in enums([
            GL_DELETE_STATUS,
            GL_COMPILE_STATUS,
            GL_INFO_LOG_LENGTH,
            GL_SHADER_SOURCE_LENGTH,
        ]) {
            assert_eq!(shader_value(shader, name), 0);
        }
        assert_eq!(source(shader), "");
    }
    let program = glCreateProgram();
    for name in enums([
        GL_DELETE_STATUS,
        GL_LINK_STATUS,
        GL_VALIDATE_STATUS,
        GL_INFO_LOG_LENGTH,
        GL_ATTACHED_SHADERS,
        GL_ACTIVE_UNIFORMS,
        GL_ACTIVE_UNIFORM_MAX_LENGTH,
        GL_ACTIVE_ATTRIBUTES,
        GL_ACTIVE_ATTRIBUTE_MAX_LENGTH,
    ]) {
        assert_eq!(program_value(program, name), 0);
    }
}

fn strings_are_cut_to_fit() {
    let shader = glCreateShader(GL_VERTEX_SHADER);
    set_source(shader, "abc");
    for (room, length, expected) in each([
        (0, 0, b"MMMMM"),
        (1, 0, b"\0MMMM"),
        (3, 2, b"ab\0MM"),
        (5, 3, b"abc\0M"),
    ]) {
        let (mut written, mut bytes) = ([77], *b"MMMMM");
        glGetShaderSource(shader, room, &mut written, &mut bytes);
        assert_eq!((written[0], &bytes), (length, expected));
    }
    refuses!(GL_INVALID_VALUE => glGetShaderSource(shader, -1, &mut [0], &mut [0]));
}

fn language_version() {
    let text = string(GL_SHADING_LANGUAGE_VERSION);
    let number: f32 = text
        .split(' ')
        .next()
        .and_then(|it| it.parse().ok())
        .expect("a number");
    assert!(number >= if version() >= 21 { 1.2 } else { 1.1 }, "{text}");
}

fn lists_hold_use_and_uniforms_only() {
    let (mut program, mut color) = (0, unpack(INK));
    let list = compile(|| {
        program = unlinked_program("", UNIFORM_COLOR);
        link(program);
        glUseProgram(program);
        glUniform4fv(glGetUniformLocation(program, b"color\0"), 1, &color);
    });
    color.fill(0.0);
    expect_state(GL_CURRENT_PROGRAM, 0);
    glCallList(list);
    expect_state(GL_CURRENT_PROGRAM, program);
    expect_fill(INK);
    let wrong = compile(|| glUniform1f(location("color"), color[0]));
    refuses!(GL_INVALID_OPERATION => glCallList(wrong));
}

fn the_attribute_stack_leaves_the_program() {
    glPushAttrib(GL_ALL_ATTRIB_BITS);
    let program = use_shaders("", UNIFORM_COLOR);
    set_color_uniform(INK);
    glPopAttrib();
    expect_state(GL_CURRENT_PROGRAM, program);
    expect_fill(INK);
}

fn refused_inside_begin_end() {
    let program = use_shaders("", UNIFORM_COLOR);
    let color = location("color");
    set_color_uniform(INK);
    refuses!(GL_INVALID_OPERATION =>
        inside_begin_end(|| glUseProgram(0)), inside_begin_end(|| glLinkProgram(program)),
        inside_begin_end(|| glUniform4f(color, 0.0, 0.0, 0.0, 0.0)),
        inside_begin_end(|| glUniform4fv(color, 1, &[0.0; 4])),
        inside_begin_end(|| assert_eq!(glCreateProgram(), 0)));
    expect_fill(INK);
}

fn contexts_share_programs() {
    let program = use_shaders("", UNIFORM_COLOR);
    set_color_uniform(INK);
    expect_fill(INK);
    in_second_context(false, || assert_eq!(glIsProgram(program), 0));
    in_second_context(true, || {
        expect_state(GL_CURRENT_PROGRAM, 0);
        glUseProgram(program);
        expect_fill(INK);
        set_color_uniform(OTHER_INK);
    });
    glUseProgram(program);
    expect_fill(OTHER_INK);
}

fn another_context_keeps_a_program_alive() {
    let program = use_shaders("", &flat_shader(INK));
    in_second_context(true, || {
        glDeleteProgram(program);
        assert_eq!(glIsProgram(program), 1);
    });
    expect_fill(INK);
    glUseProgram(0);
    assert_eq!(glIsProgram(program), 0);
}

fn handles() {
    let value = |object, name| query_one(|out| glGetObjectParameterivARB(object, name, out)) as u32;
    let (shader, program) = (
        glCreateShaderObjectARB(GL_FRAGMENT_SHADER),
        glCreateProgramObjectARB(),
    );
    assert_eq!(value(shader, GL_OBJECT_TYPE_ARB), GL_SHADER_OBJECT_ARB);
    assert_eq!(value(program, GL_OBJECT_TYPE_ARB), GL_PROGRAM_OBJECT_ARB);
    let subtype = query_one(|out| glGetObjectParameterfvARB(shader, GL_OBJECT_SUBTYPE_ARB, out));
    assert_eq!(subtype, GL_FRAGMENT_SHADER as f32);
    refuses!(GL_INVALID_OPERATION =>
        value(shader, GL_OBJECT_LINK_STATUS_ARB), value(program, GL_OBJECT_COMPILE_STATUS_ARB));
    let text = flat_shader(INK);
    glShaderSourceARB(shader, 1, &[text.as_ptr() as usize], &[text.len() as i32]);
    glCompileShaderARB(shader);
    glAttachObjectARB(program, shader);
    glLinkProgramARB(program);
    text_of(|room, length, out| glGetInfoLogARB(program, room, length, out));
    assert_eq!(
        query_one(|out| glGetAttachedObjectsARB(program, 1, &mut [0], out)),
        shader
    );
    glUseProgramObjectARB(program);
    assert_eq!(glGetHandleARB(GL_PROGRAM_OBJECT_ARB), program);
    expect_fill(INK);
    glDeleteObjectARB(shader);
    glDetachObjectARB(program, shader);
    refuses!(GL_INVALID_VALUE => value(shader, GL_OBJECT_TYPE_ARB));
}
