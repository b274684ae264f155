const fs = require('node:fs');
const path = require('node:path');
const { pathToFileURL } = require('node:url');
const { chromium } = require('playwright-core');
const { runBuilder } = require('../support/audit');
const { createWorkspace } = require('../support/workspace');

const MARKUP = '</pre><script>document.title = "ran"</script><img src=x>';

function findChromium() {
  const names = ['chromium', 'chromium-browser', 'google-chrome'];
  const onPath = process.env.PATH.split(path.delimiter).flatMap((folder) =>
    names.map((name) => path.join(folder, name)),
  );
  return process.env.CHROME_BIN ?? onPath.find((file) => fs.existsSync(file));
}

describe('the html report, in Chromium,', () => {
  let browser, page, url, requests;
  const shown = () =>
    page.locator('details:visible').evaluateAll((all) => all.map(({ dataset }) => dataset.rule));

  beforeAll(async () => {
    const executablePath = findChromium();
    if (!executablePath && !process.env.CI) return;
    const root = createWorkspace({
      'src/<b>family.ts': `class Root { /** @mustCallSuper */ ngOnInit() { alert(); } }
        class Middle extends Root {}
        class Leaf extends Middle { ngOnInit() { alert('${MARKUP}'); } }
        class Maybe extends Root { ngOnInit() { if (name) super.ngOnInit(); } }`,
      'src/clock.ts': `import { Component } from '@angular/core';
        @Component({ template: '' }) class Clock { ngOnInit() { setInterval(alert); } }`,
    });
    await runBuilder(root, { format: 'html', outputFile: 'audit.html' });
    url = pathToFileURL(path.join(root, 'audit.html')).href;
    browser = await chromium.launch({ executablePath });
  });
  afterAll(() => browser?.close());

  beforeEach(async () => {
    if (!browser) pending('Install Chromium, or set CHROME_BIN.');
    page = await browser.newPage();
    requests = [];
    page.on('request', (request) => requests.push(request.url()));
    await page.goto(url);
  });

  it('draws the family as a tree, and marks where the chain breaks', async () => {
    const namesAt = (selector) => page.locator(`${selector} > strong`).allTextContents();
    expect(await namesAt('main > ul > li')).toEqual(['Root', 'setInterval']);
    expect(await namesAt('main > ul > li > ul > li')).toEqual(['Middle', 'Maybe']);
    expect(await namesAt('li.break')).toEqual(['Leaf', 'Maybe']);
  });

  it('opens on the picture, with a leak below its source and all details folded', async () => {
    expect(await page.locator('li.leak .stop').allTextContents()).toEqual(['Clock.ngOnInit']);
    expect(await page.locator('details[open]').count()).toBe(0);
  });

  it('filters by severity and by rule', async () => {
    await page.uncheck('[value=error]');
    expect(await shown()).toEqual(['conditional-super-call', 'timer-never-cleared']);
    await page.check('[value=error]');
    await page.uncheck('[value=conditional-super-call]');
    expect(await shown()).toEqual(['missing-super-call', 'timer-never-cleared']);
  });

  it('shows source and names as text, and loads nothing', async () => {
    await page.locator('details.error summary').click();
    const text = await page.locator('body').innerText();
    expect(text).toContain(MARKUP);
    expect(text).toContain('src/<b>family.ts');
    expect([await page.title(), requests]).toEqual(['ng-lifeguard audit', [url]]);
  });
});
