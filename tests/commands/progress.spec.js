const { terminalProgress } = require('../../dist/src/commands/progress');

describe('progress', () => {
  beforeEach(() => jasmine.clock().install().mockDate());
  afterEach(() => jasmine.clock().uninstall());

  function writtenTo(isTTY) {
    const written = [];
    const progress = terminalProgress({ isTTY, write: (text) => written.push(text) });
    progress.show('Early');
    jasmine.clock().tick(1000);
    progress.show('Late');
    progress.clear();
    return written;
  }

  it('shows on a terminal once a run is long, and is cleared', () => {
    expect(writtenTo(true)).toEqual(['\r\x1b[KLate…', '\r\x1b[K']);
  });

  it('stays out of a pipe', () => expect(writtenTo(false)).toEqual([]));
});
