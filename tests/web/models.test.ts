import { expect, it } from 'vitest';
import { describeInBrowser } from '../support/browser.ts';
import { csvOf, labelledRows } from '../support/labelled.ts';
import { button, downloadOf, expectText, openDashboard, panel } from './dashboard.ts';

function uploadLabelled(page) {
  const file = { name: 'stops.csv', mimeType: 'text/csv', buffer: Buffer.from(csvOf(labelledRows(150))) };
  return page.getByLabel('Upload a labelled file').setInputFiles(file);
}

describeInBrowser('the Models page', () => {
  it('explains a sentence, and scores it anew after a correction', async () => {
    const { page } = await openDashboard({ query: 'view=models' });
    const trial = panel(page, 'Try a sentence');
    await page.getByLabel('Sentence', { exact: true }).fill('Terrible Tuesday');
    await expectText(trial).toMatch(/Terrible Tuesday Negative \S+ Terrible −/);

    await button(page, 'Correct a phrase').click();
    await page.getByLabel('Phrase', { exact: true }).fill('terrible tuesday');
    await page.getByLabel('Counts as').selectOption('positive');
    await button(page, 'Save correction').click();
    await expectText(trial).toContain('Terrible Tuesday Positive');
    await button(page, 'Remove the correction of terrible tuesday').click();
    await expectText(trial).toContain('Terrible Tuesday Negative');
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
