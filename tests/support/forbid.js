const fs = require('node:fs');
const path = require('node:path');

/** Until the spec ends, a file or folder may not be read. File modes would not stop root. */
function forbid(root, name) {
  const target = path.join(root, name);
  const deny = (method, isDenied) => {
    const real = fs[method];
    spyOn(fs, method).and.callFake((file, ...rest) => {
      if (!isDenied(String(file))) return real(file, ...rest);
      throw Object.assign(new Error(`EACCES: permission denied, ${file}`), { code: 'EACCES' });
    });
  };
  const isBelow = (file) => file.startsWith(`${target}${path.sep}`);
  deny('statSync', isBelow);
  for (const method of ['openSync', 'readFileSync', 'readdirSync'])
    deny(method, (file) => file === target || isBelow(file));
}

module.exports = { forbid };
