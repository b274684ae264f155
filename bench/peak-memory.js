// Loaded ahead of each measured command.
const fs = require('node:fs');

process.on('exit', () =>
  fs.writeFileSync(process.env.PEAK_FILE, String(process.resourceUsage().maxRSS / 1024)),
);
