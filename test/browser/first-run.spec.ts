import { RunningService } from '../support/running-service.js';
import { ARCHIVE } from './support/almalinux.js';
import { expectText, Visitor } from './support/visitor.js';

const world = RunningService.forSuite();
const visitor = Visitor.forSuite(world);

it('takes a newcomer from a sign-in link to a first plan', async () => {
  const { page } = visitor;
  await world.setTime('2026-08-21T12:00:00.000Z');
  await page.goto((await world.api.post('/session/links')).path);
  await visitor.link('Plan your first group').waitFor();
  expect(page.url()).toBe(`${world.api.url}/`);
  await visitor.expectSound();

  await visitor.link('Plan your first group').click();
  await expectText(visitor.field('Vendor'), 'Debian');
  await visitor.expectSound();
  await visitor.button('Upload a file').click();
  await visitor.field('Feed name').fill('alma');

  // The wrong file first: the name must still be free afterwards.
  await visitor
    .field('File')
    .setInputFiles({ name: 'notes.txt', mimeType: 'text/plain', buffer: Buffer.from('hello') });
  await visitor.button('Add feed').click();
  await page.getByRole('alert').waitFor();
  visitor.expectRefusals(422);
  await visitor.field('File').setInputFiles(ARCHIVE);
  await visitor.button('Add feed').click();

  const plan = visitor.card('Your first plan');
  await expectText(plan, 'From the 1,783 advisories of alma');
  await visitor.field('Hours of work in a cycle').fill('20');
  await expectText(visitor.card('What does a cycle cost?'), 'A cycle costs 2,100, and 640 more');
  await visitor.expectSound();

  await visitor.button('From habit').click();
  await visitor.field('Days between your cycles today').fill('21');
  await expectText(plan, 'Patch every 21 days');
  await visitor.field('Group name').fill('web');
  await visitor.button('Create group').click();

  await expectText(visitor.card('What happens next'), 'The next cycle is planned for 11 Sept 2026');
  const { thresholds, estimates } = await world.api.get('/groups/web/status');
  expect(thresholds.days).toBeCloseTo(21, 1);
  expect(estimates.arrivalsSource).toBe('estimated');
  await visitor.expectSound();
});
