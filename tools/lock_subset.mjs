// Cuts a package-lock.json down to some of its packages.

/** Where Node finds `name` from the package at `path`: in its own node_modules, or further up. */
function locate(packages, path, name) {
  const own = path ? `${path}/node_modules/${name}` : `node_modules/${name}`;
  if (own in packages) return own;
  if (!path) return undefined;
  const parent = path.slice(0, Math.max(0, path.lastIndexOf("/node_modules/")));
  return locate(packages, parent, name);
}

/** Optional peers are left out: a test that wants Vitest with jsdom asks for both. */
function dependenciesOf(entry) {
  const peers = Object.keys(entry.peerDependencies ?? {})
    .filter((name) => !entry.peerDependenciesMeta?.[name]?.optional);
  return [...Object.keys({ ...entry.dependencies, ...entry.optionalDependencies }), ...peers];
}

/**
 * The lock file of a project that has only `dependencies`. Each package keeps its version, its hash
 * and its path, so any two subsets fit into one node_modules.
 */
export function lockSubset(lock, dependencies) {
  // A Map's iterator also visits what is added on the way.
  const found = new Map([["", { dependencies }]]);
  for (const [path, entry] of found) {
    for (const name of dependenciesOf(entry)) {
      // If the lock file lacks it, `npm ci` says so.
      const target = locate(lock.packages, path, name);
      if (target) found.set(target, lock.packages[target]);
    }
  }
  return { ...lock, packages: Object.fromEntries(found) };
}
