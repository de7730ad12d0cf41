//! Lighting (§2.14.1 to §2.14.5), against the equations of the specification.

use super::algebra::*;
use crate::harness::*;

pub fn add(suite: &mut Suite) {
    let features: [(&str, Features); 6] = [
        ("directional_lights", 0),
        ("positional_lights", POSITIONAL),
        ("spotlights", POSITIONAL | SPOT),
        ("local_viewer", POSITIONAL | LOCAL_VIEWER),
        ("eight_lights", POSITIONAL | SPOT | EIGHT),
        ("shiny_materials", SHINY),
    ];
    for (name, features) in features {
        suite.add("2.14.1", RGBA, name, move || random_scenes(features));
        suite.add("2.14.5", INDEX, name, move || random_scenes(features));
    }
    cases!(suite, "2.14.1", BOTH_MODES => two_sides);
    cases!(suite, "2.14.1", RGBA =>
        zero_to_the_zero_is_one, vertices_at_infinity, back_normals_are_reversed, no_highlight_on_the_unlit_side);
    cases!(suite, "2.14.1", RGBA.since(12) => separate_specular_colour);
    cases!(suite, "2.14.2", RGBA =>
        positions_are_kept_in_eye_coordinates, integer_parameters, ranges_are_checked);
    cases!(suite, "2.14.2", BOTH_MODES => materials_change_within_a_primitive);
    cases!(suite, "2.14.3", RGBA =>
        colour_material_modes, colour_material_per_vertex, tracked_colour_stays);
}

/// Lights the scene so that a vertex's red, green and blue are its eye normal's x, y and z.
pub fn show_normals() {
    glEnable(GL_LIGHTING);
    glLightModelfv(GL_LIGHT_MODEL_AMBIENT, &[0.0; 4]);
    glMaterialfv(GL_FRONT_AND_BACK, GL_DIFFUSE, &[1.0; 4]);
    for (light, axis) in (GL_LIGHT0..).zip(&IDENTITY.as_chunks::<4>().0[..3]) {
        glEnable(light);
        glLightfv(light, GL_POSITION, axis);
        glLightfv(light, GL_DIFFUSE, axis);
    }
}

type Features = u32;
const POSITIONAL: Features = 1;
const SPOT: Features = 2;
const LOCAL_VIEWER: Features = 4;
const EIGHT: Features = 8;
const SHINY: Features = 16;

struct Light {
    /// Ambient, diffuse and specular.
    colors: [Color; 3],
    position: [f32; 4],
    attenuation: Vector,
    direction: Vector,
    exponent: f32,
    cutoff: f32,
}

const COLOR_NAMES: [u32; 4] = [GL_AMBIENT, GL_DIFFUSE, GL_SPECULAR, GL_EMISSION];

impl Light {
    fn random(random: &mut Rng, features: Features) -> Self {
        let [x, y, z] = random_values(random, -3.0, 3.0);
        let positional = features & POSITIONAL != 0 && random.u8(..4) > 0;
        let spot = positional && features & SPOT != 0;
        let strength = if features & EIGHT == 0 { 0.8 } else { 0.3 };
        Self {
            colors: [0.2, strength, strength].map(|most| random_values(random, 0.0, most)),
            position: [x, y, z + 2.0, if positional { 1.0 } else { 0.0 }],
            attenuation: [
                between(random, 0.5, 1.0),
                between(random, 0.0, 0.1),
                between(random, 0.0, 0.02),
            ],
            direction: [between(random, -1.0, 1.0), between(random, -1.0, 1.0), -2.0],
            exponent: between(random, 0.0, 4.0),
            cutoff: if spot {
                between(random, 20.0, 90.0)
            } else {
                180.0
            },
        }
    }

    fn send(&self, light: u32) {
        glEnable(light);
        COLOR_NAMES
            .iter()
            .zip(&self.colors)
            .for_each(|(&name, color)| glLightfv(light, name, color));
        glLightfv(light, GL_POSITION, &self.position);
        glLightfv(light, GL_SPOT_DIRECTION, &self.direction);
        glLightf(light, GL_SPOT_EXPONENT, self.exponent);
        glLightf(light, GL_SPOT_CUTOFF, self.cutoff);
        (GL_CONSTANT_ATTENUATION..)
            .zip(self.attenuation)
            .for_each(|(name, value)| glLightf(light, name, value));
    }

