"""Settings, files and pickles of whole textures, against the command."""

import copy
import pickle
from pathlib import Path

import dxtc
import numpy as np
import pytest
from PIL import Image
from support import ROOT, command, command_file, picture, save

SETTINGS = [
    ({}, ""),
    ({"format": "bc7", "quality": "fast", "mips": None}, "-f bc7 -q fast"),
    ({"keep_coverage": 0.5, "bleed": True}, "--keep-coverage 0.5 --bleed"),
    ({"keep_coverage": 1}, "--keep-coverage 1"),
    ({"keep_coverage": np.float32(1)}, "--keep-coverage 255"),
    ({"max_loss": 0.5}, "--max-loss 0.5"),
    ({"rdo": np.int64(40), "weight_by_alpha": np.True_}, "--rdo 40 --weight-by-alpha"),
    ({"channel_weights": (0.3, 0.6, 0.1)}, "--channel-weights 0.3,0.6,0.1"),
    ({"size": (24, 12), "mip_filter": "lanczos"}, "--size 24x12 --mip-filter lanczos"),
    ({"flip": True, "wrap": False, "mips": 2}, "--flip --mips 2"),
    ({"format": "BC3_UNORM_SRGB", "swizzle": "bgr1"}, "-f BC3_UNORM_SRGB --swizzle bgr1"),
    ({"format": "auto", "cube_from_panorama": 8}, "-f auto --cube-from-panorama 8"),
    ({"format": "keep", "backend": "cpu", "jobs": 1}, "-f keep"),
    ({"format": "dxt1", "alpha_cutoff": 0.5}, "-f dxt1 --alpha-cutoff 0.5"),
    ({"format": "dxt3", "backend": "gpu", "full_check": True}, "-f dxt3"),
]


@pytest.mark.parametrize(("keywords", "flags"), SETTINGS)
@pytest.mark.parametrize("container", ["dds", "ktx2"])
def test_keywords_give_the_commands_bytes_before_and_after_pickling(keywords, flags, container):
    expected = command_file(f"{save('a.png', picture())} {flags}", f"command.{container}")
    texture = dxtc.encode(Path("a.png"), **keywords)
    for it in (texture, pickle.loads(pickle.dumps(texture)), copy.deepcopy(texture)):
        it.save(f"new/a.{container}")
        assert Path(f"new/a.{container}").read_bytes() == expected
        assert it.to_bytes(container=container) == expected
        assert (it, hash(it)) == (texture, hash(texture))


def test_every_setting_is_a_typed_keyword_and_a_flag():
    names = dxtc._native.setting_names()
    assert sorted(dxtc.Settings.__annotations__) == sorted(names)
    assert all(f"--{name.replace('_', '-')}" in command("encode --help") for name in names)


def test_settings_of_the_file_may_come_first_or_last():
    expected = command_file(f"{save('a.png', picture())} --zstd-level 9", "a.ktx2")
    assert dxtc.encode("a.png", zstd_level=9).to_bytes() == expected
    assert dxtc.encode("a.png", zstd=True).to_bytes(zstd_level=9) == expected
    assert dxtc.encode("a.png").to_bytes(dx10=True) == command_file("a.png --dx10")


@pytest.mark.parametrize(
    ("keywords", "flags", "count"),
    [
        ({"cube": True}, "--cube", 6),
        ({"array": True}, "--array", 2),
        ({"volume": True}, "--volume", 4),
        ({"pack": ("rgb", "a")}, "--pack rgb,a", 2),
    ],
)
def test_several_sources_of_any_kind_are_joined(keywords, flags, count):
    arrays = [picture(8, 8, seed) for seed in range(count)]
    paths = [save(f"{seed}.png", array) for seed, array in enumerate(arrays)]
    texture = dxtc.encode([dxtc.open(paths[0]), paths[1], *arrays[2:]], **keywords)
    assert texture.to_bytes() == command_file(f"{' '.join(paths)} {flags}")


def test_faces_go_where_their_names_say():
    names = ["px", "nx", "py", "ny", "pz", "nz"]
    faces = [picture(8, 8, seed) for seed in range(6)]
    paths = [save(f"{name}.png", face) for name, face in zip(names, faces, strict=True)]
    cube = dxtc.encode(faces, cube=True)
    assert dxtc.encode(sorted(paths), cube=True) == cube == dxtc.encode(np.hstack(faces), cube=True)
    with pytest.warns(dxtc.DxtcWarning, match="named as -Z"):
        assert dxtc.encode(paths[::-1], cube=True) == dxtc.encode(faces[::-1], cube=True)


def test_like_takes_a_path_and_outlives_its_file():
    original = command_file(f"{save('a.png', picture())} -f bc7 --mips 2 --zstd", "old.ktx2")
    texture = dxtc.encode("a.png", like=Path("old.ktx2"))
    Path("old.ktx2").unlink()
    assert pickle.loads(pickle.dumps(texture)).to_bytes() == original


def test_an_opened_texture_describes_decodes_and_saves_itself():
    faces = " ".join(save(f"{seed}.png", picture(16, 16, seed)) for seed in range(6))
    file = command_file(f"{faces} --cube -f dxt4", "a.ktx2")
    texture = pickle.loads(pickle.dumps(dxtc.open("a.ktx2")))
    assert repr(texture) == "<dxtc.Texture dxt4 16x16, faces=6, levels=5>"
    assert (texture.depth, texture.layers, texture.faces, texture.levels) == (1, 1, 6, 5)
    assert (texture.color_space, texture.alpha) == ("linear", "premultiplied")
    assert texture == dxtc.from_bytes(file) != dxtc.open("0.png")
    for keywords, flag in [({}, ""), ({"raw": True}, "--raw"), ({"exposure": 1}, "--exposure 1")]:
        command(f"decode a.ktx2 -o level.png --level 2 --layer 3 {flag}")
        with Image.open("level.png") as expected:
            assert np.array_equal(texture.decode(level=2, layer=3, **keywords), expected)
    assert texture.to_bytes() == command_file("a.ktx2 -f keep")


def test_an_hdr_file_gives_the_commands_bytes():
    sky = ROOT / "samples/sky.hdr"
    Path("sky.hdr").write_bytes(sky.read_bytes())
    expected = command_file("sky.hdr -f bc6h -q fast")
    for source in (sky, dxtc.open(sky).decode()):
        assert dxtc.encode(source, format="bc6h", quality="fast").to_bytes() == expected


def test_a_file_that_is_cut_within_its_mips_opens_with_a_warning():
    Path("cut.dds").write_bytes(dxtc.encode(picture()).to_bytes()[:-16])
    with pytest.warns(dxtc.DxtcWarning, match="cut.dds: the file is cut short"):
        assert dxtc.open("cut.dds").levels == 5


def test_the_first_version_of_a_pickle_opens():
    texture, record = pickle.loads((Path(__file__).parent / "version_1.pickle").read_bytes())
    assert (texture.decode() == [255, 0, 0, 255]).all()
    assert b"KTXorientation\0ru" in texture.to_bytes()
    assert (record.status, record.width, record.clipped) == ("encoded", 4, None)
