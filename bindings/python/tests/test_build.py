"""Trees: records, stopping, shards on Dask, and the command that the package installs."""

import dataclasses
import json
import os
import pickle
import re
import signal
import subprocess
import sys
import sysconfig
from pathlib import Path

import dxtc
import pytest
from support import (
    ROOT,
    command,
    command_file,
    command_records,
    finish,
    outputs,
    picture,
    python,
    save,
)

SCRIPT = Path(sysconfig.get_path("scripts")) / "dxtc"
SLOW_FILES = 200


@pytest.fixture
def assets():
    for seed in range(12):
        save(f"assets/{'ui' if seed % 3 else 'rock'}/{seed}.png", picture(seed=seed))
    for seed, name in enumerate(["a_ao", "a_rough"]):
        save(f"assets/{name}.png", picture(seed=seed))
    Path("assets/dxtc.toml").write_text(
        "[[rule]]\nglob = 'ui/'\nmips = 1\nrdo = 30\n"
        "[[rule]]\nsources = ['*_ao.png', '*_rough.png']\noutput = '*_mask'\npack = 'r,g'\n"
    )


@pytest.fixture
def slow_assets():
    """A tree that takes many seconds at `best`, and is never built to its end."""
    save("assets/0.png", picture(1024, 1024))
    for number in range(1, SLOW_FILES):
        os.link("assets/0.png", f"assets/{number}.png")


def assert_stopped_early_with_whole_files():
    files = outputs("out")
    assert 0 < len(files) < SLOW_FILES
    assert {file.suffix for file in files} == {".dds"}
    assert len(set(files.values())) == 1


def test_records_are_the_commands_json_and_files_are_its_bytes(assets):
    Path("assets/broken.png").write_text("not an image")
    Path("assets/sky.hdr").write_bytes((ROOT / "samples/sky.hdr").read_bytes())
    blank = dict.fromkeys(["packed_bytes", "rdo", "clipped", "inputs", "warnings", "rules"])
    blank |= {"images": None, "settings": None, "dry_run": False}
    flags = "-f bc7 -q fast --rdo 80"
    expected = [blank | line for line in command_records(f"assets -o out {flags}")]
    Path("out").rename("expected")
    with pytest.warns(dxtc.DxtcWarning, match="sky.hdr: bc7 clips"):
        records = list(dxtc.build("assets", Path("out"), format="bc7", quality="fast", rdo=80))
    records = sorted(pickle.loads(pickle.dumps(records)), key=lambda record: record.input)
    assert [dataclasses.asdict(record) for record in records] == expected
    assert all(any(line[key] for line in expected) for key in ("error", *list(blank)[:5]))
    assert outputs("out") == outputs("expected")


def test_only_what_has_changed_is_built_unless_forced(assets):
    def statuses(**keywords):
        return {record.status for record in dxtc.build(["assets"], "out", **keywords)}

    assert statuses(dry_run=True) == {"encoded"}
    assert not Path("out").exists()
    assert [statuses(), statuses(), statuses(force=True)] == [
        {"encoded"},
        {"unchanged"},
        {"encoded"},
    ]
    assert statuses(no_config=True) == {"encoded", "unchanged"}


def test_only_dxtcs_own_files_are_replaced_and_pruned(assets):
    Path("assets/ui/1.dds").write_text("mine")
    (record,) = dxtc.build("assets/ui/1.png", force=True)
    assert (record.status, Path("assets/ui/1.dds").read_text()) == ("failed", "mine")
    assert {it.status for it in dxtc.build("assets", overwrite=True)} == {"encoded"}
    Path("assets/ui/1.png").unlink()
    assert {it.status for it in dxtc.build("assets", prune=True)} == {"unchanged"}
    assert not Path("assets/ui/1.dds").exists()


def test_a_dry_run_gives_rules_and_settings(assets):
    (record,) = dxtc.build("assets/ui/1.png", dry_run=True)
    assert [(rule["line"], rule["glob"]) for rule in record.rules] == [(1, ["ui/"])]
    assert record.settings == {"mips": 1, "rdo": 30}


def test_an_output_with_a_textures_extension_is_one_file(assets):
    (record,) = dxtc.build("assets/ui/1.png", "a.ktx2")
    assert (record.output, dxtc.open("a.ktx2").levels) == ("a.ktx2", 1)
    with pytest.raises(ValueError, match=r"b\.dds"):
        list(dxtc.build("assets", "b.dds"))


def test_a_name_that_is_not_unicode_comes_back_whole():
    name = os.fsdecode(b"caf\xe9")
    save(f"assets/{name}.png", picture())
    (record,) = dxtc.build("assets", "out")
    assert record.output == f"out/{name}.dds"
    assert dxtc.open(record.output) == dxtc.from_bytes(dxtc.encode(record.input).to_bytes())