    /// The factors of the light's three colours at a vertex.
    fn factors(&self, vertex: Vector, normal: Vector, to_eye: Vector, shininess: f32) -> Vector {
        let offset = sum(xyz(self.position), scaled(vertex, -self.position[3]));
        let (to_light, distance) = (unit(offset), dot(offset, offset).sqrt());
        let attenuation = if self.position[3] == 0.0 {
            1.0
        } else {
            1.0 / dot(self.attenuation, [1.0, distance, distance * distance])
        };
        let alignment = -dot(to_light, unit(self.direction));
        let spot = match self.cutoff {
            180.0 => 1.0,
            cutoff if alignment >= cutoff.to_radians().cos() => alignment.powf(self.exponent),
            _ => 0.0,
        };
        let diffuse = dot(normal, to_light).max(0.0);
        let highlight = dot(normal, unit(sum(to_light, to_eye)))
            .max(0.0)
            .powf(shininess);
        scaled(
            [1.0, diffuse, if diffuse > 0.0 { highlight } else { 0.0 }],
            attenuation * spot,
        )
    }
}

/// §2.14.5, with material indices of 10, 150 and 250.
fn lit_index(lights: &[Light], factors: &[Vector]) -> f32 {
    let total = |term: usize| -> f32 {
        lights
            .iter()
            .zip(factors)
            .map(|(light, factor)| factor[term] * dot(xyz(light.colors[term]), [0.3, 0.59, 0.11]))
            .sum()
    };
    let specular = total(2).min(1.0);
    (10.0 + total(1) * (1.0 - specular) * 140.0 + specular * 240.0).min(250.0)
}

fn random_scenes(features: Features) {
    projection(|| glOrtho(-2.0, 2.0, -2.0, 2.0, 0.0, 9.0));
    glEnable(GL_LIGHTING);
    glLightModeli(GL_LIGHT_MODEL_LOCAL_VIEWER, features & LOCAL_VIEWER);
    glMaterialfv(GL_FRONT, GL_COLOR_INDEXES, &[10.0, 150.0, 250.0]);
    for mut random in seeds(12) {
        let random = &mut random;
        let lights: Vec<_> = (0..if features & EIGHT == 0 { 2 } else { 8 })
            .map(|_| Light::random(random, features))
            .collect();
        (GL_LIGHT0..)
            .zip(&lights)
            .for_each(|(name, light)| light.send(name));
        let material: [Color; 4] =
            [1.0, 1.0, 1.0, 0.2].map(|most| random_values(random, 0.0, most));
        COLOR_NAMES
            .iter()
            .zip(&material)
            .for_each(|(&name, color)| glMaterialfv(GL_FRONT, name, color));
        let shininess = if features & SHINY == 0 {
            between(random, 0.5, 8.0)
        } else {
            between(random, 20.0, 128.0)
        };
        glMaterialf(GL_FRONT, GL_SHININESS, shininess);
        let scene_ambient: Color = random_values(random, 0.0, 0.2);
        glLightModelfv(GL_LIGHT_MODEL_AMBIENT, &scene_ambient);
        for _ in each(0..8) {
            let vertex = sum(random_values(random, -1.5, 1.5), [0.0, 0.0, -3.0]);
            let to_eye = if features & LOCAL_VIEWER == 0 {
                [0.0, 0.0, 1.0]
            } else {
                unit(scaled(vertex, -1.0))
            };
            let halfway = unit(sum(unit(xyz(lights[0].position)), to_eye));
            let spread = if features & SHINY == 0 { 1.0 } else { 0.15 };
            let normal = unit(sum(halfway, random_values(random, -spread, spread)));
            glNormal3fv(&normal);
            let actual = drawn_color(|| inside_begin_end(|| glVertex3fv(&vertex)));
            let factors: Vec<_> = lights
                .iter()
                .map(|light| light.factors(vertex, normal, to_eye, shininess))
                .collect();
            let from_lights = |c: usize| -> f32 {
                let products =
                    |light: &Light| [0, 1, 2].map(|term| light.colors[term][c] * material[term][c]);
                lights
                    .iter()
                    .zip(&factors)
                    .map(|(light, factor)| dot(products(light), *factor))
                    .sum()
            };
            let channel = |c: usize| {
                (material[3][c] + material[0][c] * scene_ambient[c] + from_lights(c)).min(1.0)
            };
            if index_mode() {
                expect_within(&actual[..1], &[lit_index(&lights, &factors)], 1.0);
            } else {
                expect_within(
                    &actual,
                    &[channel(0), channel(1), channel(2), material[1][3]],
                    0.008,
                );
            }
        }
    }
}

