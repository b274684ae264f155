// A compilation or a run of the CLI can take this long on a busy machine.
jasmine.DEFAULT_TIMEOUT_INTERVAL = 240_000;

require('./shared-declarations');

// The packages are compiled partially, and the compiler links them as they load.
require('@angular/compiler');
// It adds global hooks, which only a helper may do when specs run in parallel.
require('@angular/core/testing');