def test_a_build_that_is_never_iterated_says_so(assets):
    with pytest.warns(RuntimeWarning, match="never iterated"):
        dxtc.build("assets", "out")


def test_records_come_during_the_build_and_closing_stops_it(slow_assets):
    for record in dxtc.build("assets", "out", format="bc7", quality="best"):
        assert dxtc.open(record.output).decode(level=5).shape == (32, 32, 4)
        break
    assert_stopped_early_with_whole_files()


@pytest.mark.parametrize("last_line", ["list(records)", "__import__('time').sleep(200)"])
def test_ctrl_c_stops_a_build_cleanly(slow_assets, last_line):
    process = python(f"""
        import signal, dxtc
        signal.signal(signal.SIGINT, signal.default_int_handler)
        records = dxtc.build("assets", "out", format="bc7", quality="best")
        print(next(records).status)
        {last_line}
    """)
    assert process.stdout.readline() == "encoded\n"
    process.send_signal(signal.SIGINT)
    code, _, errors = finish(process)
    assert (code, errors.splitlines()[-1]) == (-signal.SIGINT, "KeyboardInterrupt")
    assert_stopped_early_with_whole_files()


def test_dask_workers_write_the_commands_bytes(assets):
    example = [sys.executable, ROOT / "bindings/python/examples/dask_build.py"]
    for summary in ("13 encoded, 0 unchanged, 0 failed\n", "0 encoded, 13 unchanged, 0 failed\n"):
        words = [*example, "assets", "out", "--format", "bc7"]
        assert subprocess.check_output(words, text=True, timeout=300) == summary
    command("encode assets -o expected -f bc7")
    assert outputs("out") == outputs("expected")
    assert {line["status"] for line in command_records("assets -o out -f bc7")} == {"unchanged"}


@pytest.mark.parametrize("program", [[SCRIPT], [sys.executable, "-m", "dxtc"]])
def test_the_installed_command_is_the_command(assets, program):
    def run(arguments):
        words = [*program, *arguments.split()]
        return subprocess.run(words, capture_output=True, text=True, check=False)

    assert run("--version").stdout == f"dxtc {dxtc.__version__}\n"
    assert run("encode --help").stdout == command("encode --help")
    codes = [run(it).returncode for it in ("encode assets -o out", "info none.dds", "encode")]
    assert codes == [0, 1, 2]
    command("encode assets -o expected")
    assert outputs("out") == outputs("expected")


def test_ctrl_c_ends_the_installed_command(assets):
    # A shell's background job ignores the signal, and the command would inherit that.
    handler = signal.signal(signal.SIGINT, signal.default_int_handler)
    words = [SCRIPT, "encode", "assets", "-o", "out", "--watch", "--json"]
    process = subprocess.Popen(words, stdout=subprocess.PIPE)
    signal.signal(signal.SIGINT, handler)
    process.stdout.readline()
    process.send_signal(signal.SIGINT)
    assert finish(process)[0] == -signal.SIGINT


@pytest.mark.parametrize("page", ["README.md", "docs/python.md", "bindings/python/README.md"])
def test_the_manuals_example_runs(assets, page):
    save("leaf.png", picture(64, 32))
    (example,) = re.findall(r"```python\n(.*?)```", (ROOT / page).read_text(), re.DOTALL)
    code, _, errors = finish(python(example))
    assert (code, errors) == (0, "")
    assert dxtc.open("leaf.ktx2").levels == 7


def test_a_model_gives_the_commands_bytes():
    save("wood.png", picture())
    model = {
        "asset": {"version": "2.0"},
        "images": [{"uri": "wood.png"}],
        "textures": [{"source": 0}],
        "materials": [{"normalTexture": {"index": 0}}],
    }
    Path("model.gltf").write_text(json.dumps(model))
    (record,) = dxtc.build("model.gltf", "small.glb", quality="fast")
    assert (record.status, record.images) == ("encoded", {"normal": 1})
    assert Path("small.glb").read_bytes() == command_file("model.gltf -q fast", "command.glb")
    with pytest.raises(OSError, match="a build take it"):
        dxtc.encode("model.gltf")


def test_a_target_gives_the_commands_bytes_or_its_reason():
    source = save("ui_panel.png", picture(30, 18))
    expected = command_file(f"{source} --target bevy --platform mobile", "command.ktx2")
    texture = dxtc.encode(source, target="bevy", platform="mobile")
    assert pickle.loads(pickle.dumps(texture)).to_bytes() == expected
    (record,) = dxtc.build(source, "out", target="bevy", platform="mobile")
    assert Path(record.output).read_bytes() == expected
    with pytest.raises(ValueError, match="Unity cannot load KTX2"):
        dxtc.encode(source, target="unity").save("a.ktx2")