/// Gives a face a material that shows as `value` in the dark.
fn glow(face: u32, value: u32) {
    glLightModelfv(GL_LIGHT_MODEL_AMBIENT, &[0.0; 4]);
    material_value(face, value);
}

fn material_value(face: u32, value: u32) {
    glMaterialfv(face, GL_EMISSION, &unpack(value));
    glMaterialfv(face, GL_DIFFUSE, &unpack(value));
    glMaterialiv(face, GL_COLOR_INDEXES, &[value as i32 & 0xFF, 255, 255]);
}

fn two_sides() {
    glEnable(GL_LIGHTING);
    glow(GL_FRONT, INK);
    glow(GL_BACK, OTHER_INK);
    for (two_sided, front, expected) in
        each([(0, GL_CW, INK), (1, GL_CCW, INK), (1, GL_CW, OTHER_INK)])
    {
        glLightModeli(GL_LIGHT_MODEL_TWO_SIDE, two_sided);
        glFrontFace(front);
        rect(WHOLE);
        primitive(GL_POINTS, &[centre(3, 3)]);
        expect_picture_near(&Picture::flat(expected).with_rect([3, 3, 1, 1], INK), 1);
    }
    clear_to(0);
    glPolygonMode(GL_FRONT_AND_BACK, GL_POINT);
    glRectf(3.5, 3.5, 9.5, 9.5);
    assert!(
        distance(grab()[(3, 3)], representable(OTHER_INK)) <= 1,
        "a back face's vertices lost its colour"
    );
}

fn back_normals_are_reversed() {
    show_normals();
    glLightModeli(GL_LIGHT_MODEL_TWO_SIDE, 1);
    glNormal3f(-0.25, 0.5, -0.75);
    glRecti(0, SIZE, SIZE, 0);
    expect_color([0.25, 0.0, 0.75, 1.0]);
}

fn only_specular() {
    glEnable(GL_LIGHTING);
    glEnable(GL_LIGHT0);
    glMaterialfv(GL_FRONT, GL_AMBIENT_AND_DIFFUSE, &[0.0, 0.0, 0.0, 1.0]);
    glMaterialfv(GL_FRONT, GL_SPECULAR, &[0.25, 0.5, 0.75, 0.0]);
}

/// The normal faces the light, but not the halfway vector; the initial shininess is 0.
fn zero_to_the_zero_is_one() {
    only_specular();
    glLightfv(GL_LIGHT0, GL_POSITION, &[1.0, 0.0, 0.0, 0.0]);
    glNormal3f(0.6, 0.0, -0.8);
    rect(WHOLE);
    expect_color([0.25, 0.5, 0.75, 1.0]);
}

fn no_highlight_on_the_unlit_side() {
    only_specular();
    glMaterialf(GL_FRONT, GL_SHININESS, 1.0);
    glLightfv(GL_LIGHT0, GL_POSITION, &[1.0, 0.0, -0.1, 0.0]);
    rect(WHOLE);
    expect_color([0.0, 0.0, 0.0, 1.0]);
}

