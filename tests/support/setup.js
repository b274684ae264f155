// A compilation or a run of the CLI can take this long on a busy machine.
jasmine.DEFAULT_TIMEOUT_INTERVAL = 240_000;
