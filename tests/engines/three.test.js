// three.js, in headless Chromium, draws each source and our output of it. The two must agree.
// Every pair is also written to the results' folder, side by side.

import assert from "node:assert/strict";
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { after, before, test } from "node:test";
import { chromium } from "playwright-core";
import { PNG } from "pngjs";
import { DXTC, MODELS, RESULTS, SOURCES, encode, run, tryEncode } from "./support.js";

/** Pictures agree above this many decibels. */
const AGREE = 33;
/** The textures of a real model cover less of its picture. */
const AGREE_REAL = 50;
const INDEX = `<script type="importmap">
  {"imports": {"three": "/three/build/three.module.js", "three/addons/": "/three/examples/jsm/"}}
</script><script type="module" src="/page.js"></script>`;

let browser, page;
const complaints = [];

before(async () => {
  browser = await chromium.launch({ executablePath: process.env.CHROMIUM, args: ["--enable-unsafe-swiftshader"] });
  page = await browser.newPage();
  // Every request is answered from disk, so nothing reaches the network.
  await page.route(/^http/, (route) => {
    const path = decodeURIComponent(new URL(route.request().url()).pathname);
    if (path === "/") return route.fulfill({ contentType: "text/html", body: INDEX });
    const own = resolve(import.meta.dirname, path.startsWith("/three/") ? `node_modules${path}` : `.${path}`);
    return route.fulfill({ path: path.startsWith("/file/") ? path.slice("/file".length) : own });
  });
  page.on("console", (message) => {
    if (/THREE\.\w*Loader|GL_INVALID/.test(message.text())) complaints.push(message.text());
  });
  await page.goto("http://localhost/");
  await page.waitForFunction("window.draw");
  mkdirSync(join(RESULTS, "pictures"), { recursive: true });
});

after(() => browser.close());

async function draw(path, use) {
  const url = await page.evaluate(([url, use]) => globalThis.draw(url, use), [`/file${path}`, use]);
  assert.deepEqual(complaints.splice(0), []);
  return PNG.sync.read(Buffer.from(url.split(",")[1], "base64"));
}

/** The PSNR between the pictures of two files, in their first `channels`. */
async function compare(name, use, source, output, channels = 3) {
  const [a, b] = [await draw(source, use), await draw(output, use)];
  const both = new PNG({ width: 2 * a.width, height: a.height });
  [a, b].forEach((it, side) => PNG.bitblt(it, both, 0, 0, a.width, a.height, side * a.width, 0));
  writeFileSync(join(RESULTS, "pictures", `${name}.png`), PNG.sync.write(both));
  const reds = new Set(a.data.filter((_, i) => i % 4 === 0));
  assert.ok(reds.size > 20, "the source's picture is blank");
  const sum = a.data.reduce((sum, value, i) => sum + (i % 4 < channels ? (value - b.data[i]) ** 2 : 0), 0);
  return 10 * Math.log10(255 ** 2 / (sum / (channels * a.width * a.height)));
}

const FILES = { color: "color.png", cutout: "leaves.png", normal: "normal.png", roughness: "roughness.png", hdr: "sky.hdr" };

for (const platform of ["desktop", "mobile", "universal"]) {
  for (const [use, file] of Object.entries(FILES)) {
    test(`${use} for ${platform} looks like its source`, async (t) => {
      const source = join(SOURCES, file);
      const output = encode(source, `three/${platform}/`, "--target", "three", "--platform", platform);
      const psnr = await compare(`${use}-${platform}`, use, source, output);
      t.diagnostic(`${psnr.toFixed(1)} dB`);
      assert.ok(psnr > AGREE, `${psnr} dB`);
    });
  }
}

const MISTAKES = [
  ["color", "tagged-linear", "--color-space", "linear"],
  ["color", "unflipped", "--flip=false"],
  ["cutout", "unflipped", "--flip=false"],
  ["normal", "tagged-srgb", "--role", "color"],
  ["normal", "green-down", "--invert", "g"],
  ["roughness", "tagged-srgb", "--role", "color"],
  ["hdr", "unflipped", "--flip=false"],
];
for (const [use, mistake, ...flags] of MISTAKES) {
  test(`${use} that is ${mistake} does not pass`, async (t) => {
    const source = join(SOURCES, FILES[use]);
    const output = encode(source, `three/${mistake}/`, "--target", "three", ...flags);
    const psnr = await compare(`${use}-${mistake}`, use, source, output);
    t.diagnostic(`${psnr.toFixed(1)} dB`);
    assert.ok(psnr < AGREE - 3, `${psnr} dB`);
  });
}

test("every format that the target accepts can be drawn", async () => {
  const formats = run(DXTC, "encode", "-f", "?").stderr.match(/one of (.*), or the/)[1].split(", ");
  const source = join(SOURCES, "color.png");
  let accepted = 0;
  for (const name of formats.flatMap((it) => [`${it}.ktx2`, `${it}.dds`])) {
    const format = name.split(".")[0];
    const flags = ["--target", "three", "--role", "data", "--alpha", "straight", "-q", "fast", "-f", format];
    const { status, stderr } = tryEncode(source, `three/${name}`, ...flags);
    if (status !== 0) {
      assert.match(stderr, /three.js cannot load/);
      continue;
    }
    const psnr = await compare(`format-${name}`, "data", source, join(RESULTS, "three", name), 1);
    // These map the values onto -1 to 1, so it is enough that they load.
    assert.ok(psnr > AGREE || ["bc4s", "bc5s"].includes(format), `${name}: ${psnr} dB`);
    accepted++;
  }
  assert.ok(accepted > 20, `only ${accepted} were accepted`);
});

for (const [name, source] of MODELS) {
  for (const extension of ["glb", "gltf"]) {
    test(`the model ${name} as .${extension} looks like its source`, async (t) => {
      const output = encode(source, `three/${name}.${extension}`);
      const psnr = await compare(`${name}-${extension}`, "model", source, output);
      t.diagnostic(`${psnr.toFixed(1)} dB`);
      assert.ok(psnr > (name === "squares" ? AGREE : AGREE_REAL), `${psnr} dB`);
    });
  }
}

test("a model whose normal map is tagged sRGB does not pass", async (t) => {
  const [name, source] = MODELS[0];
  const output = encode(source, "three/wrong.gltf");
  const wrong = encode(join(SOURCES, "normal.png"), "three/srgb.ktx2", "-f", "uastc", "--resize", "--role", "color");
  writeFileSync(join(RESULTS, "three/wrong_normal.ktx2"), readFileSync(wrong));
  const psnr = await compare(`${name}-tagged-srgb`, "model", source, output);
  t.diagnostic(`${psnr.toFixed(1)} dB`);
  assert.ok(psnr < AGREE - 3, `${psnr} dB`);
});
