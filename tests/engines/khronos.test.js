// Khronos's validators judge our models. That for glTF knows nothing of KTX2, so `ktx` takes the images.

import assert from "node:assert/strict";
import { readFileSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { test } from "node:test";
import { validateBytes } from "gltf-validator";
import { KTX, MODELS, RESULTS, encode, run } from "./support.js";

/** All that it says of any model with KHR_texture_basisu. */
const EXPECTED = ["UNSUPPORTED_EXTENSION", "IMAGE_UNRECOGNIZED_FORMAT", "UNUSED_OBJECT"];

function fetch(model, uri) {
  const isData = uri.startsWith("data:");
  return isData ? Buffer.from(uri.split(",")[1], "base64") : readFileSync(join(dirname(model), decodeURIComponent(uri)));
}

async function complaints(path) {
  const externalResourceFunction = async (uri) => new Uint8Array(fetch(path, uri));
  const { issues } = await validateBytes(new Uint8Array(readFileSync(path)), { externalResourceFunction, maxIssues: 0 });
  const isExpected = ({ code, message }) => EXPECTED.includes(code) || message.startsWith("Invalid value 'image/ktx2'");
  return issues.messages.filter((it) => !isExpected(it)).map((it) => `${it.code} at ${it.pointer}`);
}

function images(path) {
  const file = readFileSync(path);
  const end = path.endsWith(".glb") ? 20 + file.readUInt32LE(12) : undefined;
  const json = JSON.parse(end ? file.subarray(20, end) : file);
  return json.images.map(({ uri, bufferView }) => {
    if (uri) return fetch(path, uri);
    const { buffer, byteOffset = 0, byteLength } = json.bufferViews[bufferView];
    const own = json.buffers[buffer].uri;
    return (own ? fetch(path, own) : file.subarray(end + 8)).subarray(byteOffset, byteOffset + byteLength);
  });
}

for (const [name, source] of MODELS) {
  for (const extension of ["glb", "gltf"]) {
    test(`the model ${name} as .${extension} is as valid as its source`, async () => {
      const [output, known] = [encode(source, `khronos/${name}.${extension}`, "-q", "fast"), await complaints(source)];
      assert.deepEqual((await complaints(output)).filter((it) => !known.includes(it)), []);
    });

    const skip = !KTX && "ktx needs x86-64 Linux";
    test(`the images of ${name} as .${extension} are valid for glTF`, { skip }, () => {
      const all = images(encode(source, `khronos/${name}.${extension}`, "-q", "fast"));
      assert.ok(all.length > 0);
      for (const image of all) {
        const path = join(RESULTS, "khronos/image.ktx2");
        writeFileSync(path, image);
        const { status, stdout } = run(KTX, "validate", "--gltf-basisu", "--warnings-as-errors", path);
        assert.equal(status, 0, stdout);
      }
    });
  }
}
