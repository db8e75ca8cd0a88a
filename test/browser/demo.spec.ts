import { mkdtempSync, readdirSync, rmdirSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Program } from '../support/processes.js';
import { expectText, launchChromium } from './support/visitor.js';

it('opens onto a console with life in it, and leaves nothing after Ctrl-C', async () => {
  const temporary = mkdtempSync(join(tmpdir(), 'patchtide-test-'));
  const demo = new Program(['demo', '--stay', '--seconds-per-day', '0'], { TMPDIR: temporary });
  const browser = await launchChromium();
  try {
    const link = await new Promise<string>((resolve, reject) => {
      demo.child.stdout!.on('data', () => {
        const found = /Open the console: (\S+)\n/.exec(demo.stdout);
        if (found) resolve(found[1]!);
      });
      void demo.exited.then(() => {
        reject(new Error(`The demo ended: ${demo.stderr}`));
      });
    });
    const page = await browser.newPage();
    await page.goto(link);
    await expectText(
      page.getByRole('region', { name: 'Needs attention' }),
      /needs approval.*deadline at risk.*feed failing/,
    );
    expect(await page.getByRole('article').count()).toBe(4);
    await page.getByRole('article', { name: 'edge' }).getByRole('link', { name: 'Cycle' }).click();
    await expectText(page.getByRole('region', { name: 'Live output' }), 'edge-1: pretending to');
  } finally {
    await browser.close();
    if (demo.isRunning) await demo.pressCtrlC();
  }
  expect([await demo.exited, demo.stderr, readdirSync(temporary)]).toEqual([0, '', []]);
  expect(demo.stdout).not.toContain('"level"');
  rmdirSync(temporary);
});
