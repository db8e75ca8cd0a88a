import { existsSync, readFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import axe from 'axe-core';
import { type Browser, chromium, type Locator, type Page } from 'playwright-core';
import { unique } from '../../support/api.js';
import type { RunningService } from '../../support/running-service.js';

// This only ends a test that would hang.
const STEP_LIMIT_MS = 90_000;
const DESKTOP = { width: 1280, height: 800 };
const PHONE = { width: 360, height: 740 };
// These keep Chromium from calling home.
const FLAGS = [
  '--disable-gpu',
  '--disable-quic',
  '--no-first-run',
  '--disable-background-networking',
  '--disable-component-update',
  '--disable-sync',
];

export function launchChromium() {
  const paths = (process.env.PATH ?? '')
    .split(delimiter)
    .flatMap((folder) => ['chromium', 'chromium-browser'].map((name) => join(folder, name)));
  const found = paths.find((path) => existsSync(path));
  if (!found) throw new Error('The browser tests need chromium on PATH.');
  return chromium.launch({ executablePath: found, args: FLAGS });
}

/** One person at the console. Their test fails on any console error, and on any request to another origin. */
export class Visitor {
  page!: Page;
  /** What the browser has complained of. */
  faults: string[] = [];
  private provoked: number[] = [];

  constructor(private readonly world: RunningService) {}

  static forSuite(world: RunningService) {
    const visitor = new Visitor(world);
    let browser: Browser;
    beforeAll(async () => {
      browser = await launchChromium();
    });
    beforeEach(async () => {
      const page = await browser.newPage({
        baseURL: world.api.url,
        viewport: DESKTOP,
        reducedMotion: 'reduce',
      });
      Object.assign(visitor, { page, faults: [], provoked: [] });
      page.setDefaultTimeout(STEP_LIMIT_MS);
      page.on('pageerror', (error) => visitor.faults.push(error.message));
      page.on('console', (message) => {
        if (['error', 'warning'].includes(message.type()))
          visitor.faults.push(`${message.text()} ${message.location().url}`);
      });
      page.on('request', (request) => {
        if (!request.url().startsWith(`${world.api.url}/`)) visitor.faults.push(`asked for ${request.url()}`);
      });
    });
    afterEach(async () => {
      await visitor.page.context().close();
      const isRefusal = (fault: string, status: number) => fault.includes(`status of ${status}`);
      const { faults, provoked } = visitor;
      expect(provoked.filter((status) => faults.some((fault) => isRefusal(fault, status)))).toEqual(provoked);
      expect(faults.filter((fault) => !provoked.some((status) => isRefusal(fault, status)))).toEqual([]);
    });
    afterAll(() => browser.close());
    return visitor;
  }

  /** Follows a link while signed out, and signs in with a new token. Resolves to its name. */
  async arrive(role: string, path: string) {
    const { name, token } = await this.world.api.post('/tokens', { name: unique(role), role });
    await this.page.goto(path);
    await this.field('Or paste a token').fill(token);
    await this.page.keyboard.press('Enter');
    await this.button('Sign out').waitFor();
    return name as string;
  }

  get dialog() {
    return this.page.getByRole('dialog');
  }

  card(title: string | RegExp) {
    return this.page.getByRole('region', { name: title });
  }

  button(name: string, within: Locator | Page = this.page) {
    return within.getByRole('button', { name, exact: true });
  }

  link(name: string, within: Locator | Page = this.page) {
    return within.getByRole('link', { name, exact: true });
  }

  field(label: string) {
    return this.page.getByLabel(label, { exact: true });
  }

  row(text: string) {
    return this.page.getByRole('row').filter({ hasText: text });
  }

  openTab(name: string) {
    return this.link(name, this.page.getByRole('navigation', { name: 'Group' })).click();
  }

  /** Fills in the open dialog, confirms it and waits for it to close. */
  async confirm(button: string, fields: Record<string, string> = {}) {
    for (const [label, value] of Object.entries(fields))
      await this.dialog.getByLabel(label, { exact: true }).fill(value);
    await this.button(button, this.dialog).click();
    await this.dialog.waitFor({ state: 'detached' });
  }

  async download(link: string) {
    const [download] = await Promise.all([this.page.waitForEvent('download'), this.link(link).click()]);
    const path = this.world.home.file(download.suggestedFilename());
    await download.saveAs(path);
    return { path, content: readFileSync(path, 'utf8') };
  }

  /** Presses Tab until `target` has the focus, which must then be visible. */
  async tabTo(target: Locator) {
    await target.waitFor();
    const focused = target.and(this.page.locator(':focus-visible'));
    for (let presses = 0; (await focused.count()) === 0; presses++) {
      if (presses === 60) throw new Error(`Tab does not reach ${target.toString()}`);
      await this.page.keyboard.press('Tab');
    }
  }

  /** Chromium logs every refused request. A page reads again by itself, so they are judged when the test ends. */
  expectRefusals(status: number) {
    this.provoked.push(status);
  }

  /** What is on the screen has no serious axe finding in light or dark, and fits a phone. */
  async expectSound() {
    const { page } = this;
    await page.locator('.loading, [aria-busy="true"]').first().waitFor({ state: 'detached' });
    if (!(await page.evaluate('"axe" in window'))) await page.evaluate(axe.source);
    const inLight = await this.findings({});
    await page.emulateMedia({ colorScheme: 'dark' });
    const inDark = await this.findings({ runOnly: ['color-contrast', 'link-in-text-block'] });
    await page.emulateMedia({ colorScheme: 'light' });

    await page.setViewportSize(PHONE);
    const spill = await page.evaluate(`(async () => {
      const spill = () => Math.max(...[...document.querySelectorAll('html, dialog')].map((box) => box.scrollWidth - box.clientWidth));
      // Charts take their new size some frames later.
      for (let frame = 0; frame < 3 || (frame < 120 && spill() > 0); frame++) await new Promise(requestAnimationFrame);
      return spill();
    })()`);
    await page.setViewportSize(DESKTOP);
    expect({ url: page.url(), inLight, inDark, spill }).toEqual({
      url: page.url(),
      inLight: [],
      inDark: [],
      spill: 0,
    });
  }

  private async findings(options: object) {
    const run = `axe.run(${JSON.stringify({ ...options, resultTypes: ['violations'] })}).then(({ violations }) => violations)`;
    return (await this.page.evaluate<axe.Result[]>(run))
      .filter(({ impact }) => impact === 'serious' || impact === 'critical')
      .map(({ id, nodes }) => `${id}: ${nodes[0]!.html} ${nodes[0]!.failureSummary}`);
  }
}

/** Waits for the text, and on giving up shows what was there instead. */
export async function expectText(place: Locator, text: string | RegExp) {
  try {
    await place.filter({ hasText: text }).first().waitFor();
  } catch {
    throw new Error(
      `Expected ${text} in ${place.toString()}. The page says:\n${await place.page().innerText('body')}`,
    );
  }
}