fn separate_specular_colour() {
    only_specular();
    solid_texture(GL_RGBA8, [0.5; 4]);
    environment(GL_TEXTURE_ENV_MODE, GL_MODULATE);
    for (control, factor) in rows([(GL_SEPARATE_SPECULAR_COLOR, 1.0), (GL_SINGLE_COLOR, 0.5)]) {
        glLightModeli(GL_LIGHT_MODEL_COLOR_CONTROL, control);
        rect(WHOLE);
        expect_color([0.25 * factor, 0.5 * factor, 0.75 * factor, 0.5]);
    }
}

fn light<const N: usize>(name: u32) -> [f32; N] {
    query(|out| glGetLightfv(GL_LIGHT1, name, out))
}

fn material(face: u32, name: u32) -> Color {
    query(|out| glGetMaterialfv(face, name, out))
}

fn positions_are_kept_in_eye_coordinates() {
    glTranslatef(10.0, 20.0, 30.0);
    glRotatef(90.0, 0.0, 0.0, 1.0);
    glScalef(2.0, 2.0, 2.0);
    glLightfv(GL_LIGHT1, GL_POSITION, &[1.0, 2.0, 3.0, 2.0]);
    glLightfv(GL_LIGHT1, GL_SPOT_DIRECTION, &[1.0, 2.0, 3.0]);
    glLoadIdentity();
    expect_close(&light::<4>(GL_POSITION), &[16.0, 42.0, 66.0, 2.0]);
    expect_close(&light::<3>(GL_SPOT_DIRECTION), &[-4.0, 2.0, 6.0]);
}

/// Integer colours span -1 to 1; other integers keep their value.
fn integer_parameters() {
    let (integers, fractions) = ([i32::MAX, i32::MIN, 1 << 30, 0], [1.0, -1.0, 0.5, 0.0]);
    glLightiv(GL_LIGHT1, GL_AMBIENT, &integers);
    glMaterialiv(GL_BACK, GL_SPECULAR, &integers);
    glLightModeliv(GL_LIGHT_MODEL_AMBIENT, &integers);
    glLightiv(GL_LIGHT1, GL_POSITION, &[1, -2, 3, 1]);
    glLighti(GL_LIGHT1, GL_SPOT_CUTOFF, 45);
    glMateriali(GL_BACK, GL_SHININESS, 100);
    expect_close(&light::<4>(GL_AMBIENT), &fractions);
    expect_close(&material(GL_BACK, GL_SPECULAR), &fractions);
    expect_floats(GL_LIGHT_MODEL_AMBIENT, &fractions);
    assert_eq!(
        query(|out| glGetLightiv(GL_LIGHT1, GL_POSITION, out)),
        [1, -2, 3, 1]
    );
    assert_eq!(light(GL_SPOT_CUTOFF), [45.0]);
    assert_eq!(
        query(|out| glGetMaterialiv(GL_BACK, GL_SHININESS, out)),
        [100]
    );
}

fn ranges_are_checked() {
    for (name, value) in rows([
        (GL_SPOT_EXPONENT, -1.0),
        (GL_SPOT_EXPONENT, 128.5),
        (GL_SPOT_CUTOFF, -1.0),
        (GL_SPOT_CUTOFF, 91.0),
        (GL_SPOT_CUTOFF, 181.0),
        (GL_CONSTANT_ATTENUATION, -0.5),
        (GL_LINEAR_ATTENUATION, -0.5),
        (GL_QUADRATIC_ATTENUATION, -0.5),
    ]) {
        let before = light::<1>(name);
        refuses!(GL_INVALID_VALUE => glLightf(GL_LIGHT1, name, value));
        assert_eq!(light(name), before);
    }
    refuses!(GL_INVALID_VALUE =>
        glMaterialf(GL_FRONT, GL_SHININESS, -1.0), glMaterialf(GL_FRONT, GL_SHININESS, 129.0));
    refuses!(GL_INVALID_ENUM =>
        glLightf(GL_LIGHT0 + int(GL_MAX_LIGHTS) as u32, GL_SPOT_EXPONENT, 1.0),
        material(GL_FRONT_AND_BACK, GL_DIFFUSE), material(GL_FRONT, GL_AMBIENT_AND_DIFFUSE));
}

