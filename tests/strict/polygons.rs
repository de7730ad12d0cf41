//! An antialiased polygon is one shape, although §3.5.1 lets it be drawn as triangles.

use relicgl_conformance::harness::*;

pub fn add(suite: &mut Suite) {
    cases!(suite, "3.5.3", RGBA => smooth_polygons_have_no_seams);
}

/// The area of a pixel's square inside an anticlockwise polygon, by clipping the square.
fn covered(corners: &[[f32; 2]], x: i32, y: i32) -> f64 {
    let square = [[x, y], [x + 1, y], [x + 1, y + 1], [x, y + 1]];
    let edges = |points: &[[f64; 2]]| -> Vec<_> {
        let next = points.iter().cycle().skip(1);
        points.iter().copied().zip(next.copied()).collect()
    };
    let corners: Vec<_> = corners.iter().map(|at| at.map(f64::from)).collect();
    let mut shape = square.map(|at| at.map(f64::from)).to_vec();
    for (a, b) in edges(&corners) {
        let inside = |p: [f64; 2]| (b[0] - a[0]) * (p[1] - a[1]) - (b[1] - a[1]) * (p[0] - a[0]);
        for (p, q) in edges(&std::mem::take(&mut shape)) {
            shape.extend((inside(p) >= 0.0).then_some(p));
            if inside(p) * inside(q) < 0.0 {
                let share = inside(p) / (inside(p) - inside(q));
                shape.push([0, 1].map(|axis| p[axis] + share * (q[axis] - p[axis])));
            }
        }
    }
    let doubled = edges(&shape).into_iter();
    doubled.map(|(p, q)| p[0] * q[1] - p[1] * q[0]).sum::<f64>() / 2.0
}

/// Under XOR, a second fragment for a pixel would show as surely as a wrong coverage.
fn smooth_polygons_have_no_seams() {
    glEnable(GL_POLYGON_SMOOTH);
    glEnable(GL_COLOR_LOGIC_OP);
    glLogicOp(GL_XOR);
    let ellipse = |count: u8, [across, up]: [f32; 2]| -> Vec<[f32; 2]> {
        let snapped = |at: f32| (at * 256.0).round() / 256.0;
        let corner = |index| {
            let angle = 0.3 + std::f32::consts::TAU * f32::from(index) / f32::from(count);
            [31.7 + across * angle.cos(), 30.2 + up * angle.sin()].map(snapped)
        };
        (0..count).map(corner).collect()
    };
    let shapes = [
        (
            GL_QUADS,
            vec![[8.0, 8.0], [40.0, 8.0], [40.0, 40.0], [8.0, 40.0]],
        ),
        (GL_QUADS, ellipse(4, [29.0, 21.0])),
        (GL_POLYGON, ellipse(7, [27.0, 0.8])),
        (GL_POLYGON, ellipse(60, [25.0, 22.0])),
        (GL_POLYGON, ellipse(9, [45.0, 39.0])),
    ];
    for (mode, corners) in &shapes {
        clear_to(0);
        primitive(*mode, corners);
        let picture = grab();
        let alpha = Picture::from_fn(|x, y| picture[(x, y)] & 0xFF);
        let model = Picture::from_fn(|x, y| (255.0 * covered(corners, x, y)).round() as u32);
        alpha.expect_near(&model, 1);
        let drawn = Picture::from_fn(|x, y| match model[(x, y)] {
            0 => picture[(x, y)],
            _ => picture[(x, y)] | 0xFFFF_FF00,
        });
        picture.expect_near(&drawn, 0);
    }
}
