const fs = require('node:fs');
const path = require('node:path');

const PROJECT_ROOT = path.join(__dirname, '..');
const NG = path.join(PROJECT_ROOT, 'node_modules/@angular/cli/bin/ng.js');

/** Gives a folder this checkout's packages, and the checkout itself as ng-lifeguard, with no install. */
function linkPackages(root) {
  const installed = path.join(PROJECT_ROOT, 'node_modules');
  const link = (target, name) =>
    fs.symlinkSync(target, path.join(root, 'node_modules', name), 'junction');
  fs.mkdirSync(path.join(root, 'node_modules'));
  // With Prettier at hand, the CLI would reformat whatever a migration writes.
  for (const name of fs.readdirSync(installed).filter((entry) => !/^(\.|prettier$)/.test(entry)))
    link(path.join(installed, name), name);
  link(PROJECT_ROOT, 'ng-lifeguard');
  const manifest = path.join(root, 'package.json');
  if (!fs.existsSync(manifest)) fs.writeFileSync(manifest, '{ "private": true }\n');
}

module.exports = { linkPackages, NG, PROJECT_ROOT };
