import { expect, it } from 'vitest';
import { describeInBrowser, openPage } from '../support/browser.ts';
import { csvOf, labelledRows } from '../support/labelled.ts';
import { startHub, tinyFiles } from '../support/stand-ins/hub.ts';
import {
  button,
  card,
  downloadOf,
  expectText,
  FIVE_MINUTES,
  GLAD,
  openDashboard,
  panel,
  postsAt,
} from './dashboard.ts';

function uploadLabelled(page) {
  const file = { name: 'stops.csv', mimeType: 'text/csv', buffer: Buffer.from(csvOf(labelledRows(150))) };
  return page.getByLabel('Upload a labelled file').setInputFiles(file);
}

describeInBrowser('the Models page', () => {
  it('explains a sentence, and scores it anew after a correction', async () => {
    const { page } = await openDashboard({ query: 'view=models' });
    const trial = panel(page, 'Try a sentence');
    await page.getByLabel('Sentence', { exact: true }).fill('Terrible Tuesday');
    await expectText(trial).toMatch(/Terrible Tuesday Negative \S+ .*default model\. Terrible −/);

    await button(page, 'Correct a phrase').click();
    await page.getByLabel('Phrase', { exact: true }).fill('terrible tuesday');
    await page.getByLabel('Counts as').selectOption('positive');
    await button(page, 'Save correction').click();
    await expectText(trial).toContain('Terrible Tuesday Positive');
    await button(page, 'Remove the correction of terrible tuesday').click();
    await expectText(trial).toContain('Terrible Tuesday Negative');

    await page.getByLabel('Language', { exact: true }).selectOption('pl');
    await expectText(trial).toContain('Terrible Tuesday Not scored The model in use does not cover Polish.');
  });

  it('explains each post in its own language', async () => {
    const posts = [...postsAt(0, 1, 'nicht krass', { lang: 'en' }), ...postsAt(1, 1, 'not krass', { lang: 'en-GB' })];
    const { page, service } = await openDashboard({ tags: ['krass'], posts, query: FIVE_MINUTES });
    await service.call('POST', '/api/corrections', { phrase: 'krass', label: 'positive' });
    await card(page, 'krass').getByTitle('Open the posts').click();
    const marks = () => page.getByRole('dialog').locator('mark').allInnerTexts();
    await expect.poll(marks).toEqual(expect.arrayContaining(['krass', 'not krass']));
  });

  it('downloads a model from Hugging Face with progress, shows why another fails, and uses the first', async () => {
    const hub = await startHub({ 'acme/tiny': tinyFiles(), 'acme/torch': tinyFiles({ 'onnx/model.onnx': undefined }) });
    const { page } = await openDashboard({ query: 'view=models', env: hub.env });
    const models = panel(page, 'Models');
    const finish = hub.stall('onnx/model.onnx');
    for (const name of ['hf:acme/torch', 'acme/tiny']) {
      await button(page, 'Add from Hugging Face').click();
      await page.getByLabel('Model', { exact: true }).fill(name);
      await button(page, 'Download').click();
    }
    await expectText(models).toMatch(/hf:acme\/tiny Downloading onnx\/model.onnx: (49|50)%/);
    await expectText(models).toMatch(/hf:acme\/torch has no ONNX file.* optimum-cli export onnx/);
    finish();
    await button(models.getByRole('listitem').filter({ hasText: 'hf:acme/tiny' }), 'Use for the stream').click();
    await expectText(models).toContain('hf:acme/tiny In use');
    await button(page, 'Delete hf:acme/torch').click();
    await button(page, 'Delete').click();
    await expectText(models).not.toContain('torch');
  });

  it('scores the past again, and a page that is open elsewhere shows the new scores', async () => {
    const posts = postsAt(10, 3, GLAD);
    const { page, service } = await openDashboard({ tags: ['#tea'], posts, query: 'view=models&stream=shop' });
    const explore = await openPage(`${service.url}/?view=explore&stream=shop`);
    const days = explore.getByRole('region', { name: /^Sentiment by / }).first();
    await days.getByText('Table', { exact: true }).click();
    await expectText(days.getByRole('row').last()).toContain(' 3 0 0 3 ');
    await service.call('POST', '/api/corrections', { phrase: GLAD, label: 'negative' });
    await button(page, 'Score the past again').click();
    await expectText(panel(page, 'Past posts')).toMatch(/3 posts scored again with \S+, and 3 changed/);
    await expectText(days.getByRole('row').last()).toContain(' 3 3 0 0 ');
  });

  it('trains on a file, shows the results, gives the predictions and puts the model to use', async () => {
    const { page, service } = await openDashboard({ query: 'view=models' });
    await uploadLabelled(page);
    expect(await page.getByLabel('Label column').inputValue()).toBe('sentiment');
    await button(page, 'Train').click();

    await page.getByRole('img', { name: /^ROC curve/ }).waitFor();
    const [{ evaluation, modelId }] = await service.get('/api/training/jobs');
    const matrix = evaluation.classes.flatMap(({ label }, row) => [label, ...evaluation.confusion[row]]);
    await expectText(panel(page, 'Confusion matrix table')).toContain(matrix.join(' '));
    expect(await downloadOf(page, page.getByRole('link', { name: 'Download predictions' }))).toContain('at stop');

    await button(panel(page, 'Train your own'), 'Use for the stream').click();
    await expectText(panel(page, 'Models')).toContain('stops.csv In use');
    expect((await service.get('/api/models')).find(({ active }) => active).id).toBe(modelId);
  });

  it('reports a numeric target by its errors, and does not offer that model to the stream', async () => {
    const { page } = await openDashboard({ query: 'view=models' });
    await uploadLabelled(page);
    await page.getByLabel('Label column').selectOption('likes');
    await button(page, 'Train').click();
    await page.getByRole('img', { name: 'Predicted against actual values' }).waitFor();
    await expectText(panel(page, 'Train your own')).toMatch(/RMSE \S+ MAE \S+ R² \S+ Baseline RMSE/);
    await expectText(panel(page, 'Models')).toMatch(/stops\.csv Decision tree .* Does not give sentiment/);
  });

  it('compares the learners in one table', async () => {
    const { page } = await openDashboard({ query: 'view=models' });
    await uploadLabelled(page);
    await button(page, 'Compare all learners').click();
    await button(page, 'Compare').click();
    await button(page, 'Decision tree, stemmed').click();
    await page.getByRole('heading', { name: 'Decision tree, stemmed' }).waitFor();
    expect(await panel(page, 'Comparison table').getByRole('button').count()).toBe(8);
  });
});
