//! Checks of the translucent stage. Layers are listed front to back.

use super::case::{Agreement, Check, CheckGroup};
use super::scenes::{column, flat, grey, middle, pane, row, with_mesh};
use crate::Method::{self, *};
use crate::measure::workload::{self, Workload};
use crate::scene::{Draw, Mesh, MeshData, Scene};
use crate::state::Blend;
use glam::{Vec3, Vec4, vec2, vec3};

const RED: Vec4 = Vec4::new(1.0, 0.0, 0.0, 0.5);
const GREEN: Vec4 = Vec4::new(0.0, 1.0, 0.0, 0.5);
const BLUE: Vec4 = Vec4::new(0.0, 0.0, 1.0, 0.5);

/// The methods that are right for a few parallel layers, for a few that cross, and for one.
const SORTING: &[Method] = &[Auto, Peel, DualPeel, ABuffer, Binned, Sorted, SortedTriangles, Bsp, KBuffer];
const SPLITTING: &[Method] = &[Auto, Peel, DualPeel, ABuffer, Binned, Bsp, KBuffer];
const NOISELESS: &[Method] = &[
    Auto,
    Peel,
    DualPeel,
    ABuffer,
    Binned,
    Sorted,
    SortedTriangles,
    Bsp,
    KBuffer,
    Weighted,
    Moments,
    Unsorted,
];

fn check(name: &str, scene: Scene) -> Check {
    Check::new(CheckGroup::Transparency, name, scene)
}

/// Each draw behind the one before.
fn stack(draws: impl IntoIterator<Item = Draw>) -> Scene {
    flat(
        (0_u16..).zip(draws).map(|(index, draw)| draw.translated(Vec3::Z * (8.0 - 0.125 * f32::from(index)))),
    )
}

fn layer(color: Vec4) -> Draw {
    pane(color, 0.0)
}

fn white(alpha: f32) -> Draw {
    layer(Vec4::ONE.with_w(alpha))
}

pub fn checks() -> Vec<Check> {
    let turned = |color, degrees| layer(color).scaled([2.0; 3]).rotated([0.0, degrees, 0.0]);
    let crossed = |name, draws: [Draw; 2]| {
        let check = check(name, flat(draws)).by(SPLITTING);
        check.at([-0.5, 0.0], [0.5, 0.0, 0.25, 1.0]).at([0.5, 0.0], [0.25, 0.0, 0.5, 1.0])
    };
    let colors = [RED, GREEN, BLUE];
    let hidden = [layer(RED), layer(GREEN.with_w(1.0)).with_blend(Blend::None), layer(BLUE)];
    let mixed = [
        layer(RED.with_x(0.5)).with_blend(Blend::Premultiplied),
        layer(Vec4::new(0.0, 0.4, 0.0, 1.0)).with_blend(Blend::Additive),
        layer(BLUE),
    ];
    let filtered =
        [layer(RED), layer(Vec4::new(1.0, 0.5, 0.25, 1.0)).with_blend(Blend::Multiply), white(0.5)];
    let deep = (0..64).map(|index| layer(colors[index % 3].with_w(0.05)));
    let mut checks = vec![
        crossed("crossed quads", [turned(RED, 30.0), turned(BLUE, -30.0)]),
        crossed("crossed quads in the other order", [turned(BLUE, -30.0), turned(RED, 30.0)]),
        check("three layers on white", stack(colors.map(layer)).with_background(Vec4::ONE))
            .by(SORTING)
            .gives([0.625, 0.375, 0.25, 1.0]),
        check("three nearly opaque layers", stack(colors.map(|color| layer(color.with_w(0.99)))))
            .by(SORTING)
            .gives([0.99, 0.0099, 0.0001, 1.0]),
        check("two layers at one depth", flat([layer(RED), layer(BLUE)])).gives([0.25, 0.0, 0.5, 1.0]),
        check("behind 100 clear layers", stack(vec![white(0.0); 100].into_iter().chain(hidden)))
            .with_settings(|it| it.with_size([8, 8]))
            .gives([0.5, 0.5, 0.0, 1.0]),
        check("premultiplied, additive and alpha", stack(mixed)).gives([0.5, 0.2, 0.25, 1.0]),
        check("a filter between two layers", stack(filtered)).gives([0.75, 0.125, 0.0625, 1.0]),
        check("nine layers count once each", stack(vec![white(0.25); 9])).gives(grey(0.9249)),
        check("a steep quad counts once", flat([white(0.5).scaled([7.0; 3]).rotated([0.0, 80.0, 0.0])]))
            .gives(grey(0.5)),
        check("a clear background", flat([layer(RED)]).with_background(Vec4::ZERO))
            .by(NOISELESS)
            .gives([0.5, 0.0, 0.0, 0.5]),
        check("64 layers in far too little memory", stack(deep))
            .with_settings(|it| it.with_size([16, 16]).with_memory(32 << 10)),
        check("no triangle edge shows under 4x MSAA", flat([with_mesh(white(0.5), fine_sheet())]))
            .with_settings(|it| it.with_samples(4))
            .gives(grey(0.5)),
        check("noise has the right mean", flat([white(0.3)]))
            .by(&[Stochastic, ScreenDoor])
            .agreeing(Agreement::Mean),
        single_layers(),
    ];
    checks.extend(Workload::ALL.iter().map(|workload| {
        check(&format!("the {workload} workload"), workload.scene(1, 0.1))
            .with_settings(|it| it.with_size([128, 96]))
            .agreeing(Agreement::ExceptEdges)
    }));
    checks
}

/// A row for each alpha, and a column for each depth from near to far.
fn single_layers() -> Check {
    let alphas = [0.01, 0.5, 0.99, 1.0];
    let depths = [9.4, 3.0, -3.0, -9.4];
    let cells = || (0..4).flat_map(|x| (0..4).map(move |y| (x, y)));
    let draws =
        cells().map(|(x, y)| row(column(white(alphas[y]).translated(Vec3::Z * depths[x]), x, 4), y, 4));
    let check = check("one layer at any depth and alpha", flat(draws)).by(NOISELESS);
    cells().fold(check, |check, (x, y)| check.at([middle(x, 4), middle(y, 4)], grey(alphas[y])))
}

/// A grid larger than the picture, with edges that cross pixels at every angle.
fn fine_sheet() -> Mesh {
    let mut data = MeshData::default();
    workload::add_grid(&mut data, 19, 23, |row, column| {
        let at = vec2(column / 23.0, row / 19.0) * 3.0 - 1.5;
        vec3(at.x + 0.2 * at.y, at.y, 0.3 * at.x)
    });
    workload::mesh(data)
}