fn materials_change_within_a_primitive() {
    glEnable(GL_LIGHTING);
    glow(GL_FRONT, INK);
    cover(|u, v| {
        if (u, v) != (0.0, 0.0) {
            material_value(GL_FRONT, if u == 0.0 { INK } else { OTHER_INK });
        }
        0.0
    });
    expect_picture_near(
        &Picture::from_fn(|x, _| pack(mix(unpack(INK), unpack(OTHER_INK), fraction(x)))),
        ARITHMETIC,
    );
}

fn colour_material_modes() {
    for face in enums([GL_FRONT, GL_BACK, GL_FRONT_AND_BACK]) {
        for mode in enums([
            GL_AMBIENT,
            GL_DIFFUSE,
            GL_SPECULAR,
            GL_EMISSION,
            GL_AMBIENT_AND_DIFFUSE,
        ]) {
            glDisable(GL_COLOR_MATERIAL);
            COLOR_NAMES
                .iter()
                .for_each(|&name| glMaterialfv(GL_FRONT_AND_BACK, name, &[0.0; 4]));
            glColorMaterial(face, mode);
            glEnable(GL_COLOR_MATERIAL);
            paint(INK);
            for (side, name) in labelled(
                [GL_FRONT, GL_BACK]
                    .into_iter()
                    .flat_map(|side| COLOR_NAMES.map(|name| (side, name))),
                |&(side, name)| format!("{} of {}", enum_name(name), enum_name(side)),
            ) {
                let named = name == mode
                    || (mode == GL_AMBIENT_AND_DIFFUSE && matches!(name, GL_AMBIENT | GL_DIFFUSE));
                let tracked = named && (face == side || face == GL_FRONT_AND_BACK);
                expect_within(
                    &material(side, name),
                    &if tracked { unpack(INK) } else { [0.0; 4] },
                    0.004,
                );
            }
        }
    }
}

fn colour_material_per_vertex() {
    [GL_LIGHTING, GL_LIGHT0, GL_COLOR_MATERIAL]
        .into_iter()
        .for_each(glEnable);
    glNormal3f(0.0, 0.8, 0.6);
    cover(|u, v| {
        glColor4f(u, v, 1.0, u);
        0.0
    });
    expect_picture_near(
        &Picture::from_fn(|x, y| pack([0.8 * fraction(x), 0.8 * fraction(y), 0.8, fraction(x)])),
        ARITHMETIC,
    );
}

fn tracked_colour_stays() {
    paint(INK);
    glEnable(GL_COLOR_MATERIAL);
    expect_within(&material(GL_FRONT, GL_DIFFUSE), &unpack(INK), 0.004);
    inside_begin_end(|| paint(OTHER_INK));
    glDisable(GL_COLOR_MATERIAL);
    paint(WHITE);
    expect_within(&material(GL_BACK, GL_AMBIENT), &unpack(OTHER_INK), 0.004);
}

/// From such a vertex, a light and a local viewer both lie against its direction.
fn vertices_at_infinity() {
    projection(|| {
        glLoadMatrixf(&[
            1., 0., 0., 0., 0., 1., 0., 0., 0., 0., 0., -1., 0., 0., 0., 0.,
        ])
    });
    glEnable(GL_LIGHTING);
    glEnable(GL_LIGHT0);
    glLightfv(GL_LIGHT0, GL_POSITION, &[5.0, 6.0, -7.0, 1.0]);
    glLightModelfv(GL_LIGHT_MODEL_AMBIENT, &[0.0; 4]);
    glLightModeli(GL_LIGHT_MODEL_LOCAL_VIEWER, 1);
    glMaterialfv(GL_FRONT, GL_DIFFUSE, &[1.0, 0.0, 0.0, 1.0]);
    glMaterialfv(GL_FRONT, GL_SPECULAR, &[0.0, 1.0, 0.0, 1.0]);
    glMaterialf(GL_FRONT, GL_SHININESS, 2.0);
    glRasterPos4f(0.6, 0.0, -0.8, 0.0);
    expect_within(
        &floats::<4>(GL_CURRENT_RASTER_COLOR),
        &[0.8, 0.64, 0.0, 1.0],
        0.01,
    );
}
