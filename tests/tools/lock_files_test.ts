// Most runs install only a part of what is locked, so they would not notice a lock file that is stale.
import { assertEquals, assertRejects } from "@std/assert";
import { describe } from "@std/testing/bdd";
import { join } from "node:path";
import { withFolder } from "../cli/support.ts";
import { itWith, root, run } from "../support/environment.ts";

function readProject(folder) {
  const read = (file) => JSON.parse(Deno.readTextFileSync(join(root, folder, file)));
  return { manifest: read("package.json"), lock: read("package-lock.json") };
}

async function assertInStep({ manifest, lock }) {
  // `npm ci` does not mind a package that only the lock file still has.
  for (const kind of ["dependencies", "devDependencies"]) {
    assertEquals(lock.packages[""][kind], manifest[kind], `The lock file has other ${kind}`);
  }
  const files = {
    "package.json": JSON.stringify(manifest),
    "package-lock.json": JSON.stringify(lock),
  };
  // npm asks the registry only for what the lock file lacks, and then fails either way.
  const args = ["ci", "--dry-run", "--offline", "--ignore-scripts", "--no-audit"];
  await withFolder(files, (cwd) => run("npm", args, { cwd }));
}

describe("the lock file", () => {
  for (const folder of [".", "bench", "tools/toolchain"]) {
    itWith(
      ["npm"],
      `is in step with ${folder}/package.json`,
      () => assertInStep(readProject(folder)),
    );
  }

  itWith(["npm"], "would fail these tests if it lacked a peer", async () => {
    const project = readProject("bench");
    delete project.lock.packages["node_modules/react"];
    await assertRejects(() => assertInStep(project), Error, "react");
  });

  itWith(["npm"], "would fail these tests if it kept a package that was removed", async () => {
    const project = readProject("bench");
    delete project.manifest.dependencies.pako;
    await assertRejects(() => assertInStep(project), Error, "other dependencies");
  });
});
