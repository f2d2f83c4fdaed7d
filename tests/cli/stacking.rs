//! Faces and slices go where their names say.

use dxtc::image::{RgbaImage, imageops};

use crate::support::*;

/// Saves picture number `n` under the `n`th name, in the folder `in`.
fn parts(names: &str) -> Sandbox {
    let names: Vec<_> = names.split(' ').map(|name| format!("in/{name}.png")).collect();
    Sandbox::with(&names.iter().map(String::as_str).collect::<Vec<_>>())
}

/// What a shell makes of `in/*.png`.
fn wildcard(sandbox: &Sandbox) -> String {
    format!("in/{}", sandbox.listing("in").replace(' ', " in/"))
}

/// The number of the picture in each place of what these arguments join.
#[track_caller]
fn order(sandbox: &Sandbox, arguments: &str) -> Vec<u64> {
    sandbox.ok(&format!("encode {arguments} -f rgba8 -o out.ktx2"));
    let texture = sandbox.texture("out.ktx2");
    let number =
        |index| (0..12).find(|&n| *picture(16, 16, n) == *texture.image(0, index).unwrap());
    (0..texture.shape().images(0)).map(|index| number(index).unwrap()).collect()
}

#[test]
fn the_faces_of_a_folder_or_a_wildcard_are_placed_by_name() {
    for names in [
        "px nx py ny pz nz",
        "sky_posx sky_negx sky_posy sky_negy sky_posz sky_negz",
        "Right Left top bottom Front back",
        "8 9 10 11 12 13",
    ] {
        let sandbox = parts(names);
        for inputs in ["in".to_owned(), wildcard(&sandbox)] {
            assert_eq!(
                order(&sandbox, &format!("{inputs} --cube")),
                [0, 1, 2, 3, 4, 5],
                "{inputs}"
            );
        }
    }
}

#[test]
fn slices_and_layers_are_sorted_by_the_values_of_their_numbers() {
    let sandbox = parts("s1 s2 s3 s10 s11 s100");
    for shape in ["--volume", "--array"] {
        for inputs in ["in".to_owned(), wildcard(&sandbox)] {
            assert_eq!(order(&sandbox, &format!("{inputs} {shape}")), [0, 1, 2, 3, 4, 5]);
        }
        assert_eq!(order(&sandbox, &format!("in/s10.png in/s2.png in/s1.png {shape}")), [3, 1, 0]);
    }
}

#[test]
fn an_order_that_the_user_chose_stays() {
    let sandbox = parts("px nx py ny pz nz");
    let mirrored = "in/px.png in/nx.png in/py.png in/ny.png in/nz.png in/pz.png --cube";
    assert_eq!(order(&sandbox, mirrored), [0, 1, 2, 3, 5, 4]);
    sandbox.ok(&format!("encode {mirrored} -o a.dds")).says(&["nz.png is named as -Z"]);
}

#[test]
fn names_that_leave_the_order_in_doubt_are_refused() {
    let sandbox = parts("px nx py ny pz zz");
    for inputs in ["in".to_owned(), wildcard(&sandbox)] {
        sandbox.fails(&format!("encode {inputs} --cube -o a.dds"), 2, &["cannot tell the order"]);
    }
    let sandbox = parts("rechts links oben unten vorne hinten");
    sandbox.fails("encode in --cube -o a.dds", 2, &["do not say which face"]);
    sandbox.ok(&format!("encode {} --cube -o a.dds", wildcard(&sandbox))).says(&["order given"]);
}

fn sheet(cells: [(i64, i64); 6]) -> RgbaImage {
    let side = |of: fn(&(i64, i64)) -> i64| 16 * (cells.iter().map(of).max().unwrap() as u32 + 1);
    let mut sheet = RgbaImage::new(side(|it| it.0), side(|it| it.1));
    for (n, (x, y)) in (0..).zip(cells) {
        let face = picture(16, 16, n);
        let face = if (x, y) == (1, 3) { imageops::rotate180(&face) } else { face };
        imageops::replace(&mut sheet, &face, 16 * x, 16 * y);
    }
    sheet
}

#[test]
fn a_cross_or_a_strip_is_one_input() {
    let sandbox = Sandbox::new();
    for (cells, shapes) in [
        ([(2, 1), (0, 1), (1, 0), (1, 2), (1, 1), (3, 1)], &["--cube"][..]),
        ([(2, 1), (0, 1), (1, 0), (1, 2), (1, 1), (1, 3)], &["--cube"]),
        ([0, 1, 2, 3, 4, 5].map(|x| (x, 0)), &["--cube", "--volume"]),
        ([0, 1, 2, 3, 4, 5].map(|y| (0, y)), &["--cube", "--volume"]),
    ] {
        sandbox.save("sky.png", &sheet(cells));
        for shape in shapes {
            assert_eq!(
                order(&sandbox, &format!("sky.png {shape}")),
                [0, 1, 2, 3, 4, 5],
                "{cells:?}"
            );
        }
    }
    for (flags, faces) in [("--cube", 6), ("", 1), ("--cube", 6)] {
        sandbox.ok(&format!("encode sky.png -o out {flags}"));
        assert_eq!(sandbox.texture("out/sky.dds").shape().faces, faces);
    }
    sandbox.save("sky.png", &sheet([(3, 1), (1, 1), (2, 0), (2, 2), (2, 1), (0, 1)]));
    sandbox.fails("encode sky.png --cube", 1, &["sky.png", "second column"]);
    sandbox.save("sky.png", &picture(32, 16, 0));
    sandbox.fails("encode sky.png --cube", 1, &["32x16", "cube-from-panorama"]);
}

#[test]
#[ignore = "needs DXTC_CORPUS"]
fn in_the_corpus_the_cross_opens_and_the_cut_cube_array_does_not() {
    let sandbox = Sandbox::new();
    let mut encode = sandbox.command("encode --cube -f rgba8 -o a.dds");
    Ran::of(encode.arg(corpus("meaning/cross.png"))).exits(0);
    let cube = sandbox.texture("a.dds");
    assert_eq!(
        [0, 1, 2, 3, 4, 5].map(|it| cube.image(0, it).unwrap()[0]),
        [40, 80, 120, 160, 200, 240]
    );
    let mut info = sandbox.command("info");
    Ran::of(info.arg(corpus("meaning/cut_cube_array.dds"))).exits(1).says(&["truncated"]);
}
